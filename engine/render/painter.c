#include "engine/render/painter.h"
#include "engine/render/labels.h"
#include "engine/render/parts/facets.h"

#include <string.h>

static const uint32_t dashes_code[] =
#include "dashes.comp.inc"
    ;
static const uint32_t surface_vertex_code[] =
#include "surface.vert.inc"
    ;
static const uint32_t facet_vertex_code[] =
#include "facet.vert.inc"
    ;
static const uint32_t stroke_vertex_code[] =
#include "stroke.vert.inc"
    ;
static const uint32_t screen_vertex_code[] =
#include "screen.vert.inc"
    ;
static const uint32_t label_vertex_code[] =
#include "label.vert.inc"
    ;
static const uint32_t surface_code[] =
#include "surface.frag.inc"
    ;
static const uint32_t trimmed_code[] =
#include "trimmed.frag.inc"
    ;
static const uint32_t facet_code[] =
#include "facet.frag.inc"
    ;
static const uint32_t sectioned_code[] =
#include "sectioned.frag.inc"
    ;
static const uint32_t glass_code[] =
#include "glass.frag.inc"
    ;
static const uint32_t ink_code[] =
#include "ink.frag.inc"
    ;
static const uint32_t stroke_code[] =
#include "stroke.frag.inc"
    ;
static const uint32_t label_code[] =
#include "label.frag.inc"
    ;

#define CODE(words)                                                                                                    \
    { words, sizeof(words) }

static const struct {
    const char *name;
    spirv code;
} shaders[PAINTER_SHADERS] = {
    [DASHES] = {"dashes.comp", CODE(dashes_code)},
    [SURFACE_VERTEX] = {"surface.vert", CODE(surface_vertex_code)},
    [FACET_VERTEX] = {"facet.vert", CODE(facet_vertex_code)},
    [STROKE_VERTEX] = {"stroke.vert", CODE(stroke_vertex_code)},
    [SCREEN_VERTEX] = {"screen.vert", CODE(screen_vertex_code)},
    [LABEL_VERTEX] = {"label.vert", CODE(label_vertex_code)},
    [SURFACE] = {"surface.frag", CODE(surface_code)},
    [TRIMMED] = {"trimmed.frag", CODE(trimmed_code)},
    [FACET] = {"facet.frag", CODE(facet_code)},
    [SECTIONED] = {"sectioned.frag", CODE(sectioned_code)},
    [GLASS] = {"glass.frag", CODE(glass_code)},
    [INK] = {"ink.frag", CODE(ink_code)},
    [STROKE] = {"stroke.frag", CODE(stroke_code)},
    [LABEL] = {"label.frag", CODE(label_code)},
};

#define VERTEX_INPUT(bindings, attributes)                                                                             \
    {                                                                                                                  \
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, NULL, 0, COUNT(bindings), bindings,                 \
            COUNT(attributes), attributes                                                                              \
    }

static const VkPipelineVertexInputStateCreateInfo no_input = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};

static const VkVertexInputBindingDescription frame_bindings[] = {
    {0, sizeof(batten_frame_vertex), VK_VERTEX_INPUT_RATE_VERTEX}};
static const VkVertexInputAttributeDescription frame_attributes[] = {
    {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(batten_frame_vertex, position)},
    {1, 0, VK_FORMAT_R32_UINT, offsetof(batten_frame_vertex, normal)},
    {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(batten_frame_vertex, uv)},
    {3, 0, VK_FORMAT_R32_UINT, offsetof(batten_frame_vertex, patch)},
    {4, 0, VK_FORMAT_R32_SFLOAT, offsetof(batten_frame_vertex, reserved)}}; /* the curvature */
static const VkPipelineVertexInputStateCreateInfo frame_input = VERTEX_INPUT(frame_bindings, frame_attributes);

static const VkVertexInputBindingDescription facet_bindings[] = {
    {0, sizeof(facet_vertex), VK_VERTEX_INPUT_RATE_VERTEX}, {1, sizeof(facet_instance), VK_VERTEX_INPUT_RATE_INSTANCE}};
static const VkVertexInputAttributeDescription facet_attributes[] = {
    {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(facet_vertex, position)},
    {1, 0, VK_FORMAT_R8G8B8A8_SNORM, offsetof(facet_vertex, normal)},
    {2, 0, VK_FORMAT_R32G32_UINT, offsetof(facet_vertex, color)},
    {3, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(facet_instance, rows[0])},
    {4, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(facet_instance, rows[1])},
    {5, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(facet_instance, rows[2])},
    {6, 1, VK_FORMAT_R32G32_UINT, offsetof(facet_instance, number)}};
static const VkPipelineVertexInputStateCreateInfo facet_input = VERTEX_INPUT(facet_bindings, facet_attributes);

static const VkVertexInputBindingDescription label_bindings[] = {{0, sizeof(label_box), VK_VERTEX_INPUT_RATE_INSTANCE}};
static const VkVertexInputAttributeDescription label_attributes[] = {
    {0, 0, VK_FORMAT_R16G16B16A16_SINT, offsetof(label_box, x)},
    {1, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(label_box, color)}};
static const VkPipelineVertexInputStateCreateInfo label_input = VERTEX_INPUT(label_bindings, label_attributes);

