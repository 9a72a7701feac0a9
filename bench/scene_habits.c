/* Habits of programs with large scenes. See docs/habits.md. */
#include "workloads.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <X11/Xlib.h>
#include <stdlib.h>

enum { LIST_TRIANGLES = 1000, PICK_AT = 100, PICK_SIDE = 5 };

static void *allocate(size_t count, size_t bytes) {
    void *memory = calloc(count, bytes);
    if (!memory) {
        fail("There is no memory for the scene.");
    }
    return memory;
}

/* Corner 0, 1 or 2 of one of many small triangles. None lies on the edge of a pick. */
static void place_corner(int triangle, int corner, GLfloat *position) {
    position[0] = (float)(triangle * 37L % 251 + (corner == 1 ? 2 : 0)) + 0.25F;
    position[1] = (float)(triangle * 101L % 241 + (corner == 2 ? 2 : 0)) + 0.5F;
    position[2] = 0;
}

static void give_triangle(int triangle) {
    for (int corner = 0; corner < 3; corner++) {
        GLfloat position[3];
        place_corner(triangle, corner, position);
        glVertex3fv(position);
    }
}

/* Puts a result into the picture, which all drivers have to agree on: a square for each bit. */
static void show_number(GLint number) {
    for (int bit = 0; bit < 31; bit++) {
        if (number >> bit & 1) {
            glRecti(8 * bit, 0, 8 * bit + 8, 8);
        }
    }
}

void mesh_set_up(void) {
    GLfloat *positions = allocate(3 * (size_t)size, sizeof(GLfloat[3]));
    for (int i = 0; i < 3 * size; i++) {
        place_corner(i / 3, i % 3, &positions[3L * i]);
    }
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)sizeof(GLfloat[9]) * size, positions, GL_STATIC_DRAW);
    free(positions);
    glVertexPointer(3, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    light_scene();
}

static void pick(void (*draw)(void)) {
    static GLuint hits[1 << 18];
    glSelectBuffer(sizeof hits / sizeof *hits, hits);
    glRenderMode(GL_SELECT);
    glInitNames();
    glPushName(0);
    glMatrixMode(GL_PROJECTION);
    glPushMatrix();
    glLoadIdentity();
    glOrtho(PICK_AT, PICK_AT + PICK_SIDE, PICK_AT, PICK_AT + PICK_SIDE, -1, 1);
    draw();
    glPopMatrix();
    glMatrixMode(GL_MODELVIEW);
    show_number(glRenderMode(GL_RENDER));
}

static void draw_mesh(void) {
    glDrawArrays(GL_TRIANGLES, 0, 3 * size);
}

void pick_mesh(int frame) {
    (void)frame;
    pick(draw_mesh);
}

void parts_set_up(void) {
    glNewList(1, GL_COMPILE);
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < LIST_TRIANGLES; i++) {
        give_triangle(i * 7);
    }
    glVertex2i(PICK_AT, PICK_AT);
    glVertex2i(PICK_AT + 2, PICK_AT + 1);
    glVertex2i(PICK_AT + 1, PICK_AT + 2);
    glEnd();
    glEndList();
    light_scene();
}

static void draw_parts(void) {
    for (int i = 0; i < size; i++) {
        glLoadName(i);
        glCallList(1);
    }
}

void pick_lists(int frame) {
    (void)frame;
    pick(draw_parts);
}

void vertex_shader_set_up(void) {
    const char *source =
        "uniform float swell;\n"
        "void main() {\n"
        "    vec4 swollen = gl_Vertex + vec4(swell * gl_Normal, 0.0);\n"
        "    gl_Position = gl_ModelViewProjectionMatrix * swollen;\n"
        "    gl_FrontColor = gl_Color * normalize(gl_NormalMatrix * gl_Normal).z;\n"
        "}\n";
    const GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
}

static void draw_named_triangles(void) {
    for (int i = 0; i < size; i++) {
        glLoadName(i);
        glBegin(GL_TRIANGLES);
        give_triangle(i);
        glEnd();
    }
}

