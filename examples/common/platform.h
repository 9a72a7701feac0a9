/* A GL 1.x context, in a window or offscreen. Failures end the program with a message. */
#ifndef PLATFORM_H
#define PLATFORM_H

#include <stdbool.h>

typedef void (*GlFunction)(void);

/* Makes an EGL pbuffer current, which needs no display. Windows has a hidden window instead. */
void offscreen_open(int width, int height);
GlFunction offscreen_function(const char *name);

/* Makes a GLX or WGL window current. */
void window_open(const char *title, int width, int height);
GlFunction window_function(const char *name);
/* Shows the frame and gives the window's size. Returns false once the user has closed it. */
bool window_next_frame(int *width, int *height);

#ifdef _WIN32
/* What libpng and C11 give elsewhere. The rows of `rgb` run upwards. */
void save_png(const char *path, int width, int height, unsigned char *rgb);
double seconds_now(void);
#endif

bool has_extension(const char *name);
_Noreturn void fail(const char *message);

#endif
