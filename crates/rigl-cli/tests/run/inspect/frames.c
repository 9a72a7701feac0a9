/* frames NAME: frames for the pixel history and the texture view. Each is the program's second. */
#define GL_GLEXT_PROTOTYPES
#include "../../../../../examples/common/platform.h"

#include <EGL/egl.h>
#include <GL/gl.h>
#include <GL/glext.h>
#include <string.h>

/* Draws are placed on a grid of cells, from the top left. */
enum { COLUMNS = 8, ROWS = 6, LARGE_CELL = 161, MANY = 300 };

static void end_frame(void) {
    eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW));
}

static void clear(GLubyte red, GLubyte green, GLubyte blue) {
    glClearColor((float)red / 255, (float)green / 255, (float)blue / 255, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void cover(void) {
    glRecti(0, 0, COLUMNS, ROWS);
}

/* The second adds green. The third is as red as the first, so over that alone it changes nothing.
 */
static void rectangles(void) {
    clear(0, 0, 51);
    glColor3ub(255, 0, 0);
    glRecti(0, 0, 4, 4);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glColor3ub(0, 102, 0);
    glRecti(2, 1, 7, 3);
    glDisable(GL_BLEND);
    glColor3ub(255, 0, 0);
    glRecti(3, 2, 6, 5);
}

/* The framebuffer is bound, and has a new texture of the window's size. */
static GLuint new_framebuffer(void) {
    GLuint texture = 0, framebuffer = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, COLUMNS, ROWS, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    return framebuffer;
}

/* All the other ways in which a pixel changes. */
static void mixed(void) {
    clear(10, 10, 10);
    glColor3ub(20, 20, 20);
    cover();
    clear(30, 30, 30);
    glWindowPos2i(0, ROWS - 1);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){40, 40, 40, 255});
    glColorMask(GL_TRUE, GL_FALSE, GL_FALSE, GL_FALSE);
    clear(50, 0, 0);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_TRUE);
    glColor4ub(0, 0, 0, 60);
    cover();
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    new_framebuffer();
    glColor3ub(70, 70, 70);
    cover();
}

static void bind(GLenum target, GLuint name) {
    glBindTexture(target, name);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
}

static void cover_with(GLenum target) {
    glEnable(target);
    cover();
    glDisable(target);
}

static void draw_with_a_shader(void) {
    const char *sources[] = {
        "void main() { gl_Position = vec4(gl_Vertex.xy / 4.0, 0.5, 2.0); }",
        "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0.0)); }"};
    const GLuint program = glCreateProgram();
    for (int i = 0; i < 2; i++) {
        const GLuint shader = glCreateShader(i == 0 ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    glUniform1i(glGetUniformLocation(program, "image"), 3);
    glActiveTexture(GL_TEXTURE3);
    glBindTexture(GL_TEXTURE_2D, 11);
    cover();
}

static void draw_other_formats(void) {
    bind(GL_TEXTURE_2D, 13);
    glTexImage2D(GL_TEXTURE_2D, 0, 2, 1, 1, 0, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, "\x11\x22");
    cover_with(GL_TEXTURE_2D);
    bind(GL_TEXTURE_2D, 14);
    const GLubyte green_block[8] = {0xe0, 0x07};
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, 8,
                           green_block);
    cover_with(GL_TEXTURE_2D);
    bind(GL_TEXTURE_2D, 15);
    ((PFNGLCOLORTABLEEXTPROC)offscreen_function("glColorTableEXT"))(
        GL_TEXTURE_2D, GL_RGB8, 2, GL_RGB, GL_UNSIGNED_BYTE, "\1\2\3\4\5\6");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX8_EXT, 1, 1, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE,
                 "\1");
    cover_with(GL_TEXTURE_2D);
    bind(GL_TEXTURE_2D, 16);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT,
                 (GLfloat[]){0.2F});
    cover_with(GL_TEXTURE_2D);
    bind(GL_TEXTURE_CUBE_MAP, 17);
    for (GLubyte face = 0; face < 6; face++) {
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_INTENSITY8, 1, 1, 0, GL_RED,
                     GL_UNSIGNED_BYTE, &face);
    }
    cover_with(GL_TEXTURE_CUBE_MAP);
    bind(GL_TEXTURE_3D, 18);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_ALPHA8, 1, 2, 3, 0, GL_ALPHA, GL_UNSIGNED_BYTE,
                 "\1\2\3\4\5\6");
    cover_with(GL_TEXTURE_3D);
}

static void textures(void) {
    const GLubyte texels[4][4] = {{255, 0, 0, 255}, {0, 255, 0, 0}, {0, 0, 255, 128}, {9, 8, 7, 6}};
    bind(GL_TEXTURE_2D, 11);
    glObjectLabel(GL_TEXTURE, 11, -1, "<i>label</i>");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    cover_with(GL_TEXTURE_2D);
    cover_with(GL_TEXTURE_2D);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, texels[3]);
    cover_with(GL_TEXTURE_2D);
    /* The initial filter needs mipmaps. */
    glBindTexture(GL_TEXTURE_2D, 12);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    cover_with(GL_TEXTURE_2D);
    draw_other_formats();

    new_framebuffer();
    glColor3ub(1, 2, 3);
    cover();
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    cover_with(GL_TEXTURE_2D);
    draw_with_a_shader();
}

/* The texture is far wider than high. */
static void many(void) {
    bind(GL_TEXTURE_1D, 1);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB8, 256, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    glEnable(GL_TEXTURE_1D);
    for (int i = 0; i < MANY; i++) {
        glRecti(0, 0, 1, 1);
    }
}

int main(int argc, char **argv) {
    const char *name = argc == 2 ? argv[1] : "";
    const int cell = strcmp(name, "large") == 0 ? LARGE_CELL : 1;
    offscreen_open(COLUMNS * cell, ROWS * cell);
    glMatrixMode(GL_PROJECTION);
    glOrtho(0, COLUMNS, ROWS, 0, -1, 1);
    end_frame();
    if (strcmp(name, "rectangles") == 0 || strcmp(name, "large") == 0) {
        rectangles();
    } else if (strcmp(name, "mixed") == 0) {
        mixed();
    } else if (strcmp(name, "textures") == 0) {
        textures();
    } else if (strcmp(name, "many") == 0) {
        many();
    } else {
        fail("Usage: frames rectangles|large|mixed|textures|many");
    }
    end_frame();
    return glGetError() == GL_NO_ERROR ? 0 : 1;
}
