/* A tessellator's life, and a frame's recording. */
#include "engine/frame/tessellator.h"
#include "engine/frame/build.h"
#include "engine/frame/follow.h"
#include "engine/model/bounds.h"

enum { DEFAULT_BUDGET = 4000000, MOST_VERTICES = 8000000, DEFAULT_FRAMES_IN_FLIGHT = 2 };
enum { SPARE_VERTICES = 4096, SHARED_SEAM_VERTICES = 1 << 18 };

_Static_assert(sizeof(batten_frame_vertex) == VERTEX_WORDS * sizeof(uint32_t), "the shaders write it");

batten_tessellator *tessellator_make(task *t, batten_engine *engine, const batten_model *model,
                                     const batten_renderer_options *options, size_t frames_in_flight) {
    const device *d = engine_device(t, engine);
    const VkPhysicalDeviceLimits *limits = &d->properties.limits;
    if (limits->maxPerStageDescriptorStorageBuffers < BIND_COUNT + 2)
        fail(t, BATTEN_ERROR_DEVICE, "%s cannot tessellate for a camera: that takes %d storage buffers",
             d->properties.deviceName, BIND_COUNT + 2);

    size_t most_vertices = MIN(limits->maxStorageBufferRange / sizeof(batten_frame_vertex), MOST_VERTICES);
    batten_tessellator *self = NEW(t, batten_tessellator, 1);
    *self = (batten_tessellator){.memory = t->keep,
                                 .engine = engine,
                                 .device = d,
                                 .scene = {.model = model},
                                 .is_stale = true,
                                 .wanted_budget = options->vertex_budget ? options->vertex_budget : DEFAULT_BUDGET,
                                 .most_vertices = most_vertices,
                                 .slot_count = frames_in_flight};
    self->retiring = pool_child(t, t->keep);
    self->shaders = frame_shaders_make(t, d, options);

    const VkDescriptorSet *sets = program_sets(t, t->keep, self->shaders.program, frames_in_flight);
    for (size_t i = 0; i < frames_in_flight; i++) {
        self->slots[i] = (frame_slot){.upload = {.device = d, .memory = t->keep}, .set = sets[i]};
        self->slots[i].views = pool_child(t, t->keep);
        self->slots[i].retired = pool_child(t, t->keep);
    }
    return self;
}

static void list_arrays(const scene *s, byte_span arrays[UPLOADED_BUFFERS]) {
    arrays[BIND_WORDS] = BYTES_OF(s->words);
    arrays[BIND_PATCHES] = BYTES_OF(s->patches);
    arrays[BIND_TRIMS] = BYTES_OF(s->trims);
    arrays[BIND_SEAMS] = BYTES_OF(s->seams);
}

void tessellator_show(batten_tessellator *self, const arrangement *shown, const bool *is_marked) {
    self->scene.model = shown->model;
    self->shown = shown;
    self->is_marked = is_marked;
    self->is_stale = true;
}

static void place_scene(task *t, scene *s) {
    box all = arrangement_box(t, s->shown, &NO_MOTION);
    s->center = (all.low + all.high) / 2;
    s->size = box_diagonal(&all) > 0 ? box_diagonal(&all) : 1;

    s->farthest = 0;
    for (size_t i = 0; i < s->shown->parts.count; i++)
        for (size_t k = 0; k < s->shown->parts.at[i].count; k++) {
            motion m = shown_motion(&s->shown->parts.at[i], k);
            s->farthest = most(s->farthest, norm(shift_of(&m)) + norm(s->center));
        }
}

static size_t least_budget(const scene *s) {
    return 4 * s->patches.count + SPARE_VERTICES; /* one quad for each patch */
}

static size_t seam_room(const scene *s) {
    return s->seams.count ? SEAM_OWN_VERTICES * s->seams.count + SHARED_SEAM_VERTICES : 0;
}

