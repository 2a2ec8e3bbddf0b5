/* The compute passes that make a frame's triangles. docs/viewer.md describes them. */
#ifndef ENGINE_FRAME_PASSES_H
#define ENGINE_FRAME_PASSES_H

#include "compute/vulkan/program.h"
#include "engine/frame/camera.h"
#include "engine/frame/scene.h"

typedef struct frame_shaders {
    program *program;
    VkShaderModule rates, window, tessellate, curvature, stitch, seams;
} frame_shaders;

/* A shader of ours, unless the options give another for its name. */
VkShaderModule shader_named(task *t, program *p, const batten_renderer_options *options, const char *name, spirv ours);
frame_shaders frame_shaders_make(task *t, const device *d, const batten_renderer_options *options);

/* A frame that is being recorded. Its descriptor set is bound. */
typedef struct frame_passes {
    const frame_shaders *shaders;
    const scene *scene;
    VkCommandBuffer commands;
    VkBuffer control;
    frame_constants constants;
} frame_passes;

/* Of so many invocations, as shaders/invocation.glsl numbers them. */
void dispatch_in_rows(const device *d, VkCommandBuffer c, size_t invocations);

/* Neither has a barrier before or after it. The control buffer must have been zeroed. */
void record_rates(task *t, frame_passes *f);
/* With curvatures, if the shading shows them. */
void record_triangles(task *t, frame_passes *f, batten_shading shading);

#endif
