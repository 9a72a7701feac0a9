/* creature [--png FILE]: plays the animation in a window, or saves one frame of it. */
#include "creature.h"

#include <GL/gl.h>
#include <png.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { WIDTH = 640, HEIGHT = 480 };

static void save_frame(const char *path) {
    static GLubyte pixels[HEIGHT][WIDTH][3];
    offscreen_open(WIDTH, HEIGHT);
    creature_create(offscreen_function);
    creature_draw(WIDTH, HEIGHT, 0.6F);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = WIDTH, .height = HEIGHT, .format = PNG_FORMAT_RGB};
    /* A negative stride tells libpng that the rows run upwards. */
    if (!png_image_write_to_file(&image, path, 0, pixels, -WIDTH * 3, NULL)) {
        fail(image.message);
    }
    printf("Saved %s, drawn by %s.\n", path, glGetString(GL_RENDERER));
}

static double now(void) {
    struct timespec time;
    timespec_get(&time, TIME_UTC);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static void play(void) {
    int width = WIDTH, height = HEIGHT;
    window_open("Creature", width, height);
    creature_create(window_function);
    printf("Drawing with %s. Press Escape to stop.\n", glGetString(GL_RENDERER));
    fflush(stdout);
    const double start = now();
    do {
        creature_draw(width, height, (float)(now() - start));
    } while (window_next_frame(&width, &height));
}

int main(int argc, char **argv) {
    if (argc == 3 && strcmp(argv[1], "--png") == 0) {
        save_frame(argv[2]);
    } else if (argc == 1) {
        play();
    } else {
        fail("Usage: creature [--png FILE]");
    }
    return glGetError() == GL_NO_ERROR ? 0 : 1;
}
