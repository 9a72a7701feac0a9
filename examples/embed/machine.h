/* An emulated machine with 32-bit memory, whose program reaches GL by name. */
#ifndef MACHINE_H
#define MACHINE_H

#include <rigl.h>

enum { SCREEN_WIDTH = 320, SCREEN_HEIGHT = 240, RAM_BYTES = 1 << 20 };

typedef struct {
    RiglContext *context;
    uint8_t ram[RAM_BYTES];
    size_t used;
} Machine;

/* The callbacks through which rigl reaches the machine's memory. */
RiglMemory machine_memory(Machine *machine);

/* Puts some of the guest's data in its memory, and gives the address. */
uint32_t machine_load(Machine *machine, const void *data, size_t size);

uint32_t machine_call(Machine *machine, const char *name, const uint32_t *words, size_t count);

/* CALL(machine, "glClear", mask) passes each argument as a 32-bit word. */
#define CALL(machine, name, ...)                                                                   \
    machine_call(machine, name, (const uint32_t[]){__VA_ARGS__},                                   \
                 sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

/* The guest's program, in two halves. */
void game_set_up(Machine *machine);
void game_draw(Machine *machine);

_Noreturn void fail(const char *message);

#endif
