/* A Vulkan device, ours or the caller's, with its buffers and command buffers.
 * Each object lives in a pool, and is destroyed with it. */
#ifndef COMPUTE_VULKAN_DEVICE_H
#define COMPUTE_VULKAN_DEVICE_H

#include "compute/evaluator.h"

#include <volk.h>

#include <batten/vulkan.h>

typedef struct device {
    struct VolkDeviceTable vk;
    PFN_vkGetInstanceProcAddr find;
    VkInstance instance;
    VkPhysicalDevice physical;
    VkDevice handle;
    VkQueue queue;
    uint32_t family;
    bool borrowed, graphics;
    bool staged; /* the host cannot read the device's own memory well */
    VkPhysicalDeviceProperties properties;
    VkPhysicalDeviceMemoryProperties memory;
    bool fetches_texels; /* see shaders/fetch.glsl */
    uint32_t group_size; /* invocations in a work group */
    uint32_t timestamp_bits;
} device;

#define INSTANCE_CALL(d, name) ((PFN_##name)(d)->find((d)->instance, #name))
#define CHECK(t, d, name, ...) check_result(t, (d)->vk.name(__VA_ARGS__), #name)
void check_result(task *t, VkResult result, const char *call);

/* `number` is from batten_device_list, or 0 for the best; then `only_gpu` passes over drivers that run on the CPU. */
device *device_open(task *t, const batten_vulkan *given, int number, bool only_gpu);

typedef enum memory_use { FOR_DEVICE, FOR_UPLOAD, FOR_READBACK } memory_use;

typedef struct buffer {
    const device *device;
    VkBuffer handle;
    VkDeviceMemory memory;
    size_t size;
    void *mapped; /* NULL for FOR_DEVICE on a staged device */
} buffer;

VkDeviceMemory memory_allocate(task *t, const device *d, VkMemoryRequirements needs, memory_use use);
/* Makes *b hold at least `size` bytes, losing its contents if it has to grow. */
void buffer_reserve(task *t, pool *in, const device *d, buffer **b, size_t size, memory_use use);
/* The same for the device's own memory, if commands may still be using it: the old buffer goes to the pool `retired`.
 * Returns whether there is a new one. */
bool buffer_renew(task *t, pool *in, const device *d, buffer **b, size_t size, pool *retired);
/* Makes the device's writes visible to the host. */
void buffer_fetch(task *t, const buffer *b);

/* A command buffer with its fence. */
typedef struct commands {
    const device *device;
    VkCommandPool pool;
    VkCommandBuffer handle;
    VkFence fence;
    bool pending;
} commands;

commands *commands_make(task *t, pool *in, const device *d);
VkCommandBuffer commands_begin(task *t, commands *c);
void commands_submit(task *t, commands *c);
void commands_wait(task *t, commands *c);
/* Orders every earlier write before every later access. */
void barrier(const device *d, VkCommandBuffer c);
void copy_buffer(const device *d, VkCommandBuffer c, VkBuffer from, size_t offset, VkBuffer to, size_t to_offset,
                 size_t size);

#endif
