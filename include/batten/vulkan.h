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
    /* With this, the other buffers get each part once, in its own frame, and this gets the parts' placements: three
     * rows of four floats each. batten_mesh_locate_part says what to draw with what. */
    VkBuffer placements;
    VkDeviceSize placement_offset;
} batten_buffers;
#define BATTEN_BUFFERS(...) BATTEN_STRUCT(batten_buffers, __VA_ARGS__)

/* Records the mesh's evaluation, outside a render pass, with a barrier before and after. Nothing is submitted or
 * read back. It changes the bound compute pipeline. The commands must finish before the mesh is updated or destroyed,
 * or is recorded into other buffers, so keep a mesh for each frame in flight. Once the commands have run, the mesh's
 * data stays on the device, and later calls upload only what has changed. */
BATTEN_API bool batten_mesh_record(batten_mesh *mesh, VkCommandBuffer commands, const batten_buffers *buffers,
                                   batten_error *error);

/* A tessellator makes a model's triangles for the caller's own camera, inside the caller's own frame. */
typedef struct batten_tessellator batten_tessellator;

typedef struct batten_tessellator_options {
    size_t size;
    size_t vertex_budget;    /* past it, the whole picture gets coarser; default 4 million, or what the device holds */
    size_t frames_in_flight; /* from 1 to 16; default 2 */
} batten_tessellator_options;
#define BATTEN_TESSELLATOR_OPTIONS(...) BATTEN_STRUCT(batten_tessellator_options, __VA_ARGS__)

/* The engine and the model must outlive it, and its frames must have finished before it is destroyed. */
BATTEN_API batten_tessellator *batten_tessellator_create(batten_engine *engine, const batten_model *model,
                                                         const batten_tessellator_options *options,
                                                         batten_error *error);
BATTEN_API void batten_tessellator_destroy(batten_tessellator *tessellator);
/* That of a frame's `set`, for the layout of a pipeline whose shaders include <batten/frame.glsl>. */
BATTEN_API VkDescriptorSetLayout batten_tessellator_layout(const batten_tessellator *tessellator);

typedef struct batten_camera {
    size_t size;
    double matrix[16]; /* column by column, from a point of the model less `origin` to Vulkan's clip space */
    double origin[3];
    double width, height; /* of the viewport, in pixels */
    double pixel_error;   /* default 0.5 */
    bool reversed_depth;  /* depth falls with distance; only a parallel projection has to say so */
    char reserved[7];     /* must be zero */
} batten_camera;
#define BATTEN_CAMERA(...) BATTEN_STRUCT(batten_camera, __VA_ARGS__)

typedef struct batten_frame_vertex {
    float position[3]; /* from the frame's `center` */
    uint32_t normal;   /* packed; <batten/frame.glsl> reads this and `patch` */
    float uv[2];
    uint32_t patch, reserved;
} batten_frame_vertex;

/* What to draw: a list of triangles, counter-clockwise from outside, with 32-bit indices.
 * It holds for the commands between this call and the next. The buffers can also be copied from. */
typedef struct batten_frame {
    size_t size;
    VkBuffer vertices, indices;
    VkBuffer draw; /* begins with one VkDrawIndexedIndirectCommand */
    VkDescriptorSet set;
    double center[3];
    float to_clip[16];       /* the camera's matrix, for the vertices' positions as they are */
    uint64_t uploaded_bytes; /* of the model, for this frame */
    bool closed;             /* back faces may be culled */
    bool trimmed;            /* fragments must be tested against the trims */
    char reserved[6];
} batten_frame;

/* Records culling, rates and tessellation, after the upload of what has changed in the model. It goes outside a render
 * pass, has a barrier before and after, and changes the bound compute pipeline, its sets and the push constants.
 * Nothing is submitted, waited for or read back. Submit every frame, in order, to one queue, and let each finish
 * before the one that is `frames_in_flight` later is recorded. Set `frame->size` first. */
BATTEN_API bool batten_tessellator_record(batten_tessellator *tessellator, VkCommandBuffer commands,
                                          const batten_camera *camera, batten_frame *frame, batten_error *error);

/* The device that an engine has, which it starts if need be. Set `vulkan->size` first. */
BATTEN_API bool batten_engine_vulkan(batten_engine *engine, batten_vulkan *vulkan, batten_error *error);
/* The last picture: VK_FORMAT_R8G8B8A8_UNORM, in VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, until the next is drawn. */
BATTEN_API VkImage batten_renderer_image(const batten_renderer *renderer);

#endif
