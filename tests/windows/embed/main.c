/* Embeds rigl through rigl_capi.dll, and looks for its frame in a window. */
#include <windows.h>

#include <GL/gl.h>
#include <rigl.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 64, TRIES = 3000 };

static void require(bool holds) {
    if (!holds) {
        printf("The C API has failed: %s\n", rigl_last_error());
        exit(EXIT_FAILURE);
    }
}

static bool screen_shows_white_on_the_left(void) {
    HDC screen = GetDC(NULL);
    const bool shows = GetPixel(screen, 0, 0) == RGB(255, 255, 255) &&
                       GetPixel(screen, SIDE - 1, 0) == RGB(0, 0, 0);
    ReleaseDC(NULL, screen);
    return shows;
}

int main(void) {
    const WNDCLASSA kind = {.lpfnWndProc = DefWindowProcA, .lpszClassName = "host"};
    RegisterClassA(&kind);
    HWND handle = CreateWindowA(kind.lpszClassName, "", WS_POPUP | WS_VISIBLE, 0, 0, SIDE, SIDE,
                                NULL, NULL, NULL, NULL);
    const RiglWindow window = {
        .system = RIGL_WINDOW_WIN32,
        .display = GetModuleHandleA(NULL),
        .window = (uintptr_t)handle,
        .width = SIDE,
        .height = SIDE,
    };
    RiglDevice *device = rigl_device_create(NULL);
    require(device);
    RiglSurface *surface = rigl_surface_create_window(device, NULL, &window);
    RiglContext *context = rigl_context_create(device, RIGL_API_GL, NULL, NULL);
    require(surface && context && rigl_context_set_surface(context, surface) == RIGL_RESULT_OK &&
            rigl_make_current(context) == RIGL_RESULT_OK);
    typedef void(APIENTRY * Rectangle)(GLint, GLint, GLint, GLint);
    const Rectangle rectangle = (Rectangle)rigl_get_proc_address("glRecti");

    /* A driver may present on a thread of its own. */
    bool is_shown = false;
    for (int i = 0; i < TRIES && !is_shown; i++) {
        rectangle(-1, -1, 0, 1);
        require(rigl_context_swap_buffers(context) == RIGL_RESULT_OK);
        for (MSG message; PeekMessageA(&message, NULL, 0, 0, PM_REMOVE);) {
            DispatchMessageA(&message);
        }
        Sleep(10);
        is_shown = screen_shows_white_on_the_left();
    }
    printf("the C API shows a frame in a window ... %s\n", is_shown ? "ok" : "FAILED");
    rigl_make_current(NULL);
    rigl_context_destroy(context);
    rigl_surface_destroy(surface);
    rigl_device_destroy(device);
    return is_shown ? EXIT_SUCCESS : EXIT_FAILURE;
}
