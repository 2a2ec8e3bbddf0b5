/* For callers who bring their own Vulkan device. Include a Vulkan header first. */
#ifndef BATTEN_VULKAN_H
#define BATTEN_VULKAN_H

#include "render.h"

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

/* Where a mesh goes, laid out as batten_mesh_read's arrays. Any buffer may be VK_NULL_HANDLE. Each needs
 * VK_BUFFER_USAGE_TRANSFER_DST_BIT, and that of the vertices also VK_BUFFER_USAGE_STORAGE_BUFFER_BIT. */
typedef struct batten_buffers {
    size_t size;
    VkBuffer vertices, indices, sources;
    VkDeviceSize vertex_offset, index_offset, source_offset; /* in bytes, and multiples of 8 */
} batten_buffers;
#define BATTEN_BUFFERS(...) BATTEN_STRUCT(batten_buffers, __VA_ARGS__)

/* Records the mesh's evaluation, outside a render pass, with a barrier before and after. Nothing is submitted or
 * read back. It changes the bound compute pipeline. The commands must finish before the mesh is updated or destroyed,
 * or is recorded into other buffers, so keep a mesh for each frame in flight. */
BATTEN_API bool batten_mesh_record(batten_mesh *mesh, VkCommandBuffer commands, const batten_buffers *buffers,
                                   batten_error *error);

/* The device that an engine has, which it starts if need be. Set `vulkan->size` first. */
BATTEN_API bool batten_engine_vulkan(batten_engine *engine, batten_vulkan *vulkan, batten_error *error);
/* The last picture: VK_FORMAT_R8G8B8A8_UNORM, in VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, until the next is drawn. */
BATTEN_API VkImage batten_renderer_image(const batten_renderer *renderer);

#endif