/* What goes with each fragment shader. The overlay's are blended. */
static const struct {
    const VkPipelineVertexInputStateCreateInfo *input;
    painter_shader vertex;
    bool is_overlay, tests_depth, writes_depth;
} manners[PAINTER_SHADERS] = {[SURFACE] = {&frame_input, SURFACE_VERTEX, false, true, true},
                              [TRIMMED] = {&frame_input, SURFACE_VERTEX, false, true, true},
                              [FACET] = {&facet_input, FACET_VERTEX, false, true, true},
                              [SECTIONED] = {&facet_input, FACET_VERTEX, false, true, true},
                              [GLASS] = {&facet_input, FACET_VERTEX, true, true, false},
                              [INK] = {&no_input, SCREEN_VERTEX, true, false, false},
                              [STROKE] = {&no_input, STROKE_VERTEX, true, true, true},
                              [LABEL] = {&label_input, LABEL_VERTEX, true, false, false}};

painter painter_make(task *t, const canvas *on, VkDescriptorSetLayout frames, const batten_renderer_options *options) {
    enum { STAGES = VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_VERTEX_BIT };
    static const binding bindings[] = {{BIND_STROKES, STAGES, .is_fetched = true},
                                       {.number = BIND_DASHES, STAGES},
                                       {BIND_MARKS, VK_SHADER_STAGE_FRAGMENT_BIT, .is_image = true}};
    program_layout about = {bindings, COUNT(bindings), VK_SHADER_STAGE_ALL, sizeof(frame_constants), frames};
    painter p = {program_make(t, t->keep, on->device, &about), .canvas = on};

    for (int i = 0; i < PAINTER_SHADERS; i++)
        p.shaders[i] = shader_named(t, p.program, options, shaders[i].name, shaders[i].code);
    return p;
}

void make_graphics(task *t, const painter *p, VkGraphicsPipelineCreateInfo info, const brush *how, VkPipeline *made) {
    const device *d = p->program->device;
    bool is_overlay = manners[how->fragment].is_overlay;
    const VkPipelineColorBlendAttachmentState over = {.blendEnable = is_overlay,
                                                      .srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                      .dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
                                                      .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
                                                      .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
                                                      .colorWriteMask = 15};

    info.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO;
    info.layout = p->program->layout;
    info.renderPass = p->canvas->passes[is_overlay ? OVERLAY : FIRST_SURFACES];
    info.pVertexInputState = info.pVertexInputState ? info.pVertexInputState : &no_input;
    info.pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = info.pTessellationState ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    info.pViewportState = &(VkPipelineViewportStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
    info.pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .rasterizerDiscardEnable = how->discards,
        .cullMode = how->culls,
        .frontFace = how->is_mirrored ? VK_FRONT_FACE_CLOCKWISE : VK_FRONT_FACE_COUNTER_CLOCKWISE,
        .lineWidth = 1};
    info.pMultisampleState =
        &(VkPipelineMultisampleStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                .rasterizationSamples = VK_SAMPLE_COUNT_4_BIT};
    info.pDepthStencilState =
        &(VkPipelineDepthStencilStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                                                 .depthTestEnable = manners[how->fragment].tests_depth,
                                                 .depthWriteEnable = manners[how->fragment].writes_depth,
                                                 .depthCompareOp = VK_COMPARE_OP_GREATER_OR_EQUAL};
    info.pColorBlendState =
        &(VkPipelineColorBlendStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                               .attachmentCount = is_overlay ? 1 : 2,
                                               .pAttachments = (VkPipelineColorBlendAttachmentState[]){over, over}};
    info.pDynamicState = &(VkPipelineDynamicStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
        .dynamicStateCount = 2,
        .pDynamicStates = (VkDynamicState[]){VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR}};
    CHECK(t, d, vkCreateGraphicsPipelines, d->handle, VK_NULL_HANDLE, 1, &info, NULL, made);
}

void use_brush(task *t, const painter *p, VkCommandBuffer c, const brush *how) {
    enum { CULLS = COUNT(how->options), SWITCHES }; /* constants that only tell pipelines apart */
    const device *d = p->program->device;
    pipeline_key key = {p->shaders[how->fragment],
                        {[CULLS] = how->culls,
                         [SWITCHES] = 2U * how->is_mirrored + how->discards,
                         [CONSTANT_TEXELS] = d->fetches_texels}};
    memcpy(key.constants, how->options, sizeof how->options);

    VkPipeline *pipeline = program_pipeline(t, p->program, &key);
    if (!*pipeline) {
        const VkSpecializationInfo constants = specialization_of(&key);
        const VkPipelineShaderStageCreateInfo stages[] = {
            {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_VERTEX_BIT,
             p->shaders[manners[how->fragment].vertex], "main", &constants},
            {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_FRAGMENT_BIT, key.module,
             "main", &constants}};
        VkGraphicsPipelineCreateInfo info = {
            .stageCount = how->discards ? 1 : 2, .pStages = stages, .pVertexInputState = manners[how->fragment].input};
        make_graphics(t, p, info, how, pipeline);
    }
    d->vk.vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_GRAPHICS, *pipeline);
}

void painter_bind(const painter *p, VkCommandBuffer c, uint32_t number, VkDescriptorSet set) {
    const struct VolkDeviceTable *vk = &p->program->device->vk;
    vk->vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, p->program->layout, number, 1, &set, 0, NULL);
    vk->vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_GRAPHICS, p->program->layout, number, 1, &set, 0, NULL);
}
