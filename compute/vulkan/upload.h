/* Sending pieces of memory to a device's buffers, through one staging buffer. */
#ifndef COMPUTE_VULKAN_UPLOAD_H
#define COMPUTE_VULKAN_UPLOAD_H

#include "compute/vulkan/device.h"

/* It starts zeroed but for its first two members. */
typedef struct upload {
    const device *device;
    pool *memory;
    buffer *staging;
    LIST(VkBufferCopy) copies;
    LIST(struct {
        VkBuffer to;
        const void *from;
    })
    ends; /* of each copy */
    size_t bytes;
} upload;

/* Forgets the pieces. No command that sends them may be under way. */
void upload_clear(upload *u);
/* Returns where the piece will lie in the staging buffer. With no `from`, the caller fills it after upload_stage(). */
size_t upload_add(task *t, upload *u, const void *from, VkBuffer to, size_t offset, size_t size);
/* Fills the staging buffer, after which the pieces' own memory may change. */
void upload_stage(task *t, upload *u);
void upload_record(const upload *u, VkCommandBuffer c);

#endif
