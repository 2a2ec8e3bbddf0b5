#include "window.h"

#include <stdio.h>
#include <stdlib.h>

#define COLOR_FORMAT VK_FORMAT_B8G8R8A8_UNORM
#define DEPTH_FORMAT VK_FORMAT_D32_SFLOAT

/* A Vulkan struct, such as INFO(VkFenceCreateInfo, FENCE_CREATE_INFO, .flags = 0). */
#define INFO(type, kind, ...) (&(type){.sType = VK_STRUCTURE_TYPE_##kind, __VA_ARGS__})
#define CHECK(call) require((call) >= VK_SUCCESS, #call)

static void require(bool good, const char *what) {
    if (!good) {
        fprintf(stderr, "this failed: %.40s\n", what);
        exit(1);
    }
}

/* The first device, and its first queue. */
static void open_device(window *w) {
    batten_vulkan *v = &w->vulkan;
    *v = *BATTEN_VULKAN_DEVICE(.get_instance_proc_addr = vkGetInstanceProcAddr);
    VkInstanceCreateInfo instance = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                     .pApplicationInfo =
                                         INFO(VkApplicationInfo, APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1)};
    instance.ppEnabledExtensionNames = glfwGetRequiredInstanceExtensions(&instance.enabledExtensionCount);
    CHECK(vkCreateInstance(&instance, NULL, &v->instance));
    CHECK(glfwCreateWindowSurface(v->instance, w->handle, NULL, &w->surface));
    CHECK(vkEnumeratePhysicalDevices(v->instance, &(uint32_t){1}, &v->physical_device));
    require(v->physical_device, "finding a device");

    VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                     .pQueuePriorities = (float[]){1}};
    VkDeviceCreateInfo device = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1,
                                 .pQueueCreateInfos = &queue, .enabledExtensionCount = 1,
                                 .ppEnabledExtensionNames = (const char *[]){VK_KHR_SWAPCHAIN_EXTENSION_NAME}};
    CHECK(vkCreateDevice(v->physical_device, &device, NULL, &v->device));
    vkGetDeviceQueue(v->device, 0, 0, &v->queue);
}

static void make_pass(window *w) {
    const VkAttachmentDescription attachments[] = {
        {0, COLOR_FORMAT, VK_SAMPLE_COUNT_1_BIT, VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_STORE,
         .finalLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR},
        {0, DEPTH_FORMAT, VK_SAMPLE_COUNT_1_BIT, VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_STORE_OP_DONT_CARE,
         VK_ATTACHMENT_LOAD_OP_DONT_CARE, .finalLayout = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL}};
    const VkSubpassDescription subpass = {
        .colorAttachmentCount = 1,
        .pColorAttachments = &(VkAttachmentReference){0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL},
        .pDepthStencilAttachment = &(VkAttachmentReference){1, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL}};

    /* Frames share the depth buffer. */
    const VkAccessFlags access = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT;
    const VkSubpassDependency after_last = {VK_SUBPASS_EXTERNAL, 0, stages, stages, access, access, 0};
    CHECK(vkCreateRenderPass(w->vulkan.device,
                             INFO(VkRenderPassCreateInfo, RENDER_PASS_CREATE_INFO, .attachmentCount = 2, attachments, 1,
                                  &subpass, 1, &after_last),
                             NULL, &w->pass));
}

static VkImageView view_of(const window *w, VkImage image, VkFormat format, VkImageAspectFlags aspect) {
    VkImageView view;
    CHECK(vkCreateImageView(w->vulkan.device,
                            INFO(VkImageViewCreateInfo, IMAGE_VIEW_CREATE_INFO, .image = image, VK_IMAGE_VIEW_TYPE_2D,
                                 format, .subresourceRange = {aspect, 0, 1, 0, 1}),
                            NULL, &view));
    return view;
}

static void make_depth(window *w) {
    VkDevice device = w->vulkan.device;
    CHECK(vkCreateImage(device,
                        INFO(VkImageCreateInfo, IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D, DEPTH_FORMAT,
                             {w->extent.width, w->extent.height, 1}, 1, 1, VK_SAMPLE_COUNT_1_BIT,
                             .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT),
                        NULL, &w->depth));

    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device, w->depth, &needs);
    VkMemoryAllocateInfo memory = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size};
    while (!(needs.memoryTypeBits >> memory.memoryTypeIndex & 1))
        memory.memoryTypeIndex++;
    CHECK(vkAllocateMemory(device, &memory, NULL, &w->depth_memory));
    CHECK(vkBindImageMemory(device, w->depth, w->depth_memory, 0));
    w->depth_view = view_of(w, w->depth, DEPTH_FORMAT, VK_IMAGE_ASPECT_DEPTH_BIT);
}

