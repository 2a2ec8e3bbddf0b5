#include "engine/render/paint.h"

#include <string.h>

enum { RATE_LAP, TRIANGLE_LAP, DRAW_LAP };
enum { INSTANCES, CUT_VERTICES, CUT_INDICES, LABELS, PASSING_ARRAYS };

#define CONTROL_BYTES (CLASSES * sizeof(uint32_t)) /* the head of a frame's control buffer */

typedef struct {
    batten_renderer *renderer;
    const picture *picture;
    const batten_view *view;
    const struct VolkDeviceTable *vk;
    VkCommandBuffer commands;

    VkDeviceSize offsets[PASSING_ARRAYS];
    size_t lasting_bytes; /* that were uploaded */
    canvas_pass pass;
    double cost; /* of the submission so far */
    uint64_t submissions;
} painting;

void finish_commands(task *t, batten_renderer *r) {
    barrier(r->device, r->commands->handle);
    commands_submit(t, r->commands);
    commands_wait(t, r->commands);
}

/* No picture is in flight, so a buffer that is outgrown can go at once. */
static void send_strokes(task *t, batten_renderer *r, bool was_bound) {
    byte_span strokes = BYTES_OF(r->strokes);
    if (mirror_provide(t, &r->stroke_mirror, strokes.size, &r->upload, &t->scratch) || !was_bound) {
        const buffer *own = r->stroke_mirror.buffer;
        pool_clear(r->stroke_views);
        program_bind(t, r->stroke_views, r->painter.program, r->set, BIND_STROKES,
                     (buffer_range){own->handle, 0, own->size});
    }
    mirror_send(t, &r->stroke_mirror, strokes, &r->upload);
}

static void send_passing(task *t, painting *job) {
    batten_renderer *r = job->renderer;
    const picture *p = job->picture;
    const byte_span arrays[PASSING_ARRAYS] = {BYTES_OF(p->batches.instances), BYTES_OF(p->cuts.vertices),
                                              BYTES_OF(p->cuts.indices), BYTES_OF(p->labels)};
    size_t bytes = 0;
    for (int i = 0; i < PASSING_ARRAYS; bytes += arrays[i++].size)
        job->offsets[i] = bytes;

    buffer_reserve(t, r->memory, r->device, &r->passing, bytes, FOR_DEVICE);
    for (int i = 0; i < PASSING_ARRAYS; i++)
        upload_add(t, &r->upload, arrays[i].at, r->passing->handle, job->offsets[i], arrays[i].size);
}

/* The painter's constants, from a camera's. */
static void push_constants(const batten_renderer *r, VkCommandBuffer c, const sight *s, frame_constants k,
                           uint32_t selected) {
    vecf section = narrow(s->section / k.pixel);
    k.curvature_scale = (float)r->curvature_scale;
    k.stroke_count = (uint32_t)r->strokes.count;
    k.selected = selected;
    memcpy(k.section, &section, sizeof k.section);
    program_push(r->painter.program, c, &k);
}

/* As the patches' `face` has it, plus 1. The tessellator's instances are highlighted only face by face. */
static uint32_t selected_patch(const batten_renderer *r, const batten_view *view) {
    const scene *s = &r->tessellator->scene;
    if (!view->selected_instance || view->selected_face - 1 >= model_face_count(s->model))
        return 0;

    size_t source = view->selected_face - 1, number = face_part(model_face(s->model, source));
    const scene_part *part = part_numbered(s, number);
    const scene_face *f = first_face_of(s, number, source);
    for (size_t k = 0; part && f < s->faces.at + s->faces.count && f->source == source && k < part->shown->count; k++)
        if (part->shown->first_instance + shown_placement(part->shown, k) + 1 == view->selected_instance)
            return (uint32_t)(f->source_patch + k * part->patch_count + 1);
    return 0;
}

/* The sheets of a CAD file face either way, so the look of one has both sides alike. */
static bool tints_back(const batten_view *view) {
    return !(view->overlays & BATTEN_SHOW_EDGES) || (view->overlays & BATTEN_SHOW_OPEN_EDGES);
}

