/* The renderer's life, and a frame from start to end. */
#include "engine/render/renderer.h"

#include <string.h>

static const uint32_t rates_code[] =
#include "rates.comp.inc"
    , window_code[] =
#include "window.comp.inc"
          , tessellate_code[] =
#include "tessellate.comp.inc"
                , stitch_code[] =
#include "stitch.comp.inc"
                      , dashes_code[] =
#include "dashes.comp.inc"
                            , surface_vertex_code[] =
#include "surface.vert.inc"
                                  , surface_code[] =
#include "surface.frag.inc"
                                        , trimmed_code[] =
#include "trimmed.frag.inc"
                                              , stroke_vertex_code[] =
#include "stroke.vert.inc"
                                                    , stroke_code[] =
#include "stroke.frag.inc"
    ;

#define BUILT_IN(name, code)                                                                                           \
    {                                                                                                                  \
        name, {                                                                                                        \
            code, sizeof(code)                                                                                         \
        }                                                                                                              \
    }
static const struct {
    const char *name;
    spirv code;
} shaders[SHADERS] = {BUILT_IN("rates.comp", rates_code),           BUILT_IN("window.comp", window_code),
                      BUILT_IN("tessellate.comp", tessellate_code), BUILT_IN("stitch.comp", stitch_code),
                      BUILT_IN("dashes.comp", dashes_code),         BUILT_IN("surface.vert", surface_vertex_code),
                      BUILT_IN("surface.frag", surface_code),       BUILT_IN("trimmed.frag", trimmed_code),
                      BUILT_IN("stroke.vert", stroke_vertex_code),  BUILT_IN("stroke.frag", stroke_code)};

enum { DEFAULT_BUDGET = 4000000, MOST_BUDGET = 8000000, LARGEST_SIDE = 8192 };

typedef struct {
    batten_engine *engine;
    const batten_model *model;
    batten_renderer_options options;
    batten_renderer *renderer;
} creating;