static VkSemaphore make_semaphore(const window *w) {
    VkSemaphore made;
    CHECK(vkCreateSemaphore(w->vulkan.device, INFO(VkSemaphoreCreateInfo, SEMAPHORE_CREATE_INFO, .flags = 0), NULL,
                            &made));
    return made;
}

static void make_swapchain(window *w) {
    VkDevice device = w->vulkan.device;
    VkSurfaceCapabilitiesKHR can;
    CHECK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(w->vulkan.physical_device, w->surface, &can));
    CHECK(vkCreateSwapchainKHR(device,
                               INFO(VkSwapchainCreateInfoKHR, SWAPCHAIN_CREATE_INFO_KHR, .surface = w->surface,
                                    can.minImageCount, COLOR_FORMAT, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR, w->extent, 1,
                                    VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, .preTransform = can.currentTransform,
                                    VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, VK_PRESENT_MODE_FIFO_KHR),
                               NULL, &w->swapchain));

    VkImage images[MOST_IMAGES];
    CHECK(vkGetSwapchainImagesKHR(device, w->swapchain, &w->image_count, NULL));
    require(w->image_count <= MOST_IMAGES, "counting the swapchain's images");
    CHECK(vkGetSwapchainImagesKHR(device, w->swapchain, &w->image_count, images));
    for (uint32_t i = 0; i < w->image_count; i++) {
        w->views[i] = view_of(w, images[i], COLOR_FORMAT, VK_IMAGE_ASPECT_COLOR_BIT);
        w->drawn[i] = make_semaphore(w);
        const VkImageView both[] = {w->views[i], w->depth_view};
        CHECK(vkCreateFramebuffer(device,
                                  INFO(VkFramebufferCreateInfo, FRAMEBUFFER_CREATE_INFO, .renderPass = w->pass, 2, both,
                                       w->extent.width, w->extent.height, 1),
                                  NULL, &w->framebuffers[i]));
    }
}

static void make_frames(window *w) {
    VkDevice device = w->vulkan.device;
    CHECK(vkCreateCommandPool(device,
                              INFO(VkCommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO,
                                   .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT),
                              NULL, &w->pool));
    CHECK(vkAllocateCommandBuffers(device,
                                   INFO(VkCommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO,
                                        .commandPool = w->pool, .commandBufferCount = IN_FLIGHT),
                                   w->commands));
    for (int i = 0; i < IN_FLIGHT; i++) {
        w->acquired[i] = make_semaphore(w);
        CHECK(vkCreateFence(device, INFO(VkFenceCreateInfo, FENCE_CREATE_INFO, .flags = VK_FENCE_CREATE_SIGNALED_BIT),
                            NULL, &w->finished[i]));
    }
}

window window_open(const char *title, int width, int height) {
    require(glfwInit(), "finding a display");
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    glfwWindowHint(GLFW_RESIZABLE, GLFW_FALSE);
    window w = {.handle = glfwCreateWindow(width, height, title, NULL, NULL)};
    require(w.handle, "opening a window");
    glfwGetFramebufferSize(w.handle, &width, &height);
    w.extent = (VkExtent2D){(uint32_t)width, (uint32_t)height};

    open_device(&w);
    make_pass(&w);
    make_depth(&w);
    make_swapchain(&w);
    make_frames(&w);
    return w;
}

void window_close(window *w) {
    VkDevice device = w->vulkan.device;
    for (int i = 0; i < IN_FLIGHT; i++) {
        vkDestroySemaphore(device, w->acquired[i], NULL);
        vkDestroyFence(device, w->finished[i], NULL);
    }
    for (uint32_t i = 0; i < w->image_count; i++) {
        vkDestroyFramebuffer(device, w->framebuffers[i], NULL);
        vkDestroyImageView(device, w->views[i], NULL);
        vkDestroySemaphore(device, w->drawn[i], NULL);
    }

    vkDestroyCommandPool(device, w->pool, NULL);
    vkDestroyImageView(device, w->depth_view, NULL);
    vkDestroyImage(device, w->depth, NULL);
    vkFreeMemory(device, w->depth_memory, NULL);
    vkDestroyRenderPass(device, w->pass, NULL);
    vkDestroySwapchainKHR(device, w->swapchain, NULL);
    vkDestroyDevice(device, NULL);
    vkDestroySurfaceKHR(w->vulkan.instance, w->surface, NULL);
    vkDestroyInstance(w->vulkan.instance, NULL);
    glfwTerminate();
}

