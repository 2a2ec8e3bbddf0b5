/* Frames, beside Vulkan's tessellation shaders. The two pictures are compared. */
#include "apps/bench/bench.h"
#include "engine/render/renderer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const uint32_t vertex_code[] =
#include "patch.vert.inc"
    , control_code[] =
#include "patch.tesc.inc"
          , evaluation_code[] =
#include "patch.tese.inc"
    ;

typedef struct {
    batten_renderer *renderer;
    batten_view view;
    int width, height;
    double tessellation, drawing;
    task *task;
    VkPipeline pipeline;
} frame;

static void draw_ours(void *context) {
    frame *f = context;
    batten_error error;
    if (!batten_renderer_draw(f->renderer, &f->view, f->width, f->height, &error))
        give_up("%s", error.message);
    f->tessellation = fmin(f->tessellation, f->renderer->info.rate_seconds + f->renderer->info.evaluate_seconds);
    f->drawing = fmin(f->drawing, f->renderer->info.draw_seconds);
}

static void draw_baseline(void *context) {
    enum { AT_ONCE = 32 };
    const frame *f = context;
    const struct VolkDeviceTable *vk = &f->renderer->device->vk;
    VkCommandBuffer c = begin_pass(f->task, f->renderer);
    begin_canvas(f->renderer, c);
    vk->vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_GRAPHICS, f->pipeline);
    /* lavapipe is faster on small draws, and loses vertices past 65,535 in one. */
    for (uint32_t first = 0, count = (uint32_t)f->renderer->scene.patches.count; first < count; first += AT_ONCE)
        vk->vkCmdDraw(c, MIN(count - first, AT_ONCE), 1, first, 0);
    vk->vkCmdEndRenderPass(c);
    end_pass(f->task, f->renderer);
}

static VkPipeline baseline_pipeline(task *t, batten_renderer *r, bool discard) {
    static const VkSpecializationMapEntry entries[] = {{1, 0, 4}, {2, 4, 4}};
    patch_class class = r->scene.classes.at->class;
    const spirv codes[] = {{vertex_code, sizeof vertex_code},
                           {control_code, sizeof control_code},
                           {evaluation_code, sizeof evaluation_code}};
    VkPipelineShaderStageCreateInfo stages[4];
    for (int k = 0; k < 4; k++)
        stages[k] = (VkPipelineShaderStageCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = k < 3 ? 1 << k : VK_SHADER_STAGE_FRAGMENT_BIT,
            k < 3 ? program_module(t, r->program, codes[k]) : r->modules[SURFACE_FRAGMENT], "main", NULL};
    stages[2].pSpecializationInfo = &(VkSpecializationInfo){2, entries, 8, (uint32_t[]){class.rows, class.degree}};
    VkGraphicsPipelineCreateInfo info = {
        .stageCount = discard ? 3 : 4,
        .pStages = stages,
        .pTessellationState = &(VkPipelineTessellationStateCreateInfo){
            VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, .patchControlPoints = 1}};
    return make_graphics(t, r, info, VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, false, discard);
}

static void run_baseline(task *t, void *argument) {
    frame *f = argument;
    size_t bytes = 4 * (size_t)f->width * f->height, differing = 0;
    uint8_t *ours = memcpy(TMP_RAW(t, uint8_t, bytes), read_picture(t, f->renderer), bytes);
    f->task = t;
    f->pipeline = baseline_pipeline(t, f->renderer, false);
    double whole = best_time(draw_baseline, f);
    const uint8_t *theirs = read_picture(t, f->renderer);
    for (size_t i = 0; i < bytes; i++)
        differing += abs(ours[i] - theirs[i]) > 48;
    if (differing > bytes / 25)
        give_up("the baseline's picture differs in %zu bytes", differing);
    /* With the rasteriser off and a canvas of one pixel, all that is left is making the triangles. */
    size_canvas(t, f->renderer, 1, 1);
    f->pipeline = baseline_pipeline(t, f->renderer, true);
    put_seconds("tessellation shaders: triangles", best_time(draw_baseline, f));
    put_seconds("tessellation shaders: frame", whole);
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
    batten_engine *engine = bench_engine(BATTEN_VULKAN);
    for (int degree = 3; engine && degree <= (bench.quick ? 3 : 7); degree += 4) {
        nets n = small_patches(*name == 't' ? 1 : bench.quick ? 400 : 100000, degree);
        batten_model *model = *name == 't' ? raised_teapot(degree) : model_of(&n);
        nets_free(&n);
        if (!model)
            break;
        batten_error error;
        frame f = {batten_renderer_create(engine, model, NULL, &error),
                   *BATTEN_VIEW(.azimuth = -55, .elevation = 35),
                   bench.quick ? 320 : 1920,
                   bench.quick ? 180 : 1080,
                   .tessellation = INFINITY,
                   .drawing = INFINITY};
        if (!f.renderer || !batten_view_fit(&f.view, model, 16.0 / 9, &error))
            give_up("%s", error.message);
        char own[64];
        snprintf(own, sizeof own, "%s-degree-%d", name, degree);
        begin_case(own, "1920 x 1080, within half a pixel, on Vulkan");
        draw_ours(&f);
        double whole = best_time(draw_ours, &f);
        put_seconds("batten: triangles", f.tessellation);
        put_seconds("batten: drawing", f.drawing);
        put_seconds("batten: frame", whole);
        if (!engine_run(engine, run_baseline, &f, NULL, &error))
            give_up("%s", error.message);
        put_figure("triangles", (double)f.renderer->info.triangles);
        batten_renderer_destroy(f.renderer);
        batten_model_destroy(model);
    }
    batten_engine_destroy(engine);
}
