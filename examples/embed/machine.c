#include "machine.h"

#include <string.h>

static const uint32_t RAM_BASE = 0x40000000;

/* The range in the host's memory, or NULL if any of it is not mapped. */
static uint8_t *mapped(Machine *machine, uint64_t address, size_t length) {
    const uint64_t offset = address - RAM_BASE;
    return offset <= RAM_BYTES && length <= RAM_BYTES - offset ? machine->ram + offset : NULL;
}

static bool read_guest(void *machine, uint64_t address, void *bytes, size_t length) {
    const uint8_t *range = mapped(machine, address, length);
    return range && memcpy(bytes, range, length);
}

static bool write_guest(void *machine, uint64_t address, const void *bytes, size_t length) {
    uint8_t *range = mapped(machine, address, length);
    return range && memcpy(range, bytes, length);
}

static const void *borrow_guest(void *machine, uint64_t address, size_t length) {
    return mapped(machine, address, length);
}

/* The game draws one frame, so nothing has to be released. */
static uint64_t allocate_in_guest(void *user, size_t length) {
    Machine *machine = user;
    const uint64_t address = RAM_BASE + machine->used;
    if (!mapped(machine, address, length)) {
        return 0;
    }
    machine->used += (length + 7) / 8 * 8;
    return address;
}

RiglMemory machine_memory(Machine *machine) {
    return (RiglMemory){
        .user = machine,
        .pointer_bytes = 4,
        .is_big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__,
        .read = read_guest,
        .write = write_guest,
        .borrow = borrow_guest,
        .allocate = allocate_in_guest,
    };
}

uint32_t machine_load(Machine *machine, const void *data, size_t size) {
    const uint64_t address = allocate_in_guest(machine, size);
    if (!write_guest(machine, address, data, size)) {
        fail("the guest's memory is full");
    }
    return (uint32_t)address;
}

/* A real emulator looks each name up once, when it links the guest. */
uint32_t machine_call(Machine *machine, const char *name, const uint32_t *words, size_t count) {
    const RiglEntryPoint *entry = rigl_entry_point_find(name);
    uint32_t result = 0;
    if (!entry ||
        rigl_call_32(machine->context, entry, words, count, &result, NULL) != RIGL_RESULT_OK) {
        fail(rigl_last_error());
    }
    return result;
}
