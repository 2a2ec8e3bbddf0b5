/* Buffers and command buffers. */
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

/* A buffer that has had to grow will again, so it gets room to spare. */
static size_t next_size(const device *d, const buffer *old, size_t size) {
    enum { LEAST_BYTES = 256 };
    size_t roomy = MIN(size + size / 4, d->properties.limits.maxStorageBufferRange);
    return MAX(size, old ? MAX(roomy, LEAST_BYTES) : LEAST_BYTES);
}

/* Its size stays 0 if this fails. */
static void make_buffer(task *t, pool *in, const device *d, buffer **at, size_t size, memory_use use) {
    *at = NULL;
    buffer *b = *at = defer(t, in, sizeof(buffer), destroy_buffer);
    b->device = d;

    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                               .size = size,
                               .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    if (use == FOR_DEVICE)
        info.usage |= VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
                      VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT |
                      VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT;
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

static bool holds(const buffer *b, size_t size) {
    return b && b->size >= MAX(size, 1);
}

void buffer_reserve(task *t, pool *in, const device *d, buffer **at, size_t size, memory_use use) {
    if (holds(*at, size))
        return;
    size = next_size(d, *at, size);
    release(t, *at);
    make_buffer(t, in, d, at, size, use);
}

bool buffer_renew(task *t, pool *in, const device *d, buffer **at, size_t size, pool *retired) {
    if (holds(*at, size))
        return false;
    if (*at)
        pool_adopt(retired, *at);
    make_buffer(t, in, d, at, next_size(d, *at, size), FOR_DEVICE);
    return true;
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
