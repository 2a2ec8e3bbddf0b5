/* A frame's two draws: the surfaces, and the strokes. */
#include "engine/render/renderer.h"

VkPipeline make_graphics(task *t, batten_renderer *r, VkGraphicsPipelineCreateInfo info, VkPrimitiveTopology topology,
                         bool cull, bool discard) {
    const VkPipelineVertexInputStateCreateInfo no_input = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    info.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO;
    info.layout = r->program->layout;
    info.renderPass = r->pass;
    info.pVertexInputState = info.pVertexInputState ? info.pVertexInputState : &no_input;
    info.pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = topology,
        .primitiveRestartEnable = topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP};
    info.pViewportState = &(VkPipelineViewportStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
    info.pRasterizationState =
        &(VkPipelineRasterizationStateCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                                                  .rasterizerDiscardEnable = discard,
                                                  .cullMode = cull ? VK_CULL_MODE_BACK_BIT : VK_CULL_MODE_NONE,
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
    VkPipeline *made = program_slot(t, r->program);
    CHECK(t, r->device, vkCreateGraphicsPipelines, r->device->handle, VK_NULL_HANDLE, 1, &info, NULL, made);
    return *made;
}

/* The key has the fragment shader, its three constants, and whether back faces are left out. */
static void bind(task *t, batten_renderer *r, VkCommandBuffer c, pipeline_key key) {
    static const VkSpecializationMapEntry entries[] = {{0, 0, 4}, {1, 4, 4}, {2, 8, 4}};
    static const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, 0},
                                                                   {1, 0, VK_FORMAT_R32_UINT, 12},
                                                                   {2, 0, VK_FORMAT_R32G32_SFLOAT, 16},
                                                                   {3, 0, VK_FORMAT_R32_UINT, 24},
                                                                   {4, 0, VK_FORMAT_R32_SFLOAT, 28}};
    bool strokes = key.shader == STROKE_FRAGMENT;
    VkPipelineShaderStageCreateInfo stages[] = {
        {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_VERTEX_BIT,
         r->modules[strokes ? STROKE_VERTEX : SURFACE_VERTEX], "main", NULL},
        {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_FRAGMENT_BIT,
         r->modules[key.shader], "main", &(VkSpecializationInfo){3, entries, 12, key.constants}}};
    VkPipelineVertexInputStateCreateInfo input = {
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, .vertexBindingDescriptionCount = 1,
        &(VkVertexInputBindingDescription){0, 4 * VERTEX_WORDS, VK_VERTEX_INPUT_RATE_VERTEX}, COUNT(attributes),
        attributes};
    VkPipeline *own = pipeline_slot(t, r, key);
    if (!*own)
        *own = make_graphics(t, r,
                             (VkGraphicsPipelineCreateInfo){
                                 .stageCount = 2, .pStages = stages, .pVertexInputState = strokes ? NULL : &input},
                             strokes ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                             key.constants[3], false);
    r->device->vk.vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_GRAPHICS, *own);
}

void record_drawing(task *t, batten_renderer *r, VkCommandBuffer c, const batten_view *view) {
    const struct VolkDeviceTable *vk = &r->device->vk;
    const scene *s = &r->scene;
    VkBuffer control = r->buffers[BIND_CONTROL]->handle;
    begin_canvas(r, c);
    if (s->patches.count) {
        bind(t, r, c,
             (pipeline_key){s->trims.count > 1 ? TRIMMED_FRAGMENT : SURFACE_FRAGMENT,
                            {view->shading, (view->overlays & BATTEN_SHOW_TRIANGLES) != 0,
                             (view->overlays & BATTEN_SHOW_ISO_LINES) != 0, s->closed}});
        vk->vkCmdBindVertexBuffers(c, 0, 1, &r->buffers[BIND_VERTICES]->handle, (VkDeviceSize[]){0});
        vk->vkCmdBindIndexBuffer(c, r->buffers[BIND_INDICES]->handle, 0, VK_INDEX_TYPE_UINT32);
        vk->vkCmdDrawIndexedIndirect(c, control, 4 * (size_t)DRAW_SURFACES, 1, 0);
    }
    if (s->strokes.count) {
        bind(t, r, c, (pipeline_key){STROKE_FRAGMENT, {view->shading}});
        vk->vkCmdDrawIndirect(c, control, 4 * (size_t)DRAW_STROKES, 1, 0);
    }
    vk->vkCmdEndRenderPass(c);
}
