/* The path of a Radeon 9700 or a GeForce FX: the ARB's vertex and fragment programs. */
#include "model.h"

#include <string.h>

static const char VERTEX_PROGRAM[] =
    "!!ARBvp1.0\n"
    "PARAM bones[40] = {program.local[0..39]};\n"
    "PARAM projection[4] = {state.matrix.projection};\n"
    "ATTRIB weights = vertex.attrib[1]; ATTRIB tangent = vertex.attrib[9];\n"
    "ATTRIB binormal = vertex.attrib[10]; ATTRIB normal = vertex.attrib[11];\n"
    "ADDRESS bone; TEMP first, x, y, z, light, halfway, eye;\n"
    "MUL first, vertex.attrib[6], 5;\n"
    "ARL bone.x, first.x;\n"
    "MUL x, weights.x, bones[bone.x]; MUL y, weights.x, bones[bone.x + 1];\n"
    "MUL z, weights.x, bones[bone.x + 2]; MUL light, weights.x, bones[bone.x + 3];\n"
    "MUL halfway, weights.x, bones[bone.x + 4];\n"
    "ARL bone.x, first.y;\n"
    "MAD x, weights.y, bones[bone.x], x; MAD y, weights.y, bones[bone.x + 1], y;\n"
    "MAD z, weights.y, bones[bone.x + 2], z; MAD light, weights.y, bones[bone.x + 3], light;\n"
    "MAD halfway, weights.y, bones[bone.x + 4], halfway;\n"
    "DP4 eye.x, x, vertex.position; DP4 eye.y, y, vertex.position;\n"
    "DP4 eye.z, z, vertex.position; MOV eye.w, vertex.position;\n"
    "DP4 result.position.x, projection[0], eye; DP4 result.position.y, projection[1], eye;\n"
    "DP4 result.position.z, projection[2], eye; DP4 result.position.w, projection[3], eye;\n"
    "MOV result.texcoord[0], vertex.attrib[8];\n"
    "DP3 result.texcoord[1].x, light, tangent; DP3 result.texcoord[2].x, halfway, tangent;\n"
    "DP3 result.texcoord[1].y, light, binormal; DP3 result.texcoord[2].y, halfway, binormal;\n"
    "DP3 result.texcoord[1].z, light, normal; DP3 result.texcoord[2].z, halfway, normal;\n"
    "END";

static const char FRAGMENT_PROGRAM[] =
    "!!ARBfp1.0\n"
    "TEMP normal, skin, diffuse, specular;\n"
    "TEX normal, fragment.texcoord[0], texture[0], 2D;\n"
    "TEX skin, fragment.texcoord[0], texture[1], 2D;\n"
    "TEX diffuse, fragment.texcoord[1], texture[2], CUBE;\n"
    "TEX specular, fragment.texcoord[2], texture[3], CUBE;\n"
    "MAD normal, normal, 2, -1; MAD diffuse, diffuse, 2, -1; MAD specular, specular, 2, -1;\n"
    "DP3_SAT diffuse, normal, diffuse; ADD diffuse, diffuse, program.local[0];\n"
    "DP3_SAT specular, normal, specular; POW specular, specular.x, {8}.x;\n"
    "MUL specular, specular, program.local[1];\n"
    "MAD result.color, skin, diffuse, specular;\n"
    "END";

static void use_program(GLenum target, GLuint name, const char *text) {
    LOAD(PFNGLBINDPROGRAMARBPROC, glBindProgramARB);
    LOAD(PFNGLPROGRAMSTRINGARBPROC, glProgramStringARB);
    glBindProgramARB(target, name);
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(text), text);
    glEnable(target);
}

static void set_array(GLuint index, GLint size, GLenum type, const void *first) {
    LOAD(PFNGLVERTEXATTRIBPOINTERARBPROC, glVertexAttribPointerARB);
    LOAD(PFNGLENABLEVERTEXATTRIBARRAYARBPROC, glEnableVertexAttribArrayARB);
    glVertexAttribPointerARB(index, size, type, GL_FALSE, sizeof(Vertex), first);
    glEnableVertexAttribArrayARB(index);
}

void draw_by_arb(void) {
    require("GL_ARB_vertex_program");
    require("GL_ARB_fragment_program");
    LOAD(PFNGLPROGRAMLOCALPARAMETER4FVARBPROC, glProgramLocalParameter4fvARB);
    use_program(GL_VERTEX_PROGRAM_ARB, 2, VERTEX_PROGRAM);
    for (size_t i = 0; i < sizeof bones / (4 * sizeof(GLfloat)); i++) {
        glProgramLocalParameter4fvARB(GL_VERTEX_PROGRAM_ARB, i, (const GLfloat *)bones + 4 * i);
    }
    use_program(GL_FRAGMENT_PROGRAM_ARB, 3, FRAGMENT_PROGRAM);
    glProgramLocalParameter4fvARB(GL_FRAGMENT_PROGRAM_ARB, 0, AMBIENT);
    glProgramLocalParameter4fvARB(GL_FRAGMENT_PROGRAM_ARB, 1, HIGHLIGHT);

    set_array(0, 3, GL_FLOAT, vertices->position);
    set_array(1, 2, GL_FLOAT, vertices->weights);
    set_array(6, 2, GL_UNSIGNED_SHORT, vertices->bones);
    set_array(8, 2, GL_FLOAT, vertices->tex_coord);
    for (int axis = 0; axis < 3; axis++) {
        set_array(9 + axis, 3, GL_FLOAT, vertices->axes[axis]);
    }
    model_draw();
}
