/* Plain OpenGL 1.1 with the two skinning extensions. The mesh never changes: only bones move. */
#include "creature.h"

#include <GL/gl.h>
#include <GL/glext.h>
#include <math.h>

enum { ARMS = 8, ARM_BONES = 12, RINGS = 49, SIDES = 25, TEXTURE_SIZE = 128 };
/* The palette: the neck and the crown of the head, then each arm from its root. */
enum { NECK, CROWN, FIRST_ARM_BONE };

static const float PI = 3.14159265F;
static const float BONE_LENGTH = 0.27F;

typedef struct {
    GLfloat position[3], normal[3], tex_coord[2], weights[2];
    GLubyte bones[2];
} Vertex;

/* The head, then the arms. Each is a surface of revolution about its own z axis. */
static Vertex vertices[1 + ARMS][RINGS][SIDES];
static GLushort indices[1 + ARMS][RINGS - 1][SIDES - 1][4];

static PFNGLCURRENTPALETTEMATRIXARBPROC current_palette_matrix;
static PFNGLMATRIXINDEXUBVARBPROC matrix_indices;

/* A point of a part's outline: its radius and height, and how far along the bones it is. */
typedef struct {
    float radius, height, bone;
} Outline;

static Outline outline(int part, float along) {
    if (part == 0) {
        const float rise = (1 - cosf(PI * along)) / 2;
        return (Outline){sinf(PI * along) * (0.72F + 0.3F * rise), 2.1F * rise - 0.45F, rise};
    }
    const float radius = (0.27F - 0.23F * along) * sqrtf(fmaxf(1 - powf(along, 60), 0));
    const float bone = along * (ARM_BONES - 1);
    return (Outline){radius, bone * BONE_LENGTH, bone};
}

static void build_part(int part) {
    const int first_bone = part == 0 ? NECK : FIRST_ARM_BONE + (part - 1) * ARM_BONES;
    const float last_pair = part == 0 ? 0 : ARM_BONES - 2;
    for (int ring = 0; ring < RINGS; ring++) {
        const float along = (float)ring / (RINGS - 1);
        const Outline here = outline(part, along);
        const Outline before = outline(part, along - 0.01F), after = outline(part, along + 0.01F);
        const float outwards = after.height - before.height, upwards = before.radius - after.radius;
        const float pair = fminf(floorf(here.bone), last_pair);
        for (int side = 0; side < SIDES; side++) {
            const float around = (float)side / (SIDES - 1);
            const float x = cosf(2 * PI * around), y = sinf(2 * PI * around);
            vertices[part][ring][side] = (Vertex){
                {here.radius * x, here.radius * y, here.height},
                {outwards * x, outwards * y, upwards},
                {around * (part == 0 ? 4.0F : 1.0F), along * (part == 0 ? 2.5F : 4.0F)},
                {1 - (here.bone - pair), here.bone - pair},
                {(GLubyte)(first_bone + (int)pair), (GLubyte)(first_bone + (int)pair + 1)},
            };
            if (ring > 0 && side > 0) {
                const int last = (part * RINGS + ring) * SIDES + side;
                const int corners[4] = {last - SIDES - 1, last - SIDES, last, last - 1};
                for (int i = 0; i < 4; i++) {
                    indices[part][ring - 1][side - 1][i] = (GLushort)corners[i];
                }
            }
        }
    }
}

/* Blue rings on orange, with each mipmap level computed at its own size. */
static void build_texture(void) {
    static GLfloat texels[TEXTURE_SIZE * TEXTURE_SIZE][3];
    const float skin[3] = {1.0F, 0.52F, 0.2F}, spot[3] = {0.1F, 0.3F, 0.95F};
    for (int level = 0, size = TEXTURE_SIZE; size > 0; level++, size /= 2) {
        for (int i = 0; i < size * size; i++) {
            const int row = i / size;
            const float t = 2 * ((float)row + 0.5F) / (float)size;
            const float s = 2 * ((float)(i % size) + 0.5F) / (float)size + floorf(t) / 2;
            const float distance = hypotf(s - floorf(s) - 0.5F, t - floorf(t) - 0.5F);
            const float edge = 0.5F + (0.06F - fabsf(distance - 0.24F)) * (float)size / 3;
            const float ring = fminf(fmaxf(edge, 0), 1);
            for (int channel = 0; channel < 3; channel++) {
                texels[i][channel] = skin[channel] + (spot[channel] - skin[channel]) * ring;
            }
        }
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGB, size, size, 0, GL_RGB, GL_FLOAT, texels);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
}

static void set_up_lighting(void) {
    const GLfloat key[] = {-0.5F, 0.8F, 0.7F, 0}, rim[] = {0.9F, 0.1F, -0.3F, 0};
    const GLfloat teal[] = {0.2F, 0.55F, 0.7F, 1}, water[] = {0.02F, 0.13F, 0.22F, 1};
    const GLfloat gloss[] = {0.5F, 0.5F, 0.5F, 1};
    glLightfv(GL_LIGHT0, GL_POSITION, key);
    glLightfv(GL_LIGHT1, GL_POSITION, rim);
    glLightfv(GL_LIGHT1, GL_DIFFUSE, teal);
    glMaterialfv(GL_FRONT, GL_SPECULAR, gloss);
    glMaterialf(GL_FRONT, GL_SHININESS, 30);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glFogf(GL_FOG_START, 8);
    glFogf(GL_FOG_END, 13);
    glFogfv(GL_FOG_COLOR, water);
    glClearColor(water[0], water[1], water[2], water[3]);
    const GLenum on[] = {GL_LIGHTING,  GL_LIGHT0, GL_LIGHT1,     GL_COLOR_MATERIAL,
                         GL_NORMALIZE, GL_FOG,    GL_DEPTH_TEST, GL_CULL_FACE};
    for (unsigned i = 0; i < sizeof on / sizeof *on; i++) {
        glEnable(on[i]);
    }
}

