/* Uploads. */
#include "compute/vulkan/upload.h"

#include <string.h>

enum { ROOMY_BYTES = 1 << 20 }; /* a larger staging buffer is given up once it is mostly empty */

void upload_clear(upload *u) {
    u->copies.count = u->ends.count = u->bytes = 0;
}

size_t upload_add(task *t, upload *u, const void *from, VkBuffer to, size_t offset, size_t size) {
    size_t at = u->bytes, count = u->copies.count;
    if (!size)
        return at;

    VkBufferCopy *last = count ? &u->copies.at[count - 1] : NULL;
    const char *last_from = last ? u->ends.at[count - 1].from : NULL;
    bool follows = last && u->ends.at[count - 1].to == to && last->dstOffset + last->size == offset &&
                   (last_from ? last_from + last->size : NULL) == from;
    if (follows) {
        last->size += size;
    } else {
        RESERVE_IN(t, u->memory, u->ends, count + 1);
        PUSH_IN(t, u->memory, u->copies, {at, offset, size});
        PUSH_IN(t, u->memory, u->ends, {to, from});
    }
    u->bytes += size;
    return at;
}

void upload_stage(task *t, upload *u) {
    if (u->staging && u->staging->size > MAX(ROOMY_BYTES, 8 * u->bytes)) {
        release(t, u->staging);
        u->staging = NULL;
    }
    if (u->bytes)
        buffer_reserve(t, u->memory, u->device, &u->staging, u->bytes, FOR_UPLOAD);

    for (size_t i = 0; i < u->copies.count; i++)
        if (u->ends.at[i].from)
            memcpy((char *)u->staging->mapped + u->copies.at[i].srcOffset, u->ends.at[i].from, u->copies.at[i].size);
}

void upload_record(const upload *u, VkCommandBuffer c) {
    for (size_t first = 0, end = 0; first < u->copies.count; first = end) {
        VkBuffer to = u->ends.at[first].to;
        while (end < u->copies.count && u->ends.at[end].to == to)
            end++;
        u->device->vk.vkCmdCopyBuffer(c, u->staging->handle, to, (uint32_t)(end - first), u->copies.at + first);
    }
}
