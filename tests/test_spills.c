/* No shader spills registers up to degree 7, by AMD's compiler. Mesa's driver has a null device that compiles for a GPU
 * that is not there. It runs nothing, so a loader of our own takes the calls that would. */
#include "tests/support.h"

#include <batten/vulkan.h>

enum { MOST_DEGREE = 7, MOST_STATISTICS = 32 };

#define UNUSED __attribute__((unused))

static size_t shaders_seen;
static uint64_t spilled;

static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *given,
                              const VkAllocationCallbacks *allocator, VkDevice *made) {
    VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR, .pipelineExecutableInfo = true};
    VkDeviceCreateInfo info = *given;
    info.pNext = &statistics;
    info.enabledExtensionCount = 1;
    info.ppEnabledExtensionNames = (const char *[]){VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME};
    return vkCreateDevice(physical, &info, allocator, made);
}

#define DEVICE_CALL(device, name) ((PFN_##name)vkGetDeviceProcAddr(device, #name))

static void count_spills(VkDevice device, VkPipeline pipeline) {
    uint32_t stages;
    VkPipelineInfoKHR whole = {VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, .pipeline = pipeline};
    DEVICE_CALL(device, vkGetPipelineExecutablePropertiesKHR)(device, &whole, &stages, NULL);
    for (uint32_t stage = 0; stage < stages; stage++) {
        uint32_t count = MOST_STATISTICS;
        VkPipelineExecutableStatisticKHR all[MOST_STATISTICS];
        for (uint32_t i = 0; i < count; i++)
            all[i] = (VkPipelineExecutableStatisticKHR){.sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR};
        VkPipelineExecutableInfoKHR own = {VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, NULL, pipeline, stage};
        DEVICE_CALL(device, vkGetPipelineExecutableStatisticsKHR)(device, &own, &count, all);

        for (uint32_t i = 0; i < count; i++) {
            shaders_seen += !strcmp(all[i].name, "Spilled VGPRs");
            if (strstr(all[i].name, "Spilled") || !strcmp(all[i].name, "Scratch size"))
                spilled += all[i].value.u64;
        }
    }
}

#define CREATOR(kind)                                                                                                  \
    static VkResult create_##kind(VkDevice device, VkPipelineCache cache, uint32_t count,                              \
                                  const Vk##kind##PipelineCreateInfo *given, const VkAllocationCallbacks *allocator,   \
                                  VkPipeline *made) {                                                                  \
        Vk##kind##PipelineCreateInfo info = *given;                                                                    \
        info.flags |= VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR;                                                   \
        VkResult result = vkCreate##kind##Pipelines(device, cache, count, &info, allocator, made);                     \
        if (result == VK_SUCCESS)                                                                                      \
            count_spills(device, *made);                                                                               \
        return result;                                                                                                 \
    }
CREATOR(Compute)
CREATOR(Graphics)

/* The null device has no memory, so the host's stands in for it. */
static void list_memory(UNUSED VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties *kinds) {
    const VkMemoryPropertyFlags any = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                      VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    *kinds = (VkPhysicalDeviceMemoryProperties){1, {{any, 0}}, 1, {{1U << 30, 0}}};
}

static void need_memory(UNUSED VkDevice device, UNUSED void *object, VkMemoryRequirements *needs) {
    *needs = (VkMemoryRequirements){16 << 20, 1, 1};
}

