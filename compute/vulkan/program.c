/* Layouts, descriptor sets and pipelines. */
#include "compute/vulkan/program.h"

#include <string.h>

static void destroy_program(void *memory) {
    const program *p = memory;
    const device *d = p->device;
    for (size_t i = 0; i < p->pipelines.count; i++)
        d->vk.vkDestroyPipeline(d->handle, p->pipelines.at[i].handle, NULL);
    for (size_t i = 0; i < p->modules.count; i++)
        d->vk.vkDestroyShaderModule(d->handle, p->modules.at[i], NULL);
    d->vk.vkDestroyPipelineLayout(d->handle, p->layout, NULL);
    d->vk.vkDestroyDescriptorSetLayout(d->handle, p->set_layout, NULL);
}

program *program_make(task *t, pool *in, const device *d, const program_layout *about) {
    pool *memory = pool_child(t, in); /* made first, so that it is freed after the program */
    program *p = defer(t, in, sizeof(program), destroy_program);
    *p = (program){.device = d, .memory = memory, .about = *about};

    VkDescriptorSetLayoutBinding bindings[2 * about->binding_count];
    uint32_t count = 0;
    for (const binding *b = about->bindings; b < about->bindings + about->binding_count; b++) {
        VkDescriptorType type = b->is_image ? VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
        bindings[count++] = (VkDescriptorSetLayoutBinding){b->number, type, 1, b->stages, NULL};
        if (b->is_fetched)
            bindings[count++] = (VkDescriptorSetLayoutBinding){
                b->number + TEXEL_BINDINGS, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, 1, b->stages, NULL};
    }
    VkDescriptorSetLayoutCreateInfo set = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, .bindingCount = count, .pBindings = bindings};
    CHECK(t, d, vkCreateDescriptorSetLayout, d->handle, &set, NULL, &p->set_layout);

    const VkDescriptorSetLayout sets[] = {about->before, p->set_layout};
    const VkPushConstantRange pushed = {about->push_stages, 0, about->push_bytes};
    VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                         .setLayoutCount = about->before ? 2 : 1,
                                         .pSetLayouts = about->before ? sets : sets + 1,
                                         .pushConstantRangeCount = 1,
                                         .pPushConstantRanges = &pushed};
    CHECK(t, d, vkCreatePipelineLayout, d->handle, &layout, NULL, &p->layout);
    return p;
}

VkShaderModule program_module(task *t, program *p, spirv code) {
    VkShaderModuleCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = code.bytes, .pCode = code.words};
    PUSH_IN(t, p->memory, p->modules, VK_NULL_HANDLE);
    CHECK(t, p->device, vkCreateShaderModule, p->device->handle, &info, NULL, &p->modules.at[p->modules.count - 1]);
    return p->modules.at[p->modules.count - 1];
}

VkPipeline *program_pipeline(task *t, program *p, const pipeline_key *key) {
    for (size_t i = 0; i < p->pipelines.count; i++) {
        const pipeline_key *known = &p->pipelines.at[i].key;
        if (known->module == key->module && !memcmp(known->constants, key->constants, sizeof key->constants))
            return &p->pipelines.at[i].handle;
    }
    PUSH_IN(t, p->memory, p->pipelines, {*key, VK_NULL_HANDLE});
    return &p->pipelines.at[p->pipelines.count - 1].handle;
}

pipeline_key compute_key(const device *d, VkShaderModule module, patch_class class, uint32_t option) {
    return (pipeline_key){module,
                          {[CONSTANT_GROUP_SIZE] = d->group_size,
                           [CONSTANT_ROWS] = class.rows,
                           [CONSTANT_DEGREE] = class.degree,
                           [CONSTANT_RATIONAL] = class.rational,
                           [CONSTANT_EXTRAS] = class.extras,
                           [CONSTANT_OPTION] = option,
                           [CONSTANT_TEXELS] = d->fetches_texels}};
}

VkSpecializationInfo specialization_of(const pipeline_key *key) {
    static const VkSpecializationMapEntry entries[CONSTANT_COUNT] = {{0, 0, 4},  {1, 4, 4},  {2, 8, 4}, {3, 12, 4},
                                                                     {4, 16, 4}, {5, 20, 4}, {6, 24, 4}};
    return (VkSpecializationInfo){CONSTANT_COUNT, entries, sizeof key->constants, key->constants};
}