VkPipelineLayout window_layout(const window *w, VkDescriptorSetLayout set, uint32_t pushed_bytes) {
    VkPipelineLayout made;
    const VkPushConstantRange pushed = {VK_SHADER_STAGE_VERTEX_BIT, 0, pushed_bytes};
    CHECK(vkCreatePipelineLayout(
        w->vulkan.device,
        INFO(VkPipelineLayoutCreateInfo, PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1, &set, 1, &pushed), NULL,
        &made));
    return made;
}

VkPipeline window_pipeline(const window *w, VkPipelineLayout layout, const VkPipelineVertexInputStateCreateInfo *input,
                           const shader shaders[2]) {
    VkDevice device = w->vulkan.device;
    VkPipelineShaderStageCreateInfo stages[2];
    for (int i = 0; i < 2; i++) {
        stages[i] = *INFO(VkPipelineShaderStageCreateInfo, PIPELINE_SHADER_STAGE_CREATE_INFO,
                          .stage = i ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_VERTEX_BIT, .pName = "main");
        CHECK(vkCreateShaderModule(
            device,
            INFO(VkShaderModuleCreateInfo, SHADER_MODULE_CREATE_INFO, .codeSize = shaders[i].bytes, shaders[i].words),
            NULL, &stages[i].module));
    }

    const VkViewport viewport = {0, 0, (float)w->extent.width, (float)w->extent.height, 0, 1};
    const VkGraphicsPipelineCreateInfo *info =
        INFO(VkGraphicsPipelineCreateInfo, GRAPHICS_PIPELINE_CREATE_INFO, .stageCount = 2, stages, input,
             INFO(VkPipelineInputAssemblyStateCreateInfo, PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                  .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST),
             NULL,
             INFO(VkPipelineViewportStateCreateInfo, PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, &viewport,
                  1, &(VkRect2D){.extent = w->extent}),
             INFO(VkPipelineRasterizationStateCreateInfo, PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1),
             INFO(VkPipelineMultisampleStateCreateInfo, PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                  .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT),
             INFO(VkPipelineDepthStencilStateCreateInfo, PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                  .depthTestEnable = true, .depthWriteEnable = true, .depthCompareOp = VK_COMPARE_OP_LESS),
             INFO(VkPipelineColorBlendStateCreateInfo, PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, .attachmentCount = 1,
                  &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 15}),
             NULL, layout, w->pass);
    VkPipeline made;
    CHECK(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, info, NULL, &made));

    for (int i = 0; i < 2; i++)
        vkDestroyShaderModule(device, stages[i].module, NULL);
    return made;
}

VkCommandBuffer window_begin_frame(window *w) {
    VkDevice device = w->vulkan.device;
    size_t own = w->frames % IN_FLIGHT;
    glfwPollEvents();
    CHECK(vkWaitForFences(device, 1, &w->finished[own], true, UINT64_MAX));
    CHECK(vkResetFences(device, 1, &w->finished[own]));
    CHECK(vkAcquireNextImageKHR(device, w->swapchain, UINT64_MAX, w->acquired[own], VK_NULL_HANDLE, &w->image));
    CHECK(
        vkBeginCommandBuffer(w->commands[own], INFO(VkCommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO, .flags = 0)));
    return w->commands[own];
}

void window_begin_pass(const window *w) {
    const VkClearValue clears[] = {{.color = {{0.1F, 0.12F, 0.16F, 1}}}, {.depthStencil = {1, 0}}};
    vkCmdBeginRenderPass(w->commands[w->frames % IN_FLIGHT],
                         INFO(VkRenderPassBeginInfo, RENDER_PASS_BEGIN_INFO, .renderPass = w->pass,
                              w->framebuffers[w->image], {.extent = w->extent}, 2, clears),
                         VK_SUBPASS_CONTENTS_INLINE);
}

void window_end_frame(window *w) {
    size_t own = w->frames++ % IN_FLIGHT;
    vkCmdEndRenderPass(w->commands[own]);
    CHECK(vkEndCommandBuffer(w->commands[own]));

    const VkPipelineStageFlags writes_color = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    CHECK(vkQueueSubmit(w->vulkan.queue, 1,
                        INFO(VkSubmitInfo, SUBMIT_INFO, .waitSemaphoreCount = 1, &w->acquired[own], &writes_color, 1,
                             &w->commands[own], 1, &w->drawn[w->image]),
                        w->finished[own]));
    CHECK(vkQueuePresentKHR(w->vulkan.queue, INFO(VkPresentInfoKHR, PRESENT_INFO_KHR, .waitSemaphoreCount = 1,
                                                  &w->drawn[w->image], 1, &w->swapchain, &w->image, NULL)));
}
