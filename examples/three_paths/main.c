/* three_paths FILE: saves a PNG of one model, drawn from left to right as a game of 2003 would on
 * NVIDIA's cards, on ATI's, and on those with the ARB's programs. */
#include "model.h"

#include <png.h>
#include <stdio.h>

enum { PATHS = 3, PATH_WIDTH = 240, WIDTH = PATHS * PATH_WIDTH, HEIGHT = 400 };

void require(const char *extension) {
    if (!has_extension(extension)) {
        fprintf(stderr, "%s: ", extension);
        fail("this OpenGL lacks the extension.");
    }
}

int main(int argc, char **argv) {
    static GLubyte pixels[HEIGHT][WIDTH][3];
    void (*const paths[PATHS])(void) = {draw_by_nvidia, draw_by_ati, draw_by_arb};
    if (argc != 2) {
        fail("Usage: three_paths FILE.png");
    }
    offscreen_open(WIDTH, HEIGHT);
    model_create();
    glMatrixMode(GL_PROJECTION);
    glFrustum(-0.19, 0.19, -0.19 * HEIGHT / PATH_WIDTH, 0.19 * HEIGHT / PATH_WIDTH, 1, 20);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (int i = 0; i < PATHS; i++) {
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
        glViewport(i * PATH_WIDTH, 0, PATH_WIDTH, HEIGHT);
        paths[i]();
        glPopClientAttrib();
        glPopAttrib();
    }
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    if (glGetError() != GL_NO_ERROR) {
        fail("OpenGL has raised an error.");
    }

    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = WIDTH, .height = HEIGHT, .format = PNG_FORMAT_RGB};
    /* A negative stride tells libpng that the rows run upwards. */
    if (!png_image_write_to_file(&image, argv[1], 0, pixels, -WIDTH * 3, NULL)) {
        fail(image.message);
    }
    printf("Saved %s, drawn by %s.\n", argv[1], glGetString(GL_RENDERER));
    return 0;
}
