/* Buffers, command buffers and pipelines. */
#include "compute/vulkan/device.h"

VkDeviceMemory memory_allocate(task *t, const device *d, VkMemoryRequirements needs, memory_use use) {
    const VkMemoryPropertyFlags local = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
                                visible = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT;
    const VkMemoryPropertyFlags coherent = visible | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    const VkMemoryPropertyFlags wishes[3][2] = {
        [FOR_DEVICE] = {d->staged ? local : coherent, d->staged ? 0 : coherent},
        [FOR_UPLOAD] = {coherent, coherent},
        [FOR_READBACK] = {visible | VK_MEMORY_PROPERTY_HOST_CACHED_BIT, visible}};
    for (int wish = 0; wish < 2; wish++)
        for (uint32_t i = 0; i < d->memory.memoryTypeCount; i++)
            if ((needs.memoryTypeBits >> i & 1) &&
                (d->memory.memoryTypes[i].propertyFlags & wishes[use][wish]) == wishes[use][wish]) {
                VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                             .allocationSize = needs.size,
                                             .memoryTypeIndex = i};
                VkDeviceMemory memory;
                CHECK(t, d, vkAllocateMemory, d->handle, &info, NULL, &memory);
                return memory;
            }
    fail(t, BATTEN_ERROR_DEVICE, "%s has no suitable memory", d->properties.deviceName);
}

static void destroy_buffer(void *memory) {
    const buffer *b = memory;
    b->device->vk.vkDestroyBuffer(b->device->handle, b->handle, NULL);
    b->device->vk.vkFreeMemory(b->device->handle, b->memory, NULL);
}

void buffer_reserve(task *t, pool *in, const device *d, buffer **at, size_t size, memory_use use) {
    if (*at && (*at)->size >= size)
        return;
    size = *at ? MAX(size, MIN(size + size / 4, d->properties.limits.maxStorageBufferRange)) : MAX(size, 256);
    release(t, *at);
    *at = NULL;
    buffer *b = *at = defer(t, in, sizeof(buffer), destroy_buffer);
    b->device = d;
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                               .size = size,
                               .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    if (use == FOR_DEVICE)
        info.usage |= VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
                      VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
    VkBuffer made;
    CHECK(t, d, vkCreateBuffer, d->handle, &info, NULL, &made);
    b->handle = made;
    VkMemoryRequirements needs;
    d->vk.vkGetBufferMemoryRequirements(d->handle, b->handle, &needs);
    b->memory = memory_allocate(t, d, needs, use);
    CHECK(t, d, vkBindBufferMemory, d->handle, b->handle, b->memory, 0);
    if (use != FOR_DEVICE || !d->staged)
        CHECK(t, d, vkMapMemory, d->handle, b->memory, 0, VK_WHOLE_SIZE, 0, &b->mapped);
    b->size = size;
}

void buffer_fetch(task *t, const buffer *b) {
    VkMappedMemoryRange all = {
        .sType = VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, .memory = b->memory, .size = VK_WHOLE_SIZE};
    CHECK(t, b->device, vkInvalidateMappedMemoryRanges, b->device->handle, 1, &all);
}

static void destroy_commands(void *memory) {
    const commands *c = memory;
    const device *d = c->device;
    if (c->pending)
        d->vk.vkQueueWaitIdle(d->queue);
    d->vk.vkDestroyFence(d->handle, c->fence, NULL);
    d->vk.vkDestroyCommandPool(d->handle, c->pool, NULL);
}

commands *commands_make(task *t, pool *in, const device *d) {
    commands *c = defer(t, in, sizeof(commands), destroy_commands);
    c->device = d;
    VkCommandPoolCreateInfo pool_info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                         .queueFamilyIndex = d->family};
    CHECK(t, d, vkCreateCommandPool, d->handle, &pool_info, NULL, &c->pool);
    VkCommandBufferAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = c->pool, .commandBufferCount = 1};
    CHECK(t, d, vkAllocateCommandBuffers, d->handle, &info, &c->handle);
    CHECK(t, d, vkCreateFence, d->handle, &(VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL,
          &c->fence);
    return c;
}

VkCommandBuffer commands_begin(task *t, commands *c) {
    commands_wait(t, c);
    CHECK(t, c->device, vkResetCommandPool, c->device->handle, c->pool, 0);
    VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                     .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    CHECK(t, c->device, vkBeginCommandBuffer, c->handle, &info);
    return c->handle;
}

void commands_submit(task *t, commands *c) {
    const device *d = c->device;
    CHECK(t, d, vkEndCommandBuffer, c->handle);
    CHECK(t, d, vkResetFences, d->handle, 1, &c->fence);
    VkSubmitInfo info = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &c->handle};
    CHECK(t, d, vkQueueSubmit, d->queue, 1, &info, c->fence);
    c->pending = true;
}

void commands_wait(task *t, commands *c) {
    if (c->pending)
        CHECK(t, c->device, vkWaitForFences, c->device->handle, 1, &c->fence, VK_TRUE, UINT64_MAX);
    c->pending = false;
}

