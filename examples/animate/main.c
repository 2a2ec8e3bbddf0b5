/* A loft whose guides move, tessellated for the program's own camera inside its own frame, and drawn with its own
 * pipeline. window.c has the Vulkan that any program needs. An argument is a number of frames to stop after. */
#include "window.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { GUIDES = 5, LOBES = 5, POINTS = 2 * LOBES };

static const uint32_t vertex_code[] =
#include "loft.vert.inc"
    ;
static const uint32_t fragment_code[] =
#include "loft.frag.inc"
    ;

static batten_error error;

static void must(bool good) {
    if (!good) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
}

/* Each guide is a star that swells and turns. */
static void guide_point(int guide, int point, double seconds, double at[3]) {
    double radius = (point % 2 ? 0.55 : 0.8) + 0.2 * sin(2 * seconds + 1.4 * guide);
    double angle = 2 * M_PI * point / POINTS + 0.25 * guide * sin(seconds);
    at[0] = radius * cos(angle);
    at[1] = radius * sin(angle);
    at[2] = 0.7 * (guide - 2);
}

static batten_model *make_loft(void) {
    double points[GUIDES][POINTS][3];
    batten_curve curves[GUIDES];
    const batten_curve *guides[GUIDES];
    const batten_interpolation *ring = BATTEN_INTERPOLATION(.spacing = BATTEN_UNIFORM, .closed = true);
    for (int i = 0; i < GUIDES; i++) {
        for (int k = 0; k < POINTS; k++)
            guide_point(i, k, 0, points[i][k]);
        curves[i] =
            *BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = *points[i], .count = POINTS, .interpolation = ring);
        guides[i] = &curves[i];
    }

    batten_model *model = batten_model_create(NULL, &error);
    const batten_surface *loft = BATTEN_SURFACE(.type = BATTEN_SURFACE_LOFT, .guides = guides, .guide_count = GUIDES,
                                                .caps = true, .color = (double[]){0.9, 0.5, 0.2});
    must(model && batten_model_add_surface(model, loft, &error));
    return model;
}

static void move_guides(batten_model *model, double seconds) {
    for (int k = 0; k < GUIDES * POINTS; k++) {
        double to[3];
        guide_point(k / POINTS, k % POINTS, seconds, to);
        must(batten_model_move_point(model, BATTEN_SURFACES, 0, (size_t)k, to, NULL, &error));
    }
}

/* From 6 away, and 30 degrees above the ground. Depth runs from 0, at a distance of 1, to 1. */
static batten_camera camera_of(VkExtent2D extent) {
    const double zoom = 2.6, sine = 0.5, cosine = sqrt(0.75);
    return *BATTEN_CAMERA(.matrix = {[0] = zoom * extent.height / extent.width,
                                     [5] = -zoom * sine,
                                     [6] = cosine,
                                     [7] = cosine,
                                     [9] = -zoom * cosine,
                                     [10] = -sine,
                                     [11] = -sine,
                                     [14] = 5,
                                     [15] = 6},
                          .width = extent.width, .height = extent.height);
}

static VkPipeline make_pipeline(const window *w, VkPipelineLayout layout) {
    const VkVertexInputBindingDescription vertex = {0, sizeof(batten_frame_vertex), VK_VERTEX_INPUT_RATE_VERTEX};
    const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(batten_frame_vertex, position)},
        {1, 0, VK_FORMAT_R32_UINT, offsetof(batten_frame_vertex, normal)},
        {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(batten_frame_vertex, uv)},
        {3, 0, VK_FORMAT_R32_UINT, offsetof(batten_frame_vertex, patch)}};
    const VkPipelineVertexInputStateCreateInfo input = {VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                                                        .vertexBindingDescriptionCount = 1, &vertex, 4, attributes};
    const shader shaders[] = {{vertex_code, sizeof vertex_code}, {fragment_code, sizeof fragment_code}};
    return window_pipeline(w, layout, &input, shaders);
}

static void draw(VkCommandBuffer c, VkPipeline pipeline, VkPipelineLayout layout, const batten_frame *frame) {
    vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &frame->set, 0, NULL);
    vkCmdPushConstants(c, layout, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof frame->to_clip, frame->to_clip);
    vkCmdBindVertexBuffers(c, 0, 1, &frame->vertices, (VkDeviceSize[]){0});
    vkCmdBindIndexBuffer(c, frame->indices, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexedIndirect(c, frame->draw, 0, 1, 0);
}

int main(int argc, char **argv) {
    size_t last_frame = argc > 1 ? strtoul(argv[1], NULL, 10) : SIZE_MAX;
    window w = window_open("batten: a moving loft", 640, 480);
    batten_model *model = make_loft();
    batten_engine *engine = batten_engine_create_vulkan(NULL, &w.vulkan, &error);
    must(engine);
    batten_tessellator *tessellator =
        batten_tessellator_create(engine, model, BATTEN_TESSELLATOR_OPTIONS(.frames_in_flight = IN_FLIGHT), &error);
    must(tessellator);

    VkPipelineLayout layout = window_layout(&w, batten_tessellator_layout(tessellator), sizeof(float[16]));
    VkPipeline pipeline = make_pipeline(&w, layout);
    batten_camera camera = camera_of(w.extent);

    while (w.frames < last_frame && !glfwWindowShouldClose(w.handle)) {
        VkCommandBuffer commands = window_begin_frame(&w);
        batten_frame frame = {.size = sizeof frame};
        move_guides(model, glfwGetTime());
        must(batten_tessellator_record(tessellator, commands, &camera, &frame, &error));

        window_begin_pass(&w);
        draw(commands, pipeline, layout, &frame);
        window_end_frame(&w);
    }

    vkDeviceWaitIdle(w.vulkan.device);
    vkDestroyPipeline(w.vulkan.device, pipeline, NULL);
    vkDestroyPipelineLayout(w.vulkan.device, layout, NULL);
    batten_tessellator_destroy(tessellator);
    batten_engine_destroy(engine);
    batten_model_destroy(model);
    window_close(&w);
    return 0;
}
