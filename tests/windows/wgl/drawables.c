/* What reaches windows and bitmaps. */
#include "harness.h"

/* The top half is `top`, and the rest blue. */
static void draw_halves(COLORREF top) {
    clear(BLUE);
    glColor3ub(GetRValue(top), GetGValue(top), GetBValue(top));
    glRecti(-1, 0, 1, 1);
}

static bool window_shows_halves(View view, int side, COLORREF top) {
    return screen_shows(view, 0, 0, top) && screen_shows(view, side - 1, side / 2 - 1, top) &&
           screen_shows(view, 0, side / 2, BLUE) && screen_shows(view, side - 1, side - 1, BLUE);
}

static void each_kind_of_swap_shows_a_window_upright(void) {
    const View other = open_view();
    draw_halves(WHITE);
    const View view = open_view();
    draw_halves(RED);
    CHECK(SwapBuffers(view.dc) && window_shows_halves(view, SIDE, RED));
    draw_halves(GREEN);
    CHECK(wglSwapLayerBuffers(view.dc, WGL_SWAP_MAIN_PLANE));
    CHECK(window_shows_halves(view, SIDE, GREEN));
    draw_halves(RED);
    const WGLSWAP swaps[] = {{view.dc, 0}, {BAD_DC, 0}, {other.dc, 0}};
    EQUAL(wglSwapMultipleBuffers(ARRAYSIZE(swaps), swaps), 1 | 4);
    CHECK(window_shows_halves(view, SIDE, RED) && window_shows_halves(other, SIDE, WHITE));

    const View bare = bare_window();
    FAILS(SwapBuffers(bare.dc), ERROR_INVALID_PIXEL_FORMAT);
    FAILS(SwapBuffers(BAD_DC), ERROR_INVALID_HANDLE);
    FAILS(wglSwapLayerBuffers(BAD_DC, WGL_SWAP_MAIN_PLANE), ERROR_INVALID_HANDLE);
    FAILS(wglSwapMultipleBuffers(1, NULL), ERROR_INVALID_PARAMETER);
    close_view(bare);
    close_view(view);
    close_view(other);
}

static void a_flush_shows_a_single_buffered_window(void) {
    const View view = view_with_format(format_with((const int[]){WGL_DOUBLE_BUFFER_ARB, 0, 0}));
    draw_halves(RED);
    glFlush();
    CHECK(window_shows_halves(view, SIDE, RED));
    close_view(view);
}

static void each_window_has_its_swap_interval(void) {
    LOAD(PFNWGLSWAPINTERVALEXTPROC, wglSwapIntervalEXT);
    LOAD(PFNWGLGETSWAPINTERVALEXTPROC, wglGetSwapIntervalEXT);
    const View other = open_view(), view = open_view();
    EQUAL(wglGetSwapIntervalEXT(), 1);
    CHECK(wglSwapIntervalEXT(0));
    FAILS(wglSwapIntervalEXT(-1), ERROR_INVALID_DATA);
    EQUAL(wglGetSwapIntervalEXT(), 0);
    draw_halves(RED);
    CHECK(SwapBuffers(view.dc) && window_shows_halves(view, SIDE, RED));
    CHECK(wglMakeCurrent(other.dc, view.context));
    EQUAL(wglGetSwapIntervalEXT(), 1);
    close_view(view);
    FAILS(wglSwapIntervalEXT(1), ERROR_DC_NOT_FOUND);
    FAILS(wglGetSwapIntervalEXT(), ERROR_DC_NOT_FOUND);
    close_view(other);
}

static void draw_at_size(View view, int side, COLORREF top) {
    MoveWindow(view.window, 0, 0, side, side, TRUE);
    UpdateWindow(view.window);
    glViewport(0, 0, side, side);
    draw_halves(top);
    CHECK(SwapBuffers(view.dc));
}

static void a_window_may_be_resized_emptied_and_destroyed(void) {
    const View view = open_view();
    draw_at_size(view, SIDE, RED);
    draw_at_size(view, 2 * SIDE, GREEN);
    CHECK(window_shows_halves(view, 2 * SIDE, GREEN));
    draw_at_size(view, 0, WHITE);
    draw_at_size(view, SIDE / 2, RED);
    CHECK(window_shows_halves(view, SIDE / 2, RED));

    DestroyWindow(view.window);
    draw_halves(GREEN);
    glFinish();
    CHECK(!SwapBuffers(view.dc));
    CHECK(wglDeleteContext(view.context));
}

