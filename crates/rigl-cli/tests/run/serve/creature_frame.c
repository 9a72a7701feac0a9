/* Draws one frame of the creature in a window, and writes its pixels to standard output. */
#include "../../../../../examples/common/platform.h"
#include "../../../../../examples/creature/creature.h"

#include <GL/gl.h>
#include <stdio.h>

enum { WIDTH = 640, HEIGHT = 480 };

int main(void) {
    static GLubyte pixels[HEIGHT * WIDTH * 3];
    window_open("Creature", WIDTH, HEIGHT);
    creature_create(window_function);
    creature_draw(WIDTH, HEIGHT, 0.6F);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    const bool is_written = fwrite(pixels, sizeof pixels, 1, stdout) == 1;
    return is_written && glGetError() == GL_NO_ERROR ? 0 : 1;
}