/* After an edit the scene keeps its centre, so that most of its bytes stay as they were. */
static void rebuild(task *t, batten_tessellator *self) {
    const scene *old = &self->scene;
    pool *outer = t->keep, *memory = t->keep = pool_child(t, outer);
    scene fresh = {old->model,
                   self->shown,
                   self->is_marked,
                   .center = old->center,
                   .size = old->size,
                   .farthest = old->farthest,
                   .patch_limit = self->most_vertices / 6};
    if (!fresh.shown) {
        arrangement whole = arrange(t, old->model, sort_into_parts(t, old->model, false), NULL, 0);
        fresh.shown = duplicate(t, &whole, 1, sizeof whole);
    }
    if (self->is_stale)
        place_scene(t, &fresh);
    scene_build(t, &fresh);
    t->keep = outer;

    if (least_budget(&fresh) + seam_room(&fresh) > self->most_vertices)
        fail(t, BATTEN_ERROR_LIMIT, "the model's %zu patches and %zu seams are more than this device can draw",
             fresh.patches.count, fresh.seams.count);

    byte_span now[UPLOADED_BUFFERS], before[UPLOADED_BUFFERS];
    list_arrays(&fresh, now);
    list_arrays(old, before);
    for (int i = 0; i < UPLOADED_BUFFERS; i++)
        mirror_compare(&self->mirrors[i], now[i], before[i]);

    release(t, self->scene_memory);
    pool_adopt(self->memory, memory);
    self->scene_memory = memory;
    self->scene = fresh;
    self->is_stale = false;
}

static bool follow_edits(task *t, batten_tessellator *self) {
    rewritten_runs runs = {0};
    bool is_current = scene_follow(t, &self->scene, &runs);
    for (const rewritten_run *run = runs.at; run < runs.at + runs.count; run++) {
        mirror_touch(&self->mirrors[BIND_WORDS], run->first_word * sizeof(vecf), run->word_count * sizeof(vecf));
        mirror_touch(&self->mirrors[BIND_PATCHES], run->first_patch * PATCH_BYTES, run->patch_count * PATCH_BYTES);
    }
    return is_current;
}

void tessellator_follow(task *t, batten_tessellator *self) {
    if (self->is_stale || !follow_edits(t, self))
        rebuild(t, self);
}

/* Shares the device's vertices out between the grids and the seams. */
static void share_vertices(const batten_tessellator *self, frame_constants *k) {
    const scene *s = &self->scene;
    k->patch_count = (uint32_t)s->patches.count;
    k->stroke_count = (uint32_t)s->seams.count;
    k->budget = (uint32_t)MAX(MIN(self->wanted_budget, self->most_vertices - seam_room(s)), least_budget(s));
    k->seam_room = (uint32_t)seam_room(s);
}

static void unbind_all(batten_tessellator *self) {
    for (size_t i = 0; i < self->slot_count; i++)
        self->slots[i].is_bound = false;
}

/* A column of a grid has at least two vertices, and there are fewer quads than vertices. */
static void provide_buffers(task *t, batten_tessellator *self, frame_slot *slot, const frame_constants *k) {
    const scene *s = &self->scene;
    size_t vertices = (size_t)k->budget + k->seam_room;
    const size_t bytes[BIND_COUNT] = {[BIND_GRIDS] = s->patches.count * GRID_BYTES,
                                      [BIND_CONTROL] = (CLASSES + CLASS_WORDS * s->classes.count) * sizeof(uint32_t),
                                      [BIND_WORK] = (k->budget / 2 + 2) * sizeof(uint32_t[2]),
                                      [BIND_VERTICES] = vertices * sizeof(batten_frame_vertex),
                                      [BIND_INDICES] = vertices * sizeof(uint32_t[6])};
    for (int i = UPLOADED_BUFFERS; i < BIND_COUNT; i++)
        if (buffer_renew(t, self->memory, self->device, &self->made[i], bytes[i], self->retiring))
            unbind_all(self);

    byte_span arrays[UPLOADED_BUFFERS];
    list_arrays(s, arrays);
    upload_clear(&slot->upload);
    for (int i = 0; i < UPLOADED_BUFFERS; i++) {
        if (mirror_provide(t, &self->mirrors[i], arrays[i].size, &slot->upload, self->retiring))
            unbind_all(self);
        mirror_send(t, &self->mirrors[i], arrays[i], &slot->upload);
    }
    upload_stage(t, &slot->upload);
}

static void bind_buffers(task *t, const batten_tessellator *self, frame_slot *slot) {
    pool_clear(slot->views);
    for (uint32_t i = 0; i < BIND_COUNT; i++) {
        const buffer *own = i < UPLOADED_BUFFERS ? self->mirrors[i].buffer : self->made[i];
        program_bind(t, slot->views, self->shaders.program, slot->set, i, (buffer_range){own->handle, 0, own->size});
    }
    slot->is_bound = true;
}

