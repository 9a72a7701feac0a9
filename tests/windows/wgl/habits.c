/* What old programs do to their process. */
#include "harness.h"

#include <string.h>

typedef struct {
    unsigned short x87;
    unsigned sse;
} Modes;

static Modes modes(void) {
    Modes now;
    __asm__ volatile("fnstcw %0; stmxcsr %1" : "=m"(now.x87), "=m"(now.sse));
    return now;
}

static void set_modes(Modes wanted) {
    __asm__ volatile("fnclex; fldcw %0; ldmxcsr %1" : : "m"(wanted.x87), "m"(wanted.sse));
}

typedef struct {
    GLdouble matrix[16];
    GLubyte pixels[SIDE][SIDE][4];
} Outcome;

/* It has GL round, overflow and divide by zero, and computes nothing itself. */
static void draw_scene(Outcome *outcome) {
    const View view = open_view();
    glColor3d(1e300, 0.1, 1e-300);
    glFogf(GL_FOG_START, 1);
    glEnable(GL_FOG);
    glScalef(0, 0, 0);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glRasterPos2i(0, 0);
    glRecti(0, 0, 1, 1);
    glLoadIdentity();
    glRotated(33.3, 0.1, 0.2, 0.7);
    glGetDoublev(GL_MODELVIEW_MATRIX, outcome->matrix);
    glBegin(GL_TRIANGLES);
    glNormal3s(1, 1000, 30000);
    glVertex2d(-0.7, -0.7);
    glVertex2d(0.7, -0.7);
    glVertex2d(0.1, 0.7);
    glEnd();
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, outcome->pixels);
    CHECK(SwapBuffers(view.dc));
    close_view(view);
}

static bool draws_as_usual(const Outcome *outcome) {
    static Outcome usual;
    draw_scene(&usual);
    CHECK(usual.pixels[SIDE / 2][SIDE / 2][0] > 100);
    bool is_same = memcmp(usual.pixels, outcome->pixels, sizeof usual.pixels) == 0;
    for (int i = 0; i < 16; i++) {
        is_same &= usual.matrix[i] == outcome->matrix[i];
    }
    return is_same;
}

static void floating_point_modes_change_nothing_and_are_kept(void) {
    enum { SSE_FLAGS = 0x3f };
    const Modes usual = modes();
    const Modes changed[] = {
        /* 24 bits of precision, and rounding towards zero. */
        {0x0c7f, 0x7f80},
        /* Exceptions for invalid operations, division by zero and overflow. */
        {0x1372, 0x1900},
        {0x1372, 0x1f80},
    };
    for (size_t i = 0; i < ARRAYSIZE(changed); i++) {
        static Outcome outcome;
        set_modes(changed[i]);
        draw_scene(&outcome);
        /* This raises any exception that has been left pending. */
        __asm__ volatile("fwait");
        const Modes after = modes();
        set_modes(usual);
        EQUAL(after.x87, changed[i].x87);
        EQUAL(after.sse & ~SSE_FLAGS, changed[i].sse);
        CHECK(draws_as_usual(&outcome));
    }
}

static void gl_leaves_the_last_error_alone(void) {
    const View view = open_view();
    SetLastError(ERROR_FILE_NOT_FOUND);
    glColor3f(1, 0, 0);
    glEnable(GL_FOG);
    EQUAL(GetLastError(), ERROR_FILE_NOT_FOUND);
    close_view(view);
}

#ifndef _WIN64
static void the_stack_need_be_aligned_only_to_four_bytes(void) {
    for (unsigned shift = 4; shift < 16; shift += 4) {
        static Outcome outcome;
        void *argument = &outcome, *function = (void *)(UINT_PTR)draw_scene;
        unsigned bytes = shift;
        __asm__ volatile("mov %%esp, %%esi; sub %%edx, %%esp; push %%ecx; call *%%eax;"
                         "mov %%esi, %%esp"
                         : "+a"(function), "+c"(argument), "+d"(bytes)
                         :
                         : "esi", "memory", "cc");
        CHECK(draws_as_usual(&outcome));
    }
}

static void a_full_address_space_gives_out_of_memory(void) {
    enum { MEBIBYTE = 1 << 20, BLOCK = 16 * MEBIBYTE, SPARED = 4, TEXTURE_SIDE = 2048 };
    static GLuint texels[TEXTURE_SIDE * TEXTURE_SIDE];
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    CHECK((UINT_PTR)system.lpMaximumApplicationAddress < 0x80000000U);
    const View view = open_view();
    clear(RED);
    EQUAL(pixel(0, 0), RED);

    void *blocks[128];
    size_t count = 0;
    while (count < ARRAYSIZE(blocks) &&
           (blocks[count] = VirtualAlloc(NULL, BLOCK, MEM_RESERVE, PAGE_NOACCESS))) {
        count++;
    }
    /* rigl leaves a program most of its 2 GiB. */
    CHECK(count * BLOCK > 1024U * MEBIBYTE);
    for (int i = 0; i < SPARED && count > 0; i++) {
        VirtualFree(blocks[--count], 0, MEM_RELEASE);
    }
    /* Lists and buffers are kept in the program's address space. */
    LOAD(PFNGLBINDBUFFERPROC, glBindBuffer);
    LOAD(PFNGLBUFFERDATAPROC, glBufferData);
    GLenum error = GL_NO_ERROR;
    for (GLuint name = 1; name < 256 && error == GL_NO_ERROR; name++) {
        glBindBuffer(GL_ARRAY_BUFFER, name);
        glBufferData(GL_ARRAY_BUFFER, sizeof texels, texels, GL_STATIC_DRAW);
        error = glGetError();
    }
    EQUAL(error, GL_OUT_OF_MEMORY);
    glNewList(1, GL_COMPILE);
    glDrawPixels(TEXTURE_SIDE, TEXTURE_SIDE, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glEndList();
    glCallList(1);
    EQUAL(glGetError(), GL_OUT_OF_MEMORY);
    while (count > 0) {
        VirtualFree(blocks[--count], 0, MEM_RELEASE);
    }
    clear(GREEN);
    EQUAL(pixel(0, 0), GREEN);
    close_view(view);
}
#endif

const Test habit_tests[] = {
    TEST(floating_point_modes_change_nothing_and_are_kept),
    TEST(gl_leaves_the_last_error_alone),
#ifndef _WIN64
    TEST(the_stack_need_be_aligned_only_to_four_bytes),
    TEST(a_full_address_space_gives_out_of_memory),
#endif
    {0},
};