void pick_shaded(int frame) {
    (void)frame;
    pick(draw_named_triangles);
}

void feedback(int frame) {
    /* Two for the polygon, and seven for each corner. */
    enum { TRIANGLE_VALUES = 23 };
    if (frame == 0) {
        static GLfloat *values;
        values = allocate(size, sizeof(GLfloat[TRIANGLE_VALUES]));
        glFeedbackBuffer(size * TRIANGLE_VALUES, GL_3D_COLOR, values);
    }
    glRenderMode(GL_FEEDBACK);
    draw_mesh();
    show_number(glRenderMode(GL_RENDER));
}

void point_cloud(int frame) {
    (void)frame;
    /* All but a corner of it is off the screen. */
    glPushMatrix();
    glTranslatef(-245.25F, -235, 0);
    glDisable(GL_LIGHTING);
    glDrawArrays(GL_POINTS, 0, 3 * size);
    glPopMatrix();
    show_number(size);
}

void instances(int frame) {
    (void)frame;
    glNewList(1, GL_COMPILE);
    glBegin(GL_POINTS);
    glVertex2f(0.25F, 0);
    glEnd();
    glEndList();
    glNewList(2, GL_COMPILE);
    for (int i = 0; i < size; i++) {
        GLfloat position[3];
        place_corner(i, 0, position);
        glPushMatrix();
        glTranslatef(position[0], position[1], position[2]);
        glCallList(1);
        glPopMatrix();
    }
    glEndList();
    glCallList(2);
}

static GLuint *live_textures, *live_lists;

void names_set_up(void) {
    live_textures = allocate(size, sizeof(GLuint));
    live_lists = allocate(size, sizeof(GLuint));
    glGenTextures(size, live_textures);
    for (int i = 0; i < size; i++) {
        glBindTexture(GL_TEXTURE_2D, live_textures[i]);
        live_lists[i] = glGenLists(2);
    }
}

/* Each round frees a low name and takes it again, and then needs a new one. */
void many_names(int frame) {
    enum { ROUNDS = 5000 };
    for (int round = 0; round < ROUNDS; round++) {
        const long old = round * 7919L % size;
        GLuint texture = 0;
        glDeleteTextures(1, &live_textures[old]);
        glGenTextures(1, &live_textures[old]);
        glGenTextures(1, &texture);
        glDeleteLists(live_lists[old], 2);
        live_lists[old] = glGenLists(2);
        glGenLists(1);
    }
    show_number(frame + 1);
}

/* Each window is animated for a while and stays open. Then another client has to get in. */
void many_windows(int frame) {
    enum { WINDOW_SIDE = 64, SWAPS = 12 };
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    EGLDisplay own_display = eglGetCurrentDisplay();
    EGLSurface own_surface = eglGetCurrentSurface(EGL_DRAW);
    EGLContext own_context = eglGetCurrentContext();
    Display *server = XOpenDisplay(NULL);
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, server, NULL);
    EGLConfig config = NULL;
    EGLint count = 0;
    if (!server || !eglInitialize(display, NULL, NULL) ||
        !eglChooseConfig(display, wanted, &config, 1, &count)) {
        fail("Cannot use the X server.");
    }
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL);
    for (int i = 0; i < size; i++) {
        const Window window = XCreateSimpleWindow(server, DefaultRootWindow(server), 0, 0,
                                                  WINDOW_SIDE, WINDOW_SIDE, 0, 0, 0);
        XMapWindow(server, window);
        EGLSurface surface = eglCreateWindowSurface(display, config, window, NULL);
        if (!eglMakeCurrent(display, surface, surface, context)) {
            fail("Cannot draw in a window.");
        }
        for (int swap = 0; swap < SWAPS; swap++) {
            glClear(GL_COLOR_BUFFER_BIT);
            eglSwapBuffers(display, surface);
        }
    }
    if (!XOpenDisplay(NULL)) {
        fail("The X server takes no more clients.");
    }
    eglMakeCurrent(own_display, own_surface, own_surface, own_context);
    show_number(frame + 1);
}
