/* Fonts as bitmaps and as outlines. GDI's own drawing is the reference. */
#include "harness.h"

#include <math.h>

enum { LEFT = 6, BASELINE = 16, FIRST_LIST = 1000 };

static HFONT outline_font(int em) {
    return CreateFontA(-em, 0, 0, 0, FW_BOLD, FALSE, FALSE, FALSE, ANSI_CHARSET, OUT_TT_ONLY_PRECIS,
                       CLIP_DEFAULT_PRECIS, NONANTIALIASED_QUALITY, DEFAULT_PITCH, "Tahoma");
}

typedef struct {
    int inked, differing;
} Comparison;

/* Compares the back buffer with the text as GDI draws it. */
static Comparison compare_with_gdi(HGDIOBJ font, const WCHAR *text) {
    static GLubyte drawn[SIDE][SIDE];
    glReadPixels(0, 0, SIDE, SIDE, GL_RED, GL_UNSIGNED_BYTE, drawn);
    HDC dc = CreateCompatibleDC(NULL);
    HBITMAP bitmap = CreateBitmap(SIDE, SIDE, 1, 1, NULL);
    SelectObject(dc, bitmap);
    SelectObject(dc, font);
    PatBlt(dc, 0, 0, SIDE, SIDE, WHITENESS);
    SetTextAlign(dc, TA_BASELINE);
    TextOutW(dc, LEFT, SIDE - BASELINE, text, lstrlenW(text));
    Comparison result = {0};
    for (int i = 0; i < SIDE * SIDE; i++) {
        const bool is_inked = GetPixel(dc, i % SIDE, SIDE - 1 - i / SIDE) == BLACK;
        result.inked += is_inked;
        result.differing += is_inked != (drawn[i / SIDE][i % SIDE] != 0);
    }
    DeleteDC(dc);
    DeleteObject(bitmap);
    return result;
}

static void bitmaps_are_those_that_gdi_draws(void) {
    const View view = open_view();
    use_pixel_coordinates();
    HGDIOBJ fonts[] = {GetStockObject(SYSTEM_FONT), outline_font(20)};
    /* The euro sign has one number in the ANSI code page, and another in Unicode. */
    const WCHAR text[] = {'g', ' ', 'W', 0x20ac, 0};
    for (size_t i = 0; i < 2 * ARRAYSIZE(fonts); i++) {
        SelectObject(view.dc, fonts[i / 2]);
        glPixelStorei(GL_UNPACK_SKIP_ROWS, 3);
        clear(BLACK);
        glRasterPos2i(LEFT, BASELINE);
        glListBase(FIRST_LIST);
        if (i % 2 == 0) {
            CHECK(wglUseFontBitmapsA(view.dc, 0, 256, FIRST_LIST));
            glCallLists(4, GL_UNSIGNED_BYTE, "g W\x80");
        } else {
            glDeleteLists(FIRST_LIST, 256);
            for (const WCHAR *it = text; *it; it++) {
                CHECK(wglUseFontBitmapsW(view.dc, *it, 1, FIRST_LIST + *it));
            }
            glCallLists(4, GL_UNSIGNED_SHORT, text);
        }
        const Comparison result = compare_with_gdi(fonts[i / 2], text);
        CHECK(result.inked > 50);
        EQUAL(result.differing, 0);
        GLint skipped = 0;
        glGetIntegerv(GL_UNPACK_SKIP_ROWS, &skipped);
        EQUAL(skipped, 3);
    }
    close_view(view);
    DeleteObject(fonts[1]);
}

static void outlines_cover_what_gdi_draws(void) {
    enum { EM = 48 };
    const View view = open_view();
    HFONT font = outline_font(EM), small = outline_font(9);
    SelectObject(view.dc, small);
    GLYPHMETRICSFLOAT metrics[2];
    CHECK(wglUseFontOutlinesA(view.dc, 'A', 2, FIRST_LIST, 0, 0, WGL_FONT_POLYGONS, metrics));
    use_pixel_coordinates();
    clear(BLACK);
    glEnable(GL_CULL_FACE);
    glTranslatef(LEFT, BASELINE, 0);
    glScalef(EM, EM, EM);
    glCallList(FIRST_LIST + 1);
    /* GDI moves the edges to the pixel grid. Filled holes would differ by a third. */
    const Comparison result = compare_with_gdi(font, L"B");
    CHECK(result.inked > 400 && result.differing < result.inked / 5);

    GLfloat modelview[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, modelview);
    CHECK(fabsf(modelview[12] - LEFT - metrics[1].gmfCellIncX * EM) < 0.01F);
    GLYPHMETRICS expected;
    const MAT2 identity = {.eM11.value = 1, .eM22.value = 1};
    SelectObject(view.dc, font);
    GetGlyphOutlineA(view.dc, 'B', GGO_METRICS, &expected, 0, NULL, &identity);
    CHECK(fabsf(metrics[1].gmfCellIncX * EM - expected.gmCellIncX) <= 1);
    CHECK(fabsf(metrics[1].gmfBlackBoxY * EM - expected.gmBlackBoxY) <= 2);
    CHECK(fabsf(metrics[1].gmfptGlyphOrigin.y * EM - expected.gmptGlyphOrigin.y) <= 1);
    close_view(view);
    DeleteObject(font);
    DeleteObject(small);
}

