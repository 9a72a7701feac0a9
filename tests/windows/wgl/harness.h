/* What the tests of opengl32.dll share. `cargo xtask wine` builds and runs them. */
#pragma once

#include <windows.h>

#include <GL/gl.h>
#include <GL/glext.h>
#include <GL/wglext.h>
#include <stdbool.h>

enum { SIDE = 64 };

/* Colours are COLORREFs, so that GL's pixels and GDI's can be compared. */
enum { BLACK = 0, RED = 0xff, GREEN = 0xff00, BLUE = 0xff0000, WHITE = 0xffffff };

void check(bool holds, const char *what, const char *file, int line);
void check_equal(long long actual, long long expected, const char *what, const char *file,
                 int line);

#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define EQUAL(actual, expected)                                                                    \
    check_equal((long long)(actual), (long long)(expected), #actual, __FILE__, __LINE__)
/* The call returns 0 or NULL, and GetLastError gives the error. */
#define FAILS(call, error)                                                                         \
    (SetLastError(0), CHECK(!(call)),                                                              \
     check_equal(GetLastError(), (error), "the error of " #call, __FILE__, __LINE__))

typedef void (*Function)(void);
Function function_named(const char *name);
/* Declares a variable with an extension's function. */
#define LOAD(type, name) const type name = (type)function_named(#name)

/* No call has given these. */
#define BAD_DC ((HDC)(void *)&check_failures)
#define BAD_HANDLE ((void *)&check_failures)
extern int check_failures;

typedef struct {
    HWND window;
    HDC dc;
    HGLRC context;
} View;

/* Has 24 bits of depth and 8 of stencil, if `flags` does not say otherwise. */
PIXELFORMATDESCRIPTOR descriptor(DWORD flags);
/* The first that has these attributes, which end with 0. */
int format_with(const int *attributes);
/* It is visible, SIDE pixels each way, and has no pixel format. */
View bare_window(void);
/* A window with this format and a context, which is current. */
View view_with_format(int format);
/* Likewise, with a double-buffered format. */
View open_view(void);
void close_view(View view);

void clear(COLORREF color);
/* From the read buffer. */
COLORREF pixel(int x, int y);
/* Makes eye x and y count pixels. */
void use_pixel_coordinates(void);
/* Waits until the screen has this colour there, counting from the window's top left. */
bool screen_shows(View view, int x, int y, COLORREF color);
/* Runs `work` on another thread, and waits for that to end. */
void on_thread(LPTHREAD_START_ROUTINE work, void *argument);

typedef struct {
    const char *name;
    void (*run)(void);
} Test;

#define TEST(name)                                                                                 \
    { #name, name }
/* Each list ends with a test that has no name. */
extern const Test context_tests[], drawable_tests[], font_tests[], format_tests[], habit_tests[],
    pbuffer_tests[], region_tests[];
