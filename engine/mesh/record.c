/* Recording a mesh into the caller's command buffer. The device evaluates the blocks and places the loose vertices.
 * Indices, sources and placements are copied from what it keeps. */
#include "engine/mesh/resident.h"

/* A stage at as many of its placements as one binding and one dispatch can reach. */
typedef struct {
    const resident_stage *stage;
    launch_target target;
    buffer_range vertices;
} step;

typedef struct recording {
    resident *resident;
    buffer *weak;
    pool *memory; /* of the steps */
    LIST(step) steps;
    size_t weak_bytes;
    buffer_range bound; /* the caller's vertices that the steps write to; no buffer if they must be made again */
} recording;

typedef struct {
    batten_mesh *mesh;
    VkCommandBuffer commands;
    batten_buffers buffers;
} recorder;

/* `start` is the place, in the caller's buffer, of the body's first vertex. */
static void add_steps(task *t, recording *k, const device *d, const resident_stage *own, buffer_range start) {
    const VkPhysicalDeviceLimits *limits = &d->properties.limits;
    size_t alignment = binding_alignment(d), placements = MAX(own->launch.placement_count, 1);
    size_t apart = own->body->part->vertices * sizeof(batten_vertex),
           bytes = own->stage->vertex_count * sizeof(batten_vertex);
    size_t reached = 1 + (limits->maxStorageBufferRange - alignment - bytes) / apart;
    size_t at_once = MIN(reached, limits->maxComputeWorkGroupCount[1]);

    for (size_t first = 0; first < placements; first += at_once) {
        size_t count = MIN(at_once, placements - first);
        size_t at = start.offset + first * apart + own->stage->first_vertex * sizeof(batten_vertex);
        size_t lead = at % alignment;
        launch_target target = {.lead = lead,
                                .apart = count > 1 ? apart : 0,
                                .first_placement = first,
                                .placement_count = count,
                                .weak = {.offset = k->weak_bytes, .size = own->launch.weak_bytes}};
        PUSH_IN(t, k->memory, k->steps, {own, target, {start.buffer, at - lead, lead + (count - 1) * apart + bytes}});
        k->weak_bytes = round_up(k->weak_bytes + target.weak.size, alignment);
    }
}

static void make_steps(task *t, const batten_mesh *mesh, recording *k, buffer_range vertices) {
    const resident *r = k->resident;
    const program *p = mesh->engine->launcher->program;
    pool_clear(k->memory);
    *k = (recording){.resident = k->resident, .weak = k->weak, .memory = k->memory};

    buffer_range start = vertices;
    for (const resident_stage *own = r->stages.at; own < r->stages.at + r->stages.count; own++) {
        /* At each placement, a part's bodies follow each other. */
        const resident_stage *last = own > r->stages.at ? own - 1 : own;
        if (own->body != last->body)
            start.offset += last->body->vertices * sizeof(batten_vertex);
        if (own->body->part != last->body->part)
            start.offset +=
                last->body->part->vertices * (MAX(last->launch.placement_count, 1) - 1) * sizeof(batten_vertex);
        add_steps(t, k, p->device, own, start);
    }

    buffer_reserve(t, mesh->memory, p->device, &k->weak, k->weak_bytes, FOR_DEVICE);
    const VkDescriptorSet *sets = program_sets(t, k->memory, p, k->steps.count);
    for (step *own = k->steps.at; own < k->steps.at + k->steps.count; own++) {
        buffer_range job_range = {r->data->handle, own->stage->offset, own->stage->launch.end * sizeof(vecf)};
        own->target.set = *sets++;
        own->target.weak.buffer = k->weak->handle;
        program_bind(t, k->memory, p, own->target.set, BIND_JOB, job_range);
        program_bind(t, k->memory, p, own->target.set, BIND_MESH, own->vertices);
        program_bind(t, k->memory, p, own->target.set, BIND_WEAK, own->target.weak);
    }
    k->bound = vertices;
}

static void record_vertices(task *t, const batten_engine *engine, const recording *k, VkCommandBuffer c) {
    const device *d = engine->device;
    d->vk.vkCmdFillBuffer(c, k->weak->handle, 0, k->weak_bytes, 0);
    barrier(d, c);
    for (const step *own = k->steps.at; own < k->steps.at + k->steps.count; own++)
        launch_record(t, engine->launcher, c, &own->stage->launch, &own->target);
    barrier(d, c);
    for (const step *own = k->steps.at; own < k->steps.at + k->steps.count; own++)
        launch_record_mending(t, engine->launcher, c, &own->stage->launch, &own->target);
}

static void copy_out(const device *d, VkCommandBuffer c, buffer_range from, VkBuffer to, size_t offset) {
    if (to)
        copy_buffer(d, c, from.buffer, from.offset, to, offset, from.size);
}

static recording *recording_of(task *t, batten_mesh *mesh) {
    if (!mesh->recording) {
        recording *k = allocate(t, mesh->memory, 1, sizeof *k, true);
        k->resident = resident_make(t, mesh->memory, mesh->engine->device);
        k->memory = pool_child(t, mesh->memory);
        mesh->recording = k;
    }
    return mesh->recording;
}

static void record(task *t, void *argument) {
    const recorder *job = argument;
    batten_mesh *mesh = job->mesh;
    const batten_buffers *to = &job->buffers;
    const device *d = mesh->engine->device;
    VkCommandBuffer c = job->commands;
    mesh_check(t, mesh);
    if (!d || !c || (to->vertex_offset | to->index_offset | to->source_offset | to->placement_offset) % 8)
        reject(t,
               "recording needs an engine with a Vulkan device, a command buffer, and offsets that are multiples of 8");

    recording *k = recording_of(t, mesh);
    const resident *r = k->resident;
    if (resident_follow(t, k->resident, mesh, (contents){to->vertices, to->indices, to->sources, to->placements}))
        k->bound.buffer = VK_NULL_HANDLE;
    if (to->vertices && (k->bound.buffer != to->vertices || k->bound.offset != to->vertex_offset))
        make_steps(t, mesh, k, (buffer_range){to->vertices, to->vertex_offset, 0});

    barrier(d, c);
    mesh->info.uploaded_bytes = resident_record(r, c);
    if (to->vertices)
        record_vertices(t, mesh->engine, k, c);

    /* The caller's ranges may lie in one buffer, and a shader's binding may begin a little before its vertices. */
    barrier(d, c);
    copy_out(d, c, r->indices, to->indices, to->index_offset);
    copy_out(d, c, r->sources, to->sources, to->source_offset);
    copy_out(d, c, r->placements, to->placements, to->placement_offset);
    barrier(d, c);
}

bool batten_mesh_record(batten_mesh *mesh, VkCommandBuffer c, const batten_buffers *buffers, batten_error *error) {
    recorder r = {.mesh = mesh, .commands = c};
    struct_read(&r.buffers, sizeof r.buffers, buffers);
    return engine_run(mesh->engine, record, &r, NULL, error);
}
