/* One table, in Markdown, of how a Vulkan device does, with what it takes to tell machines apart. */
#include "apps/bench/bench.h"
#include "compute/vulkan/device.h"
#include "engine/mesh/mesh.h"

#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>

enum { MOST_TIMES = 512, NAME_BYTES = 48 };

static const struct {
    const char *what, *ours, *beside, *theirs;
} comparisons[] = {
    {"on the device", "vulkan", "`store-only`", "store-only"},
    {"by its own clock", "vulkan-by-timestamps", "stores in the best order", "store-only-best-order-by-timestamps"},
    {"with set-up", "vulkan-with-set-up", "the CPU", "cpu-with-set-up"},
    {"read back", "vulkan-read-back", "the CPU", "cpu"},
    {"triangles", "batten: triangles", "tessellation shaders", "tessellation shaders: triangles"},
    {"whole frame", "batten: frame", "tessellation shaders", "tessellation shaders: frame"}};

static struct timed {
    char name[NAME_BYTES], contender[NAME_BYTES];
    double seconds;
} times[MOST_TIMES];
static size_t time_count;

void note_for_table(const char *name, const char *contender, double seconds) {
    if (time_count == MOST_TIMES)
        return;
    struct timed *own = &times[time_count++];
    snprintf(own->name, sizeof own->name, "%s", name);
    snprintf(own->contender, sizeof own->contender, "%s", contender);
    own->seconds = seconds;
}

static double seconds_of(const char *name, const char *contender) {
    for (size_t i = 0; i < time_count; i++)
        if (!strcmp(times[i].name, name) && !strcmp(times[i].contender, contender))
            return times[i].seconds;
    return 0;
}

static void print_heading(void) {
    batten_engine *engine = bench_engine(BATTEN_VULKAN);
    struct utsname system;
    if (!engine || uname(&system))
        give_up("cannot describe the device and the system");

    const VkPhysicalDeviceProperties *about = &engine->device->properties;
    printf("\nbatten %s on %s%s, Vulkan %u.%u, driver 0x%x; %s, %d threads, %s %s%s\n\n", batten_version(),
           about->deviceName, about->deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU ? " (not a GPU)" : "",
           VK_API_VERSION_MAJOR(about->apiVersion), VK_API_VERSION_MINOR(about->apiVersion), about->driverVersion,
           engine->cpu->name, bench.threads, system.sysname, system.machine, bench.quick ? "; small sizes" : "");
    puts("| case | what | batten, ms | beside | that, ms | batten's speed over that |\n|---|---|---:|---|---:|---:|");
    batten_engine_destroy(engine);
}

void print_table(void) {
    bool has_rows = false;
    for (const struct timed *own = times; own < times + time_count; own++)
        for (size_t k = 0; k < COUNT(comparisons); k++) {
            if (strcmp(own->contender, comparisons[k].ours) != 0 || !(own->seconds > 0))
                continue;
            if (!has_rows)
                print_heading();
            has_rows = true;

            double theirs = seconds_of(own->name, comparisons[k].theirs);
            printf("| %s | %s | %.3f | %s | ", own->name, comparisons[k].what, 1e3 * own->seconds,
                   comparisons[k].beside);
            printf(theirs > 0 ? "%.3f | %.2f |\n" : "none | |\n", 1e3 * theirs, theirs / own->seconds);
        }

    if (bench.gpu && !has_rows)
        give_up("nothing ran on a Vulkan device");
}
