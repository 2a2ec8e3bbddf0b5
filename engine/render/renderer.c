/* The renderer's life, and a picture from start to end. */
#include "engine/render/renderer.h"
#include "engine/render/legend.h"
#include "engine/render/overlays.h"

#include <string.h>

enum { LARGEST_SIDE = 8192 };
enum { RATE_LAP, TRIANGLE_LAP, DRAW_LAP };

typedef struct {
    batten_engine *engine;
    const batten_model *model;
    batten_renderer_options options;
    batten_renderer *renderer;
} creating;

static void create(task *t, void *argument) {
    creating *c = argument;
    const device *d = engine_device(t, c->engine);
    if (!d->graphics)
        fail(t, BATTEN_ERROR_DEVICE, "%s cannot draw: its queue is not for graphics", d->properties.deviceName);

    batten_renderer *r = c->renderer = NEW(t, batten_renderer, 1);
    *r = (batten_renderer){
        .memory = t->keep, .engine = c->engine, .device = d, .upload = {.device = d, .memory = t->keep}};
    r->tessellator = tessellator_make(t, c->engine, c->model, &c->options, 1);
    r->canvas = canvas_make(t, r->memory, d);
    r->painter = painter_make(t, r->canvas, batten_tessellator_layout(r->tessellator), &c->options);
    r->commands = commands_make(t, r->memory, d);
    r->stopwatch = stopwatch_make(t, r->memory, d);

    r->stroke_views = pool_child(t, r->memory);
    r->stroke_set = *program_sets(t, r->memory, r->painter.program, 1);
    buffer_reserve(t, r->memory, d, &r->dashes, (DASH_HEADER + MOST_DASHES) * sizeof(uint32_t), FOR_DEVICE);
    program_bind(t, r->memory, r->painter.program, r->stroke_set, BIND_DASHES,
                 (buffer_range){r->dashes->handle, 0, r->dashes->size});
}

batten_renderer *batten_renderer_create(batten_engine *engine, const batten_model *model,
                                        const batten_renderer_options *options, batten_error *error) {
    creating c = {.engine = engine, .model = model};
    struct_read(&c.options, sizeof c.options, options);
    pool *memory;
    return engine_run(engine, create, &c, &memory, error) ? c.renderer : NULL;
}

void batten_renderer_destroy(batten_renderer *r) {
    if (!r)
        return;
    r->device->vk.vkQueueWaitIdle(r->device->queue);
    pool_destroy(r->memory);
}

void finish_commands(task *t, batten_renderer *r) {
    barrier(r->device, r->commands->handle);
    commands_submit(t, r->commands);
    commands_wait(t, r->commands);
}

typedef struct {
    batten_renderer *renderer;
    batten_view view;
    int width, height;
    uint8_t *pixels;
} drawing;

static void check_drawing(task *t, const drawing *job) {
    const batten_view *v = &job->view;
    int largest = (int)MIN(job->renderer->device->properties.limits.maxImageDimension2D, LARGEST_SIDE);
    if (MIN(job->width, job->height) < 1 || MAX(job->width, job->height) > largest)
        fail(t, BATTEN_ERROR_LIMIT, "the picture is %d by %d pixels; each side must be from 1 to %d", job->width,
             job->height, largest);

    double sum = v->height + v->distance + v->azimuth + v->elevation + v->pixel_error + norm(load3(v->target));
    if (!(v->height > 0 && isfinite(sum)) || (unsigned)v->shading > BATTEN_NORMALS)
        reject(t, "the view needs a positive height, finite numbers and a known shading; batten_view_fit sets one up");
}

static void update_sketch(task *t, const drawing *job) {
    batten_renderer *r = job->renderer;
    const batten_view *v = &job->view;
    const scene *s = &r->tessellator->scene;
    sketch_key wanted = {s->revision, v->overlays, v->shading, job->width, job->height};
    if (!memcmp(&wanted, &r->sketched, sizeof wanted))
        return;

    pool *outer = t->keep, *memory = t->keep = pool_child(t, outer);
    sketch fresh = {.scene = s};
    draw_overlays(t, &fresh, v->overlays);
    if (v->shading == BATTEN_GAUSSIAN || v->shading == BATTEN_MEAN)
        draw_legend(t, &fresh, v->shading, job->width, job->height);
    t->keep = outer;

    mirror_compare(&r->strokes, BYTES_OF(fresh.strokes), BYTES_OF(r->sketch.strokes));
    release(t, r->sketch_memory);
    pool_adopt(r->memory, memory);
    r->sketch_memory = memory;
    r->sketch = fresh;
    r->sketched = wanted;
}

/* No frame is in flight, so a buffer that is outgrown can go at once. */
static void send_strokes(task *t, batten_renderer *r, VkCommandBuffer c, bool was_bound) {
    byte_span strokes = BYTES_OF(r->sketch.strokes);
    if (mirror_provide(t, &r->strokes, strokes.size, &r->upload, &t->scratch) || !was_bound) {
        pool_clear(r->stroke_views);
        program_bind(t, r->stroke_views, r->painter.program, r->stroke_set, BIND_STROKES,
                     (buffer_range){r->strokes.buffer->handle, 0, r->strokes.buffer->size});
    }

    upload_clear(&r->upload);
    mirror_send(t, &r->strokes, strokes, &r->upload);
    upload_stage(t, &r->upload);
    upload_record(&r->upload, c);
}

