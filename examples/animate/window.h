/* A window of a fixed size, with a device, a depth buffer and frames in flight. A failure ends the program. */
#ifndef WINDOW_H
#define WINDOW_H

#include <batten/vulkan.h>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

enum { IN_FLIGHT = 2, MOST_IMAGES = 16 };

typedef struct window {
    GLFWwindow *handle;
    batten_vulkan vulkan;
    VkSurfaceKHR surface;
    VkSwapchainKHR swapchain;
    VkExtent2D extent;
    VkRenderPass pass;

    VkImage depth;
    VkDeviceMemory depth_memory;
    VkImageView depth_view;

    uint32_t image_count, image;
    VkImageView views[MOST_IMAGES];
    VkFramebuffer framebuffers[MOST_IMAGES];
    VkSemaphore drawn[MOST_IMAGES];

    size_t frames;
    VkCommandPool pool;
    VkCommandBuffer commands[IN_FLIGHT];
    VkSemaphore acquired[IN_FLIGHT];
    VkFence finished[IN_FLIGHT];
} window;

typedef struct shader {
    const uint32_t *words;
    size_t bytes;
} shader;

window window_open(const char *title, int width, int height);
void window_close(window *w);

/* With one set, and push constants for the vertex shader. */
VkPipelineLayout window_layout(const window *w, VkDescriptorSetLayout set, uint32_t pushed_bytes);
/* For a list of triangles, from a vertex and a fragment shader. */
VkPipeline window_pipeline(const window *w, VkPipelineLayout layout, const VkPipelineVertexInputStateCreateInfo *input,
                           const shader shaders[2]);

/* Waits for the frame that last had this command buffer. */
VkCommandBuffer window_begin_frame(window *w);
void window_begin_pass(const window *w);
void window_end_frame(window *w);

#endif
