/* WGL_ARB_pbuffer and WGL_ARB_render_texture. */
#include "harness.h"

enum {
    FORMAT = WGL_TEXTURE_FORMAT_ARB,
    TARGET = WGL_TEXTURE_TARGET_ARB,
    RGB_TEXTURE = WGL_TEXTURE_RGB_ARB,
};

static int query(HPBUFFERARB pbuffer, int name) {
    LOAD(PFNWGLQUERYPBUFFERARBPROC, wglQueryPbufferARB);
    int value = -1;
    CHECK(wglQueryPbufferARB(pbuffer, name, &value));
    return value;
}

static int single_buffered(void) {
    return format_with((const int[]){WGL_DRAW_TO_PBUFFER_ARB, TRUE, WGL_DOUBLE_BUFFER_ARB, FALSE,
                                     WGL_BIND_TO_TEXTURE_RGBA_ARB, TRUE, 0});
}

static void a_pbuffer_keeps_its_own_pixels(void) {
    LOAD(PFNWGLCREATEPBUFFERARBPROC, wglCreatePbufferARB);
    LOAD(PFNWGLGETPBUFFERDCARBPROC, wglGetPbufferDCARB);
    LOAD(PFNWGLRELEASEPBUFFERDCARBPROC, wglReleasePbufferDCARB);
    LOAD(PFNWGLQUERYPBUFFERARBPROC, wglQueryPbufferARB);
    LOAD(PFNWGLDESTROYPBUFFERARBPROC, wglDestroyPbufferARB);
    const View view = open_view();
    clear(RED);
    HPBUFFERARB pbuffer = wglCreatePbufferARB(view.dc, single_buffered(), 200, 100, NULL);
    EQUAL(query(pbuffer, WGL_PBUFFER_WIDTH_ARB), 200);
    EQUAL(query(pbuffer, WGL_PBUFFER_HEIGHT_ARB), 100);
    EQUAL(query(pbuffer, TARGET), WGL_NO_TEXTURE_ARB);
    HDC dc = wglGetPbufferDCARB(pbuffer);
    EQUAL(GetPixelFormat(dc), single_buffered());
    HGLRC context = wglCreateContext(dc);
    CHECK(wglMakeCurrent(dc, context));
    clear(GREEN);
    CHECK(wglMakeCurrent(view.dc, view.context) && pixel(0, 0) == RED);

    int value = 0;
    CHECK(wglMakeCurrent(dc, context));
    FAILS(wglQueryPbufferARB(pbuffer, WGL_DEPTH_BITS_ARB, &value), ERROR_INVALID_DATA);
    FAILS(wglReleasePbufferDCARB(pbuffer, view.dc), ERROR_DC_NOT_FOUND);
    EQUAL(wglReleasePbufferDCARB(pbuffer, dc), 1);
    CHECK(wglDestroyPbufferARB(pbuffer));
    EQUAL(pixel(199, 99), GREEN);
    FAILS(wglDestroyPbufferARB(pbuffer), ERROR_INVALID_HANDLE);
    FAILS(wglGetPbufferDCARB(pbuffer), ERROR_INVALID_HANDLE);
    FAILS(wglReleasePbufferDCARB(pbuffer, dc), ERROR_INVALID_HANDLE);
    FAILS(wglQueryPbufferARB((void *)context, WGL_PBUFFER_LOST_ARB, &value), ERROR_INVALID_HANDLE);
    CHECK(wglDeleteContext(context));
    close_view(view);
}

