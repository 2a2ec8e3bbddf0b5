#include "apps/viewer/window.h"

#include <string.h>

/* The picture's bytes are sRGB already, so the window must take them as they are. */
static void make_pass(window *w) {
    VkSurfaceFormatKHR formats[64];
    uint32_t count = COUNT(formats);
    MUST(vkGetPhysicalDeviceSurfaceFormatsKHR(w->vulkan.physical_device, w->surface, &count, formats));
    w->format = formats[0];
    while (count--)
        w->format =
            formats[count].format == VK_FORMAT_B8G8R8A8_UNORM || formats[count].format == VK_FORMAT_R8G8B8A8_UNORM
                ? formats[count]
                : w->format;

    VkAttachmentDescription color = {.format = w->format.format,
                                     .samples = VK_SAMPLE_COUNT_1_BIT,
                                     .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
                                     .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                     .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                     .initialLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                     .finalLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR};
    VkSubpassDescription subpass = {.colorAttachmentCount = 1,
                                    .pColorAttachments =
                                        &(VkAttachmentReference){0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL}};
    VkSubpassDependency after_copy = {VK_SUBPASS_EXTERNAL,
                                      0,
                                      VK_PIPELINE_STAGE_TRANSFER_BIT,
                                      VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                      VK_ACCESS_TRANSFER_WRITE_BIT,
                                      VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                      0};
    VkRenderPassCreateInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                   .attachmentCount = 1,
                                   .pAttachments = &color,
                                   .subpassCount = 1,
                                   .pSubpasses = &subpass,
                                   .dependencyCount = 1,
                                   .pDependencies = &after_copy};
    MUST(vkCreateRenderPass(w->vulkan.device, &info, NULL, &w->pass));
}

void window_open(window *w, const command *c) {
    if (!glfwInit())
        give_up("there is no display to open a window on. Run it on a desktop, or draw the same picture with `batten "
                "render INPUT -o picture.png`.");
    open_instance(&w->vulkan);

    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, true);
    w->handle = glfwCreateWindow(c->size[0], c->size[1], "batten", NULL, NULL);
    if (!w->handle)
        give_up("the window could not be opened; `batten render` needs none");
    MUST(glfwCreateWindowSurface(w->vulkan.instance, w->handle, NULL, &w->surface));
    open_device(&w->vulkan, w->surface, c->engine.device);
    make_pass(w);

    VkDevice d = w->vulkan.device;
    MUST(vkCreateCommandPool(d,
                             &(VkCommandPoolCreateInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                                        .queueFamilyIndex = w->vulkan.queue_family},
                             NULL, &w->pool));
    MUST(vkAllocateCommandBuffers(
        d,
        &(VkCommandBufferAllocateInfo){
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = w->pool, .commandBufferCount = 1},
        &w->commands));
    MUST(vkCreateFence(d, &(VkFenceCreateInfo){.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &w->acquired));
    VkDescriptorPoolCreateInfo sizes = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                        .flags = VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT,
                                        .maxSets = 4,
                                        .poolSizeCount = 1,
                                        .pPoolSizes =
                                            &(VkDescriptorPoolSize){VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 4}};
    MUST(vkCreateDescriptorPool(d, &sizes, NULL, &w->descriptors));
}

static void drop_swapchain(window *w) {
    for (; w->image_count; w->image_count--) {
        vkDestroyFramebuffer(w->vulkan.device, w->framebuffers[w->image_count - 1], NULL);
        vkDestroyImageView(w->vulkan.device, w->views[w->image_count - 1], NULL);
    }
    vkDestroySwapchainKHR(w->vulkan.device, w->swapchain, NULL);
    w->swapchain = VK_NULL_HANDLE;
}

bool window_fit(window *w) {
    int size[2];
    glfwGetFramebufferSize(w->handle, &size[0], &size[1]);
    if (w->swapchain && !memcmp(size, w->asked, sizeof size))
        return true;
    VkDevice d = w->vulkan.device;
    VkSurfaceCapabilitiesKHR can;
    MUST(vkDeviceWaitIdle(d));
    drop_swapchain(w);
    MUST(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(w->vulkan.physical_device, w->surface, &can));
    w->extent =
        can.currentExtent.width == UINT32_MAX ? (VkExtent2D){(uint32_t)size[0], (uint32_t)size[1]} : can.currentExtent;
    if (!w->extent.width || !w->extent.height)
        return false;
    memcpy(w->asked, size, sizeof size);

    VkSwapchainCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                     .surface = w->surface,
                                     .minImageCount = can.minImageCount,
                                     .imageFormat = w->format.format,
                                     .imageColorSpace = w->format.colorSpace,
                                     .imageExtent = w->extent,
                                     .imageArrayLayers = 1,
                                     .imageUsage =
                                         VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                     .preTransform = can.currentTransform,
                                     .compositeAlpha = can.supportedCompositeAlpha & -can.supportedCompositeAlpha,
                                     .presentMode = VK_PRESENT_MODE_FIFO_KHR,
                                     .clipped = true};
    MUST(vkCreateSwapchainKHR(d, &info, NULL, &w->swapchain));

    MUST(vkGetSwapchainImagesKHR(d, w->swapchain, &w->image_count, NULL));
    if (w->image_count > MOST_IMAGES)
        give_up("the window has more than %d images", MOST_IMAGES);
    MUST(vkGetSwapchainImagesKHR(d, w->swapchain, &w->image_count, w->images));
    for (uint32_t i = 0; i < w->image_count; i++) {
        VkImageViewCreateInfo view = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                      .image = w->images[i],
                                      .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                      .format = w->format.format,
                                      .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        MUST(vkCreateImageView(d, &view, NULL, &w->views[i]));
        VkFramebufferCreateInfo frame = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                         .renderPass = w->pass,
                                         .attachmentCount = 1,
                                         .pAttachments = &w->views[i],
                                         .width = w->extent.width,
                                         .height = w->extent.height,
                                         .layers = 1};
        MUST(vkCreateFramebuffer(d, &frame, NULL, &w->framebuffers[i]));
    }
    return true;
}

