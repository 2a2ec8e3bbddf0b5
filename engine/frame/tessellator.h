/* A tessellator: a scene, its copy on the device, and the buffers that each frame's triangles are made in.
 *
 * Frames share those buffers, since barriers order them on their queue. Only what the host writes is kept for each
 * frame in flight. */
#ifndef ENGINE_FRAME_TESSELLATOR_H
#define ENGINE_FRAME_TESSELLATOR_H

#include "compute/vulkan/mirror.h"
#include "compute/vulkan/stopwatch.h"
#include "engine/frame/passes.h"
#include "engine/mesh/mesh.h"

enum { MOST_FRAMES_IN_FLIGHT = 16, UPLOADED_BUFFERS = BIND_GRIDS };

typedef struct frame_slot {
    upload upload;
    VkDescriptorSet set;
    pool *views;   /* that the set has */
    pool *retired; /* buffers that no later frame uses */
    bool is_bound; /* the set has the buffers of now */
} frame_slot;

struct batten_tessellator {
    pool *memory, *scene_memory;
    pool *retiring; /* until a frame has been recorded without them */
    batten_engine *engine;
    const device *device;
    frame_shaders shaders;

    scene scene;
    const arrangement *shown; /* NULL for the whole model */
    const bool *is_marked;
    bool is_stale; /* the scene is of another arrangement */
    size_t wanted_budget, most_vertices;
    mirror mirrors[UPLOADED_BUFFERS];
    buffer *made[BIND_COUNT]; /* those that are not uploaded */

    frame_slot slots[MOST_FRAMES_IN_FLIGHT];
    size_t slot_count, frames;
};

/* In the task's memory. It takes the budget and the shaders from the options. */
batten_tessellator *tessellator_make(task *t, batten_engine *engine, const batten_model *model,
                                     const batten_renderer_options *options, size_t frames_in_flight);
/* Has it tessellate only these, of this or another model. Both must last until the next call. */
void tessellator_show(batten_tessellator *self, const arrangement *shown, const bool *is_marked);
/* Brings the scene up to date, which a frame does too. It fails if that is too large. */
void tessellator_follow(task *t, batten_tessellator *self);

/* What the renderer asks for beyond what a caller can. */
typedef struct frame_extras {
    batten_shading shading;
    double curvature_scale;
    stopwatch *stopwatch; /* gets a lap for the upload and the rates, and one for the triangles */
} frame_extras;

/* As batten_tessellator_record(). Returns the constants that it used. */
frame_constants tessellator_record(task *t, batten_tessellator *self, VkCommandBuffer c, const batten_camera *camera,
                                   const frame_extras *extras, batten_frame *frame);
/* Is told that a frame which was recorded has not been run. */
void tessellator_lose_frame(batten_tessellator *self);

#endif
