/* The parts of platform.h that differ on Windows. */
#include "platform.h"

#include <windows.h>

#include <gdiplus.h>

static HWND window;
static bool is_closed;

static LRESULT CALLBACK on_message(HWND target, UINT message, WPARAM word, LPARAM value) {
    if (message == WM_CLOSE || (message == WM_KEYDOWN && word == VK_ESCAPE)) {
        is_closed = true;
        return 0;
    }
    return DefWindowProcA(target, message, word, value);
}

static void open_hidden(const char *title, int width, int height) {
    const WNDCLASSA kind = {.style = CS_OWNDC, .lpfnWndProc = on_message, .lpszClassName = "GL"};
    RECT frame = {0, 0, width, height};
    RegisterClassA(&kind);
    AdjustWindowRect(&frame, WS_OVERLAPPEDWINDOW, FALSE);
    window =
        CreateWindowA(kind.lpszClassName, title, WS_OVERLAPPEDWINDOW, 0, 0,
                      frame.right - frame.left, frame.bottom - frame.top, NULL, NULL, NULL, NULL);
    const PIXELFORMATDESCRIPTOR wanted = {
        .nSize = sizeof wanted,
        .nVersion = 1,
        .dwFlags = PFD_DRAW_TO_WINDOW | PFD_SUPPORT_OPENGL | PFD_DOUBLEBUFFER,
        .cColorBits = 32,
        .cDepthBits = 24,
    };
    HDC surface = GetDC(window);
    if (!window || !SetPixelFormat(surface, ChoosePixelFormat(surface, &wanted), &wanted)) {
        fail("Cannot open a window with a double-buffered pixel format.");
    }
    HGLRC context = wglCreateContext(surface);
    if (!context || !wglMakeCurrent(surface, context)) {
        fail("WGL cannot make a context.");
    }
}

void offscreen_open(int width, int height) {
    open_hidden("", width, height);
}

void window_open(const char *title, int width, int height) {
    open_hidden(title, width, height);
    ShowWindow(window, SW_SHOW);
}

GlFunction window_function(const char *name) {
    return (GlFunction)wglGetProcAddress(name);
}

GlFunction offscreen_function(const char *name) {
    return window_function(name);
}

bool window_next_frame(int *width, int *height) {
    SwapBuffers(GetDC(window));
    for (MSG message; PeekMessageA(&message, NULL, 0, 0, PM_REMOVE);) {
        DispatchMessageA(&message);
    }
    RECT area;
    if (GetClientRect(window, &area) && area.bottom > 0) {
        *width = area.right;
        *height = area.bottom;
    }
    return !is_closed;
}

void save_png(const char *path, int width, int height, unsigned char *rgb) {
    const CLSID png = {0x557cf406, 0x1a04, 0x11d3, {0x9a, 0x73, 0, 0, 0xf8, 0x1e, 0xf3, 0x2e}};
    const GdiplusStartupInput version = {.GdiplusVersion = 1};
    ULONG_PTR token = 0;
    GpBitmap *bitmap = NULL;
    GdiplusStartup(&token, &version, NULL);
    GdipCreateBitmapFromScan0(width, height, 0, PixelFormat24bppRGB, NULL, &bitmap);
    for (int i = 0; i < width * height; i++, rgb += 3) {
        const ARGB color = 0xff000000 | rgb[0] << 16 | rgb[1] << 8 | rgb[2];
        GdipBitmapSetPixel(bitmap, i % width, height - 1 - i / width, color);
    }
    WCHAR name[MAX_PATH];
    if (!MultiByteToWideChar(CP_ACP, 0, path, -1, name, MAX_PATH) ||
        GdipSaveImageToFile(bitmap, name, &png, NULL) != Ok) {
        fail("Cannot save the picture.");
    }
}

double seconds_now(void) {
    return (double)GetTickCount64() / 1000;
}
