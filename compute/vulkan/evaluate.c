/* The Vulkan back end. Two slots take turns, so that one job is read back while the next one runs. */
#include "compute/vulkan/evaluate.h"

#include <string.h>

static const uint32_t evaluate_code[] =
#include "evaluate.comp.inc"
    ;

typedef struct {
    buffer *own[JOB_BUFFERS], *host[JOB_BUFFERS]; /* `host` only on a staged device */
    commands *commands;
    VkDescriptorSet set;
    const job *job; /* that was submitted, and has not been collected */
} slot;

typedef struct {
    patch_class class;
    unsigned mode;
    VkPipeline pipeline;
} variant;

typedef struct {
    evaluator base;
    const device *device;
    pool *memory;
    program *program;
    VkShaderModule module;
    LIST(variant) variants;
    slot slots[2];
} vulkan;

/* Whether an invocation marches along a row, and not down a column, and over how many vertices. */
static bool along_rows(const device *d, patch_class class) {
    return !d->staged && class.degree;
}

static uint32_t stretch_of(const device *d, patch_class class) {
    return along_rows(d, class) ? TILE_WIDTH : d->stretch;
}

static VkPipeline pipeline_for(task *t, vulkan *self, patch_class class, unsigned mode) {
    for (size_t i = 0; i < self->variants.count; i++)
        if (!memcmp(&self->variants.at[i].class, &class, sizeof class) && self->variants.at[i].mode == mode)
            return self->variants.at[i].pipeline;
    const device *d = self->device;
    uint32_t constants[] = {d->group_size,       class.rows,           class.degree,  class.rational,
                            class.extras != 0,   stretch_of(d, class), mode & PLACED, (mode & MENDING) != 0,
                            along_rows(d, class)};
    PUSH_IN(t, self->memory, self->variants,
            {class, mode, program_compute(t, self->program, self->module, constants, COUNT(constants))});
    return self->variants.at[self->variants.count - 1].pipeline;
}

static dispatch *dispatch_for(task *t, launch *l, patch_class class) {
    for (size_t i = l->dispatches.count; i--;)
        if (!memcmp(&l->dispatches.at[i].class, &class, sizeof class))
            return &l->dispatches.at[i];
    PUSH(t, l->dispatches, {.class = class});
    return &l->dispatches.at[l->dispatches.count - 1];
}

typedef struct {
    uint32_t lines, steps, stretch;
} marching;

static marching marching_of(const device *d, const job *j, size_t index) {
    const tile *own = &j->tiles.at[index];
    patch_class class = j->sources.at[index].class;
    return along_rows(d, class) ? (marching){own->rows, own->columns, stretch_of(d, class)}
                                : (marching){own->columns, own->rows, stretch_of(d, class)};
}

launch launch_plan(task *t, const device *d, const job *j) {
    launch l = {.job = j};
    uint32_t total = 4 * (uint32_t)j->tiles.count;
    for (size_t i = 0; i < j->tiles.count; i++) {
        marching m = marching_of(d, j, i);
        dispatch_for(t, &l, j->sources.at[i].class)->end += m.lines * ((m.steps + m.stretch - 1) / m.stretch);
    }
    for (size_t i = 0; i < l.dispatches.count; i++) {
        dispatch *own = &l.dispatches.at[i];
        own->first = total;
        total += own->end;
        own->end = own->first;
    }
    l.bytes[PATCHES] = j->words.count * sizeof(vecf);
    l.bytes[WORK] = 8 * (size_t)total;
    l.bytes[VERTICES] = j->vertex_count * sizeof(batten_vertex);
    l.bytes[WEAK] = 4 * (j->tiles.count + 3 * l.dispatches.count);
    return l;
}

void launch_write(task *t, const device *d, launch *l, void *patches, void *list) {
    const job *j = l->job;
    uint32_t(*work)[2] = list;
    memcpy(patches, j->words.at, l->bytes[PATCHES]);
    memcpy(work, j->tiles.at, j->tiles.count * sizeof(tile));
    for (uint32_t i = 0; i < j->tiles.count; i++) {
        dispatch *own = dispatch_for(t, l, j->sources.at[i].class);
        marching m = marching_of(d, j, i);
        uint32_t at = own->end;
        for (uint32_t step = 0; step < m.steps; step += m.stretch)
            for (uint32_t line = 0; line < m.lines; line++, at++) {
                work[at][0] = i;
                work[at][1] = step << 16 | line;
            }
        own->end = at;
    }
}

