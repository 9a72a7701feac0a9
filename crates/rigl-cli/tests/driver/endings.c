/* endings exit|exit-elsewhere|return-unbound|threads|unload: ways in which a program stops using
 * GL. It links no GL library, so that dlclose really unloads them. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glx.h>
#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CALL(library, name) ((__typeof__(&(name)))dlsym(library, #name))
#define CHECK(condition)                                                                           \
    if (!(condition)) {                                                                            \
        fprintf(stderr, "failed: %s\n", #condition);                                               \
        _Exit(1);                                                                                  \
    }

static void *egl, *gl;
static sem_t is_drawing;

static void load(void) {
    egl = dlopen("libEGL.so.1", RTLD_NOW);
    gl = dlopen("libGL.so.1", RTLD_NOW);
    CHECK(egl && gl)
}

static void bind_pbuffer(void) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, 64, EGL_HEIGHT, 64, EGL_NONE};
    EGLDisplay display =
        CALL(egl, eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLConfig config = NULL;
    EGLint count = 0;
    CHECK(CALL(egl, eglInitialize)(display, NULL, NULL) && CALL(egl, eglBindAPI)(EGL_OPENGL_API))
    CHECK(CALL(egl, eglChooseConfig)(display, wanted, &config, 1, &count))
    EGLSurface surface = CALL(egl, eglCreatePbufferSurface)(display, config, size);
    EGLContext context = CALL(egl, eglCreateContext)(display, config, NULL, NULL);
    CHECK(CALL(egl, eglMakeCurrent)(display, surface, surface, context))
    CHECK(strncmp((const char *)CALL(gl, glGetString)(GL_RENDERER), "rigl", 4) == 0)
}

/* The lights make the driver compile a shader that it has not seen. */
static void draw(unsigned lights) {
    CALL(gl, glEnable)(GL_LIGHTING);
    for (unsigned light = 0; light < 8; light++) {
        (lights >> light & 1 ? CALL(gl, glEnable) : CALL(gl, glDisable))(GL_LIGHT0 + light);
    }
    CALL(gl, glRectf)(-1, -1, 1, 1);
    CALL(gl, glFlush)();
}

static void check_drawing(void) {
    GLubyte pixel[4] = {0};
    draw(0);
    CALL(gl, glReadPixels)(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    /* The default ambient light of 0.2 on the default material's 0.2. */
    CHECK(pixel[0] == 10)
}

static void *draw_for_ever(void *unused) {
    bind_pbuffer();
    for (unsigned lights = 0;; lights++) {
        draw(lights);
        sem_post(&is_drawing);
    }
    return unused;
}

static void start_drawing(void) {
    pthread_t thread;
    sem_init(&is_drawing, 0, 0);
    CHECK(pthread_create(&thread, NULL, draw_for_ever, NULL) == 0)
}

/* The other thread is then compiling, or about to. */
static void await_frames(void) {
    for (int frame = 0; frame < 3; frame++) {
        sem_wait(&is_drawing);
    }
}

static void *exit_from_here(void *unused) {
    (void)unused;
    await_frames();
    exit(42); // NOLINT(concurrency-mt-unsafe)
}

static void *draw_and_end(void *unused) {
    bind_pbuffer();
    check_drawing();
    draw(1);
    return unused;
}

/* An extension's function is routed through what libGLX gave the driver when it loaded it. */
static void use_glx_extension(void) {
    int wanted[] = {GLX_RGBA, None};
    Display *display = XOpenDisplay(NULL);
    XVisualInfo *visual = CALL(gl, glXChooseVisual)(display, 0, wanted);
    Window window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 8, 8, 0, 0, 0);
    GLXContext context = CALL(gl, glXCreateContext)(display, visual, NULL, True);
    CHECK(CALL(gl, glXMakeCurrent)(display, window, context))
    const GLubyte *name = (const GLubyte *)"glXGetSwapIntervalMESA";
    CHECK(((int (*)(void))CALL(gl, glXGetProcAddress)(name))() == 1)
    check_drawing();
    CHECK(CALL(gl, glXMakeCurrent)(display, None, NULL))
    XFree(visual);
    XCloseDisplay(display);
}

static void unload_and_load_elsewhere(void) {
    static const char *const others[] = {"libpng16.so.16", "libwayland-client.so.0"};
    for (int round = 0; round < 2; round++) {
        use_glx_extension();
        bind_pbuffer();
        check_drawing();
        draw(2U << round);
        CHECK(dlclose(egl) == 0 && dlclose(gl) == 0)
        CHECK(!dlopen("libEGL.so.1", RTLD_NOW | RTLD_NOLOAD))
        /* This takes the addresses that have become free. */
        CHECK(dlopen(others[round], RTLD_NOW))
        load();
    }
}

int main(int argc, char **argv) {
    pthread_t thread;
    CHECK(argc == 2)
    alarm(60); /* A hang ends as a failure. */
    load();
    if (strcmp(argv[1], "exit") == 0) {
        start_drawing();
        bind_pbuffer();
        await_frames();
        draw(255);
    } else if (strcmp(argv[1], "exit-elsewhere") == 0) {
        start_drawing();
        CHECK(pthread_create(&thread, NULL, exit_from_here, NULL) == 0)
        pthread_join(thread, NULL);
    } else if (strcmp(argv[1], "return-unbound") == 0) {
        start_drawing();
        await_frames();
    } else if (strcmp(argv[1], "threads") == 0) {
        for (int round = 0; round < 20; round++) {
            CHECK(pthread_create(&thread, NULL, draw_and_end, NULL) == 0)
            CHECK(pthread_join(thread, NULL) == 0)
        }
    } else {
        unload_and_load_elsewhere();
    }
    return 42;
}
