/* The guest's program: a tentacle with fixed-point palette skinning and an ETC1 texture. */
#include "machine.h"

#include <GLES/gl.h>
#include <GLES/glext.h>
#include <math.h>

enum { BONES = 6, RINGS = 37, SIDES = 17, INDICES = 6 * (RINGS - 1) * (SIDES - 1) };

static const double BONE_LENGTH = 0.5;
static const double DEGREES_AT_EACH_JOINT = -28;
static const double TURN = 6.283185307179586;

typedef struct {
    uint32_t position[3], normal[3], tex_coord[2], weights[2];
    uint8_t bones[4];
} Vertex;

static uint32_t fixed(double value) {
    return (uint32_t)lround(value * 65536);
}

/* A straight cone along y. Each vertex blends the two bones whose middles are nearest. */
static Vertex vertex(int ring, int side) {
    const double along = ring / (RINGS - 1.0), around = side / (SIDES - 1.0);
    const double radius = 0.34 * (1 - along * along), x = cos(around * TURN),
                 z = sin(around * TURN);
    const double place = fmin(fmax(along * BONES - 0.5, 0), BONES - 1);
    const uint8_t first = (uint8_t)fmin(place, BONES - 2);
    return (Vertex){
        {fixed(radius * x), fixed(along * BONES * BONE_LENGTH), fixed(radius * z)},
        {fixed(x), 0, fixed(z)},
        {fixed(3 * around), fixed(5 * along)},
        {fixed(1 - (place - first)), fixed(place - first)},
        {first, (uint8_t)(first + 1), 0, 0},
    };
}

static void set_up_arrays(Machine *machine) {
    Vertex vertices[RINGS * SIDES];
    for (int i = 0; i < RINGS * SIDES; i++) {
        vertices[i] = vertex(i / SIDES, i % SIDES);
    }
    const uint32_t start = machine_load(machine, vertices, sizeof vertices),
                   stride = sizeof(Vertex);
    CALL(machine, "glVertexPointer", 3, GL_FIXED, stride, start);
    CALL(machine, "glNormalPointer", GL_FIXED, stride, start + offsetof(Vertex, normal));
    CALL(machine, "glTexCoordPointer", 2, GL_FIXED, stride, start + offsetof(Vertex, tex_coord));
    CALL(machine, "glWeightPointerOES", 2, GL_FIXED, stride, start + offsetof(Vertex, weights));
    CALL(machine, "glMatrixIndexPointerOES", 2, GL_UNSIGNED_BYTE, stride,
         start + offsetof(Vertex, bones));
    const uint32_t arrays[] = {GL_VERTEX_ARRAY, GL_NORMAL_ARRAY, GL_TEXTURE_COORD_ARRAY,
                               GL_WEIGHT_ARRAY_OES, GL_MATRIX_INDEX_ARRAY_OES};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        CALL(machine, "glEnableClientState", arrays[i]);
    }
}

static void set_up_looks(Machine *machine) {
    /* Orange and teal blocks. Each has red, green and blue from 0 to 15 for its two halves. */
    const uint8_t blocks[4][8] = {
        {0xFF, 0x88, 0x22}, {0x11, 0xAA, 0xBB}, {0x11, 0xAA, 0xBB}, {0xFF, 0x88, 0x22}};
    const uint32_t direction[] = {fixed(-0.4), fixed(0.6), fixed(1), 0};
    const uint32_t white[] = {fixed(1), fixed(1), fixed(1), fixed(1)};
    CALL(machine, "glCompressedTexImage2D", GL_TEXTURE_2D, 0, GL_ETC1_RGB8_OES, 8, 8, 0,
         sizeof blocks, machine_load(machine, blocks, sizeof blocks));
    CALL(machine, "glTexParameterx", GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    CALL(machine, "glTexParameterx", GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    CALL(machine, "glLightxv", GL_LIGHT0, GL_POSITION,
         machine_load(machine, direction, sizeof direction));
    CALL(machine, "glMaterialxv", GL_FRONT_AND_BACK, GL_AMBIENT_AND_DIFFUSE,
         machine_load(machine, white, sizeof white));
    const uint32_t capabilities[] = {GL_TEXTURE_2D, GL_LIGHTING,   GL_LIGHT0,
                                     GL_NORMALIZE,  GL_DEPTH_TEST, GL_MATRIX_PALETTE_OES};
    for (size_t i = 0; i < sizeof capabilities / sizeof *capabilities; i++) {
        CALL(machine, "glEnable", capabilities[i]);
    }
    CALL(machine, "glMatrixMode", GL_PROJECTION);
    CALL(machine, "glOrthox", fixed(-1.6), fixed(1.6), fixed(-1.2), fixed(1.2), fixed(-2),
         fixed(2));
    CALL(machine, "glMatrixMode", GL_MODELVIEW);
}

/* Each bone turns about its joint, and carries those after it along. */
static void pose(Machine *machine) {
    CALL(machine, "glTranslatex", fixed(-1), fixed(-1), 0);
    for (uint32_t bone = 0; bone < BONES; bone++) {
        if (bone > 0) {
            CALL(machine, "glTranslatex", 0, fixed(bone * BONE_LENGTH), 0);
            CALL(machine, "glRotatex", fixed(DEGREES_AT_EACH_JOINT), 0, 0, fixed(1));
            CALL(machine, "glTranslatex", 0, fixed(bone * -BONE_LENGTH), 0);
        }
        CALL(machine, "glCurrentPaletteMatrixOES", bone);
        machine_call(machine, "glLoadPaletteFromModelViewMatrixOES", NULL, 0);
    }
}

void game_set_up(Machine *machine) {
    set_up_arrays(machine);
    set_up_looks(machine);
    pose(machine);
    CALL(machine, "glClearColorx", 0, 0, fixed(0.2), fixed(1));
    CALL(machine, "glClear", GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void game_draw(Machine *machine) {
    const int steps[] = {0, SIDES, 1, 1, SIDES, SIDES + 1};
    uint16_t indices[INDICES];
    for (int i = 0; i < INDICES; i++) {
        const int quad = i / 6;
        indices[i] = (uint16_t)(quad / (SIDES - 1) * SIDES + quad % (SIDES - 1) + steps[i % 6]);
    }
    CALL(machine, "glDrawElements", GL_TRIANGLES, INDICES, GL_UNSIGNED_SHORT,
         machine_load(machine, indices, sizeof indices));
    if (machine_call(machine, "glGetError", NULL, 0) != GL_NO_ERROR) {
        fail("the guest has raised a GL error");
    }
}
