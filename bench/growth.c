/* Workloads whose size is given, to show that costs grow in proportion. */
#include "workloads.h"

static void draw_speck(int number) {
    const float x = (float)(number % 256), y = (float)(number / 256 % 256);
    glVertex2f(x, y);
    glVertex2f(x + 1, y);
    glVertex2f(x + 1, y + 1);
}

static void draw_one(int number) {
    glBegin(GL_TRIANGLES);
    draw_speck(number);
    glEnd();
}

/* Each is a draw of the device's, as no two neighbours have the same texture. */
void many_draws(int frame) {
    (void)frame;
    for (int i = 0; i < size; i++) {
        glBindTexture(GL_TEXTURE_2D, 1 + i % 2);
        draw_one(i);
    }
}

void many_vertices(int frame) {
    (void)frame;
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < (size + 2) / 3; i++) {
        draw_speck(i);
    }
    glEnd();
}

/* Each frame makes, uses and deletes them all. */
void many_lists(int frame) {
    (void)frame;
    const GLuint first = glGenLists(size);
    for (int i = 0; i < size; i++) {
        glNewList(first + i, GL_COMPILE);
        draw_one(i);
        glEndList();
    }
    for (int i = 0; i < size; i++) {
        glCallList(first + i);
    }
    glDeleteLists(first, size);
}

/* Each frame makes, uses and deletes them all. */
void many_textures(int frame) {
    (void)frame;
    static const GLubyte TEXELS[32 * 32 * 4] = {255, 255, 255, 255};
    for (int i = 0; i < size; i++) {
        glBindTexture(GL_TEXTURE_2D, 1 + i);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 32, 32, 0, GL_RGBA, GL_UNSIGNED_BYTE, TEXELS);
        draw_one(i);
    }
    for (GLuint name = 1; name <= (GLuint)size; name++) {
        glDeleteTextures(1, &name);
    }
}