void draw_frame(task *t, const batten_renderer *r, VkCommandBuffer c, const sight *s, bool discards) {
    const batten_view *view = s->view;
    bool is_cut = norm(s->section) > 0;
    brush how = {r->frame.trimmed || is_cut ? TRIMMED : SURFACE,
                 {[SHADING] = view->shading,
                  [SHOWS_TRIANGLES] = (view->overlays & BATTEN_SHOW_TRIANGLES) != 0,
                  [SHOWS_ISO_LINES] = (view->overlays & BATTEN_SHOW_ISO_LINES) != 0,
                  [TINTS_BACK] = !r->frame.closed && tints_back(view)},
                 r->frame.closed ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_NONE,
                 .discards = discards};
    painter_bind(&r->painter, c, 0, r->frame.set);
    push_constants(r, c, s, r->frame_constants, selected_patch(r, view));
    use_brush(t, &r->painter, c, &how);

    const struct VolkDeviceTable *vk = &r->device->vk;
    vk->vkCmdBindVertexBuffers(c, 0, 1, &r->frame.vertices, (VkDeviceSize[]){0});
    vk->vkCmdBindIndexBuffer(c, r->frame.indices, 0, VK_INDEX_TYPE_UINT32);
    vk->vkCmdDrawIndexedIndirect(c, r->frame.draw, 0, 1, 0);
}

static void begin_pass(painting *job, canvas_pass pass) {
    const batten_renderer *r = job->renderer;
    const double *given = job->view->background;
    vec background = given ? (load3(given) + (vec){0, 0, 0, 1}) * given[3] : (vec){1, 1, 1, 1};
    canvas_begin(r->canvas, job->commands, job->pass = pass, narrow(background));
    painter_bind(&r->painter, job->commands, 1, r->set);
    push_constants(r, job->commands, &job->picture->sight, job->picture->sight.constants, 0);
}

/* A driver resets a device that spends some seconds on one submission. */
static void spend(task *t, painting *job, double cost) {
    if (job->cost > 0 && job->cost + cost > most_submitted(job->renderer)) {
        job->vk->vkCmdEndRenderPass(job->commands);
        finish_commands(t, job->renderer);
        job->commands = commands_begin(t, job->renderer->commands);
        begin_pass(job, job->pass == OVERLAY ? OVERLAY : MORE_SURFACES);
        job->cost = 0;
        job->submissions++;
    }
    job->cost += cost;
}

static void draw_triangles(const painting *job, VkBuffer from, const VkDeviceSize offsets[2], const facet_draw *d) {
    const VkBuffer buffers[] = {from, job->renderer->passing->handle};
    job->vk->vkCmdBindVertexBuffers(job->commands, 0, 2, buffers,
                                    (VkDeviceSize[]){offsets[0], job->offsets[INSTANCES]});
    job->vk->vkCmdBindIndexBuffer(job->commands, from, offsets[1], VK_INDEX_TYPE_UINT32);
    job->vk->vkCmdDrawIndexed(job->commands, 3 * d->triangles, d->instances, 3 * d->first_triangle, 0,
                              d->first_instance);
}

static void draw_facets(task *t, painting *job, const facet_draw *d, painter_shader shader, VkCullModeFlags culls) {
    const facets *f = d->facets;
    spend(t, job, d->cost);
    bool tints = !f->is_closed && shader != GLASS && tints_back(job->view);
    brush how = {shader, {[SHADING] = job->view->shading, [TINTS_BACK] = tints}, culls, .is_mirrored = d->is_mirrored};
    use_brush(t, &job->renderer->painter, job->commands, &how);
    draw_triangles(job, job->renderer->store.buffer->handle,
                   (VkDeviceSize[]){f->offset, f->offset + f->vertices.count * sizeof(facet_vertex)}, d);
}

static void draw_surfaces(task *t, painting *job) {
    const picture *p = job->picture;
    begin_pass(job, FIRST_SURFACES);
    if (p->cuts.indices.count) {
        use_brush(t, &job->renderer->painter, job->commands,
                  &(brush){.fragment = FACET, {job->view->shading}, VK_CULL_MODE_BACK_BIT});
        draw_triangles(job, job->renderer->passing->handle, &job->offsets[CUT_VERTICES],
                       &(facet_draw){.triangles = (uint32_t)p->cuts.indices.count / 3, .instances = 1});
    }

    for (size_t i = 0; i < p->batches.draws.count; i++) {
        const facet_draw *d = &p->batches.draws.at[i];
        if (!d->is_transparent)
            draw_facets(t, job, d, d->is_cut ? SECTIONED : FACET,
                        d->hides_back ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_NONE);
    }

    if (p->has_live) {
        spend(t, job, job->cost > 0 ? most_submitted(job->renderer) / 2 : 0);
        draw_frame(t, job->renderer, job->commands, &p->sight, false);
    }
    job->vk->vkCmdEndRenderPass(job->commands);
}

