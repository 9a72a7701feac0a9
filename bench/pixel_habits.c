/* Habits of programs that move many pixels. See docs/habits.md. */
#include "workloads.h"

#include <stdlib.h>

enum { VIDEO_WIDTH = 1920, VIDEO_HEIGHT = 1080, TEXTURE_SIDE = 1024, SLICE_SIDE = 512 };

/* Enough for a frame of video in any format. */
static GLubyte pixels[VIDEO_WIDTH * VIDEO_HEIGHT * 4];

void noise_set_up(void) {
    unsigned state = 1;
    for (size_t i = 0; i < sizeof pixels; i++) {
        state = state * 1664525 + 1013904223;
        pixels[i] = (GLubyte)(state >> 24);
    }
}

/* A picture that every S3TC encoder keeps to within a few levels. */
void gradient_set_up(void) {
    for (int i = 0; i < TEXTURE_SIDE * TEXTURE_SIDE * 4; i++) {
        const int x = i / 4 % TEXTURE_SIDE, y = i / 4 / TEXTURE_SIDE;
        pixels[i] = (GLubyte)(x / 8 + y * (i % 4) / 32 + i / 4 * 7 % 3);
    }
}

static void bind_texture(GLenum target, GLuint name) {
    glBindTexture(target, name);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(target);
}

/* Each of its pixels shows the middle of a texel, so that all drivers pick the same one. */
static void draw_textured_square(int number, int width, int height) {
    enum { SQUARE = 16 };
    static const int CORNERS[4][2] = {{0, 0}, {SQUARE, 0}, {SQUARE, SQUARE}, {0, SQUARE}};
    glBegin(GL_QUADS);
    for (int i = 0; i < 4; i++) {
        const int x = CORNERS[i][0], y = CORNERS[i][1];
        glTexCoord3f((float)x / (float)width, (float)y / (float)height, 0);
        glVertex2i(number % 16 * SQUARE + x, number / 16 % 16 * SQUARE + y);
    }
    glEnd();
}

static void play_video(int frame, GLint internal_format, GLenum format, GLenum type) {
    if (frame == 0) {
        bind_texture(GL_TEXTURE_2D, 1);
        glTexImage2D(GL_TEXTURE_2D, 0, internal_format, VIDEO_WIDTH, VIDEO_HEIGHT, 0, format, type,
                     NULL);
    }
    for (int i = 0; i < size; i++) {
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, VIDEO_WIDTH, VIDEO_HEIGHT, format, type, pixels);
        draw_textured_square(i, VIDEO_WIDTH, VIDEO_HEIGHT);
        glFinish();
    }
}

void video_565(int frame) {
    play_video(frame, GL_RGB, GL_RGB, GL_UNSIGNED_SHORT_5_6_5);
}

void video_1555(int frame) {
    play_video(frame, GL_RGB5_A1, GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV);
}

void video_8888(int frame) {
    play_video(frame, GL_RGBA, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8);
}

void video_grey_16(int frame) {
    play_video(frame, GL_LUMINANCE16, GL_LUMINANCE, GL_UNSIGNED_SHORT);
}

void draw_pixels_565(int frame) {
    (void)frame;
    for (int i = 0; i < size; i++) {
        glWindowPos2i(0, 0);
        glDrawPixels(256, 256, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, pixels);
    }
}

void bitmap_text(int frame) {
    enum { WIDTH = 8, HEIGHT = 13, COLUMNS = 28, ROWS = 19, GLYPHS = 96 };
    (void)frame;
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    for (int i = 0; i < size; i++) {
        if (i % COLUMNS == 0) {
            glWindowPos2i(0, i / COLUMNS % ROWS * HEIGHT);
            glColor3ub((GLubyte)i, 200, 255);
        }
        glBitmap(WIDTH, HEIGHT, 0, 0, WIDTH + 1, 0, &pixels[(size_t)(i % GLYPHS) * HEIGHT]);
    }
}

/* Loads all textures before it draws any, and then deletes them. */
static void visit_level(void (*load)(void)) {
    for (int i = 0; i < size; i++) {
        bind_texture(GL_TEXTURE_2D, 1 + i);
        load();
    }
    for (int i = 0; i < size; i++) {
        glBindTexture(GL_TEXTURE_2D, 1 + i);
        draw_textured_square(i, TEXTURE_SIDE, TEXTURE_SIDE);
    }
    for (GLuint name = 1; name <= (GLuint)size; name++) {
        glDeleteTextures(1, &name);
    }
}

static void load_as(GLint internal_format) {
    glTexImage2D(GL_TEXTURE_2D, 0, internal_format, TEXTURE_SIDE, TEXTURE_SIDE, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, pixels);
}

static void load_rgba(void) {
    load_as(GL_RGBA);
}

static void load_blocks(void) {
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, TEXTURE_SIDE,
                           TEXTURE_SIDE, 0, TEXTURE_SIDE * TEXTURE_SIDE / 2, pixels);
}

static void compress_for_cache(void) {
    static GLubyte blocks[TEXTURE_SIDE * TEXTURE_SIDE / 2];
    load_as(GL_COMPRESSED_RGB_S3TC_DXT1_EXT);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, blocks);
}

void rgba_level(int frame) {
    (void)frame;
    visit_level(load_rgba);
}

void s3tc_level(int frame) {
    (void)frame;
    visit_level(load_blocks);
}

void s3tc_cache(int frame) {
    (void)frame;
    visit_level(compress_for_cache);
}

void volume(int frame) {
    (void)frame;
    bind_texture(GL_TEXTURE_3D, 1);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_LUMINANCE16, SLICE_SIDE, SLICE_SIDE, size, 0, GL_LUMINANCE,
                 GL_UNSIGNED_SHORT, NULL);
    for (int slice = 0; slice < size; slice++) {
        glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, slice, SLICE_SIDE, SLICE_SIDE, 1, GL_LUMINANCE,
                        GL_UNSIGNED_SHORT, pixels);
    }
    draw_textured_square(0, SLICE_SIDE, SLICE_SIDE);
}

void resized_target(int frame) {
    enum { TARGET_SIDE = 2048 };
    GLuint framebuffer = 0, renderbuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    for (int i = 0; i < size; i++) {
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, TARGET_SIDE + i, TARGET_SIDE);
        glClear(GL_COLOR_BUFFER_BIT);
        glRecti(0, 0, 8, 8);
    }
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteRenderbuffers(1, &renderbuffer);
    glRecti(0, 0, 8, 8 + frame);
}
