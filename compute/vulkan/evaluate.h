/* The Vulkan evaluator, and the steps by which a job is put into any command buffer. */
#ifndef COMPUTE_VULKAN_EVALUATE_H
#define COMPUTE_VULKAN_EVALUATE_H

#include "compute/vulkan/device.h"

evaluator *vulkan_evaluator(task *t, device *d);

/* The bindings of shaders/evaluate.comp. WEAK must be zeroed first. */
enum { PATCHES, WORK, VERTICES, WEAK, JOB_BUFFERS };

/* The invocations of one class of patch. */
typedef struct dispatch {
    patch_class class;
    uint32_t first, end;
} dispatch;

typedef struct launch {
    const job *job;
    size_t bytes[JOB_BUFFERS];
    LIST(dispatch) dispatches;
} launch;

enum { PLACED = 1, MENDING = 2 };

typedef struct launch_target {
    VkDescriptorSet set;
    uint32_t base; /* pairs of floats before the job's first vertex */
    unsigned mode;
    vecf placement[3];
    VkBuffer weak; /* for MENDING */
    size_t weak_offset;
} launch_target;

launch launch_plan(task *t, const device *d, const job *j);
/* Fills what PATCHES and WORK must hold. It is called once for a launch. */
void launch_write(task *t, const device *d, launch *l, void *patches, void *list);
void launch_record(task *t, evaluator *base, VkCommandBuffer c, const launch *l, const launch_target *to);
/* For more descriptor sets. */
program *launch_program(task *t, pool *in, const device *d, uint32_t sets);

#endif