static void push_for_strokes(task *t, const painting *job) {
    const sight *s = &job->picture->sight;
    push_constants(job->renderer, job->commands, s, camera_constants(t, &s->camera, job->renderer->strokes.center), 0);
}

static void cut_dashes(task *t, const painting *job) {
    const batten_renderer *r = job->renderer;
    VkCommandBuffer c = job->commands;
    job->vk->vkCmdUpdateBuffer(c, r->dashes->handle, 0, sizeof(VkDrawIndirectCommand),
                               &(VkDrawIndirectCommand){.instanceCount = 1});
    barrier(r->device, c);

    painter_bind(&r->painter, c, 1, r->set);
    push_for_strokes(t, job);
    program_use(t, r->painter.program, c, r->painter.shaders[DASHES], (patch_class){0}, 0);
    dispatch_in_rows(r->device, c, r->strokes.count);
    barrier(r->device, c);
}

/* From far to near, and the backs of all before their fronts. */
static void draw_glass(task *t, painting *job) {
    static const VkCullModeFlags sides[] = {VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT};
    const batches *b = &job->picture->batches;
    for (size_t side = 0; side < COUNT(sides); side++)
        for (size_t i = b->draws.count; i--;)
            if (b->draws.at[i].is_transparent)
                draw_facets(t, job, &b->draws.at[i], GLASS, sides[side]);
}

static void draw_overlay(task *t, painting *job) {
    const batten_renderer *r = job->renderer;
    begin_pass(job, OVERLAY);
    brush ink = {.fragment = INK,
                 {[INKS_EDGES] = (job->view->overlays & BATTEN_SHOW_EDGES) != 0,
                  [INKS_HOLLOWS] = job->view->shading == BATTEN_LIT && !job->view->draft}};
    if (ink.options[INKS_EDGES] || ink.options[INKS_HOLLOWS]) {
        use_brush(t, &r->painter, job->commands, &ink);
        job->vk->vkCmdDraw(job->commands, 3, 1, 0, 0);
    }
    draw_glass(t, job);

    if (r->strokes.count) {
        push_for_strokes(t, job);
        use_brush(t, &r->painter, job->commands, &(brush){.fragment = STROKE});
        job->vk->vkCmdDrawIndirect(job->commands, r->dashes->handle, 0, 1, 0);
    }
    if (job->picture->labels.count) {
        use_brush(t, &r->painter, job->commands, &(brush){.fragment = LABEL});
        job->vk->vkCmdBindVertexBuffers(job->commands, 0, 1, &r->passing->handle, &job->offsets[LABELS]);
        job->vk->vkCmdDraw(job->commands, 6, (uint32_t)job->picture->labels.count, 0, 0);
    }
    job->vk->vkCmdEndRenderPass(job->commands);
}

static void tessellate_live(task *t, const painting *job) {
    batten_renderer *r = job->renderer;
    frame_extras extras = {job->view->shading, r->curvature_scale, r->stopwatch};
    if (job->picture->has_live) {
        r->frame_constants =
            tessellator_record(t, r->tessellator, job->commands, &job->picture->sight.camera, &extras, &r->frame);
        copy_buffer(r->device, job->commands, r->frame.draw, 0, r->readback->handle, 0, CONTROL_BYTES);
    } else {
        stopwatch_lap(r->stopwatch, job->commands);
        stopwatch_lap(r->stopwatch, job->commands);
    }
}

/* From the head of the control buffer, which was read back. */
static void describe_frame(task *t, batten_renderer *r) {
    buffer_fetch(t, r->readback);
    const uint32_t *control = r->readback->mapped;
    float quality = ((const float *)r->readback->mapped)[QUALITY];

    batten_frame_info *info = &r->info;
    info->patches = r->frame_constants.patch_count;
    info->visible_patches = control[VISIBLE] + control[WINDOWED];
    info->vertices += control[VERTEX_COUNT];
    info->triangles += control[TRIANGLE_COUNT];
    info->uploaded_bytes += r->frame.uploaded_bytes;
    info->pixel_error = most(info->pixel_error, r->frame_constants.pixel_error / (quality * quality));
}

