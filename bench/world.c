/* The habits of period engines: a level in arrays or buffers, with many textures. */
#include "workloads.h"

#include <stddef.h>
#include <string.h>

enum { TEXTURES = 64, TEXTURE_SIDE = 128, PATCH_SIDE = 16, CELLS_ACROSS = 128 };
enum { VERTEX_BUFFER = 1, INDEX_BUFFER = 2 };

typedef struct {
    GLfloat position[4], coords[2][2];
} Vertex;

/* Each three are a triangle in a cell of a grid. */
static Vertex vertices[WORLD_VERTICES];
static GLuint indices[WORLD_VERTICES];
static GLubyte texels[TEXTURE_SIDE * TEXTURE_SIDE][4];

static void make_textures(void) {
    for (int texture = 1; texture <= TEXTURES; texture++) {
        for (int i = 0; i < TEXTURE_SIDE * TEXTURE_SIDE; i++) {
            const GLubyte texel[4] = {(GLubyte)(127 + 2 * texture),
                                      (GLubyte)(128 + i % TEXTURE_SIDE), 255, 255};
            memcpy(texels[i], texel, sizeof texel);
        }
        bind_world_texture(texture);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, TEXTURE_SIDE, TEXTURE_SIDE, 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, texels);
    }
    glEnable(GL_TEXTURE_2D);
}

void bind_world_texture(int number) {
    glBindTexture(GL_TEXTURE_2D, 1 + number % TEXTURES);
}

static void point_at(const char *first) {
    glVertexPointer(3, GL_FLOAT, sizeof(Vertex), first);
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int unit = 1; unit >= 0; unit--) {
        glClientActiveTexture(GL_TEXTURE0 + unit);
        glTexCoordPointer(2, GL_FLOAT, sizeof(Vertex),
                          first + offsetof(Vertex, coords) + unit * sizeof vertices->coords[0]);
        glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    }
}

void point_at_world_vertex(int first) {
    point_at(
        (const char *)(first * sizeof(Vertex))); // NOLINT(performance-no-int-to-ptr): an offset.
}

void world_set_up(void) {
    for (int i = 0; i < WORLD_VERTICES; i++) {
        const int cell = i / 3, column = cell % CELLS_ACROSS, row = cell / CELLS_ACROSS;
        const float right = (float)(i % 3 == 1), up = (float)(i % 3 == 2);
        const float x = 2 * (float)column + 1.8F * right, y = 2 * (float)row + 1.8F * up;
        vertices[i] = (Vertex){{x, y, 0, 1}, {{0.1F + x / 320, 0.5F}, {0.1F + y / 320, 0.5F}}};
        indices[i] = i;
    }
    make_textures();
    point_at((const char *)vertices);
}

void world_buffers_set_up(void) {
    world_set_up();
    glBindBuffer(GL_ARRAY_BUFFER, VERTEX_BUFFER);
    glBufferData(GL_ARRAY_BUFFER, sizeof vertices, vertices, GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, INDEX_BUFFER);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices, GL_STATIC_DRAW);
    point_at_world_vertex(0);
}

/* 1,000 indexed draws of many sizes from client arrays, each with two textures. */
void surfaces_draw(int frame) {
    (void)frame;
    for (int i = 0; i < 1000; i++) {
        for (int unit = 1; unit >= 0; unit--) {
            glActiveTexture(GL_TEXTURE0 + unit);
            glEnable(GL_TEXTURE_2D);
            bind_world_texture(unit ? i / 8 : i);
        }
        point_at((const char *)&vertices[(size_t)i * 48]);
        glDrawElements(GL_TRIANGLES, 12 + i % 16 * 24, GL_UNSIGNED_INT, indices);
    }
}

/* 300 polygons, and before each an update of a part of its texture. */
void lightmaps_draw(int frame) {
    for (int i = 0; i < 300; i++) {
        bind_world_texture(i / 50);
        glTexSubImage2D(GL_TEXTURE_2D, 0, i % 8 * PATCH_SIDE, i / 8 % 8 * PATCH_SIDE, PATCH_SIDE,
                        PATCH_SIDE, GL_RGBA, GL_UNSIGNED_BYTE, texels[frame % TEXTURE_SIDE]);
        point_at((const char *)&vertices[(size_t)i * 144]);
        glDrawArrays(GL_TRIANGLES, 0, 6);
    }
}

/* 48 large draws from one buffer, of which 3 KiB are written in each frame. */
void patched_draw(int frame) {
    const int first = frame % 256 * 96;
    glBufferSubData(GL_ARRAY_BUFFER, first * (GLintptr)sizeof(Vertex), 96 * sizeof(Vertex),
                    &vertices[first]);
    for (int i = 0; i < 48; i++) {
        bind_world_texture(i);
        glDrawArrays(GL_TRIANGLES, 1020 * i, 1020);
    }
}

/* The buffer is orphaned, and then 200 times appended to and drawn from. */
void streamed_draw(int frame) {
    (void)frame;
    glBufferData(GL_ARRAY_BUFFER, sizeof vertices, NULL, GL_STREAM_DRAW);
    for (int i = 0; i < 200; i++) {
        const int first = 240 * i;
        bind_world_texture(i);
        glBufferSubData(GL_ARRAY_BUFFER, first * (GLintptr)sizeof(Vertex), 240 * sizeof(Vertex),
                        &vertices[first]);
        glDrawArrays(GL_TRIANGLES, first, 240);
    }
}

/* 40 DXT1 textures of 512×512 with mipmaps are defined, drawn once and deleted. */
void load_draw(int frame) {
    enum { COUNT = 40, SIDE = 512, BLOCK_BYTES = 8 };
    static GLubyte blocks[SIDE / 4 * SIDE / 4][BLOCK_BYTES];
    for (size_t i = 0; frame == 0 && i < sizeof blocks / BLOCK_BYTES; i++) {
        blocks[i][1] = 0xF8;
    }
    GLuint names[COUNT];
    glGenTextures(COUNT, names);
    for (int i = 0; i < COUNT; i++) {
        glBindTexture(GL_TEXTURE_2D, names[i]);
        for (int level = 0, side = SIDE; side > 0; level++, side /= 2) {
            const int across = (side + 3) / 4;
            glCompressedTexImage2D(GL_TEXTURE_2D, level, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, side,
                                   side, 0, across * across * BLOCK_BYTES, blocks);
        }
        glDrawArrays(GL_TRIANGLES, 1200 * i, 30);
    }
    glDeleteTextures(COUNT, names);
}
