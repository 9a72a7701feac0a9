/* The workloads that draw textured quads. */
#include "workloads.h"

enum { TEXTURES = 8, TEXTURE_SIZE = 16 };

static const GLfloat CORNERS[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};

void textures_set_up(void) {
    for (int texture = 1; texture <= TEXTURES; texture++) {
        GLubyte texels[TEXTURE_SIZE * TEXTURE_SIZE][4];
        for (int i = 0; i < TEXTURE_SIZE * TEXTURE_SIZE; i++) {
            texels[i][0] = (GLubyte)(30 * texture);
            texels[i][1] = (GLubyte)i;
            texels[i][2] = (GLubyte)(16 * (i % TEXTURE_SIZE));
            texels[i][3] = i < TEXTURE_SIZE * TEXTURE_SIZE / 2 ? 80 : 200;
        }
        glBindTexture(GL_TEXTURE_2D, texture);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, TEXTURE_SIZE, TEXTURE_SIZE, 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, texels);
    }
    glEnable(GL_TEXTURE_2D);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glAlphaFunc(GL_GREATER, 0.5F);
}

static void set_enabled(GLenum capability, bool on) {
    (on ? glEnable : glDisable)(capability);
}

static void draw_quad(int x, int y, float size) {
    glBegin(GL_QUADS);
    for (int corner = 0; corner < 4; corner++) {
        glTexCoord2fv(CORNERS[corner]);
        glVertex2f((float)x + size * CORNERS[corner][0], (float)y + size * CORNERS[corner][1]);
    }
    glEnd();
}

/* 20,000 Begin/End quads, a colour for each. */
void immediate_draw(int frame) {
    (void)frame;
    for (int i = 0; i < 20000; i++) {
        glColor3ub((GLubyte)i, (GLubyte)(i / 80), 255);
        draw_quad(2 * (i % 127), i / 80, 2);
    }
}

/* 3,000 client-array draws that cycle through the textures and toggle blending and the alpha test.
 */
void churn_draw(int frame) {
    (void)frame;
    GLfloat positions[4][2] = {{0}};
    glVertexPointer(2, GL_FLOAT, 0, positions);
    glTexCoordPointer(2, GL_FLOAT, 0, CORNERS);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    for (int i = 0; i < 3000; i++) {
        const int column = i % 60, row = i / 60;
        for (int corner = 0; corner < 4; corner++) {
            positions[corner][0] = 4 * ((float)column + CORNERS[corner][0]);
            positions[corner][1] = 4 * ((float)row + CORNERS[corner][1]);
        }
        glBindTexture(GL_TEXTURE_2D, 1 + i % TEXTURES);
        set_enabled(GL_BLEND, i % 2);
        set_enabled(GL_ALPHA_TEST, i % 3 == 0);
        glDrawArrays(GL_TRIANGLE_FAN, 0, 4);
    }
}

/* Four states that no earlier frame had. Each differs from the others in both stages. */
void stutter_draw(int frame) {
    const GLint modes[] = {GL_MODULATE, GL_DECAL, GL_BLEND, GL_ADD};
    const GLint fogs[] = {GL_LINEAR, GL_EXP, GL_EXP2};
    const GLenum tests[] = {GL_GREATER, GL_GEQUAL, GL_NOTEQUAL, GL_LESS, GL_LEQUAL};
    glEnable(GL_LIGHTING);
    glEnable(GL_FOG);
    glEnable(GL_ALPHA_TEST);
    for (int i = 0; i < 4; i++) {
        const int state = 4 * frame + i;
        for (int light = 0; light < 6; light++) {
            set_enabled(GL_LIGHT0 + light, (state + 1) >> light & 1);
        }
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, modes[state % 4]);
        glFogi(GL_FOG_MODE, fogs[state % 3]);
        glAlphaFunc(tests[state % 5], state % 5 < 3 ? 0.1F : 0.9F);
        draw_quad(64 * i, 96, 64);
    }
}
