/* Frames, beside Vulkan's tessellation shaders. The two pictures are compared. */
#include "apps/bench/bench.h"
#include "engine/render/paint.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const uint32_t vertex_code[] =
#include "patch.vert.inc"
    ;
static const uint32_t control_code[] =
#include "patch.tesc.inc"
    ;
static const uint32_t evaluation_code[] =
#include "patch.tese.inc"
    ;

typedef struct {
    batten_renderer *renderer;
    batten_view view;
    int width, height;
    double passes, drawing; /* the least times by the device's clock */
    task *task;
    VkPipeline baseline;
} frame;

static void draw_ours(void *context) {
    frame *f = context;
    batten_error error;
    if (!batten_renderer_draw(f->renderer, &f->view, f->width, f->height, &error))
        give_up("%s", error.message);
    f->passes = fmin(f->passes, f->renderer->info.rate_seconds + f->renderer->info.evaluate_seconds);
    f->drawing = fmin(f->drawing, f->renderer->info.draw_seconds);
}

static void begin_drawing(const batten_renderer *r, VkCommandBuffer c) {
    canvas_begin(r->canvas, c, FIRST_SURFACES, (vecf){1, 1, 1, 1});
}

/* The overlay's pass has nothing to draw, but turns the samples into the picture. */
static void end_drawing(const frame *f) {
    batten_renderer *r = f->renderer;
    r->device->vk.vkCmdEndRenderPass(r->commands->handle);
    canvas_begin(r->canvas, r->commands->handle, OVERLAY, (vecf){0});
    r->device->vk.vkCmdEndRenderPass(r->commands->handle);
    finish_commands(f->task, r);
}

/* The compute passes, and the vertex stage that tessellation shaders have within them. */
static void make_our_triangles(void *context) {
    const frame *f = context;
    batten_renderer *r = f->renderer;
    sight s = sight_of(f->task, &f->view, f->width, f->height);
    VkCommandBuffer c = commands_begin(f->task, r->commands);
    tessellator_record(f->task, r->tessellator, c, &s.camera, &(frame_extras){0}, &r->frame);
    begin_drawing(r, c);
    draw_frame(f->task, r, c, &s, true);
    end_drawing(f);
}

static void draw_baseline(void *context) {
    const frame *f = context;
    const batten_renderer *r = f->renderer;
    VkCommandBuffer c = commands_begin(f->task, r->commands);
    begin_drawing(r, c);
    frame_constants k = r->frame_constants;
    memset(k.section, 0, sizeof k.section);
    painter_bind(&r->painter, c, 0, r->frame.set);
    program_push(r->painter.program, c, &k);
    r->device->vk.vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_GRAPHICS, f->baseline);

    /* lavapipe is faster on small draws, and loses vertices past 65,535 in one. A GPU wants one draw. */
    uint32_t count = r->frame_constants.patch_count;
    uint32_t at_once = r->device->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU ? 32 : count;
    for (uint32_t first = 0; first < count; first += at_once)
        r->device->vk.vkCmdDraw(c, MIN(count - first, at_once), 1, first, 0);
    end_drawing(f);
}

static VkPipeline baseline_pipeline(task *t, const batten_renderer *r, bool discards, bool texels) {
    program *p = r->painter.program;
    const VkShaderModule modules[] = {program_module(t, p, SPIRV(vertex_code)),
                                      program_module(t, p, SPIRV(control_code)),
                                      program_module(t, p, SPIRV(evaluation_code))};
    pipeline_key key = compute_key(r->device, modules[2], r->tessellator->scene.classes.at->class, 0);
    key.constants[CONSTANT_TEXELS] = texels;
    const VkSpecializationInfo constants = specialization_of(&key);
    const pipeline_key look = {.constants = {[TINTS_BACK] = !r->frame.closed}};
    const VkSpecializationInfo shading = specialization_of(&look);

    VkPipelineShaderStageCreateInfo stages[4] = {[3] = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                        .stage = VK_SHADER_STAGE_FRAGMENT_BIT,
                                                        r->painter.shaders[SURFACE], "main", &shading}};
    for (int k = 0; k < 3; k++)
        stages[k] = (VkPipelineShaderStageCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                      .stage = 1 << k, modules[k], "main", &constants};
    const VkPipelineTessellationStateCreateInfo patches = {VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                                                           .patchControlPoints = 1};
    VkGraphicsPipelineCreateInfo info = {
        .stageCount = discards ? 3 : 4, .pStages = stages, .pTessellationState = &patches};

    VkPipeline *made = program_pipeline(t, p, &key);
    make_graphics(t, &r->painter, info, &(brush){SURFACE, .discards = discards}, made);
    return *made;
}

static double time_baseline(task *t, frame *f, bool discards, bool texels) {
    f->baseline = baseline_pipeline(t, f->renderer, discards, texels);
    draw_baseline(f); /* which compiles it */
    return best_time(draw_baseline, f);
}

