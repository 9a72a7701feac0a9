/* Stands in for libvulkan.so.1, and loses the device or its swapchains when it is told to. */
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>

enum { ERROR_DEVICE_LOST = -4 };

typedef void (*Function)(void);
typedef Function (*Lookup)(void *handle, const char *name);
typedef int (*Submit)(void *queue, uint32_t count, const void *batches, uint64_t fence);
typedef int (*Present)(void *queue, const void *info);

static Lookup of_instance, of_device;
static Submit submit;
static Present present;
static atomic_int is_lost, present_error, presents;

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

/* From now on each present fails with this result. */
void fail_presents(int error) {
    present_error = error;
}

int count_presents(void) {
    return presents;
}

static int present_unless_failing(void *queue, const void *info) {
    presents++;
    return present_error ? present_error : present(queue, info);
}

static Function find_for_device(void *device, const char *name) {
    if (strcmp(name, "vkQueuePresentKHR") == 0) {
        present = (Present)of_device(device, name);
        return (Function)present_unless_failing;
    }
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
