/* Engines: choosing a back end, and starting a device only when it is needed. */
#include "compute/vulkan/evaluate.h"
#include "engine/mesh/mesh.h"

/* What a GPU costs though its shaders take no time: starting its driver, a submission, and a vertex's 24 bytes, over a
 * bus of 12 GB/s and then from the driver's memory to the caller's. */
#define START_SECONDS 0.3
#define SUBMIT_SECONDS 1e-3
#define READ_BACK_SECONDS 2e-9
#define COPY_CORE_SECONDS 1.5e-9

bool engine_run(const batten_engine *engine, task_body *body, void *argument, pool **made, batten_error *error) {
    return task_run_on(engine->threads, &engine->hooks, body, argument, made, error);
}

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
    pool_adopt(engine->memory, t->keep);
    t->keep = outer;
    engine->start_seconds += seconds_now() - start;
}

static void open_gpu(task *t, void *engine) {
    open_vulkan(t, engine, NULL, true);
}

device *engine_device(task *t, batten_engine *engine) {
    if (!engine->device)
        open_vulkan(t, engine, NULL, false);
    return engine->device;
}

evaluator *engine_evaluator(task *t, batten_engine *engine, double vertices, double core_seconds) {
    if (engine->wanted != BATTEN_AUTO)
        return engine->wanted == BATTEN_CPU ? engine->cpu : engine->vulkan;

    double gpu_seconds = SUBMIT_SECONDS + vertices * (READ_BACK_SECONDS + COPY_CORE_SECONDS / engine->threads);
    double saved = core_seconds / engine->threads - gpu_seconds;
    if (!engine->device && !engine->gpu_failed && saved > START_SECONDS)
        engine->gpu_failed = !task_try(t, open_gpu, engine);
    bool repays = engine->device && engine->device->staged && saved > 0;
    return repays && !engine->gpu_failed ? engine->vulkan : engine->cpu;
}

typedef struct {
    batten_engine_options options;
    const batten_vulkan *vulkan;
    batten_engine *engine;
} creating;

static void open_with_loader(task *t, void *argument) {
    const creating *c = argument;
    open_vulkan(t, c->engine, c->vulkan, false);
}

static void create(task *t, void *argument) {
    creating *c = argument;
    const batten_engine_options *o = &c->options;
    if (o->threads < 0 || o->threads > MAX_THREADS)
        reject(t, "threads is %d; it must be from 1 to %d", o->threads, MAX_THREADS);
    if ((unsigned)o->backend > BATTEN_VULKAN || o->device < 0)
        reject(t, "the back end or the device is unknown");
    batten_engine *engine = c->engine = NEW(t, batten_engine, 1);
    *engine = (batten_engine){.memory = t->keep,
                              .hooks = t->hooks,
                              .wanted = o->backend == BATTEN_AUTO && o->device ? BATTEN_VULKAN : o->backend,
                              .threads = o->threads ? o->threads : available_threads(),
                              .number = o->device,
                              .cpu = cpu_evaluator(t)};
    if (engine->wanted == BATTEN_VULKAN || (c->vulkan && c->vulkan->device))
        open_vulkan(t, engine, c->vulkan, false);
    else if (c->vulkan && !task_try(t, open_with_loader, c) && t->error.status != BATTEN_ERROR_DEVICE)
        fail_again(t);
    engine->gpu_failed = c->vulkan && !engine->device;
}

batten_engine *batten_engine_create_vulkan(const batten_engine_options *options, const batten_vulkan *vulkan,
                                           batten_error *error) {
    STRUCT_READ(batten_vulkan, given, vulkan);
    creating c = {.vulkan = vulkan ? &given : NULL};
    struct_read(&c.options, sizeof c.options, options);
    pool *memory;
    return task_run(c.options.hooks, create, &c, &memory, error) ? c.engine : NULL;
}

batten_engine *batten_engine_create(const batten_engine_options *options, batten_error *error) {
    return batten_engine_create_vulkan(options, NULL, error);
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

void batten_engine_destroy(batten_engine *engine) {
    if (engine)
        pool_destroy(engine->memory);
}
