/* The images that a picture is drawn into, with four samples to a pixel, which every device offers. */
#ifndef ENGINE_RENDER_CANVAS_H
#define ENGINE_RENDER_CANVAS_H

#include "compute/vulkan/device.h"

typedef struct image {
    const device *device;
    VkImage handle;
    VkDeviceMemory memory;
    VkImageView view;
} image;

typedef struct canvas {
    const device *device;
    pool *memory; /* of the images */
    VkRenderPass pass;
    int width, height; /* 0 while it has no images */
    image *samples, *depth, *picture;
    VkFramebuffer framebuffer;
} canvas;

canvas *canvas_make(task *t, pool *in, const device *d);
void canvas_resize(task *t, canvas *c, int width, int height);
/* Begins the render pass, which clears it. */
void canvas_begin(const canvas *c, VkCommandBuffer commands);
void canvas_copy(const canvas *c, VkCommandBuffer commands, VkBuffer to);

#endif
