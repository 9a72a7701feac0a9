/* Starts as Quake's descendants do: it loads opengl32.dll by hand, and again for each video mode.
 * It prints what GL offers, or the text of each message box, and exits with a context current. */
#include <windows.h>

#include <GL/gl.h>
#include <stdbool.h>
#include <stdio.h>

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are parts of a type.
#define LOAD(result, name, parameters)                                                             \
    result(WINAPI *const name) parameters =                                                        \
        (result(WINAPI *) parameters)(void (*)(void))GetProcAddress(library, #name)
// NOLINTEND(bugprone-macro-parentheses)

/* A message box runs the timers of its thread. */
static void CALLBACK close_message_box(HWND window, UINT message, UINT_PTR id, DWORD time) {
    (void)window, (void)message, (void)id, (void)time;
    HWND box = FindWindowA("#32770", "rigl");
    char text[1024];
    if (box && IsWindowVisible(box) && GetDlgItemTextA(box, 0xffff, text, sizeof text)) {
        printf("box: %s\n", text);
        ShowWindow(box, SW_HIDE);
        PostMessageA(box, WM_COMMAND, IDOK, 0);
    }
}

static bool play(bool is_last_mode) {
    HMODULE library = LoadLibraryA("opengl32.dll");
    LOAD(HGLRC, wglCreateContext, (HDC));
    LOAD(BOOL, wglMakeCurrent, (HDC, HGLRC));
    LOAD(BOOL, wglDeleteContext, (HGLRC));
    LOAD(const GLubyte *, glGetString, (GLenum));
    LOAD(void, glEnable, (GLenum));
    LOAD(void, glRecti, (GLint, GLint, GLint, GLint));
    const PIXELFORMATDESCRIPTOR wanted = {
        .nSize = sizeof wanted,
        .nVersion = 1,
        .dwFlags = PFD_DRAW_TO_WINDOW | PFD_SUPPORT_OPENGL | PFD_DOUBLEBUFFER,
    };
    HWND window = CreateWindowA("static", "", WS_POPUP, 0, 0, 64, 64, NULL, NULL, NULL, NULL);
    HDC dc = GetDC(window);
    SetPixelFormat(dc, ChoosePixelFormat(dc, &wanted), &wanted);
    HGLRC context = wglCreateContext(dc);
    if (!context || !wglMakeCurrent(dc, context)) {
        return false;
    }
    printf("renderer: %s\n", glGetString(GL_RENDERER));
    printf("extensions: %s\n", glGetString(GL_EXTENSIONS));
    glEnable(GL_RED);
    for (int frame = 0; frame < 3; frame++) {
        glRecti(0, 0, 1, 1);
        SwapBuffers(dc);
    }
    if (!is_last_mode) {
        wglDeleteContext(context);
        DestroyWindow(window);
        FreeLibrary(library);
    }
    return true;
}

int main(void) {
    SetTimer(NULL, 0, 50, close_message_box);
    const int played = play(false) + play(true);
    printf("played %d modes\n", played);
    return 0;
}
