/* Timing the passes of a command buffer on the device itself, by timestamp queries. */
#ifndef COMPUTE_VULKAN_STOPWATCH_H
#define COMPUTE_VULKAN_STOPWATCH_H

#include "compute/vulkan/device.h"

enum { MOST_LAPS = 7 };

typedef struct stopwatch {
    const device *device;
    VkQueryPool queries; /* none if the queue has no timestamps */
    uint32_t laps;
} stopwatch;

stopwatch *stopwatch_make(task *t, pool *in, const device *d);
/* Outside a render pass. */
void stopwatch_start(stopwatch *w, VkCommandBuffer c);
/* Ends a lap when all the commands before it have. The stopwatch may be NULL. */
void stopwatch_lap(stopwatch *w, VkCommandBuffer c);
/* Once the commands have finished. Without timestamps, the laps are all 0. */
void stopwatch_read(task *t, const stopwatch *w, double seconds[MOST_LAPS]);

#endif
