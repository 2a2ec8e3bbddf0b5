/* Shaders with their layout of buffers, and the pipelines that are made of them. */
#ifndef COMPUTE_VULKAN_PROGRAM_H
#define COMPUTE_VULKAN_PROGRAM_H

#include "compute/vulkan/device.h"

typedef struct spirv {
    const uint32_t *words;
    size_t bytes;
} spirv;

#define SPIRV(code) ((spirv){code, sizeof(code)})

/* A storage buffer, unless it is an image. */
typedef struct binding {
    uint32_t number;
    VkShaderStageFlags stages;
    bool is_fetched; /* it is bound as texels too; see shaders/fetch.glsl */
    bool is_image;   /* that is read without a sampler */
} binding;

typedef struct program_layout {
    const binding *bindings; /* which must outlive the program */
    size_t binding_count;
    VkShaderStageFlags push_stages;
    uint32_t push_bytes;
    VkDescriptorSetLayout before; /* if another program's set is set 0, and this one's is set 1 */
} program_layout;

/* What a pipeline is made from: a shader, and the values of its constants, which are numbered from 0. */
typedef struct pipeline_key {
    VkShaderModule module;
    uint32_t constants[CONSTANT_COUNT];
} pipeline_key;

typedef struct program {
    const device *device;
    pool *memory;
    program_layout about;
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    LIST(VkShaderModule) modules;
    LIST(struct {
        pipeline_key key;
        VkPipeline handle;
    })
    pipelines;
} program;

program *program_make(task *t, pool *in, const device *d, const program_layout *about);
VkShaderModule program_module(task *t, program *p, spirv code);
/* The pipeline that was made for a key, or a place for it, which holds until the next call. */
VkPipeline *program_pipeline(task *t, program *p, const pipeline_key *key);
/* It points into the key. */
VkSpecializationInfo specialization_of(const pipeline_key *key);

/* With the constants of shaders/layout.h. */
pipeline_key compute_key(const device *d, VkShaderModule module, patch_class class, uint32_t option);
/* Binds a compute pipeline, which is made on its first use. */
void program_use(task *t, program *p, VkCommandBuffer c, VkShaderModule module, patch_class class, uint32_t option);
void program_push(const program *p, VkCommandBuffer c, const void *constants);

/* Descriptor sets, which are destroyed with the pool `in`. */
VkDescriptorSet *program_sets(task *t, pool *in, const program *p, size_t count);

typedef struct buffer_range {
    VkBuffer buffer;
    size_t offset, size;
} buffer_range;

/* What an offset must be a multiple of, to be bound in either way. */
size_t binding_alignment(const device *d);
/* A buffer that is fetched gets a view, which is destroyed with the pool `in`. */
void program_bind(task *t, pool *in, const program *p, VkDescriptorSet set, uint32_t number, buffer_range range);
void program_bind_image(const program *p, VkDescriptorSet set, uint32_t number, VkImageView view);

#endif
