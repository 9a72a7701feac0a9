/* egl_window x11|wayland: shows the skinned creature in an EGL window, at two sizes.
 * After each it prints a line, and waits for one. */
#include "../../../../examples/creature/creature.h"

#include <EGL/egl.h>
#include <GL/gl.h>
#include <X11/Xlib.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <wayland-client.h>
#include <wayland-egl.h>

#define CHECK(condition) ((condition) ? (void)0 : fail("failed: " #condition))

/* The little of xdg-shell that a window needs, so that this compiles with no generated header. */
extern const struct wl_interface xdg_wm_base_interface, xdg_surface_interface,
    xdg_toplevel_interface;
enum { GET_XDG_SURFACE = 2, GET_TOPLEVEL = 1, ACK_CONFIGURE = 4, SET_FULLSCREEN = 11 };

static const int sizes[2][2] = {{160, 120}, {256, 192}};

static struct wl_display *wayland;
static struct wl_compositor *compositor;
static struct wl_proxy *shell;
static struct wl_surface *content;
static struct wl_egl_window *wayland_window;
static Display *x11;
static Window x11_window;

static void add_global(void *data, struct wl_registry *registry, uint32_t name,
                       const char *interface, uint32_t version) {
    (void)data, (void)version;
    if (strcmp(interface, wl_compositor_interface.name) == 0) {
        compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
    } else if (strcmp(interface, xdg_wm_base_interface.name) == 0) {
        shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
    }
}

static void configure(void *data, struct wl_proxy *role, uint32_t serial) {
    (void)data;
    wl_proxy_marshal(role, ACK_CONFIGURE, serial);
}

static void frame_done(void *is_done, struct wl_callback *callback, uint32_t time) {
    (void)time;
    wl_callback_destroy(callback);
    *(bool *)is_done = true;
}

static void open_wayland(void) {
    static const struct wl_registry_listener globals = {.global = add_global};
    static void (*role_listener[])(void) = {(void (*)(void))configure};
    wayland = wl_display_connect(NULL);
    CHECK(wayland);
    wl_registry_add_listener(wl_display_get_registry(wayland), &globals, NULL);
    wl_display_roundtrip(wayland);
    content = wl_compositor_create_surface(compositor);
    struct wl_proxy *role =
        wl_proxy_marshal_constructor(shell, GET_XDG_SURFACE, &xdg_surface_interface, NULL, content);
    wl_proxy_add_listener(role, role_listener, NULL);
    struct wl_proxy *toplevel =
        wl_proxy_marshal_constructor(role, GET_TOPLEVEL, &xdg_toplevel_interface, NULL);
    wl_proxy_marshal(toplevel, SET_FULLSCREEN, NULL);
    wl_surface_commit(content);
    wl_display_roundtrip(wayland);
    wl_display_roundtrip(wayland);
    wayland_window = wl_egl_window_create(content, sizes[0][0], sizes[0][1]);
}

static void open_x11(void) {
    x11 = XOpenDisplay(NULL);
    CHECK(x11);
    x11_window =
        XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, sizes[0][0], sizes[0][1], 0, 0, 0);
    XMapWindow(x11, x11_window);
}

static void show(EGLDisplay display, EGLSurface surface, const int size[2]) {
    static const struct wl_callback_listener listener = {frame_done};
    bool is_done = !wayland;
    int width = 0, height = 0;
    if (wayland) {
        wl_egl_window_resize(wayland_window, size[0], size[1], 0, 0);
        wl_callback_add_listener(wl_surface_frame(content), &listener, &is_done);
    } else {
        XResizeWindow(x11, x11_window, size[0], size[1]);
        XSync(x11, False);
    }
    CHECK(eglQuerySurface(display, surface, EGL_WIDTH, &width) && width == size[0]);
    creature_draw(size[0], size[1], 0.6F);
    CHECK(eglSwapBuffers(display, surface) && eglWaitClient());
    while (!is_done) {
        CHECK(wl_display_dispatch(wayland) >= 0);
    }
    if (wayland) {
        wl_egl_window_get_attached_size(wayland_window, &width, &height);
        CHECK(width == size[0] && height == size[1]);
    }
    printf("%s\n", glGetString(GL_RENDERER));
    fflush(stdout);
    CHECK(getchar() == '\n');
}

int main(int argc, char **argv) {
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_DEPTH_SIZE, 24, EGL_NONE};
    CHECK(argc == 2);
    alarm(60); /* A hang ends as a failure. */
    (strcmp(argv[1], "wayland") == 0 ? open_wayland : open_x11)();
    EGLDisplay display = eglGetDisplay(wayland ? (void *)wayland : x11);
    EGLNativeWindowType window = wayland ? (EGLNativeWindowType)wayland_window : x11_window;
    EGLConfig config = NULL;
    EGLint count = 0;
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    CHECK(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    CHECK(eglDestroySurface(display, eglCreateWindowSurface(display, config, window, NULL)));
    EGLSurface surface = eglCreateWindowSurface(display, config, window, NULL);
    CHECK(!eglCreateWindowSurface(display, config, window, NULL) && eglGetError() == EGL_BAD_ALLOC);
    CHECK(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    creature_create(eglGetProcAddress);
    for (int frame = 0; frame < 12; frame++) {
        CHECK(eglSwapInterval(display, frame / 6) && eglSwapBuffers(display, surface));
    }
    show(display, surface, sizes[0]);
    show(display, surface, sizes[1]);

    /* The window goes in the middle of a frame, and the connection with the context current. */
    glClear(GL_COLOR_BUFFER_BIT);
    if (wayland) {
        wl_egl_window_destroy(wayland_window);
    } else {
        XDestroyWindow(x11, x11_window);
    }
    CHECK(!eglSwapBuffers(display, surface) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
    CHECK(glGetError() == GL_NO_ERROR && eglTerminate(display));
    if (wayland) {
        wl_display_disconnect(wayland);
    }
    return !eglReleaseThread();
}