void launch_record(task *t, evaluator *base, VkCommandBuffer c, const launch *l, const launch_target *to) {
    vulkan *self = (vulkan *)base;
    const device *d = self->device;
    d->vk.vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, self->program->layout, 0, 1, &to->set, 0, NULL);
    for (uint32_t i = 0; i < l->dispatches.count; i++) {
        const dispatch *own = &l->dispatches.at[i];
        struct {
            uint32_t first, end, base, mending;
            vecf placement[3];
        } push = {own->first,
                  own->end,
                  to->base,
                  (uint32_t)l->job->tiles.count + 3 * i,
                  {to->placement[0], to->placement[1], to->placement[2]}};
        d->vk.vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline_for(t, self, own->class, to->mode));
        d->vk.vkCmdPushConstants(c, self->program->layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof push, &push);
        /* A job has fewer invocations than the 65,535 groups that every device allows. */
        if (to->mode & MENDING)
            d->vk.vkCmdDispatchIndirect(c, to->weak, to->weak_offset + 4 * (size_t)push.mending);
        else
            d->vk.vkCmdDispatch(c, (own->end - own->first + d->group_size - 1) / d->group_size, 1, 1);
    }
}

program *launch_program(task *t, pool *in, const device *d, uint32_t sets) {
    return program_make(t, in, d, JOB_BUFFERS, 64, sets, VK_SHADER_STAGE_COMPUTE_BIT);
}

static buffer *host_side(const slot *s, int which) {
    return s->host[which] ? s->host[which] : s->own[which];
}

static void submit(task *t, vulkan *self, slot *s, const job *j) {
    const device *d = self->device;
    VkCommandBuffer c = commands_begin(t, s->commands);
    launch l = launch_plan(t, d, j);
    for (int i = 0; i < JOB_BUFFERS; i++) {
        buffer_reserve(t, self->memory, d, &s->own[i], l.bytes[i], FOR_DEVICE);
        if (d->staged)
            buffer_reserve(t, self->memory, d, &s->host[i], l.bytes[i], i < VERTICES ? FOR_UPLOAD : FOR_READBACK);
        program_bind(t, self->program, s->set, (uint32_t)i, s->own[i]->handle, 0, l.bytes[i]);
    }
    launch_write(t, d, &l, host_side(s, PATCHES)->mapped, host_side(s, WORK)->mapped);
    for (int i = 0; d->staged && i < VERTICES; i++)
        copy_buffer(d, c, s->host[i]->handle, 0, s->own[i]->handle, 0, l.bytes[i]);
    d->vk.vkCmdFillBuffer(c, s->own[WEAK]->handle, 0, l.bytes[WEAK], 0);
    barrier(d, c);
    launch_record(t, &self->base, c, &l, &(launch_target){.set = s->set});
    barrier(d, c);
    for (int i = VERTICES; d->staged && i < JOB_BUFFERS; i++)
        copy_buffer(d, c, s->own[i]->handle, 0, s->host[i]->handle, 0, l.bytes[i]);
    if (d->staged)
        barrier(d, c);
    commands_submit(t, s->commands);
    release(t, l.dispatches.at);
    s->job = j;
}

static void run(task *t, evaluator *base, const job *now, const job *next, batten_vertex *out) {
    vulkan *self = (vulkan *)base;
    int turn = self->slots[1].job == now;
    slot *s = &self->slots[turn];
    if (s->job != now)
        submit(t, self, s, now);
    s->job = NULL;
    if (next)
        submit(t, self, &self->slots[!turn], next);
    commands_wait(t, s->commands);
    buffer_fetch(t, host_side(s, VERTICES));
    buffer_fetch(t, host_side(s, WEAK));
    memcpy(out, host_side(s, VERTICES)->mapped, now->vertex_count * sizeof *out);
    const uint32_t *weak = host_side(s, WEAK)->mapped;
    for (size_t i = 0; i < now->tiles.count; i++)
        if (weak[i])
            job_mend_normals(now, i, (row_range){0, now->tiles.at[i].rows}, out);
}

static void abandon(evaluator *base) {
    vulkan *self = (vulkan *)base;
    for (int i = 0; i < 2; i++) {
        if (self->slots[i].commands->pending)
            self->device->vk.vkQueueWaitIdle(self->device->queue);
        self->slots[i].commands->pending = false;
        self->slots[i].job = NULL;
    }
}

evaluator *vulkan_evaluator(task *t, device *d) {
    vulkan *self = NEW(t, vulkan, 1);
    *self = (vulkan){
        .base = {BATTEN_VULKAN, d->properties.deviceName, run, abandon}, .device = d, .memory = pool_child(t, t->keep)};
    self->program = launch_program(t, t->keep, d, 2);
    self->module = program_module(t, self->program, (spirv){evaluate_code, sizeof evaluate_code});
    for (int i = 0; i < 2; i++)
        self->slots[i] = (slot){.commands = commands_make(t, t->keep, d), .set = program_set(t, self->program)};
    return &self->base;
}
