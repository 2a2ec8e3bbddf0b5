/* The renderer's pipelines, and the commands that use them. */
#include "engine/render/draw.h"

static const uint32_t dashes_code[] =
#include "dashes.comp.inc"
    ;
static const uint32_t surface_vertex_code[] =
#include "surface.vert.inc"
    ;
static const uint32_t surface_code[] =
#include "surface.frag.inc"
    ;
static const uint32_t trimmed_code[] =
#include "trimmed.frag.inc"
    ;
static const uint32_t stroke_vertex_code[] =
#include "stroke.vert.inc"
    ;
static const uint32_t stroke_code[] =
#include "stroke.frag.inc"
    ;

/* The constants of shaders/surface.glsl, and two that only tell pipelines apart. */
enum { SHADING, SHOWS_TRIANGLES, SHOWS_ISO_LINES, CULLS, DISCARDS };

painter painter_make(task *t, const canvas *on, VkDescriptorSetLayout frames, const batten_renderer_options *options) {
    enum { STAGES = VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_VERTEX_BIT };
    static const binding bindings[] = {{BIND_STROKES, STAGES, true}, {BIND_DASHES, STAGES, false}};
    program_layout about = {bindings, COUNT(bindings), VK_SHADER_STAGE_ALL, sizeof(frame_constants), frames};
    painter p = {program_make(t, t->keep, on->device, &about), .canvas = on};

    p.dashes = shader_named(t, p.program, options, "dashes.comp", SPIRV(dashes_code));
    p.surface_vertex = shader_named(t, p.program, options, "surface.vert", SPIRV(surface_vertex_code));
    p.surface = shader_named(t, p.program, options, "surface.frag", SPIRV(surface_code));
    p.trimmed = shader_named(t, p.program, options, "trimmed.frag", SPIRV(trimmed_code));
    p.stroke_vertex = shader_named(t, p.program, options, "stroke.vert", SPIRV(stroke_vertex_code));
    p.stroke = shader_named(t, p.program, options, "stroke.frag", SPIRV(stroke_code));
    return p;
}

void make_graphics(task *t, const painter *p, VkGraphicsPipelineCreateInfo info, manner how, VkPipeline *made) {
    const device *d = p->program->device;
    const VkPipelineVertexInputStateCreateInfo no_input = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    info.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO;
    info.layout = p->program->layout;
    info.renderPass = p->canvas->pass;
    info.pVertexInputState = info.pVertexInputState ? info.pVertexInputState : &no_input;
    info.pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO, .topology = how.topology};
    info.pViewportState = &(VkPipelineViewportStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
    info.pRasterizationState =
        &(VkPipelineRasterizationStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                                  .rasterizerDiscardEnable = how.discards,
                                                  .cullMode = how.culls ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_NONE,
                                                  .lineWidth = 1};
    info.pMultisampleState =
        &(VkPipelineMultisampleStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                .rasterizationSamples = VK_SAMPLE_COUNT_4_BIT};
    info.pDepthStencilState =
        &(VkPipelineDepthStencilStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                                                 .depthTestEnable = true,
                                                 .depthWriteEnable = true,
                                                 .depthCompareOp = VK_COMPARE_OP_GREATER_OR_EQUAL};
    info.pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = 1,
        .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 15}};
    info.pDynamicState = &(VkPipelineDynamicStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
        .dynamicStateCount = 2,
        .pDynamicStates = (VkDynamicState[]){VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR}};
    CHECK(t, d, vkCreateGraphicsPipelines, d->handle, VK_NULL_HANDLE, 1, &info, NULL, made);
}

