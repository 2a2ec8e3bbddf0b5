/* The renderer's shaders and pipelines. */
#ifndef ENGINE_RENDER_PAINTER_H
#define ENGINE_RENDER_PAINTER_H

#include "engine/frame/passes.h"
#include "engine/render/canvas.h"

typedef enum painter_shader {
    DASHES,
    SURFACE_VERTEX,
    FACET_VERTEX,
    STROKE_VERTEX,
    SCREEN_VERTEX,
    LABEL_VERTEX,
    SURFACE,
    TRIMMED,
    FACET,
    SECTIONED,
    GLASS,
    INK,
    STROKE,
    LABEL,
    PAINTER_SHADERS
} painter_shader;

/* Its set 0 is a frame's, and its set 1 has the strokes, their dashes and the canvas's marks. */
typedef struct painter {
    program *program;
    const canvas *canvas;
    VkShaderModule shaders[PAINTER_SHADERS];
} painter;

painter painter_make(task *t, const canvas *on, VkDescriptorSetLayout frames, const batten_renderer_options *options);

/* How a pipeline draws. Its fragment shader says most of that. */
typedef struct brush {
    painter_shader fragment;
    uint32_t options[4]; /* the shader's constants */
    VkCullModeFlags culls;
    bool is_mirrored;
    bool discards; /* all, before the rasteriser, so that only the making of triangles is timed */
} brush;

/* The constants of shaders/surface.glsl, and those of shaders/ink.frag. */
enum { SHADING, SHOWS_TRIANGLES, SHOWS_ISO_LINES, TINTS_BACK };
enum { INKS_EDGES, INKS_HOLLOWS };

/* Fills in what all graphics pipelines share. */
void make_graphics(task *t, const painter *p, VkGraphicsPipelineCreateInfo info, const brush *how, VkPipeline *made);
/* Binds a pipeline, which is made on its first use. */
void use_brush(task *t, const painter *p, VkCommandBuffer c, const brush *how);
void painter_bind(const painter *p, VkCommandBuffer c, uint32_t number, VkDescriptorSet set);

#endif
