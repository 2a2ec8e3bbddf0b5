/* The render passes and their images. */
#include "engine/render/canvas.h"

#define COLOR_FORMAT VK_FORMAT_R8G8B8A8_UNORM
#define MARK_FORMAT VK_FORMAT_R32G32_SFLOAT
#define FAR_AWAY 1e30F

static VkFormat depth_format(const device *d) {
    VkFormatProperties about;
    INSTANCE_CALL(d, vkGetPhysicalDeviceFormatProperties)(d->physical, VK_FORMAT_D32_SFLOAT, &about);
    return about.optimalTilingFeatures & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT ? VK_FORMAT_D32_SFLOAT
                                                                                        : VK_FORMAT_X8_D24_UNORM_PACK32;
}

static void drop_framebuffers(canvas *c) {
    c->device->vk.vkDestroyFramebuffer(c->device->handle, c->for_surfaces, NULL);
    c->device->vk.vkDestroyFramebuffer(c->device->handle, c->for_overlay, NULL);
    c->for_surfaces = c->for_overlay = VK_NULL_HANDLE;
}

static void destroy_canvas(void *memory) {
    canvas *c = memory;
    drop_framebuffers(c);
    for (int i = 0; i < CANVAS_PASSES; i++)
        c->device->vk.vkDestroyRenderPass(c->device->handle, c->passes[i], NULL);
}

/* Of four samples, which lies in `layout` between the passes. */
static VkAttachmentDescription kept_attachment(VkFormat format, VkImageLayout layout, canvas_pass pass) {
    bool is_first = pass == FIRST_SURFACES;
    return (VkAttachmentDescription){.format = format,
                                     .samples = VK_SAMPLE_COUNT_4_BIT,
                                     .loadOp = is_first ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD,
                                     .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                     .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                     .initialLayout = is_first ? VK_IMAGE_LAYOUT_UNDEFINED : layout,
                                     .finalLayout = layout};
}

/* Its attachments are the samples' colours, the marks or the picture, and the depths. */
static void make_pass(task *t, canvas *c, canvas_pass pass) {
    const device *d = c->device;
    const VkAttachmentReference references[] = {{0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL},
                                                {1, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL},
                                                {2, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL}};
    VkAttachmentDescription attachments[] = {
        kept_attachment(COLOR_FORMAT, references[0].layout, pass),
        kept_attachment(MARK_FORMAT, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, pass),
        kept_attachment(depth_format(d), references[2].layout, pass)};
    VkSubpassDescription subpass = {
        .colorAttachmentCount = 2, .pColorAttachments = references, .pDepthStencilAttachment = &references[2]};

    if (pass == OVERLAY) {
        attachments[1] = kept_attachment(COLOR_FORMAT, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, FIRST_SURFACES);
        attachments[1].samples = VK_SAMPLE_COUNT_1_BIT;
        attachments[1].loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
        subpass.colorAttachmentCount = 1;
        subpass.pResolveAttachments = &references[1];
    }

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
    CHECK(t, d, vkCreateRenderPass, d->handle, &info, NULL, &c->passes[pass]);
}

canvas *canvas_make(task *t, pool *in, const device *d) {
    pool *memory = pool_child(t, in); /* made first, so that the images outlast their framebuffers */
    canvas *c = defer(t, in, sizeof(canvas), destroy_canvas);
    *c = (canvas){.device = d, .memory = memory};
    for (canvas_pass pass = 0; pass < CANVAS_PASSES; pass++)
        make_pass(t, c, pass);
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

    bool color = format == COLOR_FORMAT || format == MARK_FORMAT;
    VkImageUsageFlags read = format == MARK_FORMAT ? VK_IMAGE_USAGE_SAMPLED_BIT : VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
    VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = format,
                              .extent = {size.width, size.height, 1},
                              .mipLevels = 1,
                              .arrayLayers = 1,
                              .samples = samples,
                              .usage = color ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | read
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

static void make_framebuffer(task *t, const canvas *c, VkExtent2D size, canvas_pass pass, VkFramebuffer *made) {
    const VkImageView views[] = {c->samples->view, (pass == OVERLAY ? c->picture : c->marks)->view, c->depth->view};
    VkFramebufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                    .renderPass = c->passes[pass],
                                    .attachmentCount = COUNT(views),
                                    .pAttachments = views,
                                    .width = size.width,
                                    .height = size.height,
                                    .layers = 1};
    CHECK(t, c->device, vkCreateFramebuffer, c->device->handle, &info, NULL, made);
}

bool canvas_resize(task *t, canvas *c, int width, int height) {
    const device *d = c->device;
    if (c->width == width && c->height == height)
        return false;

    CHECK(t, d, vkQueueWaitIdle, d->queue); /* the caller may still be showing the last picture */
    drop_framebuffers(c);
    pool_clear(c->memory);
    c->width = c->height = 0;

    VkExtent2D size = {(uint32_t)width, (uint32_t)height};
    c->samples = make_image(t, c, size, COLOR_FORMAT, VK_SAMPLE_COUNT_4_BIT);
    c->depth = make_image(t, c, size, depth_format(d), VK_SAMPLE_COUNT_4_BIT);
    c->marks = make_image(t, c, size, MARK_FORMAT, VK_SAMPLE_COUNT_4_BIT);
    c->picture = make_image(t, c, size, COLOR_FORMAT, VK_SAMPLE_COUNT_1_BIT);
    make_framebuffer(t, c, size, FIRST_SURFACES, &c->for_surfaces);
    make_framebuffer(t, c, size, OVERLAY, &c->for_overlay);

    c->width = width;
    c->height = height;
    return true;
}

void canvas_begin(const canvas *c, VkCommandBuffer commands, canvas_pass pass, vecf background) {
    const struct VolkDeviceTable *vk = &c->device->vk;
    const VkClearValue clears[] = {{.color = {{background[0], background[1], background[2], background[3]}}},
                                   {.color = {{0, FAR_AWAY}}},
                                   {.depthStencil = {0, 0}}};
    VkRect2D all = {.extent = {(uint32_t)c->width, (uint32_t)c->height}};
    VkRenderPassBeginInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                  .renderPass = c->passes[pass],
                                  .framebuffer = pass == OVERLAY ? c->for_overlay : c->for_surfaces,
                                  .renderArea = all,
                                  .clearValueCount = pass == FIRST_SURFACES ? COUNT(clears) : 0,
                                  .pClearValues = clears};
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