void barrier(const device *d, VkCommandBuffer c) {
    VkMemoryBarrier all = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                           .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                           .dstAccessMask =
                               VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
    d->vk.vkCmdPipelineBarrier(c, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                               VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &all, 0, NULL, 0,
                               NULL);
}

void copy_buffer(const device *d, VkCommandBuffer c, VkBuffer from, size_t offset, VkBuffer to, size_t to_offset,
                 size_t size) {
    if (size)
        d->vk.vkCmdCopyBuffer(c, from, to, 1, &(VkBufferCopy){offset, to_offset, size});
}

static void destroy_program(void *memory) {
    const program *p = memory;
    const device *d = p->device;
    for (size_t i = 0; i < p->pipelines.count; i++)
        d->vk.vkDestroyPipeline(d->handle, p->pipelines.at[i], NULL);
    for (size_t i = 0; i < p->modules.count; i++)
        d->vk.vkDestroyShaderModule(d->handle, p->modules.at[i], NULL);
    d->vk.vkDestroyDescriptorPool(d->handle, p->pool, NULL);
    d->vk.vkDestroyPipelineLayout(d->handle, p->layout, NULL);
    d->vk.vkDestroyDescriptorSetLayout(d->handle, p->set_layout, NULL);
}

program *program_make(task *t, pool *in, const device *d, uint32_t buffers, uint32_t push_bytes, uint32_t sets,
                      VkShaderStageFlags stages) {
    pool *memory = pool_child(t, in); /* made first, so that it is freed after the program */
    program *p = defer(t, in, sizeof(program), destroy_program);
    *p = (program){.device = d, .stages = stages, .memory = memory};
    VkDescriptorSetLayoutBinding bindings[buffers];
    for (uint32_t i = 0; i < buffers; i++)
        bindings[i] = (VkDescriptorSetLayoutBinding){i, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, stages, NULL};
    VkDescriptorSetLayoutCreateInfo set = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = buffers, .pBindings = bindings};
    CHECK(t, d, vkCreateDescriptorSetLayout, d->handle, &set, NULL, &p->set_layout);
    VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                         .setLayoutCount = 1,
                                         .pSetLayouts = &p->set_layout,
                                         .pushConstantRangeCount = 1,
                                         .pPushConstantRanges = &(VkPushConstantRange){stages, 0, push_bytes}};
    CHECK(t, d, vkCreatePipelineLayout, d->handle, &layout, NULL, &p->layout);
    VkDescriptorPoolCreateInfo sizes = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                        .maxSets = sets,
                                        .poolSizeCount = 1,
                                        .pPoolSizes =
                                            &(VkDescriptorPoolSize){VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, sets * buffers}};
    CHECK(t, d, vkCreateDescriptorPool, d->handle, &sizes, NULL, &p->pool);
    return p;
}

VkDescriptorSet program_set(task *t, program *p) {
    VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorPool = p->pool,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &p->set_layout};
    VkDescriptorSet set;
    CHECK(t, p->device, vkAllocateDescriptorSets, p->device->handle, &info, &set);
    return set;
}

void program_bind(task *t, const program *p, VkDescriptorSet set, uint32_t binding, VkBuffer b, size_t offset,
                  size_t size) {
    const VkPhysicalDeviceProperties *about = &p->device->properties;
    if (size > about->limits.maxStorageBufferRange)
        fail(t, BATTEN_ERROR_DEVICE, "this needs a buffer of %zu bytes, and %s allows %u", size, about->deviceName,
             about->limits.maxStorageBufferRange);
    VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                  .dstSet = set,
                                  .dstBinding = binding,
                                  .descriptorCount = 1,
                                  .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                  .pBufferInfo = &(VkDescriptorBufferInfo){b, offset, size}};
    p->device->vk.vkUpdateDescriptorSets(p->device->handle, 1, &write, 0, NULL);
}

VkShaderModule program_module(task *t, program *p, spirv code) {
    VkShaderModuleCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = code.bytes, .pCode = code.words};
    PUSH_IN(t, p->memory, p->modules, VK_NULL_HANDLE);
    CHECK(t, p->device, vkCreateShaderModule, p->device->handle, &info, NULL, &p->modules.at[p->modules.count - 1]);
    return p->modules.at[p->modules.count - 1];
}

VkPipeline *program_slot(task *t, program *p) {
    PUSH_IN(t, p->memory, p->pipelines, VK_NULL_HANDLE);
    return &p->pipelines.at[p->pipelines.count - 1];
}

VkPipeline program_compute(task *t, program *p, VkShaderModule module, const uint32_t *constants, uint32_t count) {
    VkSpecializationMapEntry entries[count];
    for (uint32_t i = 0; i < count; i++)
        entries[i] = (VkSpecializationMapEntry){i, 4 * i, 4};
    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .layout = p->layout,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .module = module,
                  .pName = "main",
                  .pSpecializationInfo = &(VkSpecializationInfo){count, entries, 4 * (size_t)count, constants}}};
    VkPipeline *made = program_slot(t, p);
    CHECK(t, p->device, vkCreateComputePipelines, p->device->handle, VK_NULL_HANDLE, 1, &info, NULL, made);
    return *made;
}
