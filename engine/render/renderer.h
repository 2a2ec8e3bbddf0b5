/* The renderer's objects on the device. docs/viewer.md describes a frame. */
#ifndef ENGINE_RENDER_RENDERER_H
#define ENGINE_RENDER_RENDERER_H

#include "compute/vulkan/device.h"
#include "engine/mesh/mesh.h"
#include "engine/render/scene.h"

typedef enum shader {
    RATES,
    WINDOW,
    TESSELLATE,
    STITCH,
    DASHES,
    SURFACE_VERTEX,
    SURFACE_FRAGMENT,
    TRIMMED_FRAGMENT,
    STROKE_VERTEX,
    STROKE_FRAGMENT,
    SHADERS
} shader;

/* The push constants of shaders/scene.glsl. */
typedef struct frame_constants {
    float to_clip[16], target[3], pixel, picture[2], pixel_error, curvature_scale;
    uint32_t patch_count, stroke_count, budget, class_number;
} frame_constants;

/* A pipeline, by its first shader and its constants. */
typedef struct pipeline_key {
    shader shader;
    uint32_t constants[6];
} pipeline_key;

typedef struct image {
    const device *device;
    VkImage handle;
    VkDeviceMemory memory;
    VkImageView view;
} image;

/* What a picture of one size is drawn into. */
typedef struct canvas {
    const device *device;
    int width, height;
    image *samples, *depth, *picture;
    VkFramebuffer framebuffer;
} canvas;

struct batten_renderer {
    pool *memory, *scene_memory, *canvas_memory;
    batten_engine *engine;
    const device *device;
    scene scene;
    bool followed;        /* the scene's open edges may be out of date */
    batten_view overlaid; /* what the strokes were made for; its size is 0 if they have to be made again */
    size_t budget;
    program *program;
    VkDescriptorSet set;
    VkShaderModule modules[SHADERS];
    LIST(struct {
        pipeline_key key;
        VkPipeline pipeline;
    })
    pipelines;
    VkRenderPass pass;
    canvas *canvas;
    commands *commands;
    buffer *buffers[BIND_COUNT], *staging, *readback;
    LIST(char) uploaded[BIND_GRIDS]; /* what the device has */
    frame_constants constants;
    batten_frame_info info;
    bool drawn;
};

/* Uploads what has changed, and records nothing of the frame itself. */
void update_scene(task *t, batten_renderer *r, const batten_view *view, int width, int height);
/* The pipeline that was made for a key, or a place for it. */
VkPipeline *pipeline_slot(task *t, batten_renderer *r, pipeline_key key);
/* Begins the command buffer, with the descriptors and the constants bound. */
VkCommandBuffer begin_pass(task *t, batten_renderer *r);
/* Submits it, waits, and returns the seconds that the device took. */
double end_pass(task *t, batten_renderer *r);
void record_rates(task *t, batten_renderer *r, VkCommandBuffer c);
void record_tessellation(task *t, batten_renderer *r, VkCommandBuffer c, batten_shading shading);

void make_render_pass(task *t, batten_renderer *r);
void size_canvas(task *t, batten_renderer *r, int width, int height);
void begin_canvas(const batten_renderer *r, VkCommandBuffer c);
/* Fills in what all graphics pipelines share. */
VkPipeline make_graphics(task *t, batten_renderer *r, VkGraphicsPipelineCreateInfo info, VkPrimitiveTopology topology,
                         bool cull, bool discard);
void record_drawing(task *t, batten_renderer *r, VkCommandBuffer c, const batten_view *view);
/* The last picture, in host memory until the next call. */
const uint8_t *read_picture(task *t, batten_renderer *r);

#endif
