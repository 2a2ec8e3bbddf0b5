/* The Vulkan back end. Two slots take turns, so that one job is read back while the next one runs. */
#include "compute/vulkan/evaluate.h"

#include <string.h>

enum { JOB_BUFFERS = BIND_WEAK + 1, VERTICES_AT_ONCE = 16384 };

typedef struct {
    buffer *own[JOB_BUFFERS], *host[JOB_BUFFERS]; /* `host` only on a staged device */
    commands *commands;
    VkDescriptorSet set;
    pool *memory;  /* of the launch */
    launch launch; /* has no job unless one was submitted, and has not been collected */
} slot;

typedef struct {
    evaluator base;
    const device *device;
    const launcher *launcher;
    pool *memory;
    slot slots[2];
} vulkan;

static buffer *host_side(const slot *s, int which) {
    return s->host[which] ? s->host[which] : s->own[which];
}

static void submit(task *t, vulkan *self, slot *s, const job *j) {
    const device *d = self->device;
    VkCommandBuffer c = commands_begin(t, s->commands);
    pool_clear(s->memory);
    launch l = launch_plan(t, s->memory, j, 0, 0);
    const size_t bytes[JOB_BUFFERS] = {[BIND_JOB] = l.end * sizeof(vecf),
                                       [BIND_MESH] = j->vertex_count * sizeof(batten_vertex),
                                       [BIND_WEAK] = l.weak_bytes};
    for (uint32_t i = 0; i < JOB_BUFFERS; i++) {
        buffer_reserve(t, self->memory, d, &s->own[i], bytes[i], FOR_DEVICE);
        if (d->staged)
            buffer_reserve(t, self->memory, d, &s->host[i], bytes[i], i == BIND_JOB ? FOR_UPLOAD : FOR_READBACK);
        program_bind(t, s->memory, self->launcher->program, s->set, i, (buffer_range){s->own[i]->handle, 0, bytes[i]});
    }

    launch_write(&l, host_side(s, BIND_JOB)->mapped);
    if (d->staged)
        copy_buffer(d, c, s->host[BIND_JOB]->handle, 0, s->own[BIND_JOB]->handle, 0, bytes[BIND_JOB]);
    d->vk.vkCmdFillBuffer(c, s->own[BIND_WEAK]->handle, 0, WEAK_HEADER * sizeof(uint32_t), 0);
    barrier(d, c);

    launch_record(t, self->launcher, c, &l, &(launch_target){.set = s->set, .placement_count = 1});
    barrier(d, c);
    for (int i = BIND_MESH; d->staged && i < JOB_BUFFERS; i++)
        copy_buffer(d, c, s->own[i]->handle, 0, s->host[i]->handle, 0, bytes[i]);
    if (d->staged)
        barrier(d, c);
    commands_submit(t, s->commands);
    s->launch = l;
}

typedef struct {
    const job *job;
    const batten_vertex *from;
    batten_vertex *to;
    const row_range *weak_rows;
} collecting;

static void copy_some(task *t, void *argument, size_t group) {
    (void)t;
    const collecting *c = argument;
    size_t first = group * VERTICES_AT_ONCE, count = MIN(VERTICES_AT_ONCE, c->job->vertex_count - first);
    memcpy(c->to + first, c->from + first, count * sizeof *c->to);
}

static void mend_tile(task *t, void *argument, size_t number) {
    (void)t;
    const collecting *c = argument;
    job_mend_normals(c->job, number, c->weak_rows[number], c->to);
}

static void collect(task *t, const slot *s, const launch *l, batten_vertex *out) {
    commands_wait(t, s->commands);
    buffer_fetch(t, host_side(s, BIND_MESH));
    buffer_fetch(t, host_side(s, BIND_WEAK));
    collecting c = {l->job, host_side(s, BIND_MESH)->mapped, out, NULL};
    parallel_for(t, (l->job->vertex_count + VERTICES_AT_ONCE - 1) / VERTICES_AT_ONCE, copy_some, &c);

    const uint32_t *weak = host_side(s, BIND_WEAK)->mapped;
    if (weak[WEAK_COUNT]) {
        size_t mark = scratch_mark(t);
        c.weak_rows = launch_weak_rows(t, l, weak);
        parallel_for(t, l->job->tiles.count, mend_tile, &c);
        scratch_release(t, mark);
    }
}

static void run(task *t, evaluator *base, const job *now, const job *next, batten_vertex *out) {
    vulkan *self = (vulkan *)base;
    int turn = self->slots[1].launch.job == now;
    slot *s = &self->slots[turn];
    if (s->launch.job != now)
        submit(t, self, s, now);

    launch l = s->launch;
    s->launch.job = NULL;
    if (next && next->tiles.count)
        submit(t, self, &self->slots[!turn], next);
    collect(t, s, &l, out);
}

static void abandon(evaluator *base) {
    vulkan *self = (vulkan *)base;
    for (int i = 0; i < 2; i++) {
        if (self->slots[i].commands->pending)
            self->device->vk.vkQueueWaitIdle(self->device->queue);
        self->slots[i].commands->pending = false;
        self->slots[i].launch.job = NULL;
    }
}

evaluator *vulkan_evaluator(task *t, const launcher *with) {
    const device *d = with->program->device;
    vulkan *self = NEW(t, vulkan, 1);
    *self =
        (vulkan){{BATTEN_VULKAN, d->properties.deviceName, run, abandon}, d, with, .memory = pool_child(t, t->keep)};

    const VkDescriptorSet *sets = program_sets(t, t->keep, with->program, COUNT(self->slots));
    for (size_t i = 0; i < COUNT(self->slots); i++) {
        self->slots[i] = (slot){.set = sets[i], .memory = pool_child(t, t->keep)};
        self->slots[i].commands = commands_make(t, t->keep, d);
    }
    return &self->base;
}
