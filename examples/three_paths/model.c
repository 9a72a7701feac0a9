#include "model.h"

#include <math.h>

enum { MAP_SIZE = 128, FACE_SIZE = 64 };

static const float PI = 3.14159265F;
static const float BONE_LENGTH = 0.75F;
static const float LIGHT[3] = {-0.6F, 0.48F, 0.64F};

const GLfloat AMBIENT[4] = {0.15F, 0.17F, 0.22F, 1}, HIGHLIGHT[4] = {0.45F, 0.42F, 0.3F, 1};
Vertex vertices[VERTICES];
Bone bones[BONES];
static GLushort indices[RINGS - 1][SIDES - 1][4];

static void normalize(float vector[3]) {
    const float length =
        sqrtf(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
    for (int i = 0; i < 3; i++) {
        vector[i] /= length;
    }
}

static float radius_at(float along) {
    return 0.5F * sqrtf(fmaxf(sinf(PI * along), 0)) * (0.55F + 0.6F * along);
}

/* A surface of revolution about the y axis. */
static void build_mesh(void) {
    const float length = (BONES - 1) * BONE_LENGTH;
    for (int i = 0; i < VERTICES; i++) {
        const int ring = i / SIDES, side = i % SIDES;
        const float along = (float)ring / (RINGS - 1), around = (float)side / (SIDES - 1);
        const float x = sinf(2 * PI * around), z = cosf(2 * PI * around), radius = radius_at(along);
        const float slope =
            atan2f(radius_at(along + 0.01F) - radius_at(along - 0.01F), 0.02F * length);
        const float bone = along * (BONES - 1), first = fminf(floorf(bone), BONES - 2);
        vertices[i] = (Vertex){
            {radius * x, along * length, radius * z},
            {around * 5, along * 10},
            {1 - (bone - first), bone - first},
            {{z, 0, -x},
             {sinf(slope) * x, cosf(slope), sinf(slope) * z},
             {cosf(slope) * x, -sinf(slope), cosf(slope) * z}},
            {(GLushort)first, (GLushort)(first + 1)},
        };
        if (ring + 1 < RINGS && side + 1 < SIDES) {
            const int corners[4] = {i, i + 1, i + 1 + SIDES, i + SIDES};
            for (int corner = 0; corner < 4; corner++) {
                indices[ring][side][corner] = (GLushort)corners[corner];
            }
        }
    }
}

/* Bends the chain into an S. Each bone turns about its own joint. */
static void pose(void) {
    float joint[2] = {-0.1F, -2.2F}, halfway[3] = {LIGHT[0], LIGHT[1], LIGHT[2] + 1};
    normalize(halfway);
    for (int i = 0; i < BONES; i++) {
        const float angle = -0.85F * cosf(0.95F * (float)i), c = cosf(angle), s = sinf(angle);
        const float height = (float)i * BONE_LENGTH;
        bones[i] = (Bone){
            {{c, -s, 0, joint[0] + s * height}, {s, c, 0, joint[1] - c * height}, {0, 0, 1, -8}},
            {c * LIGHT[0] + s * LIGHT[1], c * LIGHT[1] - s * LIGHT[0], LIGHT[2], 0},
            {c * halfway[0] + s * halfway[1], c * halfway[1] - s * halfway[0], halfway[2], 0},
        };
        const float heading = -0.85F * cosf(0.95F * ((float)i + 0.5F));
        joint[0] -= sinf(heading) * BONE_LENGTH;
        joint[1] += cosf(heading) * BONE_LENGTH;
    }
}

static void store_direction(float direction[3], GLubyte texel[3]) {
    normalize(direction);
    for (int i = 0; i < 3; i++) {
        texel[i] = (GLubyte)lroundf(127.5F * (direction[i] + 1));
    }
}

/* The height of the scales, from 0 to 1. */
static float height_at(int s, int t) {
    const float u = 2 * PI * (float)s / MAP_SIZE, v = 2 * PI * (float)t / MAP_SIZE;
    return sqrtf(fabsf(sinf(u + v) * sinf(u - v)) + 0.02F);
}

static void bind(int unit, GLenum target, GLuint name) {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, name);
    glTexParameteri(target, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glEnable(target);
}

static void build_maps(void) {
    static GLubyte normals[MAP_SIZE][MAP_SIZE][3], skin[MAP_SIZE][MAP_SIZE][3];
    for (int t = 0; t < MAP_SIZE; t++) {
        for (int s = 0; s < MAP_SIZE; s++) {
            float normal[3] = {height_at(s - 1, t) - height_at(s + 1, t),
                               height_at(s, t - 1) - height_at(s, t + 1), 0.2F};
            store_direction(normal, normals[t][s]);
            skin[t][s][0] = 40;
            skin[t][s][1] = (GLubyte)(130 + 40 * height_at(s, t));
            skin[t][s][2] = 90;
        }
    }
    bind(NORMAL_MAP_UNIT, GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, MAP_SIZE, MAP_SIZE, 0, GL_RGB, GL_UNSIGNED_BYTE,
                 normals);
    bind(SKIN_UNIT, GL_TEXTURE_2D, 2);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, MAP_SIZE, MAP_SIZE, 0, GL_RGB, GL_UNSIGNED_BYTE, skin);
}

static void build_cube(void) {
    static GLubyte texels[FACE_SIZE][FACE_SIZE][3];
    bind(LIGHT_UNIT, GL_TEXTURE_CUBE_MAP, 3);
    bind(HALFWAY_UNIT, GL_TEXTURE_CUBE_MAP, 3);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    for (int face = 0; face < 6; face++) {
        for (int row = 0; row < FACE_SIZE; row++) {
            for (int column = 0; column < FACE_SIZE; column++) {
                const float s = (float)(2 * column + 1) / FACE_SIZE - 1,
                            t = (float)(2 * row + 1) / FACE_SIZE - 1;
                float directions[6][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                                          {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
                store_direction(directions[face], texels[row][column]);
            }
        }
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGB8, FACE_SIZE, FACE_SIZE, 0,
                     GL_RGB, GL_UNSIGNED_BYTE, texels);
    }
}

void model_create(void) {
    build_mesh();
    pose();
    build_maps();
    build_cube();
}

void model_draw(void) {
    glDrawElements(GL_QUADS, sizeof indices / sizeof(GLushort), GL_UNSIGNED_SHORT, indices);
}
