/* bench WORKLOAD FRAMES PICTURE
 * Prints the renderer, then each frame's time and the calling thread's CPU time in nanoseconds.
 * Before each timed frame it waits for a byte of input, so that drivers can take turns.
 * At the input's end it saves the last frame as raw RGBA. */
#define _POSIX_C_SOURCE 200809L // NOLINT: the name is POSIX's.
#include "workloads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SIZE = 256, WARM_UP_FRAMES = 3 };

static const struct {
    const char *name;
    void (*set_up)(void);
    void (*draw)(int frame);
} WORKLOADS[] = {
    {"skin", skin_set_up, skin_draw},           {"immediate", textures_set_up, immediate_draw},
    {"draws", tiles_set_up, draws_draw},        {"one-call", tiles_set_up, one_call_draw},
    {"lists", tiles_set_up, lists_draw},        {"churn", textures_set_up, churn_draw},
    {"stutter", textures_set_up, stutter_draw},
};

static long long nanoseconds(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

void light_scene(void) {
    const GLfloat direction[] = {0.36F, 0.48F, 0.8F, 0};
    glLightfv(GL_LIGHT0, GL_POSITION, direction);
    glEnable(GL_LIGHT0);
    glEnable(GL_LIGHTING);
}

static void save_picture(const char *path) {
    static GLubyte pixels[SIZE * SIZE * 4];
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(pixels, sizeof pixels, 1, file) != 1 || fclose(file) != 0) {
        fail("Cannot save the picture.");
    }
}

static void run(void (*draw)(int frame), long frames) {
    for (int frame = 0; frame < WARM_UP_FRAMES + frames; frame++) {
        if (frame >= WARM_UP_FRAMES) {
            fflush(stdout);
            getchar();
        }
        const long long start = nanoseconds(CLOCK_MONOTONIC);
        const long long cpu_start = nanoseconds(CLOCK_THREAD_CPUTIME_ID);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        draw(frame);
        glFinish();
        const long long cpu = nanoseconds(CLOCK_THREAD_CPUTIME_ID) - cpu_start;
        const long long elapsed = nanoseconds(CLOCK_MONOTONIC) - start;
        if (frame >= WARM_UP_FRAMES) {
            printf("%lld %lld\n", elapsed, cpu);
        }
    }
}

int main(int argc, char **argv) {
    for (size_t i = 0; argc == 4 && i < sizeof WORKLOADS / sizeof *WORKLOADS; i++) {
        if (strcmp(argv[1], WORKLOADS[i].name) == 0) {
            offscreen_open(SIZE, SIZE);
            printf("%s\n", glGetString(GL_RENDERER));
            glMatrixMode(GL_PROJECTION);
            glOrtho(0, SIZE, 0, SIZE, -100, 100);
            glMatrixMode(GL_MODELVIEW);
            WORKLOADS[i].set_up();
            run(WORKLOADS[i].draw, strtol(argv[2], NULL, 10));
            fflush(stdout);
            getchar();
            save_picture(argv[3]);
            return glGetError() == GL_NO_ERROR ? 0 : 1;
        }
    }
    fail("Usage: bench WORKLOAD FRAMES PICTURE");
}
