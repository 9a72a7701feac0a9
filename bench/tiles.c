/* 10,000 small lit shapes, each under its own translation. */
#include "workloads.h"

enum { COLUMNS = 100, TILES = COLUMNS * COLUMNS, TILE_BUFFER = 1, ALL_TILES_BUFFER = 2, LIST = 1 };

typedef struct {
    GLfloat normal[3], position[3];
} Vertex;

static const Vertex TILE[6] = {
    {{0, 0, 1}, {0, 0, 0}}, {{0.6F, 0, 0.8F}, {2, 0, 0}}, {{0, 0.6F, 0.8F}, {2, 2, 0}},
    {{0, 0, 1}, {0, 0, 0}}, {{0, 0.6F, 0.8F}, {2, 2, 0}}, {{-0.6F, 0, 0.8F}, {0, 2, 0}},
};

static float offset(int tile, int axis) {
    const int cell = axis == 0 ? tile % COLUMNS : tile / COLUMNS;
    return 2.125F + 2.5F * (float)cell;
}

static void compile_list(void) {
    glNewList(LIST, GL_COMPILE);
    glBegin(GL_QUADS);
    for (int quad = 0; quad < 2; quad++) {
        const float left = (float)quad;
        glNormal3fv(TILE[quad].normal);
        glVertex2f(left, 0);
        glVertex2f(left + 1, 0);
        glVertex2f(left + 1, 2);
        glVertex2f(left, 2);
    }
    glEnd();
    glEndList();
}

void tiles_set_up(void) {
    static Vertex all[TILES * 6];
    for (int i = 0; i < TILES * 6; i++) {
        all[i] = TILE[i % 6];
        all[i].position[0] += offset(i / 6, 0);
        all[i].position[1] += offset(i / 6, 1);
    }
    glBindBuffer(GL_ARRAY_BUFFER, ALL_TILES_BUFFER);
    glBufferData(GL_ARRAY_BUFFER, sizeof all, all, GL_STATIC_DRAW);
    glBindBuffer(GL_ARRAY_BUFFER, TILE_BUFFER);
    glBufferData(GL_ARRAY_BUFFER, sizeof TILE, TILE, GL_STATIC_DRAW);
    compile_list();
    light_scene();
}

static void draw_from_buffer(void) {
    glDrawArrays(GL_TRIANGLES, 0, 6);
}

static void draw_from_list(void) {
    glCallList(LIST);
}

static void for_each_tile(void (*draw)(void)) {
    for (int tile = 0; tile < TILES; tile++) {
        glPushMatrix();
        glTranslatef(offset(tile, 0), offset(tile, 1), 0);
        draw();
        glPopMatrix();
    }
}

void draws_draw(int frame) {
    (void)frame;
    glBindBuffer(GL_ARRAY_BUFFER, TILE_BUFFER);
    glInterleavedArrays(GL_N3F_V3F, 0, 0);
    for_each_tile(draw_from_buffer);
}

void one_call_draw(int frame) {
    (void)frame;
    glBindBuffer(GL_ARRAY_BUFFER, ALL_TILES_BUFFER);
    glInterleavedArrays(GL_N3F_V3F, 0, 0);
    glDrawArrays(GL_TRIANGLES, 0, TILES * 6);
}

void lists_draw(int frame) {
    (void)frame;
    for_each_tile(draw_from_list);
}