static VkResult allocate(UNUSED VkDevice device, const VkMemoryAllocateInfo *info, UNUSED const void *allocator,
                         void **made) {
    return (*made = calloc(1, info->allocationSize)) ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

static VkResult map(UNUSED VkDevice device, void *memory, UNUSED VkDeviceSize offset, UNUSED VkDeviceSize size,
                    UNUSED VkFlags flags, void **mapped) {
    *mapped = memory;
    return VK_SUCCESS;
}

static void free_memory(UNUSED VkDevice device, void *memory, UNUSED const void *allocator) {
    free(memory);
}

static VkResult do_nothing(void) {
    return VK_SUCCESS;
}

static PFN_vkVoidFunction find_for_device(VkDevice device, const char *name);

static PFN_vkVoidFunction ours(const char *name) {
    static const struct {
        const char *name;
        PFN_vkVoidFunction function;
    } table[] = {{"vkCreateDevice", (PFN_vkVoidFunction)create_device},
                 {"vkCreateComputePipelines", (PFN_vkVoidFunction)create_Compute},
                 {"vkCreateGraphicsPipelines", (PFN_vkVoidFunction)create_Graphics},
                 {"vkGetPhysicalDeviceMemoryProperties", (PFN_vkVoidFunction)list_memory},
                 {"vkGetBufferMemoryRequirements", (PFN_vkVoidFunction)need_memory},
                 {"vkGetImageMemoryRequirements", (PFN_vkVoidFunction)need_memory},
                 {"vkAllocateMemory", (PFN_vkVoidFunction)allocate},
                 {"vkMapMemory", (PFN_vkVoidFunction)map},
                 {"vkFreeMemory", (PFN_vkVoidFunction)free_memory},
                 {"vkGetDeviceProcAddr", (PFN_vkVoidFunction)find_for_device}};
    for (size_t i = 0; i < COUNT(table); i++)
        if (!strcmp(table[i].name, name))
            return table[i].function;

    static const char *const skipped[] = {"vkCmd",  "Fence",          "vkQueue",        "QueryPool",
                                          "vkBind", "Image",          "BufferView",     "Framebuffer",
                                          "Mapped", "DescriptorSets", "DescriptorPool", "CommandBuffer"};
    for (size_t i = 0; i < COUNT(skipped); i++)
        if (strstr(name, skipped[i]))
            return (PFN_vkVoidFunction)do_nothing;
    return NULL;
}

static PFN_vkVoidFunction find_for_device(VkDevice device, const char *name) {
    return ours(name) ? ours(name) : vkGetDeviceProcAddr(device, name);
}

static PFN_vkVoidFunction find(VkInstance instance, const char *name) {
    return ours(name) ? ours(name) : vkGetInstanceProcAddr(instance, name);
}

/* With a pole, so that its normals are mended. */
static batten_model *patch_of_degree(int degree, bool rational) {
    double points[(MOST_DEGREE + 1) * (MOST_DEGREE + 1)][3], weights[COUNT(points)];
    size_t side = (size_t)degree + 1;
    for (size_t k = 0; k < side * side; k++) {
        size_t row = k / side, column = k % side;
        memcpy(points[k], (double[]){(double)row, (double)(row * column), (double)row * sin((double)k)}, 24);
        weights[k] = 1.5 + cos((double)k);
    }

    batten_model *model = empty_model();
    assert_ok(batten_model_add_surface(model,
                                       BATTEN_SURFACE(.points = *points, .count = {side, side},
                                                      .degree = {degree, degree}, .weights = rational ? weights : NULL),
                                       &error));
    return model;
}

/* Makes every pipeline that the model can need, and destroys it. */
static void assert_no_spills(batten_model *model) {
    batten_engine *own = batten_engine_create_vulkan(BATTEN_ENGINE_OPTIONS(.backend = BATTEN_VULKAN),
                                                     BATTEN_VULKAN_DEVICE(.get_instance_proc_addr = find), &error);
    assert_ok(own);
    size_t before = shaders_seen;

    batten_mesh *mesh = batten_tessellate(own, model, BATTEN_MESH_OPTIONS(.grid = {9, 9}), &error);
    VkBuffer any = VK_NULL_HANDLE;
    batten_vulkan v = {.size = sizeof v};
    VkBufferCreateInfo about = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 1 << 20,
                                .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT};
    assert_ok(mesh && batten_engine_vulkan(own, &v, &error) && !vkCreateBuffer(v.device, &about, NULL, &any));
    assert_ok(batten_mesh_record(mesh, (VkCommandBuffer)&any, BATTEN_BUFFERS(.vertices = any), &error));
    vkDestroyBuffer(v.device, any, NULL);
    batten_mesh_destroy(mesh);

    batten_renderer *r = batten_renderer_create(own, model, BATTEN_RENDERER_OPTIONS(.vertex_budget = 5000), &error);
    assert_ok(r && batten_renderer_draw(
                       r, BATTEN_VIEW(.height = 9, .distance = 200, .shading = BATTEN_GAUSSIAN, .overlays = 255), 900,
                       900, &error));
    batten_renderer_destroy(r);
    batten_engine_destroy(own);
    batten_model_destroy(model);

    assert_at_most(before + 12, shaders_seen);
    assert_int_equal(spilled, 0);
}

TEST(patches) {
    for (int degree = 1; degree <= MOST_DEGREE; degree++)
        for (int rational = 0; rational < 2; rational++) {
            trying("degree %d, rational %d", degree, rational);
            assert_no_spills(patch_of_degree(degree, rational));
        }
}

TEST(lofts_trims_and_parts) {
    static const char *const names[] = {"examples/fluted-dome.json", "examples/onion-dome.json",
                                        "tests/cases/surfaces/mixed-guides.json", "tests/saved/everything.json"};
    for (size_t i = 0; i < COUNT(names); i++) {
        trying("%s", names[i]);
        assert_no_spills(read_model(source_path(names[i])));
    }
}

RUN_TESTS(T(patches), T(lofts_trims_and_parts))
