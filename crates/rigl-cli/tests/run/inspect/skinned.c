/* Draws the creature, and prints where ARB_matrix_palette's equation puts each of its vertices. */
/* NOLINTNEXTLINE(bugprone-suspicious-include): its vertices are static. */
#include "../../../../../examples/creature/creature.c"

#include <stdio.h>

enum { WIDTH = 160, HEIGHT = 120 };

static void print_skinned(const Vertex *vertex) {
    double eye[3] = {0};
    for (int unit = 0; unit < 2; unit++) {
        GLdouble bone[4][4];
        current_palette_matrix(vertex->bones[unit]);
        glGetDoublev(GL_MATRIX_PALETTE_ARB, bone[0]);
        for (int row = 0; row < 3; row++) {
            double moved = bone[3][row];
            for (int column = 0; column < 3; column++) {
                moved += bone[column][row] * vertex->position[column];
            }
            eye[row] += vertex->weights[unit] * moved;
        }
    }
    printf("[%.9f, %.9f, %.9f]\n", eye[0], eye[1], eye[2]);
}

int main(void) {
    const float seconds = 0.6F;
    offscreen_open(WIDTH, HEIGHT);
    creature_create(offscreen_function);
    creature_draw(WIDTH, HEIGHT, seconds);
    /* Drawing the eyes has replaced a bone. */
    pose(seconds);
    for (int i = 0; i < (1 + ARMS) * RINGS * SIDES; i++) {
        print_skinned(&vertices[i / (RINGS * SIDES)][i / SIDES % RINGS][i % SIDES]);
    }
    return glGetError() == GL_NO_ERROR ? 0 : 1;
}
