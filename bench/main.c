/* bench WORKLOAD TURNS PICTURE [SIZE [FRAMES_PER_TURN]]
 * Prints the renderer. Before each turn it waits for a byte of input, so that drivers can take
 * turns. After it, it prints three times for one frame in nanoseconds: on the clock, of this thread
 * and of the whole process. Two more numbers are the peak memory so far and the memory now, in KiB.
 * At the input's end it saves the last frame as raw RGBA. */
#define _POSIX_C_SOURCE 200809L // NOLINT: the name is POSIX's.
#include "workloads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { SIDE = 256 };

/* The untimed frames at the start. The workloads that are about new shaders or about loading have
 * none to hide in. */
enum WarmUp { COLD = 0, WARM = 3 };

int size = 1;

typedef struct {
    const char *name;
    void (*set_up)(void);
    void (*draw)(int frame);
    enum WarmUp warm_up;
} Workload;

static const Workload WORKLOADS[] = {
    {"skin", skin_set_up, skin_draw, WARM},
    {"immediate", textures_set_up, immediate_draw, WARM},
    {"draws", tiles_set_up, draws_draw, WARM},
    {"one-call", tiles_set_up, one_call_draw, WARM},
    {"lists", tiles_set_up, lists_draw, WARM},
    {"churn", textures_set_up, churn_draw, WARM},
    {"surfaces", world_set_up, surfaces_draw, WARM},
    {"lightmaps", world_set_up, lightmaps_draw, WARM},
    {"patched", world_buffers_set_up, patched_draw, WARM},
    {"streamed", world_buffers_set_up, streamed_draw, WARM},
    {"glsl", glsl_set_up, glsl_draw, WARM},
    {"arb", arb_set_up, arb_draw, WARM},
    {"load", world_set_up, load_draw, WARM},
    {"stutter", textures_set_up, stutter_draw, COLD},
    {"first-use", first_use_set_up, first_use_draw, COLD},
    {"many-draws", textures_set_up, many_draws, WARM},
    {"many-vertices", textures_set_up, many_vertices, WARM},
    {"many-lists", textures_set_up, many_lists, WARM},
    {"many-textures", textures_set_up, many_textures, WARM},
    {"pick-mesh", mesh_set_up, pick_mesh, WARM},
    {"pick-lists", parts_set_up, pick_lists, WARM},
    {"pick-shaded", vertex_shader_set_up, pick_shaded, WARM},
    {"feedback", mesh_set_up, feedback, WARM},
    {"video-565", noise_set_up, video_565, WARM},
    {"video-1555", noise_set_up, video_1555, WARM},
    {"video-8888", noise_set_up, video_8888, WARM},
    {"video-grey-16", noise_set_up, video_grey_16, WARM},
    {"draw-pixels-565", noise_set_up, draw_pixels_565, WARM},
    {"bitmap-text", noise_set_up, bitmap_text, WARM},
    {"many-names", names_set_up, many_names, WARM},
    {"rgba-level", noise_set_up, rgba_level, COLD},
    {"s3tc-level", noise_set_up, s3tc_level, COLD},
    {"s3tc-cache", gradient_set_up, s3tc_cache, COLD},
    {"volume", noise_set_up, volume, COLD},
    {"resized-target", noise_set_up, resized_target, COLD},
    {"point-cloud", mesh_set_up, point_cloud, COLD},
    {"instances", noise_set_up, instances, COLD},
    {"many-windows", noise_set_up, many_windows, COLD},
};

static long long nanoseconds(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static long resident_kib(void) {
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(line, sizeof line, file) || fclose(file) != 0) {
        fail("Cannot read the size of the process.");
    }
    /* The second number counts the resident pages. */
    return strtol(line + strcspn(line, " "), NULL, 10) * (sysconf(_SC_PAGESIZE) / 1024);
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

static void draw_frame(const Workload *workload) {
    static int frame;
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    workload->draw(frame++);
}

static void run(const Workload *workload, long turns, long frames_per_turn) {
    for (int frame = 0; frame < (int)workload->warm_up; frame++) {
        draw_frame(workload);
    }
    glFinish();
    /* What a driver's threads do between two turns counts too. */
    long long process = nanoseconds(CLOCK_PROCESS_CPUTIME_ID);
    for (long turn = 0; turn < turns; turn++) {
        fflush(stdout);
        getchar();
        const long long start = nanoseconds(CLOCK_MONOTONIC);
        const long long thread_start = nanoseconds(CLOCK_THREAD_CPUTIME_ID);
        for (long frame = 0; frame < frames_per_turn; frame++) {
            /* Not after the last: Zink's glFinish does not wait for what is already flushed. */
            if (frame > 0) {
                glFlush();
            }
            draw_frame(workload);
        }
        glFinish();
        const long long thread = nanoseconds(CLOCK_THREAD_CPUTIME_ID) - thread_start;
        const long long elapsed = nanoseconds(CLOCK_MONOTONIC) - start;
        const long long process_start = process;
        process = nanoseconds(CLOCK_PROCESS_CPUTIME_ID);
        struct rusage usage;
        getrusage(RUSAGE_SELF, &usage);
        printf("%lld %lld %lld %ld %ld\n", elapsed / frames_per_turn, thread / frames_per_turn,
               (process - process_start) / frames_per_turn, usage.ru_maxrss, resident_kib());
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
            run(&WORKLOADS[i], strtol(argv[2], NULL, 10), argc > 5 ? strtol(argv[5], NULL, 10) : 1);
            fflush(stdout);
            getchar();
            save_picture(argv[3]);
            return glGetError() == GL_NO_ERROR ? 0 : 1;
        }
    }
    fail("Usage: bench WORKLOAD TURNS PICTURE [SIZE [FRAMES_PER_TURN]]");
}