void program_use(task *t, program *p, VkCommandBuffer c, VkShaderModule module, patch_class class, uint32_t option) {
    const device *d = p->device;
    pipeline_key key = compute_key(d, module, class, option);
    VkPipeline *pipeline = program_pipeline(t, p, &key);
    if (!*pipeline) {
        VkSpecializationInfo constants = specialization_of(&key);
        VkComputePipelineCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                            .layout = p->layout,
                                            .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                      .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                                      .module = module,
                                                      .pName = "main",
                                                      .pSpecializationInfo = &constants}};
        CHECK(t, d, vkCreateComputePipelines, d->handle, VK_NULL_HANDLE, 1, &info, NULL, pipeline);
    }
    d->vk.vkCmdBindPipeline(c, VK_PIPELINE_BIND_POINT_COMPUTE, *pipeline);
}

void program_push(const program *p, VkCommandBuffer c, const void *constants) {
    p->device->vk.vkCmdPushConstants(c, p->layout, p->about.push_stages, 0, p->about.push_bytes, constants);
}

typedef struct {
    const device *device;
    VkDescriptorPool pool;
    VkDescriptorSet sets[];
} set_pool;

static void destroy_sets(void *memory) {
    const set_pool *own = memory;
    own->device->vk.vkDestroyDescriptorPool(own->device->handle, own->pool, NULL);
}

VkDescriptorSet *program_sets(task *t, pool *in, const program *p, size_t count) {
    const device *d = p->device;
    set_pool *own = defer(t, in, sizeof(set_pool) + count * sizeof(VkDescriptorSet), destroy_sets);
    own->device = d;

    uint32_t descriptors = (uint32_t)(count * p->about.binding_count);
    const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, descriptors},
                                          {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, descriptors},
                                          {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, descriptors}};
    VkDescriptorPoolCreateInfo pool_info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                            .maxSets = (uint32_t)count,
                                            .poolSizeCount = COUNT(sizes),
                                            .pPoolSizes = sizes};
    CHECK(t, d, vkCreateDescriptorPool, d->handle, &pool_info, NULL, &own->pool);

    VkDescriptorSetAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorPool = own->pool,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &p->set_layout};
    for (size_t i = 0; i < count; i++)
        CHECK(t, d, vkAllocateDescriptorSets, d->handle, &info, &own->sets[i]);
    return own->sets;
}

size_t binding_alignment(const device *d) {
    const VkPhysicalDeviceLimits *limits = &d->properties.limits;
    return MAX(MAX(limits->minStorageBufferOffsetAlignment, limits->minTexelBufferOffsetAlignment), sizeof(vecf));
}

typedef struct {
    const device *device;
    VkBufferView handle;
} texel_view;

static void destroy_view(void *memory) {
    const texel_view *view = memory;
    view->device->vk.vkDestroyBufferView(view->device->handle, view->handle, NULL);
}

/* A device that does not fetch texels must still be given a view, and any will do. */
static const VkBufferView *view_of(task *t, pool *in, const device *d, buffer_range range) {
    texel_view *view = defer(t, in, sizeof(texel_view), destroy_view);
    view->device = d;
    VkBufferViewCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
                                   .buffer = range.buffer,
                                   .format = VK_FORMAT_R32G32B32A32_UINT,
                                   .offset = range.offset,
                                   .range = (d->fetches_texels ? range.size / sizeof(vecf) : 1) * sizeof(vecf)};
    CHECK(t, d, vkCreateBufferView, d->handle, &info, NULL, &view->handle);
    return &view->handle;
}

void program_bind(task *t, pool *in, const program *p, VkDescriptorSet set, uint32_t number, buffer_range range) {
    const device *d = p->device;
    if (range.size > d->properties.limits.maxStorageBufferRange)
        fail(t, BATTEN_ERROR_DEVICE, "this needs a buffer of %zu bytes, and %s allows %u", range.size,
             d->properties.deviceName, d->properties.limits.maxStorageBufferRange);

    const VkDescriptorBufferInfo whole = {range.buffer, range.offset, range.size};
    VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                  .dstSet = set,
                                  .dstBinding = number,
                                  .descriptorCount = 1,
                                  .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                  .pBufferInfo = &whole};
    d->vk.vkUpdateDescriptorSets(d->handle, 1, &write, 0, NULL);

    const binding *own = p->about.bindings;
    while (own->number != number)
        own++;
    if (own->is_fetched) {
        write.dstBinding += TEXEL_BINDINGS;
        write.descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER;
        write.pTexelBufferView = view_of(t, in, d, range);
        d->vk.vkUpdateDescriptorSets(d->handle, 1, &write, 0, NULL);
    }
}

void program_bind_image(const program *p, VkDescriptorSet set, uint32_t number, VkImageView view) {
    const VkDescriptorImageInfo image = {.imageView = view, .imageLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    VkWriteDescriptorSet write = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                  .dstSet = set,
                                  .dstBinding = number,
                                  .descriptorCount = 1,
                                  .descriptorType = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
                                  .pImageInfo = &image};
    p->device->vk.vkUpdateDescriptorSets(p->device->handle, 1, &write, 0, NULL);
}
