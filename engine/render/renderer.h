/* The renderer: a user of a tessellator, with a canvas, pipelines and strokes of its own. */
#ifndef ENGINE_RENDER_RENDERER_H
#define ENGINE_RENDER_RENDERER_H

#include "engine/frame/tessellator.h"
#include "engine/render/draw.h"
#include "engine/render/sketch.h"

/* What a sketch was made for. */
typedef struct sketch_key {
    uint64_t revision;
    unsigned overlays;
    batten_shading shading;
    int width, height;
} sketch_key;

struct batten_renderer {
    pool *memory;
    batten_engine *engine;
    const device *device;
    batten_tessellator *tessellator;
    canvas *canvas;
    painter painter;
    commands *commands;
    stopwatch *stopwatch;
    buffer *readback;

    pool *sketch_memory, *stroke_views;
    sketch sketch;
    sketch_key sketched;
    mirror strokes;
    upload upload;
    buffer *dashes;
    VkDescriptorSet stroke_set;

    /* Of the last picture. */
    batten_frame frame;
    frame_constants constants;
    batten_frame_info info;
    bool drawn;
};

batten_camera camera_of(const batten_view *view, int width, int height);
/* Submits the command buffer, and waits until the host can read what it wrote. */
void finish_commands(task *t, batten_renderer *r);
/* The last picture, in host memory until the next call. */
const uint8_t *read_picture(task *t, batten_renderer *r);

#endif
