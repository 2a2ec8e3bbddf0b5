/* The renderer's state. A picture is prepared on the CPU (prepare.c), and then recorded and run (paint.c). */
#ifndef ENGINE_RENDER_RENDERER_H
#define ENGINE_RENDER_RENDERER_H

#include "compute/vulkan/mirror.h"
#include "engine/render/batches.h"
#include "engine/render/labels.h"
#include "engine/render/painter.h"
#include "engine/render/parts/live.h"

/* What the strokes were made for. */
typedef struct sketch_key {
    uint64_t revision, arrangement;
    unsigned overlays;
    batten_shading shading;
} sketch_key;

struct batten_renderer {
    pool *memory;
    batten_engine *engine;
    const device *device;

    exhibit exhibit;
    live_set live;
    batten_tessellator *tessellator;

    pool *sketch_memory;
    sketch_key sketched;
    stroke_list strokes; /* those that follow from the key, and then one picture's open edges */
    size_t lasting_strokes;
    double curvature_scale;

    canvas *canvas;
    painter painter;
    commands *commands;
    stopwatch *stopwatch;
    upload upload;
    facet_store store;
    mirror stroke_mirror;
    pool *stroke_views;
    VkDescriptorSet set;
    buffer *dashes, *readback;
    buffer *passing; /* what is made for each picture: instances, cuts and labels */

    /* Of the last picture. */
    batten_frame frame;
    frame_constants frame_constants;
    batten_frame_info info;
    bool drawn, is_see_through;
};

#endif
