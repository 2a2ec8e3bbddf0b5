/* Dense grids of positions and normals. Every contender's vertices are compared with the CPU path's. */
#include "apps/bench/bench.h"
#include "compute/vulkan/device.h"
#include "engine/mesh/mesh.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const uint32_t store_code[] =
#include "store.comp.inc"
    ;

typedef struct {
    batten_mesh *mesh;
    batten_vertex *out, *reference;
    size_t count, grid;
    double size;
    const grid_peer *peer;
    void *state;
    task *task;
    const device *device;
    commands *commands;
    buffer *vertices;
    program *program;
    VkPipeline pipeline;
    VkDescriptorSet sets[8];
} contest;

enum { STRETCH = 64 };
enum { WINDOW = 1 << 22 }; /* vertices that any device can bind at once */

static void read_mesh(void *context) {
    const contest *c = context;
    batten_error error;
    if (!batten_mesh_read(c->mesh, c->out, NULL, NULL, &error))
        give_up("%s", error.message);
}

static void run_peer(void *context) {
    ((contest *)context)->peer->run(((contest *)context)->state, ((contest *)context)->out);
}

static void clear(void *context) {
    const contest *c = context;
#pragma omp parallel for
    for (size_t k = 0; k < (size_t)bench.threads; k++)
        memset(c->out + c->count * k / bench.threads, 0,
               (c->count * (k + 1) / bench.threads - c->count * k / bench.threads) * sizeof *c->out);
}

static void compare(contest *c, const char *name, const batten_vertex *got) {
    for (size_t i = 0; i < c->count; i++) {
        bool on_pole = i < c->grid && c->reference[0].position[2] == 8; /* where a peer has no normal */
        if (!(norm(position_of(&got[i]) - position_of(&c->reference[i])) < 1e-5 * c->size) ||
            !(on_pole || norm(normal_of(&got[i]) - normal_of(&c->reference[i])) < 0.02))
            give_up("%s differs at vertex %zu", name, i);
    }
    clear(c);
}

static void run_commands(const contest *c) {
    commands_submit(c->task, c->commands);
    commands_wait(c->task, c->commands);
}

static void record_mesh(void *context) {
    const contest *c = context;
    batten_error error;
    if (!batten_mesh_record(c->mesh, commands_begin(c->task, c->commands),
                            BATTEN_BUFFERS(.vertices = c->vertices->handle), &error))
        give_up("%s", error.message);
    run_commands(c);
}

static void store_only(void *context) {
    const contest *c = context;
    const device *d = c->device;
    VkCommandBuffer own = commands_begin(c->task, c->commands);
    d->vk.vkCmdBindPipeline(own, VK_PIPELINE_BIND_POINT_COMPUTE, c->pipeline);
    for (size_t first = 0; first < c->count; first += WINDOW) {
        uint32_t range[2] = {64, (uint32_t)MIN(c->count - first, WINDOW)};
        d->vk.vkCmdBindDescriptorSets(own, VK_PIPELINE_BIND_POINT_COMPUTE, c->program->layout, 0, 1,
                                      &c->sets[first / WINDOW], 0, NULL);
        d->vk.vkCmdPushConstants(own, c->program->layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof range, range);
        d->vk.vkCmdDispatch(own, (range[1] / STRETCH + range[0]) / d->group_size + 1, 1, 1);
    }
    run_commands(c);
}

static void on_device(task *t, void *argument) {
    contest *c = argument;
    const device *d = c->device = c->mesh->engine->device;
    size_t bytes = c->count * sizeof(batten_vertex);
    buffer *host = NULL;
    c->task = t;
    buffer_reserve(t, t->keep, d, &c->vertices, bytes, FOR_DEVICE);
    buffer_reserve(t, t->keep, d, &host, bytes, FOR_READBACK);
    c->commands = commands_make(t, t->keep, d);
    record_mesh(c); /* which compiles the shaders */
    put_seconds("vulkan", best_time(record_mesh, c));
    copy_buffer(d, commands_begin(t, c->commands), c->vertices->handle, 0, host->handle, 0, bytes);
    barrier(d, c->commands->handle);
    run_commands(c);
    buffer_fetch(t, host);
    compare(c, "vulkan", host->mapped);
    c->program = program_make(t, t->keep, d, 1, 8, COUNT(c->sets), VK_SHADER_STAGE_COMPUTE_BIT);
    c->pipeline = program_compute(t, c->program, program_module(t, c->program, (spirv){store_code, sizeof store_code}),
                                  (uint32_t[]){d->group_size, STRETCH}, 2);
    for (size_t first = 0; first < c->count; first += WINDOW)
        program_bind(t, c->program, c->sets[first / WINDOW] = program_set(t, c->program), 0, c->vertices->handle,
                     first * sizeof(batten_vertex), MIN(c->count - first, WINDOW) * sizeof(batten_vertex));
    put_seconds("store-only", best_time(store_only, c));
}

static void run_batten(contest *c, const batten_model *model, batten_backend backend) {
    batten_error error;
    batten_engine *engine = bench_engine(backend);
    if (!engine)
        return;
    c->mesh = batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {c->grid, c->grid}), &error);
    if (!c->mesh || (backend == BATTEN_VULKAN && !task_run(NULL, on_device, c, NULL, &error)))
        give_up("%s", error.message);
    put_seconds(backend == BATTEN_CPU ? "cpu" : "vulkan-read-back", best_time(read_mesh, c));
    if (backend == BATTEN_CPU)
        memcpy(c->reference, c->out, c->count * sizeof *c->out);
    compare(c, "batten", c->out);
    if (!bench.json)
        printf("    (on %s)\n", c->mesh->evaluator->name);
    batten_mesh_destroy(c->mesh);
    batten_engine_destroy(engine);
}

void grid_case(const char *name) {
    bool small = !strcmp(name, "small-patches");
    nets n = small ? small_patches(bench.quick ? 500 : 100000, 3)
                   : wavy_net(!strcmp(name, "degree-7-grid") ? 7 : 3, 35, !strcmp(name, "rational-grid"));
    n.revolved = !strcmp(name, "loft-grid");
    if (n.revolved)
        memcpy(n.points, (double[]){0, 0, 8, 0, 0, 5, 22.0 / 3, 0, 1.0 / 3, 2, 0, 0}, 96);
    contest c = {.grid = small ? 9 : bench.quick ? 128 : 2048, .size = small ? 450 : 50};
    c.count = n.count * c.grid * c.grid;
    c.out = bench_memory(c.count, sizeof *c.out);
    c.reference = bench_memory(c.count, sizeof *c.out);
    char about[80];
    snprintf(about, sizeof about, "%zu vertices, with normals", c.count);
    begin_case(name, about);
    batten_model *model = model_of(&n);
    run_batten(&c, model, BATTEN_CPU);
    put_seconds("memset", best_time(clear, &c));
    run_batten(&c, model, BATTEN_VULKAN);
    const grid_peer *peers[] = {&sisl_peer, &occt_peer, &opensubdiv_peer};
    for (size_t i = 0; i < COUNT(peers); i++)
        if ((c.peer = peers[i]) && (c.state = c.peer->start(&n, (int)c.grid))) {
            put_seconds(c.peer->name, best_time(run_peer, &c));
            compare(&c, c.peer->name, c.out);
            c.peer->end(c.state);
        }
    batten_model_destroy(model);
    nets_free(&n);
    free(c.out);
    free(c.reference);
}
