/* A picture's two draws: a frame's surfaces, and the strokes over them. */
#ifndef ENGINE_RENDER_DRAW_H
#define ENGINE_RENDER_DRAW_H

#include "engine/frame/passes.h"
#include "engine/render/canvas.h"

/* Its set 0 is a frame's, and its set 1 has the strokes and their dashes. */
typedef struct painter {
    program *program;
    const canvas *canvas;
    VkShaderModule dashes, surface_vertex, surface, trimmed, stroke_vertex, stroke;
} painter;

painter painter_make(task *t, const canvas *on, VkDescriptorSetLayout frames, const batten_renderer_options *options);

/* How a pipeline draws. */
typedef struct manner {
    VkPrimitiveTopology topology;
    bool culls;    /* back faces */
    bool discards; /* all, before the rasteriser, so that only the making of triangles is timed */
} manner;

/* Fills in what all graphics pipelines share. */
void make_graphics(task *t, const painter *p, VkGraphicsPipelineCreateInfo info, manner how, VkPipeline *made);

/* Binds the two sets and the constants, for the commands below. */
void painter_bind(const painter *p, VkCommandBuffer c, const VkDescriptorSet sets[2], const frame_constants *k);
/* Before the render pass, and followed by a barrier. */
void cut_dashes(task *t, const painter *p, VkCommandBuffer c, VkBuffer dashes, size_t strokes);
/* Within it. */
void draw_surfaces(task *t, const painter *p, VkCommandBuffer c, const batten_frame *frame, const batten_view *view,
                   bool discards);
void draw_strokes(task *t, const painter *p, VkCommandBuffer c, VkBuffer dashes);

#endif