VkCommandBuffer window_begin(const window *w) {
    MUST(vkResetCommandPool(w->vulkan.device, w->pool, 0));
    MUST(vkBeginCommandBuffer(w->commands,
                              &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    return w->commands;
}

void window_submit(const window *w) {
    MUST(vkEndCommandBuffer(w->commands));
    MUST(vkQueueSubmit(w->vulkan.queue, 1,
                       &(VkSubmitInfo){.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                       .commandBufferCount = 1,
                                       .pCommandBuffers = &w->commands},
                       VK_NULL_HANDLE));
    MUST(vkQueueWaitIdle(w->vulkan.queue));
}

static bool is_current(window *w, VkResult result) {
    if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_SUBOPTIMAL_KHR)
        w->asked[0] = 0;
    else
        must(result, "showing the picture");
    return result >= VK_SUCCESS;
}

/* What lies to its left is the panel's to cover. */
static void copy_picture(const window *w, VkCommandBuffer c, const shown_picture *picture, VkImage to) {
    const VkImageLayout layout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    if (!picture->image || picture->left >= (int)w->extent.width) {
        vkCmdClearColorImage(c, to, layout, &(VkClearColorValue){{1, 1, 1, 1}}, 1,
                             &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
        return;
    }

    const VkImageSubresourceLayers all = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageBlit stretch = {all,
                                 {{0}, {picture->width, picture->height, 1}},
                                 all,
                                 {{picture->left, 0, 0}, {(int32_t)w->extent.width, (int32_t)w->extent.height, 1}}};
    bool is_stretched = picture->height != (int)w->extent.height;
    vkCmdBlitImage(c, picture->image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, to, layout, 1, &stretch,
                   is_stretched ? VK_FILTER_LINEAR : VK_FILTER_NEAREST);
}

void window_show(window *w, const shown_picture *picture, void (*draw_over)(VkCommandBuffer)) {
    uint32_t index;
    if (!is_current(
            w, vkAcquireNextImageKHR(w->vulkan.device, w->swapchain, UINT64_MAX, VK_NULL_HANDLE, w->acquired, &index)))
        return;
    MUST(vkWaitForFences(w->vulkan.device, 1, &w->acquired, true, UINT64_MAX));
    MUST(vkResetFences(w->vulkan.device, 1, &w->acquired));

    VkCommandBuffer c = window_begin(w);
    VkImageMemoryBarrier ready = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                  .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                  .newLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                  .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                  .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                  .image = w->images[index],
                                  .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(c, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL, 0, NULL, 1,
                         &ready);
    copy_picture(w, c, picture, ready.image);

    vkCmdBeginRenderPass(c,
                         &(VkRenderPassBeginInfo){.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                                  .renderPass = w->pass,
                                                  .framebuffer = w->framebuffers[index],
                                                  .renderArea.extent = w->extent},
                         VK_SUBPASS_CONTENTS_INLINE);
    draw_over(c);
    vkCmdEndRenderPass(c);
    window_submit(w);
    is_current(w, vkQueuePresentKHR(w->vulkan.queue, &(VkPresentInfoKHR){.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                                                         .swapchainCount = 1,
                                                                         .pSwapchains = &w->swapchain,
                                                                         .pImageIndices = &index}));
}

void window_close(window *w) {
    VkDevice d = w->vulkan.device;
    vkDeviceWaitIdle(d);
    drop_swapchain(w);
    vkDestroyDescriptorPool(d, w->descriptors, NULL);
    vkDestroyFence(d, w->acquired, NULL);
    vkDestroyCommandPool(d, w->pool, NULL);
    vkDestroyRenderPass(d, w->pass, NULL);
    vkDestroyDevice(d, NULL);
    vkDestroySurfaceKHR(w->vulkan.instance, w->surface, NULL);
    glfwTerminate();
    vkDestroyInstance(w->vulkan.instance, NULL);
}
