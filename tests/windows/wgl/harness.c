/* wgl [PART]: runs the tests whose names contain PART, or all of them. */
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int check_failures;

void check(bool holds, const char *what, const char *file, int line) {
    if (!holds) {
        printf("%s:%d: %s is false\n", file, line, what);
        check_failures++;
    }
}

void check_equal(long long actual, long long expected, const char *what, const char *file,
                 int line) {
    if (actual != expected) {
        printf("%s:%d: %s is 0x%llx, not 0x%llx\n", file, line, what, actual, expected);
        check_failures++;
    }
}

Function function_named(const char *name) {
    const Function function = (Function)wglGetProcAddress(name);
    if (!function) {
        printf("%s is missing\n", name);
        exit(EXIT_FAILURE);
    }
    return function;
}

PIXELFORMATDESCRIPTOR descriptor(DWORD flags) {
    return (PIXELFORMATDESCRIPTOR){
        .nSize = sizeof(PIXELFORMATDESCRIPTOR),
        .nVersion = 1,
        .dwFlags = PFD_SUPPORT_OPENGL | flags,
        .cColorBits = 24,
        .cDepthBits = 24,
        .cStencilBits = flags & PFD_DEPTH_DONTCARE ? 0 : 8,
    };
}

int format_with(const int *attributes) {
    LOAD(PFNWGLCHOOSEPIXELFORMATARBPROC, wglChoosePixelFormatARB);
    HDC screen = GetDC(NULL);
    int format = 0;
    UINT count = 0;
    CHECK(wglChoosePixelFormatARB(screen, attributes, NULL, 1, &format, &count) && count == 1);
    ReleaseDC(NULL, screen);
    return format;
}

View bare_window(void) {
    const WNDCLASSA kind = {
        .style = CS_OWNDC, .lpfnWndProc = DefWindowProcA, .lpszClassName = "view"};
    static int count;
    RegisterClassA(&kind);
    HWND window = CreateWindowA(kind.lpszClassName, "", WS_POPUP | WS_VISIBLE,
                                count++ % 4 * 2 * SIDE, 0, SIDE, SIDE, NULL, NULL, NULL, NULL);
    UpdateWindow(window);
    return (View){.window = window, .dc = GetDC(window)};
}

View view_with_format(int format) {
    View view = bare_window();
    const PIXELFORMATDESCRIPTOR unused = descriptor(0);
    CHECK(SetPixelFormat(view.dc, format, &unused));
    view.context = wglCreateContext(view.dc);
    CHECK(view.context && wglMakeCurrent(view.dc, view.context));
    return view;
}

View open_view(void) {
    const PIXELFORMATDESCRIPTOR wanted = descriptor(PFD_DRAW_TO_WINDOW | PFD_DOUBLEBUFFER);
    HDC screen = GetDC(NULL);
    const int format = ChoosePixelFormat(screen, &wanted);
    ReleaseDC(NULL, screen);
    return view_with_format(format);
}

void close_view(View view) {
    EQUAL(glGetError(), GL_NO_ERROR);
    CHECK(!view.context || wglDeleteContext(view.context));
    DestroyWindow(view.window);
}

void clear(COLORREF color) {
    glClearColor(GetRValue(color) / 255.0F, GetGValue(color) / 255.0F, GetBValue(color) / 255.0F,
                 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

COLORREF pixel(int x, int y) {
    GLubyte rgba[4] = {1, 2, 3, 4};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    return RGB(rgba[0], rgba[1], rgba[2]);
}

void use_pixel_coordinates(void) {
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(0, SIDE, 0, SIDE, -SIDE, SIDE);
    glMatrixMode(GL_MODELVIEW);
}

bool screen_shows(View view, int x, int y, COLORREF color) {
    POINT at = {x, y};
    ClientToScreen(view.window, &at);
    HDC screen = GetDC(NULL);
    /* A driver may present on a thread of its own. */
    for (int tries = 0; tries < 3000 && GetPixel(screen, at.x, at.y) != color; tries++) {
        MSG message;
        while (PeekMessageA(&message, NULL, 0, 0, PM_REMOVE)) {
            DispatchMessageA(&message);
        }
        Sleep(10);
    }
    const bool shows = GetPixel(screen, at.x, at.y) == color;
    ReleaseDC(NULL, screen);
    return shows;
}

void on_thread(LPTHREAD_START_ROUTINE work, void *argument) {
    HANDLE thread = CreateThread(NULL, 0, work, argument, 0, NULL);
    EQUAL(WaitForSingleObject(thread, INFINITE), WAIT_OBJECT_0);
    CloseHandle(thread);
}

int main(int argc, char **argv) {
    const Test *const lists[] = {format_tests, context_tests, drawable_tests, pbuffer_tests,
                                 region_tests, font_tests,    habit_tests};
    setvbuf(stdout, NULL, _IONBF, 0);
    const View view = open_view();
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    if (!renderer || strncmp(renderer, "rigl", 4) != 0) {
        printf("The renderer is not rigl.\n");
        return EXIT_FAILURE;
    }
    close_view(view);

    int count = 0;
    for (size_t i = 0; i < ARRAYSIZE(lists); i++) {
        for (const Test *test = lists[i]; test->name; test++) {
            if (argc < 2 || strstr(test->name, argv[1])) {
                const int earlier = check_failures;
                test->run();
                printf("%s ... %s\n", test->name, check_failures == earlier ? "ok" : "FAILED");
                count++;
            }
        }
    }
    printf("%d tests, %d failed checks\n", count, check_failures);
    return count > 0 && check_failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