static void create(task *t, void *argument) {
    creating *c = argument;
    const device *d = engine_device(t, c->engine);
    const VkPhysicalDeviceLimits *limits = &d->properties.limits;
    if (!d->graphics || limits->maxPerStageDescriptorStorageBuffers < BIND_COUNT)
        fail(t, BATTEN_ERROR_DEVICE, "%s cannot draw: that takes a graphics queue and %d storage buffers",
             d->properties.deviceName, BIND_COUNT);
    size_t most_vertices = MIN(limits->maxStorageBufferRange / (4 * VERTEX_WORDS), MOST_BUDGET);
    box all = model_box(t, c->model, true);
    batten_renderer *r = c->renderer = NEW(t, batten_renderer, 1);
    *r = (batten_renderer){.memory = t->keep,
                           .engine = c->engine,
                           .device = d,
                           .budget =
                               MIN(c->options.vertex_budget ? c->options.vertex_budget : DEFAULT_BUDGET, most_vertices),
                           .scene = {.model = c->model,
                                     .center = (all.low + all.high) / 2,
                                     .size = box_diagonal(&all) > 0 ? box_diagonal(&all) : 1,
                                     .patch_limit = most_vertices / 6}};
    make_render_pass(t, r);
    r->canvas_memory = pool_child(t, r->memory);
    r->program = program_make(t, r->memory, d, BIND_COUNT, sizeof(frame_constants), 1, VK_SHADER_STAGE_ALL);
    r->set = program_set(t, r->program);
    r->commands = commands_make(t, r->memory, d);
    for (shader k = 0; k < SHADERS; k++) {
        spirv code = {0};
        code.words = c->options.shader ? c->options.shader(c->options.user, shaders[k].name, &code.bytes) : NULL;
        r->modules[k] = program_module(t, r->program, code.words ? code : shaders[k].code);
    }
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

VkPipeline *pipeline_slot(task *t, batten_renderer *r, pipeline_key key) {
    for (size_t i = 0; i < r->pipelines.count; i++)
        if (!memcmp(&r->pipelines.at[i].key, &key, sizeof key))
            return &r->pipelines.at[i].pipeline;
    PUSH_IN(t, r->memory, r->pipelines, {key, VK_NULL_HANDLE});
    return &r->pipelines.at[r->pipelines.count - 1].pipeline;
}

VkCommandBuffer begin_pass(task *t, batten_renderer *r) {
    VkCommandBuffer c = commands_begin(t, r->commands);
    for (VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_GRAPHICS; point <= VK_PIPELINE_BIND_POINT_COMPUTE; point++)
        r->device->vk.vkCmdBindDescriptorSets(c, point, r->program->layout, 0, 1, &r->set, 0, NULL);
    r->device->vk.vkCmdPushConstants(c, r->program->layout, r->program->stages, 0, sizeof r->constants, &r->constants);
    return c;
}

double end_pass(task *t, batten_renderer *r) {
    barrier(r->device, r->commands->handle);
    double start = seconds_now();
    commands_submit(t, r->commands);
    commands_wait(t, r->commands);
    return seconds_now() - start;
}

typedef struct {
    batten_renderer *renderer;
    batten_view view;
    int width, height;
    uint8_t *pixels;
} drawing;

static void set_constants(const drawing *job) {
    const batten_view *v = &job->view;
    const scene *s = &job->renderer->scene;
    frame_constants *k = &job->renderer->constants;
    vecf target = narrow(load3(v->target) - s->center);
    *k = (frame_constants){.target = {target[0], target[1], target[2]},
                           .pixel = (float)(v->height / job->height),
                           .picture = {(float)job->width, (float)job->height},
                           .pixel_error = (float)(v->pixel_error > 0 ? v->pixel_error : 0.5),
                           .curvature_scale = (float)s->curvature_scale,
                           .patch_count = (uint32_t)s->patches.count,
                           .stroke_count = (uint32_t)s->strokes.count,
                           .budget = k->budget};
    double matrix[16];
    batten_view_matrix(v, (double)job->width / job->height, matrix);
    for (int i = 0; i < 16; i++)
        k->to_clip[i] = (float)matrix[i];
}

static void draw(task *t, void *argument) {
    const drawing *job = argument;
    const batten_view *v = &job->view;
    batten_renderer *r = job->renderer;
    int largest = (int)MIN(r->device->properties.limits.maxImageDimension2D, LARGEST_SIDE);
    if (MIN(job->width, job->height) < 1 || MAX(job->width, job->height) > largest)
        fail(t, BATTEN_ERROR_LIMIT, "the picture is %d by %d pixels; each side must be from 1 to %d", job->width,
             job->height, largest);
    if (!(v->height > 0 &&
          isfinite(v->height + v->distance + v->azimuth + v->elevation + v->pixel_error + norm(load3(v->target)))) ||
        (unsigned)v->shading > BATTEN_NORMALS)
        reject(t, "the view needs a positive height, finite numbers and a known shading; batten_view_fit sets one up");
    r->drawn = false;
    update_scene(t, r, v, job->width, job->height);
    size_canvas(t, r, job->width, job->height);
    buffer_reserve(t, r->memory, r->device, &r->readback, 4 * (size_t)CLASSES, FOR_READBACK);
    set_constants(job);
    record_rates(t, r, begin_pass(t, r));
    r->info.rate_seconds = end_pass(t, r);
    record_tessellation(t, r, begin_pass(t, r), v->shading);
    r->info.evaluate_seconds = end_pass(t, r);
    VkCommandBuffer c = begin_pass(t, r);
    record_drawing(t, r, c, v);
    copy_buffer(r->device, c, r->buffers[BIND_CONTROL]->handle, 0, r->readback->handle, 0,
                4 * (size_t)CLASSES); /* the counts, to report */
    r->info.draw_seconds = end_pass(t, r);
    buffer_fetch(t, r->readback);
    const uint32_t *control = r->readback->mapped;
    float quality = ((const float *)r->readback->mapped)[QUALITY];
    r->info.patches = r->scene.patches.count;
    r->info.visible_patches = control[VISIBLE] + control[WINDOWED];
    r->info.vertices = control[VERTEX_COUNT];
    r->info.triangles = control[TRIANGLE_COUNT];
    r->info.pixel_error = r->constants.pixel_error / (quality * quality);
    r->drawn = true;
}

bool batten_renderer_draw(batten_renderer *renderer, const batten_view *view, int width, int height,
                          batten_error *error) {
    drawing job = {.renderer = renderer, .width = width, .height = height};
    struct_read(&job.view, sizeof job.view, view);
    return engine_run(renderer->engine, draw, &job, NULL, error);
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
