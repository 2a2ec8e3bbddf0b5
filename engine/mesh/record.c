/* Recording a mesh into the caller's command buffer. The device evaluates the blocks. The few loose vertices, which
 * faces must share to the last bit, come from the plan and are copied over, as are indices and sources. */
#include "compute/vulkan/evaluate.h"
#include "engine/mesh/mesh.h"

#include <string.h>

/* A stage at one placement. */
typedef struct {
    const launch *launch;
    size_t offsets[JOB_BUFFERS]; /* in `own`, but for VERTICES in the mesh */
    launch_target target;
    size_t loose_offset, loose_bytes;
} step;

typedef struct recording {
    pool *memory; /* of what is made again when the mesh or the buffers change */
    uint64_t revision;
    batten_buffers buffers;
    buffer *host, *own;
    LIST(step) steps;
    size_t shared_bytes, weak_offset, weak_bytes, index_offset, source_offset;
} recording;

typedef struct {
    batten_mesh *mesh;
    VkCommandBuffer commands;
    batten_buffers buffers;
    const device *device;
    size_t next_step, triangles;
} recorder;

static size_t take(const device *d, size_t *used, size_t bytes) {
    size_t alignment = MAX(d->properties.limits.minStorageBufferOffsetAlignment, 16),
           at = (*used + alignment - 1) / alignment * alignment;
    *used = at + bytes;
    return at;
}

/* Lays out the upload buffer: the launches, which a staged device copies, then the rest. */
static size_t plan_steps(task *t, const recorder *r, recording *k) {
    const batten_mesh *mesh = r->mesh;
    size_t used = 0, base = 0;
    for (size_t i = 0; i < mesh->plan.bodies.count; i++) {
        const body *b = &mesh->plan.bodies.at[i];
        size_t count = mesh->schedules[i].stages.count, first = k->steps.count;
        for (size_t n = 0; n < count * part_placements(mesh->model, b->part); n++) {
            const stage *s = &mesh->schedules[i].stages.at[n % count];
            step own = n < count ? (step){0} : k->steps.at[first + n % count];
            if (n < count) {
                launch made = launch_plan(t, r->device, &s->job);
                own.launch = duplicate(t, &made, 1, sizeof made);
                own.offsets[PATCHES] = take(r->device, &used, made.bytes[PATCHES]);
                own.offsets[WORK] = take(r->device, &used, made.bytes[WORK]);
                own.offsets[WEAK] = take(r->device, &k->weak_bytes, made.bytes[WEAK]);
                own.loose_bytes = s->loose_count * sizeof(batten_vertex);
            }
            own.offsets[VERTICES] = (base + n / count * b->vertices + s->first_vertex) * sizeof(batten_vertex);
            motion place = part_placement(mesh->model, b->part, n / count);
            own.target =
                (launch_target){.mode = b->part ? PLACED : 0,
                                .placement = {narrow(place.row[0]), narrow(place.row[1]), narrow(place.row[2])}};
            PUSH(t, k->steps, own);
        }
        base += b->vertices * part_placements(mesh->model, b->part);
    }
    k->shared_bytes = used;
    k->weak_offset = take(r->device, &used, 0);
    for (size_t i = 0; i < k->steps.count; i++)
        k->steps.at[i].loose_offset = take(r->device, &used, k->steps.at[i].loose_bytes);
    k->index_offset = take(r->device, &used, r->buffers.indices ? 12 * mesh->info.triangles : 0);
    k->source_offset = take(r->device, &used, r->buffers.sources ? sizeof(batten_source) * mesh->info.vertices : 0);
    return used;
}

static void fill_upload(task *t, void *user, const batch *b) {
    recorder *r = user;
    const recording *k = r->mesh->recording;
    const step *own = &k->steps.at[r->next_step++];
    char *host = k->host->mapped;
    if (own->loose_bytes)
        memcpy(host + own->loose_offset, b->vertices, own->loose_bytes);
    if (r->buffers.indices)
        batch_indices(b, 0, b->triangle_count, (uint32_t *)(host + k->index_offset) + 3 * r->triangles);
    if (r->buffers.sources)
        batch_sources(t, b, (batten_source *)(host + k->source_offset) + b->base + b->stage->first_vertex);
    r->triangles += b->triangle_count;
}

