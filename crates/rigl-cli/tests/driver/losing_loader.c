/* Stands in for libvulkan.so.1, and loses the device when it is told to. */
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>

enum { ERROR_DEVICE_LOST = -4 };

typedef void (*Function)(void);
typedef Function (*Lookup)(void *handle, const char *name);
typedef int (*Submit)(void *queue, uint32_t count, const void *batches, uint64_t fence);

static Lookup of_instance, of_device;
static Submit submit;
static atomic_int is_lost;

/* This has to come first. It takes the path of the real loader. */
void wrap_loader(const char *path) {
    of_instance = __extension__(Lookup) dlsym(dlopen(path, RTLD_NOW), "vkGetInstanceProcAddr");
}

void lose_device(void) {
    is_lost = 1;
}

static int submit_unless_lost(void *queue, uint32_t count, const void *batches, uint64_t fence) {
    return is_lost ? ERROR_DEVICE_LOST : submit(queue, count, batches, fence);
}

static Function find_for_device(void *device, const char *name) {
    if (strcmp(name, "vkQueueSubmit") != 0) {
        return of_device(device, name);
    }
    submit = (Submit)of_device(device, name);
    return (Function)submit_unless_lost;
}

Function vkGetInstanceProcAddr(void *instance, const char *name) {
    if (strcmp(name, "vkGetDeviceProcAddr") != 0) {
        return of_instance(instance, name);
    }
    of_device = (Lookup)of_instance(instance, name);
    return (Function)find_for_device;
}
