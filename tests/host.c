#include "tests/host.h"

static batten_vulkan device(void) {
    batten_vulkan v = {.size = sizeof v};
    assert_ok(batten_engine_vulkan(engine, &v, &error));
    return v;
}

host_buffer host_buffer_make(size_t size) {
    batten_vulkan v = device();
    host_buffer made;
    VkBufferCreateInfo about = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size,
                                .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    assert_false(vkCreateBuffer(v.device, &about, NULL, &made.handle));

    VkMemoryRequirements needs;
    VkPhysicalDeviceMemoryProperties kinds;
    vkGetBufferMemoryRequirements(v.device, made.handle, &needs);
    vkGetPhysicalDeviceMemoryProperties(v.physical_device, &kinds);
    VkMemoryAllocateInfo wanted = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size};
    while (!(needs.memoryTypeBits >> wanted.memoryTypeIndex & 1) ||
           !(kinds.memoryTypes[wanted.memoryTypeIndex].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT))
        wanted.memoryTypeIndex++;

    assert_false(vkAllocateMemory(v.device, &wanted, NULL, &made.memory));
    assert_false(vkBindBufferMemory(v.device, made.handle, made.memory, 0));
    assert_false(vkMapMemory(v.device, made.memory, 0, VK_WHOLE_SIZE, 0, (void **)&made.bytes));
    return made;
}

void host_buffer_free(host_buffer *buffer) {
    vkDestroyBuffer(device().device, buffer->handle, NULL);
    vkFreeMemory(device().device, buffer->memory, NULL);
}

host_commands host_begin(void) {
    batten_vulkan v = device();
    return host_begin_on(&v);
}

host_commands host_begin_on(const batten_vulkan *other) {
    host_commands made = {.device = other->device};
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .queueFamilyIndex = other->queue_family};
    assert_false(vkCreateCommandPool(made.device, &pool, NULL, &made.pool));

    VkCommandBufferAllocateInfo one = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = made.pool,
                                       .commandBufferCount = 1};
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    assert_false(vkAllocateCommandBuffers(made.device, &one, &made.handle));
    assert_false(vkBeginCommandBuffer(made.handle, &begin));
    return made;
}

void host_run(host_commands *commands, size_t count) {
    for (size_t i = 0; i < count; i++) {
        VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                               .pCommandBuffers = &commands[i].handle};
        assert_false(vkEndCommandBuffer(commands[i].handle));
        assert_false(vkQueueSubmit(device().queue, 1, &submit, VK_NULL_HANDLE));
    }

    assert_false(vkQueueWaitIdle(device().queue));
    for (size_t i = 0; i < count; i++)
        host_discard(&commands[i]);
}

void host_discard(host_commands *commands) {
    vkDestroyCommandPool(commands->device, commands->pool, NULL);
}
