/* The path of a GeForce3: a vertex program of NVIDIA's, and the register combiners. */
#include "model.h"

static const GLubyte VERTEX_PROGRAM[] =
    "!!VP1.0\n"
    "# Blend the five vectors of two bones.\n"
    "MUL R0.xy, v[6], c[4].x;\n"
    "ARL A0.x, R0.x;\n"
    "MUL R1, v[WGHT].x, c[A0.x + 8];  MUL R2, v[WGHT].x, c[A0.x + 9];\n"
    "MUL R3, v[WGHT].x, c[A0.x + 10]; MUL R4, v[WGHT].x, c[A0.x + 11];\n"
    "MUL R5, v[WGHT].x, c[A0.x + 12];\n"
    "ARL A0.x, R0.y;\n"
    "MAD R1, v[WGHT].y, c[A0.x + 8], R1;  MAD R2, v[WGHT].y, c[A0.x + 9], R2;\n"
    "MAD R3, v[WGHT].y, c[A0.x + 10], R3; MAD R4, v[WGHT].y, c[A0.x + 11], R4;\n"
    "MAD R5, v[WGHT].y, c[A0.x + 12], R5;\n"
    "DP4 R0.x, R1, v[OPOS]; DP4 R0.y, R2, v[OPOS]; DP4 R0.z, R3, v[OPOS]; MOV R0.w, v[OPOS];\n"
    "DP4 o[HPOS].x, c[0], R0; DP4 o[HPOS].y, c[1], R0;\n"
    "DP4 o[HPOS].z, c[2], R0; DP4 o[HPOS].w, c[3], R0;\n"
    "MOV o[TEX0], v[8]; MOV o[TEX1], v[8];\n"
    "# Take the two directions to the normal map's axes.\n"
    "DP3 o[TEX2].x, R4, v[9]; DP3 o[TEX2].y, R4, v[10]; DP3 o[TEX2].z, R4, v[11];\n"
    "DP3 o[TEX3].x, R5, v[9]; DP3 o[TEX3].y, R5, v[10]; DP3 o[TEX3].z, R5, v[11];\n"
    "END";

static void set_array(GLuint index, GLint size, GLenum type, const void *first) {
    LOAD(PFNGLVERTEXATTRIBPOINTERNVPROC, glVertexAttribPointerNV);
    glVertexAttribPointerNV(index, size, type, sizeof(Vertex), first);
    glEnableClientState(GL_VERTEX_ATTRIB_ARRAY0_NV + index);
}

static void set_up_vertices(void) {
    LOAD(PFNGLLOADPROGRAMNVPROC, glLoadProgramNV);
    LOAD(PFNGLBINDPROGRAMNVPROC, glBindProgramNV);
    LOAD(PFNGLTRACKMATRIXNVPROC, glTrackMatrixNV);
    LOAD(PFNGLPROGRAMPARAMETER4FNVPROC, glProgramParameter4fNV);
    LOAD(PFNGLPROGRAMPARAMETERS4FVNVPROC, glProgramParameters4fvNV);
    glLoadProgramNV(GL_VERTEX_PROGRAM_NV, 1, sizeof VERTEX_PROGRAM - 1, VERTEX_PROGRAM);
    glBindProgramNV(GL_VERTEX_PROGRAM_NV, 1);
    glTrackMatrixNV(GL_VERTEX_PROGRAM_NV, 0, GL_PROJECTION, GL_IDENTITY_NV);
    glProgramParameter4fNV(GL_VERTEX_PROGRAM_NV, 4, 5, 0, 0, 0);
    glProgramParameters4fvNV(GL_VERTEX_PROGRAM_NV, 8, 5 * BONES, (const GLfloat *)bones);
    glEnable(GL_VERTEX_PROGRAM_NV);

    set_array(0, 3, GL_FLOAT, vertices->position);
    set_array(1, 2, GL_FLOAT, vertices->weights);
    set_array(6, 2, GL_SHORT, vertices->bones);
    set_array(8, 2, GL_FLOAT, vertices->tex_coord);
    for (int axis = 0; axis < 3; axis++) {
        set_array(9 + axis, 3, GL_FLOAT, vertices->axes[axis]);
    }
}

/* The RGB portion of a general combiner. */
typedef struct {
    GLenum inputs[4], mapping, ab, cd, sum;
    GLboolean has_dot_products;
} Combiner;

static void set_up_fragments(void) {
    LOAD(PFNGLCOMBINERINPUTNVPROC, glCombinerInputNV);
    LOAD(PFNGLCOMBINEROUTPUTNVPROC, glCombinerOutputNV);
    LOAD(PFNGLFINALCOMBINERINPUTNVPROC, glFinalCombinerInputNV);
    LOAD(PFNGLCOMBINERPARAMETERINVPROC, glCombinerParameteriNV);
    LOAD(PFNGLCOMBINERPARAMETERFVNVPROC, glCombinerParameterfvNV);
    const GLenum normal = GL_TEXTURE0 + NORMAL_MAP_UNIT, skin = GL_TEXTURE0 + SKIN_UNIT;
    const GLenum diffuse = GL_SPARE0_NV, specular = GL_SPARE1_NV;
    const GLenum plain = GL_UNSIGNED_IDENTITY_NV, unused = GL_DISCARD_NV;
    const Combiner square = {
        {specular, specular, GL_ZERO, GL_ZERO}, plain, specular, unused, unused, GL_FALSE};
    const Combiner combiners[] = {
        {{normal, GL_TEXTURE0 + LIGHT_UNIT, normal, GL_TEXTURE0 + HALFWAY_UNIT},
         GL_EXPAND_NORMAL_NV,
         diffuse,
         specular,
         unused,
         GL_TRUE},
        {{skin, diffuse, skin, GL_CONSTANT_COLOR0_NV}, plain, unused, unused, diffuse, GL_FALSE},
        square,
        square,
        square,
    };
    const int count = sizeof combiners / sizeof *combiners;
    for (int i = 0; i < count; i++) {
        const Combiner *it = &combiners[i];
        for (int variable = 0; variable < 4; variable++) {
            glCombinerInputNV(GL_COMBINER0_NV + i, GL_RGB, GL_VARIABLE_A_NV + variable,
                              it->inputs[variable], it->mapping, GL_RGB);
        }
        glCombinerOutputNV(GL_COMBINER0_NV + i, GL_RGB, it->ab, it->cd, it->sum, GL_NONE, GL_NONE,
                           it->has_dot_products, it->has_dot_products, GL_FALSE);
    }
    /* It computes A * B + (1 - A) * C + D. */
    const GLenum last[4] = {specular, GL_CONSTANT_COLOR1_NV, GL_ZERO, diffuse};
    for (int variable = 0; variable < 4; variable++) {
        glFinalCombinerInputNV(GL_VARIABLE_A_NV + variable, last[variable], plain, GL_RGB);
    }
    glCombinerParameteriNV(GL_NUM_GENERAL_COMBINERS_NV, count);
    glCombinerParameterfvNV(GL_CONSTANT_COLOR0_NV, AMBIENT);
    glCombinerParameterfvNV(GL_CONSTANT_COLOR1_NV, HIGHLIGHT);
    glEnable(GL_REGISTER_COMBINERS_NV);
}

void draw_by_nvidia(void) {
    require("GL_NV_vertex_program");
    require("GL_NV_register_combiners");
    set_up_vertices();
    set_up_fragments();
    model_draw();
}
