/* creature [--png FILE]: plays the animation in a window, or saves one frame of it. */
#include "creature.h"

#include <GL/gl.h>
#include <stdio.h>
#include <string.h>

enum { WIDTH = 640, HEIGHT = 480 };

#ifndef _WIN32
#include <png.h>
#include <time.h>

static void save_png(const char *path, int width, int height, unsigned char *rgb) {
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = PNG_FORMAT_RGB};
    /* A negative stride tells libpng that the rows run upwards. */
    if (!png_image_write_to_file(&image, path, 0, rgb, -width * 3, NULL)) {
        fail(image.message);
    }
}

static double seconds_now(void) {
    struct timespec time;
    timespec_get(&time, TIME_UTC);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}
#endif

static void save_frame(const char *path) {
    static GLubyte pixels[HEIGHT * WIDTH * 3];
    offscreen_open(WIDTH, HEIGHT);
    creature_create(offscreen_function);
    creature_draw(WIDTH, HEIGHT, 0.6F);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    save_png(path, WIDTH, HEIGHT, pixels);
    printf("Saved %s, drawn by %s.\n", path, glGetString(GL_RENDERER));
}

static void play(void) {
    int width = WIDTH, height = HEIGHT;
    window_open("Creature", width, height);
    creature_create(window_function);
    printf("Drawing with %s. Press Escape to stop.\n", glGetString(GL_RENDERER));
    fflush(stdout);
    const double start = seconds_now();
    do {
        creature_draw(width, height, (float)(seconds_now() - start));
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
