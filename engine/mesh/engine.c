/* Engines: choosing a back end, and starting a device only when it is needed. */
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

static void open_gpu(task *t, void *engine) {
    engine_open_device(t, engine, true);
}

struct device *engine_device(task *t, batten_engine *engine) {
    if (!engine->device)
        engine_open_device(t, engine, false);
    return engine->device;
}

evaluator *engine_evaluator(task *t, batten_engine *engine, double vertices, double core_seconds) {
    if (engine->wanted != BATTEN_AUTO)
        return engine->wanted == BATTEN_CPU ? engine->cpu : engine->vulkan;

    double gpu_seconds = SUBMIT_SECONDS + vertices * (READ_BACK_SECONDS + COPY_CORE_SECONDS / engine->threads);
    double saved = core_seconds / engine->threads - gpu_seconds;
    if (!engine->device && !engine->gpu_failed && saved > START_SECONDS)
        engine->gpu_failed = !task_try(t, open_gpu, engine);
    bool repays = engine->is_gpu && saved > 0;
    return repays && !engine->gpu_failed ? engine->vulkan : engine->cpu;
}

batten_engine *engine_make(task *t, const batten_engine_options *o) {
    if (o->threads < 0 || o->threads > MAX_THREADS)
        reject(t, "threads is %d; it must be from 1 to %d", o->threads, MAX_THREADS);
    if ((unsigned)o->backend > BATTEN_VULKAN || o->device < 0)
        reject(t, "the back end or the device is unknown");

    batten_engine *engine = NEW(t, batten_engine, 1);
    *engine = (batten_engine){.memory = t->keep,
                              .hooks = t->hooks,
                              .wanted = o->backend == BATTEN_AUTO && o->device ? BATTEN_VULKAN : o->backend,
                              .threads = o->threads ? o->threads : available_threads(),
                              .number = o->device,
                              .cpu = cpu_evaluator(t)};
    return engine;
}

typedef struct {
    batten_engine_options options;
    batten_engine *engine;
} creating;

static void create(task *t, void *argument) {
    creating *c = argument;
    c->engine = engine_make(t, &c->options);
    if (c->engine->wanted == BATTEN_VULKAN)
        engine_device(t, c->engine);
}

batten_engine *batten_engine_create(const batten_engine_options *options, batten_error *error) {
    creating c = {0};
    struct_read(&c.options, sizeof c.options, options);
    pool *memory;
    return task_run(c.options.hooks, create, &c, &memory, error) ? c.engine : NULL;
}

void batten_engine_destroy(batten_engine *engine) {
    if (engine)
        pool_destroy(engine->memory);
}
