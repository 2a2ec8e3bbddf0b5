/* A frame's compute passes. */
#include "engine/render/renderer.h"

static void bind(task *t, batten_renderer *r, VkCommandBuffer c, pipeline_key key, size_t class_number) {
    key.constants[0] = r->device->group_size;
    VkPipeline *own = pipeline_slot(t, r, key);
    if (!*own)
        *own = program_compute(t, r->program, r->modules[key.shader], key.constants, COUNT(key.constants));
    r->device->vk.vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_COMPUTE, *own);
    r->device->vk.vkCmdPushConstants(c, r->program->layout, r->program->stages, offsetof(frame_constants, class_number),
                                     4, &(uint32_t){(uint32_t)class_number});
}

static void run(task *t, batten_renderer *r, VkCommandBuffer c, pipeline_key key, size_t class_number, size_t count) {
    if (!count)
        return;
    bind(t, r, c, key, class_number);
    r->device->vk.vkCmdDispatch(c, (uint32_t)((count - 1) / r->device->group_size + 1), key.shader == STITCH ? 4 : 1,
                                1);
}

static pipeline_key key_of(shader which, patch_class class, uint32_t curvature) {
    return (pipeline_key){which, {0, class.rows, class.degree, class.rational, class.extras != 0, curvature}};
}

void record_rates(task *t, batten_renderer *r, VkCommandBuffer c) {
    const scene *s = &r->scene;
    const device *d = r->device;
    d->vk.vkCmdFillBuffer(c, r->buffers[BIND_CONTROL]->handle, 0, VK_WHOLE_SIZE, 0);
    barrier(d, c);
    run(t, r, c, (pipeline_key){RATES, {0, 0}}, 0, s->patches.count);
    run(t, r, c, (pipeline_key){DASHES, {0}}, 0, s->strokes.count);
    barrier(d, c);
    /* A class is passed over, and its shader never compiled, if none of its patches can want so many steps. */
    const float *m = r->constants.to_clip;
    vec towards = {m[3], m[7], m[11], 0},
        target = {r->constants.target[0], r->constants.target[1], r->constants.target[2], 0};
    double nearest = most(1 - dot(towards, target) - norm(towards) * s->reach, 0.02) / 1.5;
    for (size_t k = 0; k < s->classes.count; k++)
        if (s->classes.at[k].bend / (4 * r->constants.pixel_error * r->constants.pixel * nearest) >
            WINDOW_RATE * WINDOW_RATE / 2.0)
            run(t, r, c, key_of(WINDOW, s->classes.at[k].class, 0), k, s->patches.count);
    for (uint32_t pass = 1; pass < 4; pass++) {
        barrier(d, c);
        run(t, r, c, (pipeline_key){RATES, {0, pass}}, s->classes.count, pass == 2 ? 1 : s->patches.count);
    }
}

void record_tessellation(task *t, batten_renderer *r, VkCommandBuffer c, batten_shading shading) {
    const scene *s = &r->scene;
    for (size_t k = 0; k < s->classes.count; k++) {
        bind(t, r, c,
             key_of(TESSELLATE, s->classes.at[k].class,
                    shading == BATTEN_GAUSSIAN ? 1
                    : shading == BATTEN_MEAN   ? 2
                                               : 0),
             k);
        r->device->vk.vkCmdDispatchIndirect(c, r->buffers[BIND_CONTROL]->handle, 4 * (CLASSES + CLASS_WORDS * k));
    }
    barrier(r->device, c);
    run(t, r, c, (pipeline_key){STITCH, {0}}, 0, s->patches.count);
}
