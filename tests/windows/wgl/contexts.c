/* Making contexts, making them current, sharing and copying. */
#include "harness.h"

#include <GL/glu.h>

static void a_context_needs_a_format_and_dies_once(void) {
    const View bare = bare_window(), view = open_view();
    FAILS(wglCreateContext(bare.dc), ERROR_INVALID_PIXEL_FORMAT);
    FAILS(wglCreateContext(BAD_DC), ERROR_INVALID_HANDLE);
    FAILS(wglCreateContext(NULL), ERROR_INVALID_HANDLE);

    HGLRC context = wglCreateContext(view.dc);
    CHECK(wglMakeCurrent(view.dc, context));
    CHECK(wglGetCurrentContext() == context && wglGetCurrentDC() == view.dc);
    CHECK(wglDeleteContext(context));
    CHECK(!wglGetCurrentContext() && !wglGetCurrentDC() && !glGetString(GL_VERSION));
    FAILS(wglDeleteContext(context), ERROR_INVALID_HANDLE);
    FAILS(wglDeleteContext(NULL), ERROR_INVALID_HANDLE);
    FAILS(wglMakeCurrent(view.dc, context), ERROR_INVALID_HANDLE);
    close_view(bare);
    close_view(view);
}

static void nothing_is_current_after_a_failure(void) {
    const View bare = bare_window(), other = view_with_format(2), view = view_with_format(1);
    HDC dcs[] = {BAD_DC, bare.dc, other.dc};
    const DWORD errors[] = {ERROR_INVALID_HANDLE, ERROR_INVALID_PIXEL_FORMAT,
                            ERROR_INVALID_PIXEL_FORMAT};
    for (size_t i = 0; i < ARRAYSIZE(dcs); i++) {
        CHECK(wglMakeCurrent(view.dc, view.context));
        FAILS(wglMakeCurrent(dcs[i], view.context), errors[i]);
        CHECK(!wglGetCurrentContext());
    }
    CHECK(wglMakeCurrent(view.dc, view.context) && wglMakeCurrent(NULL, NULL));
    CHECK(!wglGetCurrentContext());
    close_view(bare);
    close_view(other);
    close_view(view);
}

static DWORD WINAPI find_it_busy(void *argument) {
    const View *view = argument;
    CHECK(!wglGetCurrentContext());
    FAILS(wglMakeCurrent(view->dc, view->context), ERROR_BUSY);
    FAILS(wglDeleteContext(view->context), ERROR_BUSY);
    return 0;
}

static DWORD WINAPI clear_and_leave_it_current(void *argument) {
    const View *view = argument;
    CHECK(wglMakeCurrent(view->dc, view->context));
    clear(GREEN);
    return 0;
}

static void a_context_is_one_threads_until_that_ends(void) {
    View view = open_view();
    on_thread(find_it_busy, &view);
    CHECK(wglMakeCurrent(NULL, NULL));
    on_thread(clear_and_leave_it_current, &view);
    CHECK(wglMakeCurrent(view.dc, view.context));
    EQUAL(pixel(0, 0), GREEN);
    close_view(view);
}

enum { NAME = 7 };

/* A list that fills the view with a green texture. */
static void make_objects(void) {
    const GLubyte green[] = {0, 255, 0, 255};
    glBindTexture(GL_TEXTURE_2D, NAME);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, green);
    glNewList(NAME, GL_COMPILE);
    glBindTexture(GL_TEXTURE_2D, NAME);
    glEnable(GL_TEXTURE_2D);
    glRecti(-1, -1, 1, 1);
    glEndList();
}

static bool has_objects(HDC dc, HGLRC context) {
    CHECK(wglMakeCurrent(dc, context));
    clear(RED);
    glCallList(NAME);
    return pixel(0, 0) == GREEN;
}