static void a_window_and_a_pbuffer_outlast_a_change_of_display_mode(void) {
    LOAD(PFNWGLCREATEPBUFFERARBPROC, wglCreatePbufferARB);
    LOAD(PFNWGLGETPBUFFERDCARBPROC, wglGetPbufferDCARB);
    LOAD(PFNWGLQUERYPBUFFERARBPROC, wglQueryPbufferARB);
    LOAD(PFNWGLDESTROYPBUFFERARBPROC, wglDestroyPbufferARB);
    const View view = open_view();
    draw_at_size(view, SIDE, RED);
    HPBUFFERARB pbuffer = wglCreatePbufferARB(view.dc, GetPixelFormat(view.dc), 1, 1, NULL);
    CHECK(wglMakeCurrent(wglGetPbufferDCARB(pbuffer), view.context));
    clear(WHITE);
    CHECK(wglMakeCurrent(view.dc, view.context));

    DEVMODEA mode = {
        .dmSize = sizeof mode,
        .dmFields = DM_PELSWIDTH | DM_PELSHEIGHT | DM_BITSPERPEL,
        .dmPelsWidth = 640,
        .dmPelsHeight = 480,
        .dmBitsPerPel = 16,
    };
    CHECK(GetSystemMetrics(SM_CXSCREEN) != 640);
    EQUAL(ChangeDisplaySettingsA(&mode, CDS_FULLSCREEN), DISP_CHANGE_SUCCESSFUL);
    EQUAL(GetSystemMetrics(SM_CXSCREEN), 640);
    draw_at_size(view, 400, GREEN);
    CHECK(window_shows_halves(view, 400, GREEN));
    EQUAL(ChangeDisplaySettingsA(NULL, 0), DISP_CHANGE_SUCCESSFUL);
    draw_at_size(view, SIDE, RED);
    CHECK(window_shows_halves(view, SIDE, RED));

    int is_lost = TRUE;
    CHECK(wglQueryPbufferARB(pbuffer, WGL_PBUFFER_LOST_ARB, &is_lost) && !is_lost);
    CHECK(wglMakeCurrent(wglGetPbufferDCARB(pbuffer), view.context));
    EQUAL(pixel(0, 0), WHITE);
    CHECK(wglDestroyPbufferARB(pbuffer));
    close_view(view);
}

static void gl_draws_over_what_gdi_has_put_in_a_bitmap(void) {
    const struct {
        WORD depth;
        LONG height;
    } kinds[] = {{32, SIDE}, {24, SIDE}, {16, SIDE}, {32, -SIDE}};
    const PIXELFORMATDESCRIPTOR wanted = descriptor(PFD_DRAW_TO_BITMAP | PFD_SUPPORT_GDI);
    HDC dc = CreateCompatibleDC(NULL);
    FAILS(SetPixelFormat(dc, format_with((const int[]){WGL_DOUBLE_BUFFER_ARB, 1, 0}), &wanted),
          ERROR_INVALID_PIXEL_FORMAT);
    CHECK(SetPixelFormat(dc, ChoosePixelFormat(dc, &wanted), &wanted));
    HGLRC context = wglCreateContext(dc);
    for (size_t i = 0; i < ARRAYSIZE(kinds); i++) {
        const BITMAPINFO info = {.bmiHeader = {.biSize = sizeof info.bmiHeader,
                                               .biWidth = SIDE,
                                               .biHeight = kinds[i].height,
                                               .biPlanes = 1,
                                               .biBitCount = kinds[i].depth}};
        void *bits = NULL;
        HBITMAP bitmap = CreateDIBSection(dc, &info, DIB_RGB_COLORS, &bits, NULL, 0);
        HGDIOBJ earlier = SelectObject(dc, bitmap);
        SetPixel(dc, 0, SIDE - 1, BLUE);
        CHECK(wglMakeCurrent(dc, context));
        EQUAL(pixel(0, 0), BLUE);
        glColor3f(1, 0, 0);
        glRecti(-1, 0, 1, 1);
        glFinish();
        EQUAL(GetPixel(dc, 0, 0), RED);
        EQUAL(GetPixel(dc, 0, SIDE / 2), BLACK);
        EQUAL(GetPixel(dc, 0, SIDE - 1), BLUE);

        CHECK(wglMakeCurrent(NULL, NULL));
        SetPixel(dc, 0, SIDE - 1, GREEN);
        CHECK(wglMakeCurrent(dc, context));
        EQUAL(pixel(0, 0), GREEN);
        CHECK(wglMakeCurrent(NULL, NULL));
        SelectObject(dc, earlier);
        DeleteObject(bitmap);
    }
    CHECK(wglDeleteContext(context));
    DeleteDC(dc);
}

const Test drawable_tests[] = {
    TEST(each_kind_of_swap_shows_a_window_upright),
    TEST(a_flush_shows_a_single_buffered_window),
    TEST(each_window_has_its_swap_interval),
    TEST(a_window_may_be_resized_emptied_and_destroyed),
    TEST(a_window_and_a_pbuffer_outlast_a_change_of_display_mode),
    TEST(gl_draws_over_what_gdi_has_put_in_a_bitmap),
    {0},
};
