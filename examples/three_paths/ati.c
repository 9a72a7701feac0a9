/* The path of a Radeon 8500: the matrix palette, and a fragment shader of ATI's. */
#include "model.h"

/* Fixed function knows no tangents, so the CPU takes the two directions to each vertex's axes. */
static GLfloat lights[VERTICES][3], halfways[VERTICES][3];

static void to_axes(const Vertex *vertex, const GLfloat *first, const GLfloat *second,
                    GLfloat *result) {
    for (int axis = 0; axis < 3; axis++) {
        result[axis] = 0;
        for (int i = 0; i < 3; i++) {
            result[axis] += vertex->axes[axis][i] *
                            (vertex->weights[0] * first[i] + vertex->weights[1] * second[i]);
        }
    }
}

static void set_coordinates(int unit, GLint size, GLsizei stride, const GLfloat *first) {
    glClientActiveTexture(GL_TEXTURE0 + unit);
    glTexCoordPointer(size, GL_FLOAT, stride, first);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
}

static void set_up_vertices(void) {
    LOAD(PFNGLCURRENTPALETTEMATRIXARBPROC, glCurrentPaletteMatrixARB);
    LOAD(PFNGLMATRIXINDEXPOINTERARBPROC, glMatrixIndexPointerARB);
    LOAD(PFNGLWEIGHTPOINTERARBPROC, glWeightPointerARB);
    LOAD(PFNGLVERTEXBLENDARBPROC, glVertexBlendARB);
    glMatrixMode(GL_MATRIX_PALETTE_ARB);
    for (int bone = 0; bone < BONES; bone++) {
        GLfloat matrix[16] = {[15] = 1};
        for (int i = 0; i < 12; i++) {
            matrix[i] = bones[bone].rows[i / 4][i % 4];
        }
        glCurrentPaletteMatrixARB(bone);
        glLoadTransposeMatrixf(matrix);
    }
    glVertexBlendARB(2);
    glEnable(GL_VERTEX_BLEND_ARB);
    glEnable(GL_MATRIX_PALETTE_ARB);

    for (int i = 0; i < VERTICES; i++) {
        const Bone *first = &bones[vertices[i].bones[0]], *second = &bones[vertices[i].bones[1]];
        to_axes(&vertices[i], first->light, second->light, lights[i]);
        to_axes(&vertices[i], first->halfway, second->halfway, halfways[i]);
    }
    glVertexPointer(3, GL_FLOAT, sizeof(Vertex), vertices->position);
    glWeightPointerARB(2, GL_FLOAT, sizeof(Vertex), vertices->weights);
    glMatrixIndexPointerARB(2, GL_UNSIGNED_SHORT, sizeof(Vertex), vertices->bones);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_WEIGHT_ARRAY_ARB);
    glEnableClientState(GL_MATRIX_INDEX_ARRAY_ARB);
    set_coordinates(NORMAL_MAP_UNIT, 2, sizeof(Vertex), vertices->tex_coord);
    set_coordinates(SKIN_UNIT, 2, sizeof(Vertex), vertices->tex_coord);
    set_coordinates(LIGHT_UNIT, 3, 0, lights[0]);
    set_coordinates(HALFWAY_UNIT, 3, 0, halfways[0]);
}

static void operate(GLenum operation, GLuint result, GLuint saturation, GLuint a, GLuint b,
                    GLuint modifier) {
    LOAD(PFNGLCOLORFRAGMENTOP2ATIPROC, glColorFragmentOp2ATI);
    glColorFragmentOp2ATI(operation, result, GL_NONE, saturation, a, GL_NONE, modifier, b, GL_NONE,
                          modifier);
}

static void set_up_fragments(void) {
    LOAD(PFNGLBINDFRAGMENTSHADERATIPROC, glBindFragmentShaderATI);
    LOAD(PFNGLBEGINFRAGMENTSHADERATIPROC, glBeginFragmentShaderATI);
    LOAD(PFNGLENDFRAGMENTSHADERATIPROC, glEndFragmentShaderATI);
    LOAD(PFNGLSAMPLEMAPATIPROC, glSampleMapATI);
    LOAD(PFNGLCOLORFRAGMENTOP3ATIPROC, glColorFragmentOp3ATI);
    LOAD(PFNGLSETFRAGMENTSHADERCONSTANTATIPROC, glSetFragmentShaderConstantATI);
    const GLuint normal = GL_REG_0_ATI + NORMAL_MAP_UNIT, skin = GL_REG_0_ATI + SKIN_UNIT;
    const GLuint diffuse = GL_REG_0_ATI + LIGHT_UNIT, specular = GL_REG_0_ATI + HALFWAY_UNIT;
    const GLuint expand = GL_BIAS_BIT_ATI | GL_2X_BIT_ATI;

    glBindFragmentShaderATI(1);
    glBeginFragmentShaderATI();
    for (int unit = 0; unit < UNITS; unit++) {
        glSampleMapATI(GL_REG_0_ATI + unit, GL_TEXTURE0 + unit, GL_SWIZZLE_STR_ATI);
    }
    operate(GL_DOT3_ATI, diffuse, GL_SATURATE_BIT_ATI, normal, diffuse, expand);
    operate(GL_DOT3_ATI, specular, GL_SATURATE_BIT_ATI, normal, specular, expand);
    for (int i = 0; i < 3; i++) {
        operate(GL_MUL_ATI, specular, GL_NONE, specular, specular, GL_NONE);
    }
    operate(GL_ADD_ATI, diffuse, GL_NONE, diffuse, GL_CON_0_ATI, GL_NONE);
    operate(GL_MUL_ATI, specular, GL_NONE, specular, GL_CON_1_ATI, GL_NONE);
    glColorFragmentOp3ATI(GL_MAD_ATI, GL_REG_0_ATI, GL_NONE, GL_NONE, skin, GL_NONE, GL_NONE,
                          diffuse, GL_NONE, GL_NONE, specular, GL_NONE, GL_NONE);
    glEndFragmentShaderATI();
    glSetFragmentShaderConstantATI(GL_CON_0_ATI, AMBIENT);
    glSetFragmentShaderConstantATI(GL_CON_1_ATI, HIGHLIGHT);
    glEnable(GL_FRAGMENT_SHADER_ATI);
}

void draw_by_ati(void) {
    require("GL_ARB_matrix_palette");
    require("GL_ATI_fragment_shader");
    set_up_vertices();
    set_up_fragments();
    model_draw();
}
