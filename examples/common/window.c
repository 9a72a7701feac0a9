/* The window of platform.h, on X11. */
#include "platform.h"

#include <GL/glx.h>
#include <X11/keysym.h>

static Display *display;
static Window window;
static Atom close_request;

void window_open(const char *title, int width, int height) {
    int wanted[] = {GLX_RGBA, GLX_DOUBLEBUFFER, GLX_RED_SIZE, 8, GLX_DEPTH_SIZE, 16, None};
    display = XOpenDisplay(NULL);
    if (!display) {
        fail("Cannot open the X display. Set DISPLAY, or use --png.");
    }
    XVisualInfo *visual = glXChooseVisual(display, DefaultScreen(display), wanted);
    if (!visual) {
        fail("GLX offers no double-buffered visual with depth.");
    }
    const Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {
        .colormap = XCreateColormap(display, root, visual->visual, AllocNone),
        .event_mask = StructureNotifyMask | KeyPressMask,
    };
    window = XCreateWindow(display, root, 0, 0, width, height, 0, visual->depth, InputOutput,
                           visual->visual, CWColormap | CWEventMask | CWBorderPixel, &attributes);
    close_request = XInternAtom(display, "WM_DELETE_WINDOW", False);
    XSetWMProtocols(display, window, &close_request, 1);
    XStoreName(display, window, title);
    XMapWindow(display, window);
    GLXContext context = glXCreateContext(display, visual, NULL, True);
    XFree(visual);
    if (!context || !glXMakeCurrent(display, window, context)) {
        fail("GLX cannot make a context.");
    }
}

GlFunction window_function(const char *name) {
    return glXGetProcAddressARB((const GLubyte *)name);
}

bool window_next_frame(int *width, int *height) {
    glXSwapBuffers(display, window);
    while (XPending(display)) {
        XEvent event;
        XNextEvent(display, &event);
        if (event.type == ConfigureNotify) {
            *width = event.xconfigure.width;
            *height = event.xconfigure.height;
        }
        const bool escape = event.type == KeyPress && XLookupKeysym(&event.xkey, 0) == XK_Escape;
        if (escape ||
            (event.type == ClientMessage && (Atom)event.xclient.data.l[0] == close_request)) {
            return false;
        }
    }
    return true;
}