/* How many values feedback gives for a list, and the first of them. */
static GLint fed_back(GLuint list, GLfloat *first) {
    static GLfloat values[1 << 16];
    glFeedbackBuffer(ARRAYSIZE(values), GL_2D, values);
    glRenderMode(GL_FEEDBACK);
    glLoadIdentity();
    glCallList(list);
    const GLint count = glRenderMode(GL_RENDER);
    *first = values[0];
    return count;
}

static void outlines_have_depth_normals_and_a_deviation(void) {
    const View view = open_view();
    HFONT font = outline_font(20);
    SelectObject(view.dc, font);
    CHECK(wglUseFontOutlinesW(view.dc, 'O', 1, FIRST_LIST, 0, 0.25F, WGL_FONT_POLYGONS, NULL));
    use_pixel_coordinates();
    glEnable(GL_CULL_FACE);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_NORMALIZE);
    clear(BLACK);
    /* Seen from its left, the letter reaches a quarter of an em to the left, and faces the light.
     */
    glTranslatef(32, BASELINE, 0);
    glRotatef(90, 0, 1, 0);
    glScalef(40, 40, 40);
    glCallList(FIRST_LIST);
    CHECK(GetRValue(pixel(22, 30)) > 200 && GetRValue(pixel(31, 30)) > 200);
    CHECK(pixel(21, 30) == BLACK && pixel(32, 30) == BLACK);

    CHECK(wglUseFontOutlinesW(view.dc, 'O', 1, 1, 0, 0, WGL_FONT_LINES, NULL));
    CHECK(wglUseFontOutlinesW(view.dc, 'O', 1, 2, 0.05F, 0, WGL_FONT_LINES, NULL));
    GLfloat token = 0;
    const GLint fine = fed_back(1, &token), coarse = fed_back(2, &token);
    CHECK(token == GL_LINE_RESET_TOKEN && coarse > 0 && fine > 2 * coarse);
    close_view(view);
    DeleteObject(font);
}

static void fonts_need_a_context_and_valid_arguments(void) {
    const View view = open_view();
    HDC dc = view.dc;
    FAILS(wglUseFontBitmapsA(BAD_DC, 0, 1, 1), ERROR_INVALID_HANDLE);
    FAILS(wglUseFontBitmapsW(BAD_DC, 0, 1, 1), ERROR_INVALID_HANDLE);
    FAILS(wglUseFontBitmapsW(dc, 1, MAXDWORD, 1), ERROR_INVALID_PARAMETER);
    FAILS(wglUseFontOutlinesA(BAD_DC, 0, 1, 1, 0, 0, WGL_FONT_LINES, NULL), ERROR_INVALID_HANDLE);
    FAILS(wglUseFontOutlinesW(BAD_DC, 0, 1, 1, 0, 0, WGL_FONT_LINES, NULL), ERROR_INVALID_HANDLE);
    FAILS(wglUseFontOutlinesA(dc, 0, 1, 1, 0, 0, 2, NULL), ERROR_INVALID_PARAMETER);
    FAILS(wglUseFontOutlinesA(dc, 0, 1, 1, -1, 0, WGL_FONT_LINES, NULL), ERROR_INVALID_PARAMETER);
    CHECK(!glIsList(1));
    glNewList(2, GL_COMPILE);
    FAILS(wglUseFontBitmapsA(dc, 0, 1, 1), ERROR_INVALID_OPERATION);
    glEndList();
    CHECK(wglMakeCurrent(NULL, NULL));
    FAILS(wglUseFontBitmapsA(dc, 0, 1, 1), ERROR_INVALID_OPERATION);
    close_view(view);
}

const Test font_tests[] = {
    TEST(bitmaps_are_those_that_gdi_draws),
    TEST(outlines_cover_what_gdi_draws),
    TEST(outlines_have_depth_normals_and_a_deviation),
    TEST(fonts_need_a_context_and_valid_arguments),
    {0},
};