static void a_pbuffer_that_cannot_be_had_is_refused_or_shrunk(void) {
    LOAD(PFNWGLCREATEPBUFFERARBPROC, wglCreatePbufferARB);
    LOAD(PFNWGLDESTROYPBUFFERARBPROC, wglDestroyPbufferARB);
    LOAD(PFNWGLGETPIXELFORMATATTRIBIVARBPROC, wglGetPixelFormatAttribivARB);
    const View view = open_view();
    const int format = single_buffered(), name = WGL_MAX_PBUFFER_WIDTH_ARB;
    int widest = 0;
    CHECK(wglGetPixelFormatAttribivARB(view.dc, format, 0, 1, &name, &widest));
    FAILS(wglCreatePbufferARB(view.dc, format, widest + 1, 1, NULL), ERROR_NO_SYSTEM_RESOURCES);
    const int largest[] = {WGL_PBUFFER_LARGEST_ARB, TRUE, 0};
    HPBUFFERARB pbuffer = wglCreatePbufferARB(view.dc, format, widest + 1, 1, largest);
    EQUAL(query(pbuffer, WGL_PBUFFER_WIDTH_ARB), widest);
    CHECK(wglDestroyPbufferARB(pbuffer));

    FAILS(wglCreatePbufferARB(BAD_DC, format, 1, 1, NULL), ERROR_DC_NOT_FOUND);
    FAILS(wglCreatePbufferARB(view.dc, 0, 1, 1, NULL), ERROR_INVALID_PIXEL_FORMAT);
    FAILS(wglCreatePbufferARB(view.dc, format, 0, 1, NULL), ERROR_INVALID_DATA);
    const int refused[][5] = {
        {WGL_DEPTH_BITS_ARB, 16},
        {FORMAT, RGB_TEXTURE},
        {TARGET, WGL_TEXTURE_2D_ARB},
        {FORMAT, RGB_TEXTURE, TARGET, WGL_TEXTURE_1D_ARB},
        {FORMAT, RGB_TEXTURE, TARGET, WGL_TEXTURE_CUBE_MAP_ARB},
    };
    for (size_t i = 0; i < ARRAYSIZE(refused); i++) {
        FAILS(wglCreatePbufferARB(view.dc, format, 4, 2, refused[i]), ERROR_INVALID_DATA);
    }
    close_view(view);
}

static GLint texture_width(GLenum target, GLint level) {
    GLint width = -1;
    glGetTexLevelParameteriv(target, level, GL_TEXTURE_WIDTH, &width);
    return width;
}

