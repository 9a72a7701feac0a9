/* Pixel formats, layer planes and the lists of extensions. */
#include "harness.h"

#include <string.h>

static PIXELFORMATDESCRIPTOR chosen(HDC dc, PIXELFORMATDESCRIPTOR wanted) {
    PIXELFORMATDESCRIPTOR found = {0};
    CHECK(DescribePixelFormat(dc, ChoosePixelFormat(dc, &wanted), sizeof found, &found));
    return found;
}

static int attribute(HDC dc, int format, int name) {
    LOAD(PFNWGLGETPIXELFORMATATTRIBIVARBPROC, wglGetPixelFormatAttribivARB);
    LOAD(PFNWGLGETPIXELFORMATATTRIBFVARBPROC, wglGetPixelFormatAttribfvARB);
    int value = -1;
    float as_float = -1;
    CHECK(wglGetPixelFormatAttribivARB(dc, format, 0, 1, &name, &value));
    CHECK(wglGetPixelFormatAttribfvARB(dc, format, 0, 1, &name, &as_float));
    CHECK(as_float == (float)value);
    return value;
}

static GLint integer(GLenum name) {
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

static void the_nearest_format_is_chosen(void) {
    const View view = bare_window();
    PIXELFORMATDESCRIPTOR wanted = descriptor(PFD_DRAW_TO_WINDOW | PFD_DOUBLEBUFFER);
    wanted.cColorBits = 16;
    wanted.cDepthBits = 32;
    PIXELFORMATDESCRIPTOR found = chosen(view.dc, wanted);
    const DWORD flags = wanted.dwFlags;
    EQUAL(found.dwFlags & (flags | PFD_GENERIC_FORMAT), flags);
    CHECK(found.cColorBits >= 16 && found.cDepthBits == 24 && found.cStencilBits == 8);
    CHECK(found.cAlphaBits == 0 && found.cAccumBits == 0);

    wanted = descriptor(PFD_DRAW_TO_WINDOW | PFD_DEPTH_DONTCARE);
    wanted.cAlphaBits = 1;
    wanted.cAccumBits = 32;
    found = chosen(view.dc, wanted);
    CHECK(!(found.dwFlags & PFD_DOUBLEBUFFER) && found.cDepthBits == 0);
    CHECK(found.cAlphaBits >= 1 && found.cAccumBits >= 32);

    FAILS(ChoosePixelFormat(BAD_DC, &wanted), ERROR_INVALID_HANDLE);
    close_view(view);
}

static void descriptors_attributes_and_gl_agree_on_each_format(void) {
    const View bare = bare_window();
    const int count = DescribePixelFormat(bare.dc, 0, 0, NULL);
    CHECK(count > 0);
    EQUAL(attribute(bare.dc, 0, WGL_NUMBER_PIXEL_FORMATS_ARB), count);
    for (int format = 1; format <= count; format++) {
        PIXELFORMATDESCRIPTOR found = {0};
        EQUAL(DescribePixelFormat(bare.dc, format, sizeof found, &found), count);
        const int values[][3] = {
            {WGL_DOUBLE_BUFFER_ARB, GL_DOUBLEBUFFER, !!(found.dwFlags & PFD_DOUBLEBUFFER)},
            {WGL_STEREO_ARB, GL_STEREO, !!(found.dwFlags & PFD_STEREO)},
            {WGL_RED_BITS_ARB, GL_RED_BITS, found.cRedBits},
            {WGL_GREEN_BITS_ARB, GL_GREEN_BITS, found.cGreenBits},
            {WGL_BLUE_BITS_ARB, GL_BLUE_BITS, found.cBlueBits},
            {WGL_ALPHA_BITS_ARB, GL_ALPHA_BITS, found.cAlphaBits},
            {WGL_DEPTH_BITS_ARB, GL_DEPTH_BITS, found.cDepthBits},
            {WGL_STENCIL_BITS_ARB, GL_STENCIL_BITS, found.cStencilBits},
            {WGL_ACCUM_RED_BITS_ARB, GL_ACCUM_RED_BITS, found.cAccumRedBits},
            {WGL_ACCUM_GREEN_BITS_ARB, GL_ACCUM_GREEN_BITS, found.cAccumGreenBits},
            {WGL_ACCUM_BLUE_BITS_ARB, GL_ACCUM_BLUE_BITS, found.cAccumBlueBits},
            {WGL_ACCUM_ALPHA_BITS_ARB, GL_ACCUM_ALPHA_BITS, found.cAccumAlphaBits},
            {WGL_AUX_BUFFERS_ARB, GL_AUX_BUFFERS, found.cAuxBuffers},
        };
        const View view = view_with_format(format);
        for (size_t i = 0; i < ARRAYSIZE(values); i++) {
            EQUAL(attribute(view.dc, format, values[i][0]), values[i][2]);
            EQUAL(integer(values[i][1]), values[i][2]);
        }
        EQUAL(attribute(view.dc, format, WGL_SAMPLES_ARB), integer(GL_SAMPLES));
        EQUAL(attribute(view.dc, format, WGL_SAMPLE_BUFFERS_ARB), integer(GL_SAMPLE_BUFFERS));
        EQUAL(attribute(view.dc, format, WGL_COLOR_BITS_ARB), found.cColorBits);
        EQUAL(attribute(view.dc, format, WGL_RED_SHIFT_ARB), found.cRedShift);
        EQUAL(attribute(view.dc, format, WGL_ACCUM_BITS_ARB), found.cAccumBits);
        EQUAL(attribute(view.dc, format, WGL_ACCELERATION_ARB), WGL_FULL_ACCELERATION_ARB);
        EQUAL(attribute(view.dc, format, WGL_PIXEL_TYPE_ARB), WGL_TYPE_RGBA_ARB);
        EQUAL(attribute(view.dc, format, WGL_DRAW_TO_BITMAP_ARB),
              !!(found.dwFlags & PFD_DRAW_TO_BITMAP));
        close_view(view);
    }
    close_view(bare);
}

static void bad_questions_about_formats_are_refused(void) {
    LOAD(PFNWGLGETPIXELFORMATATTRIBIVARBPROC, wglGetPixelFormatAttribivARB);
    LOAD(PFNWGLGETPIXELFORMATATTRIBFVARBPROC, wglGetPixelFormatAttribfvARB);
    const View view = bare_window();
    const int count = DescribePixelFormat(view.dc, 0, 0, NULL);
    const int name = WGL_DEPTH_BITS_ARB, no_name = GL_DEPTH_BITS;
    PIXELFORMATDESCRIPTOR found;
    int value = 0;
    float as_float = 0;
    FAILS(DescribePixelFormat(view.dc, count + 1, sizeof found, &found), ERROR_INVALID_PARAMETER);
    FAILS(DescribePixelFormat(view.dc, 1, sizeof found - 1, &found), ERROR_INVALID_PARAMETER);
    FAILS(DescribePixelFormat(BAD_DC, 1, sizeof found, &found), ERROR_INVALID_HANDLE);
    FAILS(wglGetPixelFormatAttribivARB(BAD_DC, 1, 0, 1, &name, &value), ERROR_DC_NOT_FOUND);
    FAILS(wglGetPixelFormatAttribfvARB(BAD_DC, 1, 0, 1, &name, &as_float), ERROR_DC_NOT_FOUND);
    FAILS(wglGetPixelFormatAttribivARB(view.dc, 0, 0, 1, &name, &value),
          ERROR_INVALID_PIXEL_FORMAT);
    FAILS(wglGetPixelFormatAttribivARB(view.dc, 1, 1, 1, &name, &value), ERROR_INVALID_PARAMETER);
    FAILS(wglGetPixelFormatAttribivARB(view.dc, 1, 0, 1, &no_name, &value), ERROR_INVALID_DATA);
    close_view(view);
}

static void a_window_gets_its_format_once(void) {
    const View view = bare_window();
    const PIXELFORMATDESCRIPTOR unused = descriptor(0);
    FAILS(GetPixelFormat(view.dc), ERROR_INVALID_PIXEL_FORMAT);
    FAILS(SetPixelFormat(view.dc, 0, &unused), ERROR_INVALID_PIXEL_FORMAT);
    CHECK(SetPixelFormat(view.dc, 2, &unused));
    CHECK(SetPixelFormat(view.dc, 2, &unused));
    FAILS(SetPixelFormat(view.dc, 1, &unused), ERROR_INVALID_PIXEL_FORMAT);

    HDC other = GetDCEx(view.window, NULL, DCX_CACHE);
    EQUAL(GetPixelFormat(other), 2);
    ReleaseDC(view.window, other);
    FAILS(SetPixelFormat(BAD_DC, 1, &unused), ERROR_INVALID_HANDLE);
    FAILS(GetPixelFormat(BAD_DC), ERROR_INVALID_HANDLE);
    close_view(view);
}

static void choosing_by_attributes_gives_all_that_match(void) {
    LOAD(PFNWGLCHOOSEPIXELFORMATARBPROC, wglChoosePixelFormatARB);
    const View view = bare_window();
    HDC dc = view.dc;
    const int integers[] = {WGL_DOUBLE_BUFFER_ARB, FALSE, WGL_ALPHA_BITS_ARB, 1, 0};
    const float floats[] = {WGL_DEPTH_BITS_ARB, 17, 0};
    int formats[1024];
    UINT count = 0, matching = 0;
    CHECK(wglChoosePixelFormatARB(dc, integers, floats, ARRAYSIZE(formats), formats, &count));
    const int all = DescribePixelFormat(dc, 0, 0, NULL);
    for (int format = 1; format <= all; format++) {
        bool is_listed = false;
        for (UINT i = 0; i < count; i++) {
            is_listed |= formats[i] == format;
        }
        EQUAL(is_listed, !attribute(dc, format, WGL_DOUBLE_BUFFER_ARB) &&
                             attribute(dc, format, WGL_ALPHA_BITS_ARB) >= 1 &&
                             attribute(dc, format, WGL_DEPTH_BITS_ARB) >= 17);
        matching += is_listed;
    }
    CHECK(count > 1 && matching == count);
    EQUAL(attribute(dc, formats[0], WGL_SAMPLES_ARB), 0);

    formats[2] = -1;
    CHECK(wglChoosePixelFormatARB(dc, NULL, NULL, 2, formats, &count));
    CHECK(count == 2 && formats[2] == -1);
    const int stereo[] = {WGL_STEREO_ARB, TRUE, 0}, unknown[] = {GL_STEREO, TRUE, 0};
    CHECK(wglChoosePixelFormatARB(dc, stereo, NULL, 1, formats, &count) && count == 0);
    FAILS(wglChoosePixelFormatARB(dc, unknown, NULL, 1, formats, &count), ERROR_INVALID_DATA);
    FAILS(wglChoosePixelFormatARB(BAD_DC, NULL, NULL, 1, formats, &count), ERROR_DC_NOT_FOUND);
    close_view(view);
}

static void a_multisampled_format_smooths_edges(void) {
    const View view = view_with_format(
        format_with((const int[]){WGL_DOUBLE_BUFFER_ARB, TRUE, WGL_SAMPLES_ARB, 4, 0}));
    use_pixel_coordinates();
    clear(BLACK);
    glRectf(0, 0, 8.5F, SIDE);
    const int half = GetRValue(pixel(8, 8));
    CHECK(half == 127 || half == 128);
    close_view(view);
}

static void there_are_no_layer_planes(void) {
    const View view = open_view();
    LAYERPLANEDESCRIPTOR plane;
    COLORREF color = RED;
    FAILS(wglDescribeLayerPlane(view.dc, 1, 1, sizeof plane, &plane), ERROR_INVALID_PARAMETER);
    FAILS(wglGetLayerPaletteEntries(view.dc, 1, 0, 1, &color), ERROR_INVALID_PARAMETER);
    FAILS(wglSetLayerPaletteEntries(view.dc, 1, 0, 1, &color), ERROR_INVALID_PARAMETER);
    FAILS(wglRealizeLayerPalette(view.dc, 1, TRUE), ERROR_INVALID_PARAMETER);
    FAILS(wglCreateLayerContext(view.dc, 1), ERROR_INVALID_PARAMETER);
    FAILS(wglSwapLayerBuffers(view.dc, WGL_SWAP_OVERLAY1), ERROR_INVALID_PARAMETER);
    FAILS(wglDescribeLayerPlane(BAD_DC, 1, 1, sizeof plane, &plane), ERROR_INVALID_HANDLE);
    FAILS(wglGetLayerPaletteEntries(BAD_DC, 1, 0, 1, &color), ERROR_INVALID_HANDLE);
    FAILS(wglSetLayerPaletteEntries(BAD_DC, 1, 0, 1, &color), ERROR_INVALID_HANDLE);
    FAILS(wglRealizeLayerPalette(BAD_DC, 1, TRUE), ERROR_INVALID_HANDLE);
    FAILS(wglCreateLayerContext(BAD_DC, 0), ERROR_INVALID_HANDLE);
    HGLRC of_main_plane = wglCreateLayerContext(view.dc, 0);
    CHECK(of_main_plane && wglDeleteContext(of_main_plane));
    close_view(view);
}

static void extensions_and_functions_are_found_by_name(void) {
    LOAD(PFNWGLGETEXTENSIONSSTRINGARBPROC, wglGetExtensionsStringARB);
    LOAD(PFNWGLGETEXTENSIONSSTRINGEXTPROC, wglGetExtensionsStringEXT);
    const View view = open_view();
    const char *const names[] = {
        "WGL_ARB_extensions_string ", "WGL_ARB_pixel_format ",   "WGL_ARB_multisample ",
        "WGL_ARB_pbuffer ",           "WGL_ARB_render_texture ", "WGL_ARB_make_current_read ",
        "WGL_ARB_create_context ",    "WGL_ARB_buffer_region ",  "WGL_EXT_swap_control ",
    };
    for (size_t i = 0; i < ARRAYSIZE(names); i++) {
        CHECK(strstr(wglGetExtensionsStringARB(view.dc), names[i]));
        CHECK(strstr(wglGetExtensionsStringEXT(), names[i]));
    }
    CHECK(strstr((const char *)glGetString(GL_EXTENSIONS), "WGL_EXT_swap_control "));
    FAILS(wglGetExtensionsStringARB(BAD_DC), ERROR_DC_NOT_FOUND);

    CHECK(wglGetProcAddress("glCurrentPaletteMatrixARB"));
    FAILS(wglGetProcAddress("glDispatchCompute"), ERROR_PROC_NOT_FOUND);
    FAILS(wglGetProcAddress("wglNothing"), ERROR_PROC_NOT_FOUND);
    FAILS(wglGetProcAddress(NULL), ERROR_PROC_NOT_FOUND);
    close_view(view);
}

/* No header declares these. */
PROC WINAPI wglGetDefaultProcAddress(LPCSTR name);
BOOL WINAPI GlmfInitPlayback(HDC dc, void *header, RECTL *area);

static void private_exports_fail_cleanly(void) {
    FAILS(wglGetDefaultProcAddress("glAddSwapHintRectWIN"), ERROR_PROC_NOT_FOUND);
    FAILS(GlmfInitPlayback(NULL, NULL, NULL), ERROR_NOT_SUPPORTED);
}

const Test format_tests[] = {
    TEST(the_nearest_format_is_chosen),
    TEST(descriptors_attributes_and_gl_agree_on_each_format),
    TEST(bad_questions_about_formats_are_refused),
    TEST(a_window_gets_its_format_once),
    TEST(choosing_by_attributes_gives_all_that_match),
    TEST(a_multisampled_format_smooths_edges),
    TEST(there_are_no_layer_planes),
    TEST(extensions_and_functions_are_found_by_name),
    TEST(private_exports_fail_cleanly),
    {0},
};