batten_camera camera_of(const batten_view *view, int width, int height) {
    batten_camera camera = {
        .width = width, .height = height, .pixel_error = most(view->pixel_error, 0), .reversed_depth = true};
    memcpy(camera.origin, view->target, sizeof camera.origin);
    batten_view_matrix(view, camera.width / camera.height, camera.matrix);
    return camera;
}

static void record_picture(task *t, const drawing *job, VkCommandBuffer c) {
    batten_renderer *r = job->renderer;
    batten_camera camera = camera_of(&job->view, job->width, job->height);
    frame_extras extras = {job->view.shading, r->sketch.curvature_scale, r->stopwatch};
    stopwatch_start(r->stopwatch, c);
    r->constants = tessellator_record(t, r->tessellator, c, &camera, &extras, &r->frame);

    size_t strokes = r->sketch.strokes.count;
    r->constants.stroke_count = (uint32_t)strokes;
    painter_bind(&r->painter, c, (VkDescriptorSet[]){r->frame.set, r->stroke_set}, &r->constants);
    if (strokes) {
        cut_dashes(t, &r->painter, c, r->dashes->handle, strokes);
        barrier(r->device, c);
    }

    canvas_begin(r->canvas, c);
    if (r->constants.patch_count)
        draw_surfaces(t, &r->painter, c, &r->frame, &job->view, false);
    if (strokes)
        draw_strokes(t, &r->painter, c, r->dashes->handle);
    r->device->vk.vkCmdEndRenderPass(c);
    stopwatch_lap(r->stopwatch, c);
}

/* From the head of the control buffer, which was read back. */
static void describe_picture(task *t, batten_renderer *r) {
    double laps[MOST_LAPS];
    stopwatch_read(t, r->stopwatch, laps);
    buffer_fetch(t, r->readback);
    const uint32_t *control = r->readback->mapped;
    float quality = ((const float *)r->readback->mapped)[QUALITY];

    r->info = (batten_frame_info){.patches = r->constants.patch_count,
                                  .visible_patches = control[VISIBLE] + control[WINDOWED],
                                  .vertices = control[VERTEX_COUNT],
                                  .triangles = control[TRIANGLE_COUNT],
                                  .uploaded_bytes = r->frame.uploaded_bytes + r->upload.bytes,
                                  .pixel_error = r->constants.pixel_error / (quality * quality),
                                  .rate_seconds = laps[RATE_LAP],
                                  .evaluate_seconds = laps[TRIANGLE_LAP],
                                  .draw_seconds = laps[DRAW_LAP]};
}

static void draw(task *t, void *argument) {
    const drawing *job = argument;
    batten_renderer *r = job->renderer;
    const size_t counts = CLASSES * sizeof(uint32_t);
    check_drawing(t, job);

    /* If the last picture failed, what it was to upload may not have arrived. */
    bool was_drawn = r->drawn;
    r->drawn = false;
    if (!was_drawn) {
        tessellator_lose_frame(r->tessellator);
        mirror_forget(&r->strokes);
    }

    tessellator_follow(t, r->tessellator, job->view.overlays & BATTEN_SHOW_OPEN_EDGES);
    update_sketch(t, job);
    canvas_resize(t, r->canvas, job->width, job->height);
    buffer_reserve(t, r->memory, r->device, &r->readback, counts, FOR_READBACK);

    VkCommandBuffer c = commands_begin(t, r->commands);
    send_strokes(t, r, c, was_drawn);
    record_picture(t, job, c);
    copy_buffer(r->device, c, r->frame.draw, 0, r->readback->handle, 0, counts);
    finish_commands(t, r);

    mirror_settle(&r->strokes);
    describe_picture(t, r);
    r->drawn = true;
}

bool batten_renderer_draw(batten_renderer *renderer, const batten_view *view, int width, int height,
                          batten_error *error) {
    drawing job = {.renderer = renderer, .width = width, .height = height};
    struct_read(&job.view, sizeof job.view, view);
    return engine_run(renderer->engine, draw, &job, NULL, error);
}

const uint8_t *read_picture(task *t, batten_renderer *r) {
    if (!r->drawn)
        reject(t, "no picture has been drawn");
    buffer_reserve(t, r->memory, r->device, &r->readback, 4 * (size_t)r->canvas->width * r->canvas->height,
                   FOR_READBACK);
    canvas_copy(r->canvas, commands_begin(t, r->commands), r->readback->handle);
    finish_commands(t, r);
    buffer_fetch(t, r->readback);
    return r->readback->mapped;
}

static void copy_picture(task *t, void *argument) {
    const drawing *job = argument;
    const uint8_t *pixels = read_picture(t, job->renderer);
    memcpy(job->pixels, pixels, 4 * (size_t)job->renderer->canvas->width * job->renderer->canvas->height);
}

bool batten_renderer_read(batten_renderer *renderer, uint8_t *pixels, batten_error *error) {
    return engine_run(renderer->engine, copy_picture, &(drawing){.renderer = renderer, .pixels = pixels}, NULL, error);
}

VkImage batten_renderer_image(const batten_renderer *renderer) {
    return renderer->drawn ? renderer->canvas->picture->handle : VK_NULL_HANDLE;
}

void batten_renderer_describe(const batten_renderer *renderer, batten_frame_info *info) {
    batten_frame_info own = renderer->info;
    own.device = renderer->device->properties.deviceName;
    struct_write(info, &own, sizeof own);
}
