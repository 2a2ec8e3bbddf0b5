/* Dense grids that stay on a Vulkan device. */
#include "apps/bench/grid_device.h"
#include "compute/vulkan/program.h"
#include "compute/vulkan/stopwatch.h"
#include "engine/mesh/mesh.h"

static const uint32_t store_code[] =
#include "store.comp.inc"
    ;

enum { WINDOW = 1 << 22 }; /* vertices that any device can bind at once */

/* An invocation of store.comp stores `stretch` vertices, `width` apart. */
typedef struct {
    uint32_t width, stretch;
} store_order;

typedef struct {
    contest *contest;
    task *task;
    const device *device;
    commands *commands;
    stopwatch *stopwatch;
    double on_device; /* the least time by its own clock */
    buffer *vertices;
    program *program;
    VkShaderModule store;
    const VkDescriptorSet *sets; /* one for each window */
    store_order order;
} rig;

static VkCommandBuffer begin(const rig *r) {
    VkCommandBuffer c = commands_begin(r->task, r->commands);
    stopwatch_start(r->stopwatch, c);
    return c;
}

static void finish(rig *r) {
    double laps[MOST_LAPS];
    stopwatch_lap(r->stopwatch, r->commands->handle);
    commands_submit(r->task, r->commands);
    commands_wait(r->task, r->commands);
    stopwatch_read(r->task, r->stopwatch, laps);
    r->on_device = fmin(r->on_device, laps[0]);
}

static void record_mesh(void *context) {
    rig *r = context;
    batten_error error;
    if (!batten_mesh_record(r->contest->mesh, begin(r), BATTEN_BUFFERS(.vertices = r->vertices->handle), &error))
        give_up("%s", error.message);
    finish(r);
}

static void plan_and_record(void *context) {
    plan_grid(((rig *)context)->contest);
    record_mesh(context);
}

static void store_only(void *context) {
    rig *r = context;
    const device *d = r->device;
    size_t count = r->contest->count;
    VkCommandBuffer c = begin(r);
    program_use(r->task, r->program, c, r->store, (patch_class){0}, r->order.stretch);
    for (size_t first = 0; first < count; first += WINDOW) {
        uint32_t range[2] = {r->order.width, (uint32_t)MIN(count - first, WINDOW)};
        d->vk.vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, r->program->layout, 0, 1,
                                      &r->sets[first / WINDOW], 0, NULL);
        program_push(r->program, c, range);
        d->vk.vkCmdDispatch(c, (range[1] / r->order.stretch + range[0]) / d->group_size + 1, 1, 1);
    }
    finish(r);
}

static void check_vertices(task *t, rig *r) {
    size_t bytes = r->contest->count * sizeof(batten_vertex);
    buffer *host = NULL;
    buffer_reserve(t, t->keep, r->device, &host, bytes, FOR_READBACK);
    copy_buffer(r->device, begin(r), r->vertices->handle, 0, host->handle, 0, bytes);
    barrier(r->device, r->commands->handle);
    finish(r);
    buffer_fetch(t, host);
    compare_vertices(r->contest, "vulkan", host->mapped);
    release(t, host);
}

/* `store-only` has one fixed order. Which is fastest depends on the device, so others are tried too. */
static void time_stores(task *t, rig *r) {
    static const binding bindings[] = {{0, VK_SHADER_STAGE_COMPUTE_BIT, .is_fetched = false}};
    static const store_order orders[] = {{64, 64}, {64, 8}, {1, 8}, {1, 256}, {64, 2}};
    size_t count = r->contest->count;
    r->program = program_make(t, t->keep, r->device,
                              &(program_layout){bindings, 1, VK_SHADER_STAGE_COMPUTE_BIT, .push_bytes = 8});
    r->store = program_module(t, r->program, SPIRV(store_code));
    r->sets = program_sets(t, t->keep, r->program, count / WINDOW + 1);
    for (size_t first = 0; first < count; first += WINDOW)
        program_bind(t, t->keep, r->program, r->sets[first / WINDOW], 0,
                     (buffer_range){r->vertices->handle, first * sizeof(batten_vertex),
                                    MIN(count - first, WINDOW) * sizeof(batten_vertex)});

    double best = INFINITY;
    r->on_device = INFINITY;
    for (size_t i = 0; i < COUNT(orders); i++) {
        r->order = orders[i];
        best = fmin(best, best_time(store_only, r));
        if (!i)
            put_seconds("store-only", best);
    }
    put_seconds("store-only-best-order", best);
    put_seconds("store-only-best-order-by-timestamps", r->on_device);
}

static void run(task *t, void *argument) {
    contest *c = argument;
    rig r = {c, t, c->engine->device, .on_device = INFINITY};
    buffer_reserve(t, t->keep, r.device, &r.vertices, c->count * sizeof(batten_vertex), FOR_DEVICE);
    r.commands = commands_make(t, t->keep, r.device);
    r.stopwatch = stopwatch_make(t, t->keep, r.device);

    record_mesh(&r); /* which compiles the shaders, and uploads the mesh */
    put_seconds("vulkan", best_time(record_mesh, &r));
    put_seconds("vulkan-by-timestamps", r.on_device);
    put_seconds("vulkan-with-set-up", best_time(plan_and_record, &r));
    check_vertices(t, &r);
    time_stores(t, &r);
}

void time_on_device(contest *c) {
    batten_error error;
    if (!task_run(NULL, run, c, NULL, &error))
        give_up("%s", error.message);
}
