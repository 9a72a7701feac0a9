/* 100 characters of 2,048 vertices, with 32 bones, 4 weights and one light. The palette is
 * reloaded for each. A driver without GL_ARB_matrix_palette gets the equivalent GLSL. */
#include "workloads.h"

#include <math.h>
#include <stddef.h>

enum { CHARACTERS = 100, BONES = 32, RINGS = 64, SIDES = 32, QUADS = (RINGS - 1) * SIDES };

typedef struct {
    GLfloat position[3], normal[3], weights[4];
    GLubyte bones[4];
} Vertex;

/* The bones are rigid, so the shader needs no inverse transposes. */
static const char *const VERTEX_SHADER =
    "#version 120\n"
    "uniform mat4x3 palette[32];\n"
    "attribute vec4 weights, bones;\n"
    "void main() {\n"
    "    mat4x3 bone = palette[int(bones.x)] * weights.x + palette[int(bones.y)] * weights.y\n"
    "                + palette[int(bones.z)] * weights.z + palette[int(bones.w)] * weights.w;\n"
    "    vec3 normal = normalize(mat3(bone) * gl_Normal);\n"
    "    float facing = max(dot(normal, gl_LightSource[0].position.xyz), 0.0);\n"
    "    vec4 color = gl_FrontLightModelProduct.sceneColor + gl_FrontLightProduct[0].ambient\n"
    "               + gl_FrontLightProduct[0].diffuse * facing;\n"
    "    gl_FrontColor = vec4(color.rgb, gl_FrontMaterial.diffuse.a);\n"
    "    gl_Position = gl_ProjectionMatrix * vec4(bone * gl_Vertex, 1.0);\n"
    "}\n";

/* The same poses in the form that each path uploads. */
static GLfloat square_poses[CHARACTERS][BONES][16];
static GLfloat packed_poses[CHARACTERS][BONES][12];

static PFNGLCURRENTPALETTEMATRIXARBPROC current_palette_matrix;
static GLint palette_location;

/* A tube along y, 20 units long. */
static void upload_mesh(void) {
    static Vertex vertices[RINGS * SIDES];
    static GLushort indices[QUADS][6];
    for (int i = 0; i < RINGS * SIDES; i++) {
        const int ring = i / SIDES, side = i % SIDES;
        const float angle = 6.2831853F * (float)side / SIDES, x = cosf(angle), z = -sinf(angle);
        const int bone = ring * (BONES - 3) / RINGS;
        vertices[i] = (Vertex){{4 * x, 20.0F * (float)ring / RINGS, 4 * z},
                               {x, 0, z},
                               {0.125F, 0.375F, 0.375F, 0.125F},
                               {bone, bone + 1, bone + 2, bone + 3}};
        const int next = ring * SIDES + (side + 1) % SIDES;
        const int corners[6] = {i, next, next + SIDES, i, next + SIDES, i + SIDES};
        for (int corner = 0; corner < 6 && i < QUADS; corner++) {
            indices[i][corner] = (GLushort)corners[corner];
        }
    }
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, sizeof vertices, vertices, GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 2);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices, GL_STATIC_DRAW);
}

static void compute_poses(void) {
    for (int i = 0; i < CHARACTERS * BONES; i++) {
        const int character = i / BONES, bone = i % BONES, row = character / 10;
        GLfloat *square = square_poses[character][bone];
        glLoadIdentity();
        glTranslatef(15 + 25 * (float)(character % 10), 4 + 25 * (float)row, 0);
        glRotatef(20 * sinf(0.15F * (float)bone + (float)character), 0.6F, 0, 0.8F);
        glGetFloatv(GL_MODELVIEW_MATRIX, square);
        for (int element = 0; element < 12; element++) {
            packed_poses[character][bone][element] = square[element / 3 * 4 + element % 3];
        }
    }
    glLoadIdentity();
}

/* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes offsets as pointers. */
#define FIELD(name) sizeof(Vertex), (const void *)offsetof(Vertex, name)

static void use_palette(void) {
    current_palette_matrix =
        (PFNGLCURRENTPALETTEMATRIXARBPROC)offscreen_function("glCurrentPaletteMatrixARB");
    ((PFNGLVERTEXBLENDARBPROC)offscreen_function("glVertexBlendARB"))(4);
    ((PFNGLWEIGHTPOINTERARBPROC)offscreen_function("glWeightPointerARB"))(4, GL_FLOAT,
                                                                          FIELD(weights));
    ((PFNGLMATRIXINDEXPOINTERARBPROC)offscreen_function("glMatrixIndexPointerARB"))(
        4, GL_UNSIGNED_BYTE, FIELD(bones));
    glEnableClientState(GL_WEIGHT_ARRAY_ARB);
    glEnableClientState(GL_MATRIX_INDEX_ARRAY_ARB);
    glEnable(GL_VERTEX_BLEND_ARB);
    glEnable(GL_MATRIX_PALETTE_ARB);
    glEnable(GL_NORMALIZE);
    glMatrixMode(GL_MATRIX_PALETTE_ARB);
}

static void use_shader(void) {
    const GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &VERTEX_SHADER, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    palette_location = glGetUniformLocation(program, "palette");
    const GLuint weights = glGetAttribLocation(program, "weights"),
                 bones = glGetAttribLocation(program, "bones");
    glVertexAttribPointer(weights, 4, GL_FLOAT, GL_FALSE, FIELD(weights));
    glVertexAttribPointer(bones, 4, GL_UNSIGNED_BYTE, GL_FALSE, FIELD(bones));
    glEnableVertexAttribArray(weights);
    glEnableVertexAttribArray(bones);
}

void skin_set_up(void) {
    upload_mesh();
    compute_poses();
    light_scene();
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
    glVertexPointer(3, GL_FLOAT, FIELD(position));
    glNormalPointer(GL_FLOAT, FIELD(normal));
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
    if (has_extension("GL_ARB_matrix_palette")) {
        use_palette();
    } else {
        use_shader();
    }
}

void skin_draw(int frame) {
    (void)frame;
    for (int character = 0; character < CHARACTERS; character++) {
        if (current_palette_matrix) {
            for (int bone = 0; bone < BONES; bone++) {
                current_palette_matrix(bone);
                glLoadMatrixf(square_poses[character][bone]);
            }
        } else {
            glUniformMatrix4x3fv(palette_location, BONES, GL_FALSE, packed_poses[character][0]);
        }
        glDrawElements(GL_TRIANGLES, QUADS * 6, GL_UNSIGNED_SHORT, NULL);
    }
}