static void describe_picture(task *t, const painting *job) {
    batten_renderer *r = job->renderer;
    const picture *p = job->picture;
    double laps[MOST_LAPS];
    stopwatch_read(t, r->stopwatch, laps);
    r->info = (batten_frame_info){.vertices = p->batches.vertices,
                                  .triangles = p->batches.triangles + p->cuts.indices.count / 3,
                                  .uploaded_bytes = job->lasting_bytes,
                                  .pixel_error = p->sight.constants.pixel_error,
                                  .rate_seconds = laps[RATE_LAP],
                                  .evaluate_seconds = laps[TRIANGLE_LAP],
                                  .draw_seconds = laps[DRAW_LAP],
                                  .visible_instances = p->seen.count,
                                  .submissions = job->submissions,
                                  .plan_seconds = p->seconds};

    for (size_t i = 0; i < r->exhibit.shown.parts.count; i++)
        r->info.instances += r->exhibit.shown.parts.at[i].count;
    for (size_t i = 0; i < p->seen.count; i++)
        if (!p->seen.at[i].is_live)
            r->info.pixel_error = most(r->info.pixel_error, p->seen.at[i].facets->distance / p->seen.at[i].pixel);
    if (p->has_live)
        describe_frame(t, r);
}

void paint_picture(task *t, batten_renderer *r, const picture *p) {
    painting job = {r, p, p->sight.view, &r->device->vk, .submissions = 1};

    /* If the last picture failed, what it was to upload may not have arrived. */
    bool was_drawn = r->drawn;
    r->drawn = false;
    if (!was_drawn) {
        tessellator_lose_frame(r->tessellator);
        mirror_forget(&r->stroke_mirror);
        store_forget(&r->store);
    }

    if (canvas_resize(t, r->canvas, (int)p->sight.camera.width, (int)p->sight.camera.height))
        program_bind_image(r->painter.program, r->set, BIND_MARKS, r->canvas->marks->view);
    buffer_reserve(t, r->memory, r->device, &r->readback, CONTROL_BYTES, FOR_READBACK);
    upload_clear(&r->upload);
    send_strokes(t, r, was_drawn);
    store_facets(t, &r->store, &p->seen, &r->upload);
    job.lasting_bytes = r->upload.bytes;
    send_passing(t, &job);
    upload_stage(t, &r->upload);

    job.commands = commands_begin(t, r->commands);
    upload_record(&r->upload, job.commands);
    barrier(r->device, job.commands);
    stopwatch_start(r->stopwatch, job.commands);
    tessellate_live(t, &job);
    if (r->strokes.count)
        cut_dashes(t, &job);
    draw_surfaces(t, &job);
    draw_overlay(t, &job);
    stopwatch_lap(r->stopwatch, job.commands);
    finish_commands(t, r);

    mirror_settle(&r->stroke_mirror);
    describe_picture(t, &job);
    r->is_see_through = job.view->background && job.view->background[3] < 1;
    r->drawn = true;
}

const uint8_t *read_picture(task *t, batten_renderer *r) {
    if (!r->drawn)
        reject(t, "no picture has been drawn");
    size_t bytes = 4 * (size_t)r->canvas->width * r->canvas->height;
    buffer_reserve(t, r->memory, r->device, &r->readback, bytes, FOR_READBACK);
    canvas_copy(r->canvas, commands_begin(t, r->commands), r->readback->handle);
    finish_commands(t, r);
    buffer_fetch(t, r->readback);
    if (!r->is_see_through)
        return r->readback->mapped;

    /* The canvas has its colours premultiplied. */
    uint8_t *pixels = memcpy(TMP_RAW(t, uint8_t, bytes), r->readback->mapped, bytes);
    for (uint8_t *own = pixels; own < pixels + bytes; own += 4)
        for (int k = 0; k < 3 && own[3]; k++)
            own[k] = (uint8_t)MIN((255 * own[k] + own[3] / 2) / own[3], 255);
    return pixels;
}