static void lists_and_textures_are_shared_after_creation(void) {
    const View view = open_view();
    HGLRC fresh = wglCreateContext(view.dc), used = wglCreateContext(view.dc);
    HGLRC reversed = wglCreateContext(view.dc), full = wglCreateContext(view.dc);
    make_objects();
    CHECK(wglShareLists(view.context, fresh) && has_objects(view.dc, fresh));
    CHECK(wglShareLists(view.context, fresh));
    CHECK(wglShareLists(reversed, fresh) && has_objects(view.dc, reversed));

    CHECK(!has_objects(view.dc, used));
    glTranslatef(0, 0, 0.5F);
    CHECK(wglShareLists(fresh, used) && has_objects(view.dc, used));
    GLfloat modelview[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, modelview);
    CHECK(modelview[14] == 0.5F);

    CHECK(wglMakeCurrent(view.dc, full));
    const GLuint own = glGenLists(1);
    FAILS(wglShareLists(view.context, full), ERROR_INVALID_OPERATION);
    CHECK(glIsList(own) && !has_objects(view.dc, full));
    FAILS(wglShareLists(view.context, BAD_HANDLE), ERROR_INVALID_HANDLE);
    FAILS(wglShareLists(NULL, fresh), ERROR_INVALID_HANDLE);

    CHECK(wglDeleteContext(used) && wglDeleteContext(reversed) && wglDeleteContext(full));
    CHECK(has_objects(view.dc, fresh) && wglDeleteContext(fresh));
    close_view(view);
}

static void copying_takes_the_groups_of_its_mask(void) {
    const View view = open_view();
    HGLRC target = wglCreateContext(view.dc);
    glEnable(GL_FOG);
    glEnable(GL_LIGHTING);
    CHECK(wglCopyContext(view.context, target, GL_FOG_BIT));
    FAILS(wglCopyContext(target, view.context, GL_FOG_BIT), ERROR_BUSY);
    FAILS(wglCopyContext(BAD_HANDLE, target, GL_FOG_BIT), ERROR_INVALID_HANDLE);
    FAILS(wglCopyContext(view.context, NULL, GL_FOG_BIT), ERROR_INVALID_HANDLE);
    CHECK(wglMakeCurrent(view.dc, target));
    CHECK(glIsEnabled(GL_FOG) && !glIsEnabled(GL_LIGHTING));
    CHECK(wglDeleteContext(target));
    close_view(view);
}

static void APIENTRY count_message(GLenum source, GLenum type, GLuint id, GLenum severity,
                                   GLsizei length, const GLchar *text, const void *count) {
    (void)source, (void)id, (void)severity, (void)length, (void)text;
    *(int *)count += type == GL_DEBUG_TYPE_ERROR;
}

static void attributes_choose_the_version_sharing_and_debugging(void) {
    LOAD(PFNWGLCREATECONTEXTATTRIBSARBPROC, wglCreateContextAttribsARB);
    LOAD(PFNGLDEBUGMESSAGECALLBACKPROC, glDebugMessageCallback);
    enum {
        MAJOR = WGL_CONTEXT_MAJOR_VERSION_ARB,
        MINOR = WGL_CONTEXT_MINOR_VERSION_ARB,
        FLAGS = WGL_CONTEXT_FLAGS_ARB,
    };
    const View bare = bare_window(), view = open_view();
    make_objects();
    const int debug[] = {MAJOR, 2, MINOR, 1, FLAGS, WGL_CONTEXT_DEBUG_BIT_ARB, 0};
    HGLRC context = wglCreateContextAttribsARB(view.dc, view.context, debug);
    CHECK(has_objects(view.dc, context));
    int errors = 0;
    glDebugMessageCallback(count_message, &errors);
    glEnable(GL_RED);
    CHECK(errors == 1 && glGetError() == GL_INVALID_ENUM && wglDeleteContext(context));
    context = wglCreateContextAttribsARB(view.dc, NULL, NULL);
    CHECK(!has_objects(view.dc, context) && wglDeleteContext(context));

    const struct {
        int attributes[5];
        DWORD error;
    } refused[] = {
        {{MAJOR, 2, MINOR, 2}, ERROR_INVALID_VERSION_ARB},
        {{FLAGS, WGL_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB}, ERROR_INVALID_VERSION_ARB},
        {{MAJOR, 3, MINOR, 2}, ERROR_INVALID_PIXEL_FORMAT},
        {{WGL_CONTEXT_PROFILE_MASK_ARB, 3}, ERROR_INVALID_PROFILE_ARB},
        {{WGL_CONTEXT_LAYER_PLANE_ARB, 1}, ERROR_INVALID_PARAMETER},
        {{WGL_DEPTH_BITS_ARB, 16}, ERROR_INVALID_PARAMETER},
    };
    for (size_t i = 0; i < ARRAYSIZE(refused); i++) {
        FAILS(wglCreateContextAttribsARB(view.dc, NULL, refused[i].attributes), refused[i].error);
    }
    FAILS(wglCreateContextAttribsARB(view.dc, BAD_HANDLE, NULL), ERROR_INVALID_OPERATION);
    FAILS(wglCreateContextAttribsARB(BAD_DC, NULL, NULL), ERROR_DC_NOT_FOUND);
    FAILS(wglCreateContextAttribsARB(bare.dc, NULL, NULL), ERROR_INVALID_PIXEL_FORMAT);
    close_view(bare);
    close_view(view);
}