void creature_create(GlFunction (*load)(const char *name)) {
    if (!has_extension("GL_ARB_matrix_palette")) {
        fail("This program needs GL_ARB_matrix_palette, which the driver lacks.");
    }
    current_palette_matrix = (PFNGLCURRENTPALETTEMATRIXARBPROC)load("glCurrentPaletteMatrixARB");
    matrix_indices = (PFNGLMATRIXINDEXUBVARBPROC)load("glMatrixIndexubvARB");
    for (int part = 0; part <= ARMS; part++) {
        build_part(part);
    }
    build_texture();
    set_up_lighting();

    const Vertex *first = vertices[0][0];
    glVertexPointer(3, GL_FLOAT, sizeof *first, first->position);
    glNormalPointer(GL_FLOAT, sizeof *first, first->normal);
    glTexCoordPointer(2, GL_FLOAT, sizeof *first, first->tex_coord);
    ((PFNGLWEIGHTPOINTERARBPROC)load("glWeightPointerARB"))(2, GL_FLOAT, sizeof *first,
                                                            first->weights);
    ((PFNGLMATRIXINDEXPOINTERARBPROC)load("glMatrixIndexPointerARB"))(2, GL_UNSIGNED_BYTE,
                                                                      sizeof *first, first->bones);
    ((PFNGLVERTEXBLENDARBPROC)load("glVertexBlendARB"))(2);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glEnable(GL_VERTEX_BLEND_ARB);
    glEnable(GL_MATRIX_PALETTE_ARB);
}

/* Loads the modelview matrix into a bone, and leaves that bone selected. */
static void copy_modelview_to(int bone) {
    GLfloat matrix[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
    glMatrixMode(GL_MATRIX_PALETTE_ARB);
    current_palette_matrix(bone);
    glLoadMatrixf(matrix);
}

static void pose(float seconds) {
    const float pulse = sinf(2 * seconds);
    copy_modelview_to(NECK);
    copy_modelview_to(CROWN);
    /* The head squashes and stretches, so its normals need the inverse transpose. */
    glRotatef(-14, 1, 0, 0);
    glScalef(1.05F + 0.2F * pulse, 1.05F + 0.2F * pulse, 1 - 0.2F * pulse);
    glMatrixMode(GL_MODELVIEW);

    for (int arm = 0; arm < ARMS; arm++) {
        glPushMatrix();
        glRotatef(360.0F * ((float)arm + 0.5F) / ARMS, 0, 0, 1);
        glTranslatef(0, -0.25F, 0);
        glRotatef(128, 1, 0, 0);
        for (int i = 0; i < ARM_BONES; i++) {
            const float along = (float)i, phase = 2 * seconds - 0.55F * along + 0.8F * (float)arm;
            glRotatef((1.5F + 1.5F * along) * sinf(phase) - 0.25F * along * along, 1, 0, 0);
            glRotatef(6 * sinf(0.7F * phase), 0, 1, 0);
            copy_modelview_to(FIRST_ARM_BONE + arm * ARM_BONES + i);
            /* Arms are wider than they are thick. */
            glScalef(1.25F, 0.8F, 1);
            glTranslatef(0, 0, -along * BONE_LENGTH);
            glMatrixMode(GL_MODELVIEW);
            glTranslatef(0, 0, BONE_LENGTH);
        }
        glPopMatrix();
    }
}

static void draw_part(int first, int count) {
    glDrawElements(GL_QUADS, count * (GLsizei)(sizeof *indices / sizeof(GLushort)),
                   GL_UNSIGNED_SHORT, indices[first]);
}

/* Each eye and pupil is the head's mesh again, under one bone that changes between the draws. */
static void draw_eyes(void) {
    const GLubyte bones[2] = {NECK, NECK};
    matrix_indices(2, bones);
    for (int i = 0; i < 4; i++) {
        const bool is_pupil = i >= 2;
        const float shade = is_pupil ? 0.03F : 1, size = is_pupil ? 0.1F : 0.23F;
        glColor3f(shade, shade, shade);
        copy_modelview_to(NECK);
        glTranslatef(i % 2 ? 0.36F : -0.36F, is_pupil ? -0.83F : -0.66F, is_pupil ? 0.42F : 0.3F);
        glScalef(size, size, size);
        glMatrixMode(GL_MODELVIEW);
        draw_part(0, 1);
    }
}

void creature_draw(int width, int height, float seconds) {
    const double aspect = (double)width / height;
    glViewport(0, 0, width, height);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(-0.27 * aspect, 0.27 * aspect, -0.27, 0.27, 1, 20);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glTranslatef(0, 0.15F + 0.15F * cosf(2 * seconds), -9);
    glRotatef(-75, 1, 0, 0);
    glRotatef(25 * sinf(0.5F * seconds), 0, 0, 1);
    pose(seconds);

    glColor3f(1, 1, 1);
    glEnable(GL_TEXTURE_2D);
    glEnableClientState(GL_WEIGHT_ARRAY_ARB);
    glEnableClientState(GL_MATRIX_INDEX_ARRAY_ARB);
    draw_part(0, 1 + ARMS);
    glDisableClientState(GL_MATRIX_INDEX_ARRAY_ARB);
    glDisable(GL_TEXTURE_2D);
    draw_eyes();
}
