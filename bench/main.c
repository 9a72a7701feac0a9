/* bench WORKLOAD FRAMES PICTURE [SIZE]
 * Prints the renderer. For each frame it then prints the time and the calling thread's CPU time
 * in nanoseconds, and the peak memory so far in KiB.
 * Before each timed frame it waits for a byte of input, so that drivers can take turns.
 * At the input's end it saves the last frame as raw RGBA. */
#define _POSIX_C_SOURCE 200809L // NOLINT: the name is POSIX's.
#include "workloads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

enum { SIDE = 256, WARM_UP_FRAMES = 3 };

int size = 1;

static const struct {
    const char *name;
    void (*set_up)(void);
    void (*draw)(int frame);
} WORKLOADS[] = {
    {"skin", skin_set_up, skin_draw},
    {"immediate", textures_set_up, immediate_draw},
    {"draws", tiles_set_up, draws_draw},
    {"one-call", tiles_set_up, one_call_draw},
    {"lists", tiles_set_up, lists_draw},
    {"churn", textures_set_up, churn_draw},
    {"stutter", textures_set_up, stutter_draw},
    {"many-draws", textures_set_up, many_draws},
    {"many-vertices", textures_set_up, many_vertices},
    {"many-lists", textures_set_up, many_lists},
    {"many-textures", textures_set_up, many_textures},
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
    static GLubyte pixels[SIDE * SIDE * 4];
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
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
            struct rusage usage;
            getrusage(RUSAGE_SELF, &usage);
            printf("%lld %lld %ld\n", elapsed, cpu, usage.ru_maxrss);
        }
    }
}

int main(int argc, char **argv) {
    if (argc > 4) {
        size = (int)strtol(argv[4], NULL, 10);
    }
    for (size_t i = 0; argc >= 4 && i < sizeof WORKLOADS / sizeof *WORKLOADS; i++) {
        if (strcmp(argv[1], WORKLOADS[i].name) == 0) {
            offscreen_open(SIDE, SIDE);
            printf("%s\n", glGetString(GL_RENDERER));
            glMatrixMode(GL_PROJECTION);
            glOrtho(0, SIDE, 0, SIDE, -100, 100);
            glMatrixMode(GL_MODELVIEW);
            WORKLOADS[i].set_up();
            run(WORKLOADS[i].draw, strtol(argv[2], NULL, 10));
            fflush(stdout);
            getchar();
            save_picture(argv[3]);
            return glGetError() == GL_NO_ERROR ? 0 : 1;
        }
    }
    fail("Usage: bench WORKLOAD FRAMES PICTURE [SIZE]");
}
