/* WGL_ARB_buffer_region. */
#include "harness.h"

#include <limits.h>

static void clear_all(COLORREF color, GLclampd depth, GLint stencil) {
    glClearDepth(depth);
    glClearStencil(stencil);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    clear(color);
}

static GLuint value_at(int x, int y, GLenum format) {
    GLubyte value = 99;
    glReadPixels(x, y, 1, 1, format, GL_UNSIGNED_BYTE, &value);
    return value;
}

/* The extension's own conformance test. */
static void a_region_restores_only_its_buffers(void) {
    LOAD(PFNWGLCREATEBUFFERREGIONARBPROC, wglCreateBufferRegionARB);
    LOAD(PFNWGLDELETEBUFFERREGIONARBPROC, wglDeleteBufferRegionARB);
    LOAD(PFNWGLSAVEBUFFERREGIONARBPROC, wglSaveBufferRegionARB);
    LOAD(PFNWGLRESTOREBUFFERREGIONARBPROC, wglRestoreBufferRegionARB);
    const View view = open_view();
    for (UINT bits = 1; bits < 16; bits++) {
        HANDLE region = wglCreateBufferRegionARB(view.dc, 0, bits);
        glDrawBuffer(GL_FRONT_AND_BACK);
        clear_all(BLUE, 0, 5);
        CHECK(wglSaveBufferRegionARB(region, 8, 8, 4, 4));
        clear_all(RED, 1, 6);
        CHECK(wglRestoreBufferRegionARB(region, 8, 8, 4, 4, 0, 0));
        for (int x = 11; x <= 12; x++) {
            const UINT restored = x == 11 ? bits : 0;
            glReadBuffer(GL_FRONT);
            EQUAL(pixel(x, 8), restored & WGL_FRONT_COLOR_BUFFER_BIT_ARB ? BLUE : RED);
            glReadBuffer(GL_BACK);
            EQUAL(pixel(x, 8), restored & WGL_BACK_COLOR_BUFFER_BIT_ARB ? BLUE : RED);
            EQUAL(value_at(x, 8, GL_DEPTH_COMPONENT),
                  restored & WGL_DEPTH_BUFFER_BIT_ARB ? 0 : 255);
            EQUAL(value_at(x, 8, GL_STENCIL_INDEX), restored & WGL_STENCIL_BUFFER_BIT_ARB ? 5 : 6);
        }
        wglDeleteBufferRegionARB(region);
    }
    close_view(view);
}

static void a_region_is_moved_clipped_and_freed(void) {
    LOAD(PFNWGLCREATEBUFFERREGIONARBPROC, wglCreateBufferRegionARB);
    LOAD(PFNWGLDELETEBUFFERREGIONARBPROC, wglDeleteBufferRegionARB);
    LOAD(PFNWGLSAVEBUFFERREGIONARBPROC, wglSaveBufferRegionARB);
    LOAD(PFNWGLRESTOREBUFFERREGIONARBPROC, wglRestoreBufferRegionARB);
    const View view = open_view();
    HANDLE region = wglCreateBufferRegionARB(view.dc, 0, WGL_BACK_COLOR_BUFFER_BIT_ARB);
    use_pixel_coordinates();
    clear(BLUE);
    glRecti(1, 2, 2, 3);
    /* The white pixel is at (3, 4) of the region, whose last is (5, 5). */
    CHECK(wglSaveBufferRegionARB(region, -2, -2, 6, 6));
    clear(RED);
    CHECK(wglRestoreBufferRegionARB(region, 20, 30, INT_MAX, INT_MAX, 3, 3));
    CHECK(pixel(20, 31) == WHITE && pixel(20, 30) == BLUE && pixel(22, 32) == BLUE);
    CHECK(pixel(23, 32) == RED && pixel(22, 33) == RED && pixel(19, 30) == RED);
    CHECK(wglRestoreBufferRegionARB(region, INT_MIN, INT_MAX, 1, 1, INT_MAX, INT_MIN));

    CHECK(wglSaveBufferRegionARB(region, 0, 0, 0, 1));
    CHECK(wglRestoreBufferRegionARB(region, 0, 0, SIDE, SIDE, 0, 0));
    EQUAL(pixel(3, 4), RED);

    FAILS(wglSaveBufferRegionARB(region, 0, 0, -1, 1), ERROR_INVALID_DATA);
    FAILS(wglRestoreBufferRegionARB(region, 0, 0, 1, -1, 0, 0), ERROR_INVALID_DATA);
    FAILS(wglCreateBufferRegionARB(view.dc, 0, 0), ERROR_INVALID_DATA);
    FAILS(wglCreateBufferRegionARB(view.dc, 0, 16), ERROR_INVALID_DATA);
    FAILS(wglCreateBufferRegionARB(BAD_DC, 0, 1), ERROR_DC_NOT_FOUND);
    wglDeleteBufferRegionARB(region);
    FAILS(wglSaveBufferRegionARB(region, 0, 0, 1, 1), ERROR_INVALID_HANDLE);
    FAILS(wglRestoreBufferRegionARB(region, 0, 0, 1, 1, 0, 0), ERROR_INVALID_HANDLE);
    FAILS((wglDeleteBufferRegionARB(region), 0), ERROR_INVALID_HANDLE);
    close_view(view);
}

const Test region_tests[] = {
    TEST(a_region_restores_only_its_buffers),
    TEST(a_region_is_moved_clipped_and_freed),
    {0},
};
