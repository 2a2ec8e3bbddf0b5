/* A render pass and its images. */
#include "engine/render/canvas.h"

#define COLOR_FORMAT VK_FORMAT_R8G8B8A8_UNORM

static VkFormat depth_format(const device *d) {
    VkFormatProperties about;
    INSTANCE_CALL(d, vkGetPhysicalDeviceFormatProperties)(d->physical, VK_FORMAT_D32_SFLOAT, &about);
    return about.optimalTilingFeatures & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT ? VK_FORMAT_D32_SFLOAT
                                                                                        : VK_FORMAT_X8_D24_UNORM_PACK32;
}

static void destroy_canvas(void *memory) {
    const canvas *c = memory;
    c->device->vk.vkDestroyFramebuffer(c->device->handle, c->framebuffer, NULL);
    c->device->vk.vkDestroyRenderPass(c->device->handle, c->pass, NULL);
}

canvas *canvas_make(task *t, pool *in, const device *d) {
    pool *memory = pool_child(t, in); /* made first, so that the images outlast their framebuffer */
    canvas *c = defer(t, in, sizeof(canvas), destroy_canvas);
    *c = (canvas){.device = d, .memory = memory};

    VkAttachmentDescription attachments[3];
    VkAttachmentReference references[3];
    for (uint32_t i = 0; i < 3; i++) {
        references[i] = (VkAttachmentReference){i, i == 1 ? VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL
                                                          : VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
        attachments[i] = (VkAttachmentDescription){
            .format = i == 1 ? depth_format(d) : COLOR_FORMAT,
            .samples = i < 2 ? VK_SAMPLE_COUNT_4_BIT : VK_SAMPLE_COUNT_1_BIT,
            .loadOp = i < 2 ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_DONT_CARE,
            .storeOp = i < 2 ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE,
            .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
            .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
            .finalLayout = i < 2 ? references[i].layout : VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL};
    }
    VkSubpassDescription subpass = {.colorAttachmentCount = 1,
                                    .pColorAttachments = &references[0],
                                    .pDepthStencilAttachment = &references[1],
                                    .pResolveAttachments = &references[2]};
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, drawing = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT;
    const VkAccessFlags access = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
    const VkSubpassDependency order[] = {{VK_SUBPASS_EXTERNAL, 0, all, drawing, access, access, 0},
                                         {0, VK_SUBPASS_EXTERNAL, drawing, all, access, access, 0}};
    VkRenderPassCreateInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                   .attachmentCount = 3,
                                   .pAttachments = attachments,
                                   .subpassCount = 1,
                                   .pSubpasses = &subpass,
                                   .dependencyCount = 2,
                                   .pDependencies = order};
    CHECK(t, d, vkCreateRenderPass, d->handle, &info, NULL, &c->pass);
    return c;
}

static void destroy_image(void *memory) {
    const image *own = memory;
    own->device->vk.vkDestroyImageView(own->device->handle, own->view, NULL);
    own->device->vk.vkDestroyImage(own->device->handle, own->handle, NULL);
    own->device->vk.vkFreeMemory(own->device->handle, own->memory, NULL);
}

static image *make_image(task *t, const canvas *c, VkExtent2D size, VkFormat format, VkSampleCountFlagBits samples) {
    const device *d = c->device;
    image *own = defer(t, c->memory, sizeof(image), destroy_image);
    own->device = d;
    bool color = format == COLOR_FORMAT;
    VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = format,
                              .extent = {size.width, size.height, 1},
                              .mipLevels = 1,
                              .arrayLayers = 1,
                              .samples = samples,
                              .usage = color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT
                                             : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT};
    CHECK(t, d, vkCreateImage, d->handle, &info, NULL, &own->handle);
    VkMemoryRequirements needs;
    d->vk.vkGetImageMemoryRequirements(d->handle, own->handle, &needs);
    own->memory = memory_allocate(t, d, needs, FOR_DEVICE);
    CHECK(t, d, vkBindImageMemory, d->handle, own->handle, own->memory, 0);
    VkImageViewCreateInfo view = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = own->handle,
        .viewType = VK_IMAGE_VIEW_TYPE_2D,
        .format = format,
        .subresourceRange = {color ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_DEPTH_BIT, 0, 1, 0, 1}};
    CHECK(t, d, vkCreateImageView, d->handle, &view, NULL, &own->view);
    return own;
}

void canvas_resize(task *t, canvas *c, int width, int height) {
    const device *d = c->device;
    if (c->width == width && c->height == height)
        return;

    CHECK(t, d, vkQueueWaitIdle, d->queue); /* the caller may still be showing the last picture */
    d->vk.vkDestroyFramebuffer(d->handle, c->framebuffer, NULL);
    pool_clear(c->memory);
    *c = (canvas){.device = d, .memory = c->memory, .pass = c->pass};

    VkExtent2D size = {(uint32_t)width, (uint32_t)height};
    c->samples = make_image(t, c, size, COLOR_FORMAT, VK_SAMPLE_COUNT_4_BIT);
    c->depth = make_image(t, c, size, depth_format(d), VK_SAMPLE_COUNT_4_BIT);
    c->picture = make_image(t, c, size, COLOR_FORMAT, VK_SAMPLE_COUNT_1_BIT);
    VkFramebufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                    .renderPass = c->pass,
                                    .attachmentCount = 3,
                                    .pAttachments = (VkImageView[]){c->samples->view, c->depth->view, c->picture->view},
                                    .width = size.width,
                                    .height = size.height,
                                    .layers = 1};
    CHECK(t, d, vkCreateFramebuffer, d->handle, &info, NULL, &c->framebuffer);
    c->width = width;
    c->height = height;
}

void canvas_begin(const canvas *c, VkCommandBuffer commands) {
    const struct VolkDeviceTable *vk = &c->device->vk;
    const VkClearValue white_and_far[] = {{.color = {{1, 1, 1, 1}}}, {.depthStencil = {0, 0}}};
    VkRect2D all = {.extent = {(uint32_t)c->width, (uint32_t)c->height}};
    VkRenderPassBeginInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                  .renderPass = c->pass,
                                  .framebuffer = c->framebuffer,
                                  .renderArea = all,
                                  .clearValueCount = COUNT(white_and_far),
                                  .pClearValues = white_and_far};
    vk->vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    vk->vkCmdSetViewport(commands, 0, 1, &(VkViewport){0, 0, (float)c->width, (float)c->height, 0, 1});
    vk->vkCmdSetScissor(commands, 0, 1, &all);
}

void canvas_copy(const canvas *c, VkCommandBuffer commands, VkBuffer to) {
    VkBufferImageCopy all = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                             .imageExtent = {(uint32_t)c->width, (uint32_t)c->height, 1}};
    c->device->vk.vkCmdCopyImageToBuffer(commands, c->picture->handle, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, to, 1,
                                         &all);
}
