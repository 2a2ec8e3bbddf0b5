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

/* Opaque surfaces leave colours and marks (shaders/marks.glsl). The overlay reads the marks, and ends in the picture.
 * A pass can be taken up again in another submission. */
typedef enum canvas_pass { FIRST_SURFACES, MORE_SURFACES, OVERLAY, CANVAS_PASSES } canvas_pass;

typedef struct canvas {
    const device *device;
    pool *memory; /* of the images */
    VkRenderPass passes[CANVAS_PASSES];
    int width, height; /* 0 while it has no images */
    image *samples, *depth, *marks, *picture;
    VkFramebuffer for_surfaces, for_overlay;
} canvas;

canvas *canvas_make(task *t, pool *in, const device *d);
/* Returns whether it has new images. */
bool canvas_resize(task *t, canvas *c, int width, int height);
/* The first pass clears it to the background, whose colour is premultiplied. */
void canvas_begin(const canvas *c, VkCommandBuffer commands, canvas_pass pass, vecf background);
void canvas_copy(const canvas *c, VkCommandBuffer commands, VkBuffer to);

#endif
