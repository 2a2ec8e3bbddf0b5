/* An engine's Vulkan device: its own, or the caller's. */
#include "compute/vulkan/evaluate.h"
#include "engine/mesh/mesh.h"

static void open_vulkan(task *t, batten_engine *engine, const batten_vulkan *given, bool only_gpu) {
    double start = seconds_now();
    pool *outer = t->keep;
    t->keep = pool_child(t, outer);
    device *d = device_open(t, given, engine->number, only_gpu);
    launcher *with = NEW(t, launcher, 1);
    *with = launcher_make(t, d);
    engine->vulkan = vulkan_evaluator(t, with);
    engine->launcher = with;
    engine->device = d;
    engine->is_gpu = d->staged;
    pool_adopt(engine->memory, t->keep);
    t->keep = outer;
    engine->start_seconds += seconds_now() - start;
}

void engine_open_device(task *t, batten_engine *engine, bool only_gpu) {
    open_vulkan(t, engine, NULL, only_gpu);
}

typedef struct {
    batten_engine_options options;
    batten_vulkan vulkan;
    batten_engine *engine;
} creating;

static void open_given(task *t, void *argument) {
    const creating *c = argument;
    open_vulkan(t, c->engine, &c->vulkan, false);
}

/* With only a loader, an engine that need not have a device goes on without one. */
static void create(task *t, void *argument) {
    creating *c = argument;
    c->engine = engine_make(t, &c->options);
    bool needs_device = c->engine->wanted == BATTEN_VULKAN || c->vulkan.device;
    if (!task_try(t, open_given, c) && (needs_device || t->error.status != BATTEN_ERROR_DEVICE))
        fail_again(t);
    c->engine->gpu_failed = !c->engine->device;
}

batten_engine *batten_engine_create_vulkan(const batten_engine_options *options, const batten_vulkan *vulkan,
                                           batten_error *error) {
    if (!vulkan)
        return batten_engine_create(options, error);

    creating c = {0};
    struct_read(&c.options, sizeof c.options, options);
    struct_read(&c.vulkan, sizeof c.vulkan, vulkan);
    pool *memory;
    return task_run(c.options.hooks, create, &c, &memory, error) ? c.engine : NULL;
}

typedef struct {
    batten_engine *engine;
    batten_vulkan *vulkan;
} asking;

static void tell_device(task *t, void *argument) {
    const asking *a = argument;
    const device *d = engine_device(t, a->engine);
    struct_write(a->vulkan, BATTEN_VULKAN_DEVICE(d->find, d->instance, d->physical, d->handle, d->queue, d->family),
                 sizeof(batten_vulkan));
}

bool batten_engine_vulkan(batten_engine *engine, batten_vulkan *vulkan, batten_error *error) {
    return engine_run(engine, tell_device, &(asking){engine, vulkan}, NULL, error);
}
