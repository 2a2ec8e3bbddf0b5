/* The window, and the Vulkan objects that put a picture in it. */
#ifndef APPS_VIEWER_WINDOW_H
#define APPS_VIEWER_WINDOW_H

#include "apps/viewer/device.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MOST_IMAGES = 8 };

typedef struct window {
    GLFWwindow *handle;
    batten_vulkan vulkan;
    VkSurfaceKHR surface;
    VkSurfaceFormatKHR format;
    VkSwapchainKHR swapchain;
    VkExtent2D extent;
    int asked[2]; /* the size that the swapchain was made for */
    uint32_t image_count;
    VkImage images[MOST_IMAGES];
    VkImageView views[MOST_IMAGES];
    VkFramebuffer framebuffers[MOST_IMAGES];
    VkRenderPass pass;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkFence acquired;
    VkDescriptorPool descriptors; /* for the panel's font */
} window;

/* It is stretched over the window from `left` on. */
typedef struct shown_picture {
    VkImage image; /* or VK_NULL_HANDLE */
    int width, height, left;
} shown_picture;

void window_open(window *w, const command *c);
/* Makes the swapchain fit. False while the window has no area. */
bool window_fit(window *w);
VkCommandBuffer window_begin(const window *w);
void window_submit(const window *w);
void window_show(window *w, const shown_picture *picture, void (*draw_over)(VkCommandBuffer));
void window_close(window *w);

#ifdef __cplusplus
}
#endif

#endif
