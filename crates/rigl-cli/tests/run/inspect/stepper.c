/* stepper TITLE: for each line that it reads, shows a frame in a window and prints its number.
 * Frame N has N draws. */
#include "../../../../../examples/common/platform.h"

#include <GL/gl.h>
#include <stdio.h>

int main(int argc, char **argv) {
    int width = 8, height = 8;
    window_open(argv[argc - 1], width, height);
    for (int frame = 1; getchar() != EOF; frame++) {
        for (int draw = 0; draw < frame; draw++) {
            glColor3ub((GLubyte)frame, (GLubyte)draw, 0);
            glRecti(-1, -1, 1, 1);
        }
        window_next_frame(&width, &height);
        printf("%d\n", frame);
        fflush(stdout);
    }
}