static void assert_same_picture(task *t, const frame *f, const uint8_t *ours, size_t bytes) {
    const uint8_t *theirs = read_picture(t, f->renderer);
    size_t differing = 0;
    for (size_t i = 0; i < bytes; i++)
        differing += abs(ours[i] - theirs[i]) > 48;
    if (differing > bytes / 25)
        give_up("the baseline's picture differs in %zu bytes", differing);
}

static void time_frames(task *t, void *argument) {
    frame *f = argument;
    batten_renderer *r = f->renderer;
    VkPhysicalDeviceFeatures features;
    INSTANCE_CALL(r->device, vkGetPhysicalDeviceFeatures)(r->device->physical, &features);
    f->task = t;

    /* The baseline reads the patches in whichever way is faster on this device, as our own shaders do. */
    bool texels = r->device->fetches_texels;

    double start = seconds_now();
    draw_ours(f);
    double first = seconds_now() - start, ours = best_time(draw_ours, f), theirs = 0;
    if (features.tessellationShader) {
        size_t bytes = 4 * (size_t)f->width * f->height;
        const uint8_t *picture = memcpy(TMP_RAW(t, uint8_t, bytes), read_picture(t, r), bytes);
        theirs = time_baseline(t, f, false, texels);
        assert_same_picture(t, f, picture, bytes);
    }

    /* With the rasteriser off and a canvas of one pixel, all that is left is making the triangles. */
    canvas_resize(t, r->canvas, 1, 1);
    make_our_triangles(f);
    put_seconds("batten: triangles", best_time(make_our_triangles, f));
    put_seconds("batten: compute passes", f->passes);
    put_seconds("batten: drawing", f->drawing);
    put_seconds("batten: frame", ours);
    put_seconds("first frame, with the scene for both", first);
    if (features.tessellationShader) {
        put_seconds("tessellation shaders: triangles", time_baseline(t, f, true, texels));
        if (texels)
            put_seconds("the same, from storage buffers", time_baseline(t, f, true, false));
        put_seconds("tessellation shaders: frame", theirs);
    }
    put_figure("triangles", (double)r->info.triangles);
}

/* The same patches, with their degree raised. */
static batten_model *raised_teapot(int degree) {
    batten_model *cubic = named_model("teapot");
    if (!cubic)
        return NULL;
    nets n = small_patches(batten_model_count(cubic, BATTEN_SURFACES), degree);
    for (size_t k = 0; k < n.count; k++)
        for (int at = 0; at < 3 * n.side * n.side; at++) {
            double shares[2][MAX_DEGREE + 1] = {{0}}, *to = &n.points[3 * k * n.side * n.side + at];
            for (int d = 0; d < 2; d++) {
                shares[d][d ? at / 3 % n.side : at / 3 / n.side] = 1;
                for (int p = degree; p > 3; p--)
                    for (int i = 0; i < p; i++)
                        shares[d][i] = shares[d][i] * (p - i) / p + shares[d][i + 1] * (i + 1) / p;
            }
            *to = 0;
            for (int i = 0; i < 16; i++)
                *to += shares[0][i / 4] * shares[1][i % 4] * batten_model_surface(cubic, k)->points[3 * i + at % 3];
        }
    batten_model *model = model_of(&n);
    batten_model_destroy(cubic);
    nets_free(&n);
    return model;
}

void frame_case(const char *name) {
    /* lavapipe runs compute shaders on all of its threads, but tessellation shaders on one. */
    limit_driver_threads(1);
    batten_engine *engine = bench_engine(BATTEN_VULKAN);
    limit_driver_threads(bench.threads);

    for (int degree = 3; engine && degree <= (bench.quick ? 3 : 7); degree += 4) {
        nets n = small_patches(*name == 't' ? 1 : bench.quick ? 400 : 100000, degree);
        batten_model *model = *name == 't' ? raised_teapot(degree) : model_of(&n);
        nets_free(&n);
        if (!model)
            break;
        batten_error error;
        frame f = {batten_renderer_create(engine, model, NULL, &error),
                   *BATTEN_VIEW(.azimuth = -55, .elevation = 35, .draft = true),
                   bench.quick ? 320 : 1920,
                   bench.quick ? 180 : 1080,
                   .passes = INFINITY,
                   .drawing = INFINITY};
        if (!f.renderer || !batten_view_fit(&f.view, model, 16.0 / 9, &error))
            give_up("%s", error.message);
        char own[64];
        snprintf(own, sizeof own, "%s-degree-%d", name, degree);
        begin_case(own, "1920 x 1080, within half a pixel, on Vulkan");
        if (!engine_run(engine, time_frames, &f, NULL, &error))
            give_up("%s", error.message);
        batten_renderer_destroy(f.renderer);
        batten_model_destroy(model);
    }
    batten_engine_destroy(engine);
}
