/* Workloads with the program's own shaders, whose values change for each draw. */
#define _POSIX_C_SOURCE 200809L // NOLINT: the name is POSIX's.
#include "workloads.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { PROGRAMS = 16, DRAWS = 3000 };

static struct {
    GLuint name;
    GLint place, tint;
} programs[PROGRAMS];

static void attach(GLuint program, GLenum stage, const char *source) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

/* No two have the same fragment shader. */
void glsl_set_up(void) {
    world_buffers_set_up();
    for (int i = 0; i < PROGRAMS; i++) {
        char fragment[256];
        (void)snprintf(
            fragment, sizeof fragment,
            "uniform sampler2D image; uniform vec4 tint; varying vec2 at;"
            "void main() { gl_FragColor = tint * pow(texture2D(image, at), vec4(1.%02d)); }",
            i + 1);
        const GLuint program = glCreateProgram();
        attach(program, GL_VERTEX_SHADER,
               "uniform mat4 place; varying vec2 at;"
               "void main() { gl_Position = place * gl_Vertex; at = gl_MultiTexCoord0.xy; }");
        attach(program, GL_FRAGMENT_SHADER, fragment);
        glLinkProgram(program);
        programs[i].name = program;
        programs[i].place = glGetUniformLocation(program, "place");
        programs[i].tint = glGetUniformLocation(program, "tint");
    }
}

static void draw_with_program(int program, int number) {
    const float up = (float)(number % 120) / 64 - 1;
    const GLfloat place[16] = {1.0F / 128, 0, 0, 0, 0, 1.0F / 128, 0, 0, 0, 0, 1, 0, -1, up, 0, 1};
    glUniformMatrix4fv(programs[program].place, 1, GL_FALSE, place);
    glUniform4f(programs[program].tint, 1, (float)number / DRAWS, 1, 1);
    bind_world_texture(number / 4);
    glDrawElements(GL_TRIANGLES, number % 2 ? 600 : 60, GL_UNSIGNED_INT, NULL);
}

/* 3,000 draws from buffers, with two uniforms for each and another program for every 25. */
void glsl_draw(int frame) {
    (void)frame;
    for (int i = 0; i < DRAWS; i++) {
        const int program = i / 25 % PROGRAMS;
        if (i % 25 == 0) {
            glUseProgram(programs[program].name);
        }
        draw_with_program(program, i);
    }
}

/* The rest of a level takes a second to load. */
void first_use_set_up(void) {
    glsl_set_up();
    glFinish();
    nanosleep(&(struct timespec){.tv_sec = 1}, NULL);
}

/* Each frame draws with a program that was linked then, and has not been used. */
void first_use_draw(int frame) {
    glUseProgram(programs[frame % PROGRAMS].name);
    draw_with_program(frame % PROGRAMS, 1);
}

static void load_assembly(GLenum target, const char *text) {
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(text), text);
    glEnable(target);
}

void arb_set_up(void) {
    world_buffers_set_up();
    load_assembly(
        GL_VERTEX_PROGRAM_ARB,
        "!!ARBvp1.0 OPTION ARB_position_invariant;"
        "MAD result.texcoord[0], vertex.texcoord[0], program.env[0], program.env[7]; END");
    load_assembly(GL_FRAGMENT_PROGRAM_ARB,
                  "!!ARBfp1.0 TEMP texel; TEX texel, fragment.texcoord[0], texture[0], 2D;"
                  "MUL result.color, texel, program.env[0]; END");
}

/* 3,000 draws from buffers, with nine parameters, a texture and new pointers for each. */
void arb_draw(int frame) {
    (void)frame;
    for (int i = 0; i < DRAWS; i++) {
        const float part = (float)i / DRAWS;
        for (int parameter = 0; parameter < 8; parameter++) {
            glProgramEnvParameter4fARB(GL_VERTEX_PROGRAM_ARB, parameter,
                                       parameter ? part / 4 : 0.5F, 0.5F, 0, 0.5F);
        }
        glProgramEnvParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 0, 1, part, 1, 1);
        bind_world_texture(i);
        point_at_world_vertex(15 * i);
        glDrawElements(GL_TRIANGLES, i % 2 ? 600 : 60, GL_UNSIGNED_INT, NULL);
    }
}