static void bind_steps(task *t, const recorder *r, recording *k) {
    program *sets = launch_program(t, t->keep, r->device, (uint32_t)k->steps.count);
    for (step *own = k->steps.at; own < k->steps.at + k->steps.count; own++) {
        const launch *l = own->launch;
        if (!l->dispatches.count)
            continue;
        if (l->dispatches.at->end == l->dispatches.at->first)
            launch_write(t, r->device, (launch *)l, (char *)k->host->mapped + own->offsets[PATCHES],
                         (char *)k->host->mapped + own->offsets[WORK]);
        size_t start = r->buffers.vertex_offset + own->offsets[VERTICES],
               lead = start % r->device->properties.limits.minStorageBufferOffsetAlignment;
        own->target.set = program_set(t, sets);
        own->target.base = (uint32_t)lead / 8;
        own->target.weak = k->own->handle;
        own->target.weak_offset = k->weak_offset + own->offsets[WEAK];
        for (uint32_t i = 0; i < VERTICES; i++)
            program_bind(t, sets, own->target.set, i, k->own->handle, own->offsets[i], l->bytes[i]);
        program_bind(t, sets, own->target.set, VERTICES, r->buffers.vertices, start - lead, lead + l->bytes[VERTICES]);
        program_bind(t, sets, own->target.set, WEAK, k->own->handle, own->target.weak_offset, l->bytes[WEAK]);
    }
}

static void prepare(task *t, recorder *r, recording *k) {
    batten_mesh *mesh = r->mesh;
    pool_clear(t->keep = k->memory);
    *k = (recording){.memory = k->memory, .host = k->host, .own = k->own};
    size_t bytes = plan_steps(t, r, k);
    buffer_reserve(t, mesh->memory, r->device, &k->host, bytes, FOR_UPLOAD);
    buffer_reserve(t, mesh->memory, r->device, &k->own, k->weak_offset + k->weak_bytes, FOR_DEVICE);
    mesh_walk(t, mesh,
              &(walk){fill_upload, r, .loose_only = true, .unmeasured = true, .stage = "recording", .done = {0, 1}});
    if (r->buffers.vertices)
        bind_steps(t, r, k);
    k->buffers = r->buffers;
    k->revision = mesh->revision;
}

static void record_vertices(task *t, const recorder *r, const recording *k) {
    const device *d = r->device;
    copy_buffer(d, r->commands, k->host->handle, 0, k->own->handle, 0, k->shared_bytes);
    if (k->weak_bytes)
        d->vk.vkCmdFillBuffer(r->commands, k->own->handle, k->weak_offset, k->weak_bytes, 0);
    barrier(d, r->commands);
    for (unsigned pass = 0; pass <= MENDING; pass += MENDING) {
        for (const step *own = k->steps.at; own < k->steps.at + k->steps.count; own++) {
            launch_target to = own->target;
            to.mode |= pass;
            if (own->launch->dispatches.count)
                launch_record(t, r->mesh->engine->vulkan, r->commands, own->launch, &to);
        }
        barrier(d, r->commands);
    }
    for (const step *own = k->steps.at; own < k->steps.at + k->steps.count; own++)
        copy_buffer(d, r->commands, k->host->handle, own->loose_offset, r->buffers.vertices,
                    r->buffers.vertex_offset + own->offsets[VERTICES], own->loose_bytes);
}

static void record(task *t, void *argument) {
    recorder *r = argument;
    batten_mesh *mesh = r->mesh;
    const batten_buffers *to = &r->buffers;
    const device *d = r->device = mesh->engine->device;
    mesh_check(t, mesh);
    if (!d || !r->commands || (to->vertex_offset | to->index_offset | to->source_offset) % 8)
        reject(t,
               "recording needs an engine with a Vulkan device, a command buffer, and offsets that are multiples of 8");
    if (!mesh->recording) {
        pool *memory = pool_child(t, mesh->memory);
        mesh->recording = allocate(t, mesh->memory, 1, sizeof(recording), true);
        mesh->recording->memory = memory;
    }
    recording *k = mesh->recording;
    if (k->revision != mesh->revision || memcmp(&k->buffers, to, sizeof *to) != 0)
        prepare(t, r, k);
    barrier(d, r->commands);
    if (to->vertices)
        record_vertices(t, r, k);
    copy_buffer(d, r->commands, k->host->handle, k->index_offset, to->indices, to->index_offset,
                to->indices ? 12 * mesh->info.triangles : 0);
    copy_buffer(d, r->commands, k->host->handle, k->source_offset, to->sources, to->source_offset,
                to->sources ? sizeof(batten_source) * mesh->info.vertices : 0);
    barrier(d, r->commands);
}

bool batten_mesh_record(batten_mesh *mesh, VkCommandBuffer c, const batten_buffers *buffers, batten_error *error) {
    recorder r = {.mesh = mesh, .commands = c};
    struct_read(&r.buffers, sizeof r.buffers, buffers);
    return engine_run(mesh->engine, record, &r, NULL, error);
}
