/* Keeping the device's copy of the scene up to date, by sending only the blocks that differ. */
#include "engine/render/renderer.h"

#include <string.h>

enum { BLOCK = 256, GRID_BYTES = 64 };

static void rebuild(task *t, batten_renderer *r) {
    pool *outer = t->keep, *memory = t->keep = pool_child(t, outer);
    scene fresh = {
        .model = r->scene.model, .center = r->scene.center, .size = r->scene.size, .patch_limit = r->scene.patch_limit};
    scene_build(t, &fresh);
    t->keep = outer;
    release(t, r->scene_memory);
    pool_adopt(r->memory, r->scene_memory = memory);
    r->scene = fresh;
    r->followed = false;
}

static void provide(task *t, batten_renderer *r, uint32_t binding, size_t bytes) {
    bool fresh = !r->buffers[binding] || r->buffers[binding]->size < bytes;
    if (fresh && binding < BIND_GRIDS)
        r->uploaded[binding].count = 0;
    buffer_reserve(t, r->memory, r->device, &r->buffers[binding], bytes, FOR_DEVICE);
    program_bind(t, r->program, r->set, binding, r->buffers[binding]->handle, 0, r->buffers[binding]->size);
}

static void upload(task *t, batten_renderer *r) {
    const scene *s = &r->scene;
    const char *arrays[BIND_GRIDS] = {(char *)s->words.at, (char *)s->patches.at, (char *)s->trims.at,
                                      (char *)s->strokes.at};
    size_t sizes[BIND_GRIDS] = {s->words.count * sizeof(vecf), s->patches.count * sizeof(scene_patch),
                                s->trims.count * 4, s->strokes.count * sizeof(stroke)},
           total = 0;
    LIST(VkBufferCopy) copies[BIND_GRIDS] = {0};
    for (uint32_t i = 0; i < BIND_GRIDS; i++) {
        provide(t, r, i, sizes[i]);
        RESERVE_IN(t, r->memory, r->uploaded[i], sizes[i]);
        for (size_t at = 0, size; at < sizes[i]; at += BLOCK) {
            size = MIN(BLOCK, sizes[i] - at);
            if (at + size <= r->uploaded[i].count && !memcmp(arrays[i] + at, r->uploaded[i].at + at, size))
                continue;
            VkBufferCopy *last = copies[i].count ? &copies[i].at[copies[i].count - 1] : NULL;
            if (last && last->dstOffset + last->size == at)
                last->size += size;
            else
                PUSH_TMP(t, copies[i], {total, at, size});
            total += size;
        }
    }
    buffer_reserve(t, r->memory, r->device, &r->staging, total, FOR_UPLOAD);
    VkCommandBuffer c = commands_begin(t, r->commands);
    for (uint32_t i = 0; i < BIND_GRIDS; i++) {
        for (const VkBufferCopy *own = copies[i].at; own && own < copies[i].at + copies[i].count; own++)
            memcpy((char *)r->staging->mapped + own->srcOffset, arrays[i] + own->dstOffset, own->size);
        if (copies[i].count)
            r->device->vk.vkCmdCopyBuffer(c, r->staging->handle, r->buffers[i]->handle, (uint32_t)copies[i].count,
                                          copies[i].at);
    }
    end_pass(t, r);
    for (uint32_t i = 0; i < BIND_GRIDS; i++) {
        for (const VkBufferCopy *own = copies[i].at; own && own < copies[i].at + copies[i].count; own++)
            memcpy(r->uploaded[i].at + own->dstOffset, arrays[i] + own->dstOffset, own->size);
        r->uploaded[i].count = sizes[i];
    }
    r->info.uploaded_bytes = total;
}

void update_scene(task *t, batten_renderer *r, const batten_view *view, int width, int height) {
    scene *s = &r->scene;
    bool changed = s->revision != s->model->revision, edges_wanted = view->overlays & BATTEN_SHOW_OPEN_EDGES;
    bool resized = !r->canvas || r->canvas->width != width || r->canvas->height != height;
    r->info.uploaded_bytes = 0;
    if (!changed && !resized && r->overlaid.size && r->overlaid.overlays == view->overlays &&
        r->overlaid.shading == view->shading)
        return;
    r->overlaid.size = 0;
    r->followed = r->followed || changed;
    if (!r->scene_memory || (r->followed && edges_wanted) || (changed && !scene_follow(t, s)))
        rebuild(t, r);
    pool *outer = t->keep;
    t->keep = r->scene_memory;
    draw_overlays(t, s, view, width, height);
    t->keep = outer;
    size_t budget = r->constants.budget = (uint32_t)MAX(r->budget, 4 * s->patches.count + 4096);
    provide(t, r, BIND_GRIDS, s->patches.count * GRID_BYTES);
    provide(t, r, BIND_CONTROL, 4 * (CLASSES + CLASS_WORDS * s->classes.count));
    provide(t, r, BIND_WORK, 4 * budget);
    provide(t, r, BIND_VERTICES, 4 * budget * VERTEX_WORDS);
    provide(t, r, BIND_INDICES, 10 * budget);
    provide(t, r, BIND_DASHES, 4 * (size_t)MOST_DASHES);
    upload(t, r);
    r->overlaid = *view;
}