static COLORREF last_texel(GLenum target, GLint level) {
    GLubyte texels[16][4] = {{0}};
    GLint height = 0;
    glGetTexLevelParameteriv(target, level, GL_TEXTURE_HEIGHT, &height);
    glGetTexImage(target, level, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    const GLubyte *texel = texels[max(texture_width(target, level) * height - 1, 0)];
    return RGB(texel[0], texel[1], texel[2]);
}

static void a_pbuffer_is_a_texture_until_it_is_released(void) {
    LOAD(PFNWGLCREATEPBUFFERARBPROC, wglCreatePbufferARB);
    LOAD(PFNWGLGETPBUFFERDCARBPROC, wglGetPbufferDCARB);
    LOAD(PFNWGLDESTROYPBUFFERARBPROC, wglDestroyPbufferARB);
    LOAD(PFNWGLBINDTEXIMAGEARBPROC, wglBindTexImageARB);
    LOAD(PFNWGLRELEASETEXIMAGEARBPROC, wglReleaseTexImageARB);
    const View view = open_view();
    const int format = GetPixelFormat(view.dc);
    const int flat[] = {FORMAT, RGB_TEXTURE, TARGET, WGL_TEXTURE_2D_ARB, 0};
    HPBUFFERARB pbuffer = wglCreatePbufferARB(view.dc, format, 4, 2, flat);
    HDC dc = wglGetPbufferDCARB(pbuffer);
    EQUAL(query(pbuffer, FORMAT), RGB_TEXTURE);
    CHECK(wglMakeCurrent(dc, view.context));
    clear(BLUE);
    CHECK(SwapBuffers(dc));
    clear(GREEN);

    CHECK(wglMakeCurrent(view.dc, view.context));
    glEnable(GL_TEXTURE_2D);
    const int buffers[] = {WGL_FRONT_LEFT_ARB, WGL_BACK_LEFT_ARB};
    const COLORREF colors[] = {BLUE, GREEN};
    for (GLuint i = 0; i < 2; i++) {
        glBindTexture(GL_TEXTURE_2D, i + 1);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        CHECK(wglBindTexImageARB(pbuffer, buffers[i]));
        FAILS(wglBindTexImageARB(pbuffer, buffers[i]), ERROR_INVALID_OPERATION);
        glRecti(-1, -1, 1, 1);
        CHECK(wglReleaseTexImageARB(pbuffer, buffers[i]));
        EQUAL(pixel(0, 0), colors[i]);
        EQUAL(texture_width(GL_TEXTURE_2D, 0), 0);
    }

    /* Programs draw to a pbuffer that they have left bound. */
    CHECK(wglBindTexImageARB(pbuffer, WGL_BACK_LEFT_ARB) && wglMakeCurrent(dc, view.context));
    clear(RED);
    CHECK(wglMakeCurrent(view.dc, view.context));
    EQUAL(last_texel(GL_TEXTURE_2D, 0), RED);
    glDeleteTextures(1, &(GLuint){2});
    CHECK(wglBindTexImageARB(pbuffer, WGL_BACK_LEFT_ARB));

    HPBUFFERARB plain = wglCreatePbufferARB(view.dc, format, 1, 1, NULL);
    FAILS(wglBindTexImageARB(plain, WGL_FRONT_LEFT_ARB), ERROR_INVALID_OPERATION);
    FAILS(wglReleaseTexImageARB(plain, WGL_FRONT_LEFT_ARB), ERROR_INVALID_OPERATION);
    FAILS(wglBindTexImageARB(pbuffer, WGL_AUX0_ARB), ERROR_INVALID_DATA);
    FAILS(wglReleaseTexImageARB(pbuffer, GL_BACK), ERROR_INVALID_DATA);
    FAILS(wglBindTexImageARB(BAD_HANDLE, WGL_FRONT_LEFT_ARB), ERROR_INVALID_HANDLE);
    FAILS(wglReleaseTexImageARB(BAD_HANDLE, WGL_FRONT_LEFT_ARB), ERROR_INVALID_HANDLE);
    CHECK(wglDestroyPbufferARB(plain) && wglDestroyPbufferARB(pbuffer));
    close_view(view);
}

static void each_face_and_level_of_a_pbuffer_is_drawn_in_turn(void) {
    LOAD(PFNWGLCREATEPBUFFERARBPROC, wglCreatePbufferARB);
    LOAD(PFNWGLGETPBUFFERDCARBPROC, wglGetPbufferDCARB);
    LOAD(PFNWGLDESTROYPBUFFERARBPROC, wglDestroyPbufferARB);
    LOAD(PFNWGLBINDTEXIMAGEARBPROC, wglBindTexImageARB);
    LOAD(PFNWGLSETPBUFFERATTRIBARBPROC, wglSetPbufferAttribARB);
    enum { LEVEL = WGL_MIPMAP_LEVEL_ARB, FACE = WGL_CUBE_MAP_FACE_ARB };
    enum { FIRST_FACE = WGL_TEXTURE_CUBE_MAP_POSITIVE_X_ARB };
    const View view = open_view();
    const int cube[] = {FORMAT,
                        WGL_TEXTURE_RGBA_ARB,
                        TARGET,
                        WGL_TEXTURE_CUBE_MAP_ARB,
                        WGL_MIPMAP_TEXTURE_ARB,
                        TRUE,
                        0};
    HPBUFFERARB pbuffer = wglCreatePbufferARB(view.dc, single_buffered(), 4, 4, cube);
    EQUAL(query(pbuffer, WGL_MIPMAP_TEXTURE_ARB), TRUE);
    HGLRC context = wglCreateContext(wglGetPbufferDCARB(pbuffer));
    CHECK(wglMakeCurrent(wglGetPbufferDCARB(pbuffer), context));
    for (int i = 0; i < 18; i++) {
        CHECK(wglSetPbufferAttribARB(pbuffer,
                                     (const int[]){FACE, FIRST_FACE + i % 6, LEVEL, i / 6, 0}));
        clear(RGB(i + 1, 0, 0));
    }
    EQUAL(query(pbuffer, FACE), FIRST_FACE + 5);
    CHECK(wglSetPbufferAttribARB(pbuffer, (const int[]){FACE, FIRST_FACE + 1, LEVEL, 9, 0}));
    CHECK(query(pbuffer, LEVEL) == 2 && pixel(0, 0) == RGB(14, 0, 0));
    FAILS(wglSetPbufferAttribARB(pbuffer, ((const int[]){LEVEL, 0, FACE, FIRST_FACE + 6, 0})),
          ERROR_INVALID_DATA);
    FAILS(wglSetPbufferAttribARB(pbuffer, ((const int[]){LEVEL, -1, 0})), ERROR_INVALID_DATA);
    FAILS(wglSetPbufferAttribARB(pbuffer, cube), ERROR_INVALID_DATA);
    FAILS(wglSetPbufferAttribARB(BAD_HANDLE, NULL), ERROR_INVALID_HANDLE);
    EQUAL(query(pbuffer, LEVEL), 2);

    CHECK(wglMakeCurrent(view.dc, view.context));
    FAILS(wglBindTexImageARB(pbuffer, WGL_BACK_LEFT_ARB), ERROR_INVALID_DATA);
    CHECK(wglBindTexImageARB(pbuffer, WGL_FRONT_LEFT_ARB));
    for (int i = 0; i < 18; i++) {
        const GLenum face = GL_TEXTURE_CUBE_MAP_POSITIVE_X + i % 6;
        EQUAL(texture_width(face, i / 6), 4 >> (i / 6));
        EQUAL(last_texel(face, i / 6), RGB(i + 1, 0, 0));
    }
    CHECK(wglDeleteContext(context) && wglDestroyPbufferARB(pbuffer));
    close_view(view);
}

static void binding_a_row_generates_its_mipmaps(void) {
    LOAD(PFNWGLCREATEPBUFFERARBPROC, wglCreatePbufferARB);
    LOAD(PFNWGLGETPBUFFERDCARBPROC, wglGetPbufferDCARB);
    LOAD(PFNWGLDESTROYPBUFFERARBPROC, wglDestroyPbufferARB);
    LOAD(PFNWGLBINDTEXIMAGEARBPROC, wglBindTexImageARB);
    const View view = open_view();
    const int row[] = {
        FORMAT, RGB_TEXTURE, TARGET, WGL_TEXTURE_1D_ARB, WGL_MIPMAP_TEXTURE_ARB, TRUE, 0};
    HPBUFFERARB pbuffer = wglCreatePbufferARB(view.dc, GetPixelFormat(view.dc), 8, 1, row);
    CHECK(wglMakeCurrent(wglGetPbufferDCARB(pbuffer), view.context));
    clear(GREEN);
    glTexParameteri(GL_TEXTURE_1D, GL_GENERATE_MIPMAP, GL_TRUE);
    CHECK(wglBindTexImageARB(pbuffer, WGL_BACK_LEFT_ARB));
    CHECK(texture_width(GL_TEXTURE_1D, 3) == 1 && last_texel(GL_TEXTURE_1D, 3) == GREEN);
    CHECK(wglDestroyPbufferARB(pbuffer));
    close_view(view);
}

const Test pbuffer_tests[] = {
    TEST(a_pbuffer_keeps_its_own_pixels),
    TEST(a_pbuffer_that_cannot_be_had_is_refused_or_shrunk),
    TEST(a_pbuffer_is_a_texture_until_it_is_released),
    TEST(each_face_and_level_of_a_pbuffer_is_drawn_in_turn),
    TEST(binding_a_row_generates_its_mipmaps),
    {0},
};
