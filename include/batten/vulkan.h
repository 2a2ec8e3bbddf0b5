/* For callers who bring their own Vulkan device. Include a Vulkan header first. */
#ifndef BATTEN_VULKAN_H
#define BATTEN_VULKAN_H

#include "mesh.h"

#ifndef VK_VERSION_1_0
#include <vulkan/vulkan.h>
#endif

typedef struct batten_vulkan {
    size_t size;
    PFN_vkGetInstanceProcAddr get_instance_proc_addr; /* default: the system's loader */
    /* With no device, batten makes its own instance and device. The queue must do compute work, and graphics for a
     * renderer. batten submits to it only within its own functions. */
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    VkQueue queue;
    uint32_t queue_family;
} batten_vulkan;
#define BATTEN_VULKAN_DEVICE(...) BATTEN_STRUCT(batten_vulkan, __VA_ARGS__)

/* The device must outlive the engine. */
BATTEN_API batten_engine *batten_engine_create_vulkan(const batten_engine_options *options, const batten_vulkan *vulkan,
                                                      batten_error *error);

#endif
