/* The Vulkan back end. Two slots take turns, so that one job is read back while the next one runs. */
#include "compute/vulkan/device.h"

#include <string.h>

static const uint32_t evaluate_code[] =
#include "evaluate.comp.inc"
    ;

enum { PATCHES, WORK, VERTICES, WEAK, BUFFERS };

typedef struct {
    buffer *own[BUFFERS], *host[BUFFERS]; /* `host` only on a staged device */
    commands *commands;
    VkDescriptorSet set;
    const job *job; /* that was submitted, and has not been collected */
} slot;

typedef struct {
    patch_class class;
    VkPipeline pipeline;
    uint32_t first, end; /* its invocations in the job being submitted */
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

static variant *variant_for(task *t, vulkan *self, patch_class class) {
    for (size_t i = 0; i < self->variants.count; i++)
        if (!memcmp(&self->variants.at[i].class, &class, sizeof class))
            return &self->variants.at[i];
    uint32_t constants[] = {self->device->group_size, class.rows, class.degree, class.rational, class.general, self->device->stretch};
    PUSH_IN(t, self->memory, self->variants, {.class = class, .pipeline = program_compute(t, self->program, self->module, constants, COUNT(constants))});
    return &self->variants.at[self->variants.count - 1];
}

/* Gives each class of patch a range of the work list, after the tiles, and returns the list's length. */
static size_t count_work(task *t, vulkan *self, const job *j) {
    uint32_t stretch = self->device->stretch, total = 4 * (uint32_t)j->tiles.count;
    for (size_t i = 0; i < self->variants.count; i++)
        self->variants.at[i].end = 0;
    for (size_t i = 0; i < j->tiles.count; i++)
        variant_for(t, self, j->sources.at[i].class)->end += j->tiles.at[i].columns * ((j->tiles.at[i].rows + stretch - 1) / stretch);
    for (size_t i = 0; i < self->variants.count; i++) {
        variant *v = &self->variants.at[i];
        v->first = total;
        total += v->end;
        v->end = v->first;
    }
    return total;
}

static void list_work(task *t, vulkan *self, const job *j, uint32_t (*work)[2]) {
    memcpy(work, j->tiles.at, j->tiles.count * sizeof(tile));
    for (uint32_t i = 0; i < j->tiles.count; i++) {
        variant *v = variant_for(t, self, j->sources.at[i].class);
        uint32_t at = v->end, columns = j->tiles.at[i].columns;
        for (uint32_t row = 0; row < j->tiles.at[i].rows; row += self->device->stretch)
            for (uint32_t column = 0; column < columns; column++, at++) {
                work[at][0] = i;
                work[at][1] = row << 16 | column;
            }
        v->end = at;
    }
}

static buffer *host_side(const slot *s, int which) { return s->host[which] ? s->host[which] : s->own[which]; }

static void dispatch(const vulkan *self, VkCommandBuffer c, const variant *v) {
    const device *d = self->device;
    uint32_t most_groups = MIN(d->properties.limits.maxComputeWorkGroupCount[0], 65535U);
    d->vk.vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_COMPUTE, v->pipeline);
    for (uint32_t first = v->first; first < v->end; first += most_groups * d->group_size) {
        uint32_t range[3] = {first, v->end, 0};
        d->vk.vkCmdPushConstants(c, self->program->layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof range, range);
        d->vk.vkCmdDispatch(c, MIN(most_groups, (v->end - first + d->group_size - 1) / d->group_size), 1, 1);
    }
}

static void submit(task *t, vulkan *self, slot *s, const job *j, bool read_back) {
    const device *d = self->device;
    VkCommandBuffer c = commands_begin(t, s->commands);
    size_t bytes[BUFFERS] = {j->words.count * sizeof(vecf), 8 * count_work(t, self, j), j->vertex_count * sizeof(batten_vertex), 4 * j->tiles.count};
    for (int i = 0; i < BUFFERS; i++) {
        buffer_reserve(t, self->memory, d, &s->own[i], bytes[i], FOR_DEVICE);
        if (d->staged)
            buffer_reserve(t, self->memory, d, &s->host[i], bytes[i], i < VERTICES ? FOR_UPLOAD : FOR_READBACK);
        program_bind(self->program, s->set, (uint32_t)i, s->own[i]->handle, 0, VK_WHOLE_SIZE);
    }
    memcpy(host_side(s, PATCHES)->mapped, j->words.at, bytes[PATCHES]);
    list_work(t, self, j, host_side(s, WORK)->mapped);
    for (int i = 0; d->staged && i < VERTICES; i++)
        copy_buffer(d, c, s->host[i]->handle, 0, s->own[i]->handle, 0, bytes[i]);
    d->vk.vkCmdFillBuffer(c, s->own[WEAK]->handle, 0, bytes[WEAK], 0);
    barrier(d, c);
    d->vk.vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, self->program->layout, 0, 1, &s->set, 0, NULL);
    for (size_t i = 0; i < self->variants.count; i++)
        if (self->variants.at[i].end > self->variants.at[i].first)
            dispatch(self, c, &self->variants.at[i]);
    barrier(d, c);
    for (int i = VERTICES; d->staged && read_back && i < BUFFERS; i++)
        copy_buffer(d, c, s->own[i]->handle, 0, s->host[i]->handle, 0, bytes[i]);
    if (d->staged)
        barrier(d, c);
    commands_submit(t, s->commands);
    s->job = j;
}

static void run(task *t, evaluator *base, const job *now, const job *next, batten_vertex *out) {
    vulkan *self = (vulkan *)base;
    int turn = self->slots[1].job == now;
    slot *s = &self->slots[turn];
    if (s->job != now)
        submit(t, self, s, now, out != NULL);
    s->job = NULL;
    if (next)
        submit(t, self, &self->slots[!turn], next, out != NULL);
    commands_wait(t, s->commands);
    if (!out)
        return;
    buffer_fetch(t, host_side(s, VERTICES));
    buffer_fetch(t, host_side(s, WEAK));
    memcpy(out, host_side(s, VERTICES)->mapped, now->vertex_count * sizeof *out);
    const uint32_t *weak = host_side(s, WEAK)->mapped;
    for (size_t i = 0; i < now->tiles.count; i++)
        if (weak[i])
            job_mend_normals(now, i, out);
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
    *self = (vulkan){.base = {BATTEN_VULKAN, d->properties.deviceName, run, abandon}, .device = d, .memory = pool_child(t, t->keep)};
    self->program = program_make(t, t->keep, d, BUFFERS, 12, 2, VK_SHADER_STAGE_COMPUTE_BIT);
    self->module = program_module(t, self->program, (spirv){evaluate_code, sizeof evaluate_code});
    for (int i = 0; i < 2; i++)
        self->slots[i] = (slot){.commands = commands_make(t, t->keep, d), .set = program_set(t, self->program)};
    return &self->base;
}
