/* Timestamp queries. */
#include "compute/vulkan/stopwatch.h"

static void destroy_stopwatch(void *memory) {
    const stopwatch *w = memory;
    w->device->vk.vkDestroyQueryPool(w->device->handle, w->queries, NULL);
}

stopwatch *stopwatch_make(task *t, pool *in, const device *d) {
    stopwatch *w = defer(t, in, sizeof(stopwatch), destroy_stopwatch);
    w->device = d;
    VkQueryPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                  .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                  .queryCount = MOST_LAPS + 1};
    if (d->timestamp_bits)
        CHECK(t, d, vkCreateQueryPool, d->handle, &info, NULL, &w->queries);
    return w;
}

void stopwatch_start(stopwatch *w, VkCommandBuffer c) {
    w->laps = 0;
    if (!w->queries)
        return;
    w->device->vk.vkCmdResetQueryPool(c, w->queries, 0, MOST_LAPS + 1);
    w->device->vk.vkCmdWriteTimestamp(c, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, w->queries, 0);
}

void stopwatch_lap(stopwatch *w, VkCommandBuffer c) {
    if (w && w->queries)
        w->device->vk.vkCmdWriteTimestamp(c, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, w->queries, ++w->laps);
}

void stopwatch_read(task *t, const stopwatch *w, double seconds[MOST_LAPS]) {
    const device *d = w->device;
    uint64_t ticks[MOST_LAPS + 1] = {0};
    if (w->queries)
        CHECK(t, d, vkGetQueryPoolResults, d->handle, w->queries, 0, w->laps + 1, sizeof ticks, ticks, sizeof *ticks,
              VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);

    /* A counter of fewer bits may have wrapped round. */
    uint64_t valid = d->timestamp_bits < 64 ? (1ULL << d->timestamp_bits) - 1 : UINT64_MAX;
    for (uint32_t i = 0; i < MOST_LAPS; i++)
        seconds[i] =
            i < w->laps ? (double)((ticks[i + 1] - ticks[i]) & valid) * d->properties.limits.timestampPeriod * 1e-9 : 0;
}