/* The key has the fragment shader. */
static void use_graphics(task *t, const painter *p, VkCommandBuffer c, pipeline_key key, VkShaderModule vertex,
                         const VkPipelineVertexInputStateCreateInfo *input) {
    const device *d = p->program->device;
    key.constants[CONSTANT_TEXELS] = d->fetches_texels;
    VkPipeline *pipeline = program_pipeline(t, p->program, &key);
    if (!*pipeline) {
        const VkSpecializationInfo constants = specialization_of(&key);
        const VkPipelineShaderStageCreateInfo stages[] = {
            {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_VERTEX_BIT, vertex, "main",
             &constants},
            {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_FRAGMENT_BIT, key.module,
             "main", &constants}};
        manner how = {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, key.constants[CULLS], key.constants[DISCARDS]};
        VkGraphicsPipelineCreateInfo info = {
            .stageCount = how.discards ? 1 : 2, .pStages = stages, .pVertexInputState = input};
        make_graphics(t, p, info, how, pipeline);
    }
    d->vk.vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_GRAPHICS, *pipeline);
}

void painter_bind(const painter *p, VkCommandBuffer c, const VkDescriptorSet sets[2], const frame_constants *k) {
    const struct VolkDeviceTable *vk = &p->program->device->vk;
    vk->vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, p->program->layout, 0, 2, sets, 0, NULL);
    vk->vkCmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_GRAPHICS, p->program->layout, 0, 2, sets, 0, NULL);
    program_push(p->program, c, k);
}

void cut_dashes(task *t, const painter *p, VkCommandBuffer c, VkBuffer dashes, size_t strokes) {
    const device *d = p->program->device;
    d->vk.vkCmdUpdateBuffer(c, dashes, 0, sizeof(VkDrawIndirectCommand), &(VkDrawIndirectCommand){.instanceCount = 1});
    barrier(d, c);
    program_use(t, p->program, c, p->dashes, (patch_class){0}, 0);
    dispatch_in_rows(d, c, strokes);
}

void draw_surfaces(task *t, const painter *p, VkCommandBuffer c, const batten_frame *frame, const batten_view *view,
                   bool discards) {
    static const VkVertexInputBindingDescription whole = {0, sizeof(batten_frame_vertex), VK_VERTEX_INPUT_RATE_VERTEX};
    static const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(batten_frame_vertex, position)},
        {1, 0, VK_FORMAT_R32_UINT, offsetof(batten_frame_vertex, normal)},
        {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(batten_frame_vertex, uv)},
        {3, 0, VK_FORMAT_R32_UINT, offsetof(batten_frame_vertex, patch)},
        {4, 0, VK_FORMAT_R32_SFLOAT, offsetof(batten_frame_vertex, reserved)}}; /* the curvature */
    const VkPipelineVertexInputStateCreateInfo input = {VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                                                        .vertexBindingDescriptionCount = 1, &whole, COUNT(attributes),
                                                        attributes};
    pipeline_key key = {frame->trimmed ? p->trimmed : p->surface,
                        {[SHADING] = view->shading,
                         [SHOWS_TRIANGLES] = (view->overlays & BATTEN_SHOW_TRIANGLES) != 0,
                         [SHOWS_ISO_LINES] = (view->overlays & BATTEN_SHOW_ISO_LINES) != 0,
                         [CULLS] = frame->closed,
                         [DISCARDS] = discards}};
    use_graphics(t, p, c, key, p->surface_vertex, &input);

    const struct VolkDeviceTable *vk = &p->program->device->vk;
    vk->vkCmdBindVertexBuffers(c, 0, 1, &frame->vertices, (VkDeviceSize[]){0});
    vk->vkCmdBindIndexBuffer(c, frame->indices, 0, VK_INDEX_TYPE_UINT32);
    vk->vkCmdDrawIndexedIndirect(c, frame->draw, 0, 1, 0);
}

void draw_strokes(task *t, const painter *p, VkCommandBuffer c, VkBuffer dashes) {
    use_graphics(t, p, c, (pipeline_key){.module = p->stroke}, p->stroke_vertex, NULL);
    p->program->device->vk.vkCmdDrawIndirect(c, dashes, 0, 1, 0);
}
