/* A GL 1.x context, in a window or offscreen. Failures end the program with a message. */
#ifndef PLATFORM_H
#define PLATFORM_H

#include <stdbool.h>

typedef void (*GlFunction)(void);

/* Makes an EGL pbuffer current. It needs no display. */
void offscreen_open(int width, int height);
GlFunction offscreen_function(const char *name);

/* Makes a GLX window current. */
void window_open(const char *title, int width, int height);
GlFunction window_function(const char *name);
/* Shows the frame and gives the window's size. Returns false once the user has closed it. */
bool window_next_frame(int *width, int *height);

bool has_extension(const char *name);
_Noreturn void fail(const char *message);

#endif
