/* Putting a job on a device (shaders/launch.h), and its evaluation into any command buffer. */
#ifndef COMPUTE_VULKAN_LAUNCH_H
#define COMPUTE_VULKAN_LAUNCH_H

#include "compute/vulkan/program.h"
#include "shaders/launch.h"

typedef struct launcher {
    program *program;
    VkShaderModule evaluate, mend, place;
} launcher;

launcher launcher_make(task *t, const device *d);

/* The invocations of one class of patch. */
typedef struct dispatch {
    patch_class class;
    uint32_t first_tile, tile_count;
    uint32_t index, invocations; /* the word at which its index begins */
} dispatch;

typedef struct launch {
    const job *job;
    LIST(dispatch) dispatches;
    uint32_t *order; /* the job's number for each tile, as they lie on the device */
    size_t loose_count, placement_count;
    size_t tiles, loose, placements, end; /* the words at which these begin, and all ends */
    size_t weak_bytes;
} launch;

/* The job's first `loose_count` vertices are given. With no placements, the vertices stay where they are made. */
launch launch_plan(task *t, pool *in, const job *j, size_t loose_count, size_t placement_count);
/* Writes the patches, the tiles and their index. */
void launch_write(const launch *l, vecf *words);
void launch_write_loose(const launch *l, vecf *words, size_t number, const batten_vertex *vertex);
void launch_write_placement(const launch *l, vecf *words, size_t number, const motion *placement);

/* Where some of a launch's placements go. */
typedef struct launch_target {
    VkDescriptorSet set;
    size_t lead, apart; /* bytes: in the binding before the first vertex, and from one placement to the next */
    size_t first_placement, placement_count;
    buffer_range weak; /* which must be zeroed first */
} launch_target;

void launch_record(task *t, const launcher *with, VkCommandBuffer c, const launch *l, const launch_target *to);
/* After a barrier, mends the weak normals on the device. */
void launch_record_mending(task *t, const launcher *with, VkCommandBuffer c, const launch *l, const launch_target *to);
/* Or, from the list that was read back: the rows of each of the job's tiles that have weak normals. Scratch. */
row_range *launch_weak_rows(task *t, const launch *l, const uint32_t *weak);

#endif
