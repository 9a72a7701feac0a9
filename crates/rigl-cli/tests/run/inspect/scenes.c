/* scenes NAME: small programs for the dump to record. Each ends one frame, then draws a second. */
#define GL_GLEXT_PROTOTYPES
#include "../../../../../examples/common/platform.h"

#include <EGL/egl.h>
#include <GL/gl.h>
#include <GL/glext.h>
#include <signal.h>
#include <string.h>

#define CALL(type, name) ((type)offscreen_function(#name))

enum { SIZE = 64, CELL = 16, FIRST = 3, VERTICES = 7, STATES = 96 };

/* A square, after three vertices that no draw uses. Those have every fault. */
static const GLfloat POSITIONS[VERTICES][2] = {{0}, {0}, {0}, {-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
static GLfloat weights[VERTICES][2];
static GLushort bones[VERTICES][2];

static void end_frame(void) {
    eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW));
}

static void select_bone(int bone) {
    glMatrixMode(GL_MATRIX_PALETTE_ARB);
    CALL(PFNGLCURRENTPALETTEMATRIXARBPROC, glCurrentPaletteMatrixARB)(bone);
}

/* Restores the clean rig, with bone 2 selected, and gives the next draw a cell and a name. */
static void start_case(const char *name) {
    static int cases;
    if (cases > 0) {
        glPopDebugGroup();
    }
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, name);
    glViewport(cases % 4 * CELL, cases / 4 * CELL, CELL, CELL);
    cases++;
    for (int i = FIRST; i < VERTICES; i++) {
        weights[i][0] = 0.25F, weights[i][1] = 0.75F;
        bones[i][0] = 0, bones[i][1] = i < 5 ? 1 : 2;
    }
    for (int bone = 0; bone < 3; bone++) {
        select_bone(bone);
        glLoadIdentity();
        glTranslatef(0, 0, 0.25F * (float)bone);
        glRotatef(90, 0, 0, 1);
        glScalef(0.5F, 0.5F, 0.5F);
    }
    CALL(PFNGLWEIGHTPOINTERARBPROC, glWeightPointerARB)(2, GL_FLOAT, 0, weights);
    glDisable(GL_NORMALIZE);
}

static void draw_square(void) {
    glDrawArrays(GL_QUADS, FIRST, 4);
}

static void set_up_rig(void) {
    bones[0][0] = 999, weights[0][0] = 5;
    glVertexPointer(2, GL_FLOAT, 0, POSITIONS);
    CALL(PFNGLMATRIXINDEXPOINTERARBPROC, glMatrixIndexPointerARB)(2, GL_UNSIGNED_SHORT, 0, bones);
    CALL(PFNGLVERTEXBLENDARBPROC, glVertexBlendARB)(2);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_WEIGHT_ARRAY_ARB);
    glEnableClientState(GL_MATRIX_INDEX_ARRAY_ARB);
    glEnable(GL_VERTEX_BLEND_ARB);
    glEnable(GL_MATRIX_PALETTE_ARB);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
}

static void plant_faults(void) {
    start_case("weights");
    weights[5][1] = weights[6][1] = 0.5F;
    draw_square();
    start_case("index");
    bones[6][1] = 256;
    glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_BYTE, (GLubyte[]){6, 3, 4, 4, 5, 6});
    start_case("never loaded");
    bones[4][1] = 7;
    draw_square();
    start_case("singular");
    glScalef(1, 0, 1);
    draw_square();
    start_case("mirrored");
    glScalef(-1, 1, 1);
    draw_square();
    start_case("transposed");
    glLoadMatrixf((GLfloat[]){1, 0, 0, 0.25F, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1});
    draw_square();
    start_case("stretched");
    glScalef(1.5F, 1, 1);
    draw_square();
    start_case("immediate");
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 3; i++) {
        CALL(PFNGLWEIGHTFVARBPROC, glWeightfvARB)(2, (GLfloat[]){0.5F, i == 1 ? 0.6F : 0.5F});
        glVertex2fv(POSITIONS[FIRST + i]);
    }
    glEnd();
    start_case("modelviews");
    glDisable(GL_MATRIX_PALETTE_ARB);
    draw_square();
    glEnable(GL_MATRIX_PALETTE_ARB);
}

static void draw_near_misses(void) {
    start_case("stretched and normalized");
    glScalef(1.5F, 1, 1);
    glEnable(GL_NORMALIZE);
    draw_square();
    start_case("rounded to bytes");
    static GLubyte bytes[VERTICES][2];
    memset(bytes, 127, sizeof bytes);
    CALL(PFNGLWEIGHTPOINTERARBPROC, glWeightPointerARB)(2, GL_UNSIGNED_BYTE, 0, bytes);
    draw_square();
    start_case("no weight");
    weights[4][0] = 1, weights[4][1] = 0, bones[4][1] = 0xffff;
    draw_square();
    start_case("identity");
    glLoadIdentity();
    draw_square();
    start_case("tiny");
    glScalef(1e-4F, 1e-4F, 1e-4F);
    draw_square();
}

static void rig(void) {
    set_up_rig();
    end_frame();
    start_case("clean");
    draw_square();
    plant_faults();
    draw_near_misses();
}

static void attach(GLuint program, GLenum stage, const char *source) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void programs(void) {
    const GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER,
           "#version 120\n"
           "// </script><script>document.title = 'markup'</script><!-- <img src=x>\n"
           "uniform mat4x3 skeleton[2];\n"
           "uniform float lift;\n"
           "void main() { gl_Position = gl_Vertex + vec4(skeleton[1] * gl_Vertex, lift); }\n");
    attach(program, GL_FRAGMENT_SHADER, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }\n");
    glLinkProgram(program);
    glRectf(0, 0, 1, 1);
    end_frame();

    glRectf(0, 0, 1, 1);
    for (int i = 0; i < 3; i++) {
        glEnable(GL_RED);
    }
    glUseProgram(program);
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, "<b>bold</b>\033[31m");
    glRectf(-1, -1, -0.5F, 0);
    glPopDebugGroup();
    glUseProgram(0);
    const char *text = "!!ARBfp1.0\nMOV result.color, program.env[2];\nEND\n";
    glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(text),
                       text);
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
    glRectf(0, 0, 0.5F, 0.5F);
    glDisable(GL_FRAGMENT_PROGRAM_ARB);
    glWindowPos2i(SIZE - 1, 0);
    glDrawPixels(1, 1, GL_RGB, GL_FLOAT, (GLfloat[]){0, 0, 1});
}

/* Each state has a vertex shader of its own. Nothing is flushed. */
static void killed(void) {
    glEnable(GL_LIGHTING);
    glEnable(GL_CULL_FACE);
    glCullFace(GL_FRONT_AND_BACK);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 0, 0);
    for (int state = 1; state <= STATES; state++) {
        for (int light = 0; light < 8; light++) {
            (state >> light & 1 ? glEnable : glDisable)(GL_LIGHT0 + light);
        }
        glRectf(0, 0, 1, 1);
    }
    raise(SIGKILL);
}

int main(int argc, char **argv) {
    offscreen_open(SIZE, SIZE);
    glClear(GL_COLOR_BUFFER_BIT);
    const char *name = argc == 2 ? argv[1] : "";
    if (strcmp(name, "rig") == 0) {
        rig();
    } else if (strcmp(name, "programs") == 0) {
        programs();
    } else if (strcmp(name, "killed") == 0) {
        killed();
    } else {
        fail("Usage: scenes rig|programs|killed");
    }
    end_frame();
}