static void a_context_reads_one_window_and_draws_to_another(void) {
    LOAD(PFNWGLMAKECONTEXTCURRENTARBPROC, wglMakeContextCurrentARB);
    LOAD(PFNWGLGETCURRENTREADDCARBPROC, wglGetCurrentReadDCARB);
    const View bare = bare_window(), source = open_view();
    clear(BLUE);
    const View target = open_view();
    clear(RED);
    CHECK(wglMakeContextCurrentARB(target.dc, source.dc, target.context));
    CHECK(wglGetCurrentDC() == target.dc && wglGetCurrentReadDCARB() == source.dc);
    glCopyPixels(0, 0, 1, 1, GL_COLOR);
    CHECK(wglMakeCurrent(target.dc, target.context) && wglGetCurrentReadDCARB() == target.dc);
    CHECK(pixel(0, 0) == BLUE && pixel(1, 0) == RED);

    FAILS(wglMakeContextCurrentARB(BAD_DC, source.dc, target.context), ERROR_DC_NOT_FOUND);
    FAILS(wglMakeContextCurrentARB(target.dc, BAD_DC, target.context), ERROR_DC_NOT_FOUND);
    FAILS(wglMakeContextCurrentARB(bare.dc, source.dc, target.context), ERROR_INVALID_PIXEL_FORMAT);
    FAILS(wglMakeContextCurrentARB(target.dc, source.dc, BAD_HANDLE), ERROR_INVALID_HANDLE);
    CHECK(!wglGetCurrentReadDCARB());
    close_view(bare);
    close_view(source);
    close_view(target);
}

static void the_systems_glu_draws_on_it(void) {
    const View view = open_view();
    GLubyte green[3][4][3] = {0};
    for (int i = 0; i < 12; i++) {
        green[i / 4][i % 4][1] = 255;
    }
    EQUAL(gluBuild2DMipmaps(GL_TEXTURE_2D, GL_RGB, 4, 3, GL_RGB, GL_UNSIGNED_BYTE, green), 0);
    glEnable(GL_TEXTURE_2D);
    gluOrtho2D(-2, 2, -2, 2);
    clear(BLUE);
    GLUquadric *quadric = gluNewQuadric();
    gluDisk(quadric, 0, 1, 32, 1);
    gluDeleteQuadric(quadric);
    CHECK(pixel(SIDE / 2 + 14, SIDE / 2) == GREEN && pixel(SIDE / 2 + 17, SIDE / 2) == BLUE);
    close_view(view);
}

const Test context_tests[] = {
    TEST(a_context_needs_a_format_and_dies_once),
    TEST(nothing_is_current_after_a_failure),
    TEST(a_context_is_one_threads_until_that_ends),
    TEST(lists_and_textures_are_shared_after_creation),
    TEST(copying_takes_the_groups_of_its_mask),
    TEST(attributes_choose_the_version_sharing_and_debugging),
    TEST(a_context_reads_one_window_and_draws_to_another),
    TEST(the_systems_glu_draws_on_it),
    {0},
};
