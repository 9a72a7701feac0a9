/* A small emulator on rigl's C API. A 32-bit guest draws offscreen with OpenGL ES 1.1 by calling
 * commands by name, and moves to a new context in the middle of its frame through a save state.
 *
 *     cc *.c $(pkg-config --cflags --libs rigl libpng) -lm -o embed
 *     ./embed OUT.png
 */
#include "machine.h"

#include <GLES/gl.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

void fail(const char *message) {
    fprintf(stderr, "embed: %s\n", message);
    exit(EXIT_FAILURE);
}

static void require(bool success) {
    if (!success) {
        fail(rigl_last_error());
    }
}

static void print_message(void *file, bool is_error, const char *message) {
    fprintf(file, "rigl: %s: %s\n", is_error ? "error" : "warning", message);
}

static RiglContext *open_context(const RiglDevice *device, Machine *machine) {
    const RiglMemory memory = machine_memory(machine);
    RiglSurface *screen = rigl_surface_create_offscreen(device, NULL, SCREEN_WIDTH, SCREEN_HEIGHT);
    require(screen);
    RiglContext *context = rigl_context_create(device, RIGL_API_GLES1, NULL, &memory);
    require(context && rigl_context_set_surface(context, screen) == RIGL_RESULT_OK);
    /* The context keeps it alive. */
    rigl_surface_destroy(screen);
    return context;
}

static void move_to_new_context(const RiglDevice *device, Machine *machine) {
    RiglBytes state;
    require(rigl_save_state(&machine->context, 1, &state) == RIGL_RESULT_OK);
    rigl_context_destroy(machine->context);
    machine->context = open_context(device, machine);
    require(rigl_restore_state(&machine->context, 1, state.data, state.size) == RIGL_RESULT_OK);
    rigl_bytes_free(state);
}

static void write_picture(const RiglContext *context, const char *path) {
    RiglPicture picture;
    require(rigl_context_read_picture(context, &picture) == RIGL_RESULT_OK);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = picture.width,
                       .height = picture.height,
                       .format = PNG_FORMAT_RGBA};
    if (!png_image_write_to_file(&image, path, 0, picture.rgba.data, 0, NULL)) {
        fail(image.message);
    }
    rigl_bytes_free(picture.rgba);
}

/* The host can also call GL through ordinary function pointers. */
static const GLubyte *renderer(const RiglContext *context) {
    typedef const GLubyte *(*GetString)(GLenum);
    const GetString get_string = (GetString)rigl_get_proc_address("glGetString");
    require(get_string && rigl_make_current(context) == RIGL_RESULT_OK);
    return get_string(GL_RENDERER);
}

int main(int count, char **arguments) {
    static Machine machine;
    const char *path = count > 1 ? arguments[1] : "embed.png";
    rigl_set_log(print_message, stderr);
    RiglOptions *options = rigl_options_create(true);
    require(options && rigl_options_set(options, "scale", "2") == RIGL_RESULT_OK);
    RiglDevice *device = rigl_device_create(options);
    require(device);
    rigl_options_destroy(options);

    machine.context = open_context(device, &machine);
    game_set_up(&machine);
    move_to_new_context(device, &machine);
    game_draw(&machine);
    write_picture(machine.context, path);
    printf("wrote %s, drawn by %s\n", path, renderer(machine.context));

    rigl_context_destroy(machine.context);
    rigl_device_destroy(device);
    return EXIT_SUCCESS;
}