static void record_passes(task *t, frame_passes *f, const frame_slot *slot, const frame_extras *extras) {
    const program *p = f->shaders->program;
    const device *d = p->device;
    VkCommandBuffer c = f->commands;
    barrier(d, c);
    upload_record(&slot->upload, c);
    d->vk.vkCmdFillBuffer(c, f->control, 0, VK_WHOLE_SIZE, 0);
    barrier(d, c);

    d->vk.vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, p->layout, 0, 1, &slot->set, 0, NULL);
    record_rates(t, f);
    barrier(d, c);
    stopwatch_lap(extras->stopwatch, c);

    record_triangles(t, f, extras->shading);
    barrier(d, c);
    stopwatch_lap(extras->stopwatch, c);
}

frame_constants tessellator_record(task *t, batten_tessellator *self, VkCommandBuffer c, const batten_camera *camera,
                                   const frame_extras *extras, batten_frame *frame) {
    const scene *s = &self->scene;
    tessellator_follow(t, self);
    frame_constants k = camera_constants(t, camera, s->center);
    k.curvature_scale = (float)extras->curvature_scale;
    share_vertices(self, &k);

    frame_slot *slot = &self->slots[self->frames % self->slot_count];
    pool_clear(slot->retired);
    provide_buffers(t, self, slot, &k);
    if (!slot->is_bound)
        bind_buffers(t, self, slot);
    VkBuffer control = self->made[BIND_CONTROL]->handle;
    record_passes(t, &(frame_passes){&self->shaders, s, c, control, k}, slot, extras);

    for (int i = 0; i < UPLOADED_BUFFERS; i++)
        mirror_settle(&self->mirrors[i]);
    pool_merge(slot->retired, self->retiring);
    self->frames++;

    *frame = (batten_frame){.vertices = self->made[BIND_VERTICES]->handle,
                            .indices = self->made[BIND_INDICES]->handle,
                            .draw = control,
                            .set = slot->set,
                            .uploaded_bytes = slot->upload.bytes,
                            .closed = s->closed,
                            .trimmed = s->trims.count > 1};
    store3(frame->center, s->center);
    camera_matrix(camera, s->center, frame->to_clip);
    return k;
}

void tessellator_lose_frame(batten_tessellator *self) {
    for (int i = 0; i < UPLOADED_BUFFERS; i++)
        mirror_forget(&self->mirrors[i]);
}

typedef struct {
    batten_engine *engine;
    const batten_model *model;
    batten_tessellator_options options;
    batten_tessellator *made;
} creating;

static void create(task *t, void *argument) {
    creating *c = argument;
    size_t frames = c->options.frames_in_flight ? c->options.frames_in_flight : DEFAULT_FRAMES_IN_FLIGHT;
    if (frames > MOST_FRAMES_IN_FLIGHT)
        reject(t, "frames_in_flight is %zu; it must be from 1 to %d", frames, MOST_FRAMES_IN_FLIGHT);
    c->made = tessellator_make(t, c->engine, c->model,
                               BATTEN_RENDERER_OPTIONS(.vertex_budget = c->options.vertex_budget), frames);
}

batten_tessellator *batten_tessellator_create(batten_engine *engine, const batten_model *model,
                                              const batten_tessellator_options *options, batten_error *error) {
    creating c = {.engine = engine, .model = model};
    struct_read(&c.options, sizeof c.options, options);
    pool *memory;
    return engine_run(engine, create, &c, &memory, error) ? c.made : NULL;
}

void batten_tessellator_destroy(batten_tessellator *self) {
    if (self)
        pool_destroy(self->memory);
}

VkDescriptorSetLayout batten_tessellator_layout(const batten_tessellator *self) {
    return self->shaders.program->set_layout;
}

typedef struct {
    batten_tessellator *tessellator;
    VkCommandBuffer commands;
    batten_camera camera;
    batten_frame frame;
} recording_frame;

static void record(task *t, void *argument) {
    recording_frame *r = argument;
    if (!r->commands)
        reject(t, "recording needs a command buffer");
    tessellator_record(t, r->tessellator, r->commands, &r->camera, &(frame_extras){0}, &r->frame);
}

bool batten_tessellator_record(batten_tessellator *self, VkCommandBuffer commands, const batten_camera *camera,
                               batten_frame *frame, batten_error *error) {
    recording_frame r = {.tessellator = self, .commands = commands};
    struct_read(&r.camera, sizeof r.camera, camera);
    if (!engine_run(self->engine, record, &r, NULL, error))
        return false;
    struct_write(frame, &r.frame, sizeof r.frame);
    return true;
}
