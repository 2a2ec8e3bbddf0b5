/* Each Vulkan call that can fail does so in turn, through a loader of our own. It also makes the device seem a GPU. */
#include "tests/host.h"

static long countdown, objects, waits;
static bool lost;
static VkResult fault;

static bool fails(void) {
    lost = lost || (--countdown == 0 && fault == VK_ERROR_DEVICE_LOST);
    return countdown == 0;
}

#define MAKERS(X)                                                                                                      \
    X(vkCreateInstance, (const VkInstanceCreateInfo *a, const VkAllocationCallbacks *b, VkInstance *c), (a, b, c))     \
    X(vkCreateDevice, (VkPhysicalDevice d, const VkDeviceCreateInfo *a, const VkAllocationCallbacks *b, VkDevice *c),  \
      (d, a, b, c))                                                                                                    \
    X(vkAllocateMemory,                                                                                                \
      (VkDevice d, const VkMemoryAllocateInfo *a, const VkAllocationCallbacks *b, VkDeviceMemory *c), (d, a, b, c))    \
    X(vkCreateComputePipelines,                                                                                        \
      (VkDevice d, VkPipelineCache e, uint32_t n, const VkComputePipelineCreateInfo *a,                                \
       const VkAllocationCallbacks *b, VkPipeline *c),                                                                 \
      (d, e, n, a, b, c))                                                                                              \
    X(vkCreateGraphicsPipelines,                                                                                       \
      (VkDevice d, VkPipelineCache e, uint32_t n, const VkGraphicsPipelineCreateInfo *a,                               \
       const VkAllocationCallbacks *b, VkPipeline *c),                                                                 \
      (d, e, n, a, b, c))

/* clang-format off */
#define OBJECTS(X) \
    X(Buffer) X(BufferView) X(QueryPool) X(CommandPool) X(Fence) X(DescriptorSetLayout) X(PipelineLayout) \
    X(DescriptorPool) X(ShaderModule) X(Image) X(ImageView) X(RenderPass) X(Framebuffer)
/* clang-format on */

#define OTHERS(X)                                                                                                      \
    X(vkEnumerateInstanceExtensionProperties, (const char *a, uint32_t *b, VkExtensionProperties *c), (a, b, c))       \
    X(vkEnumerateDeviceExtensionProperties,                                                                            \
      (VkPhysicalDevice d, const char *a, uint32_t *b, VkExtensionProperties *c), (d, a, b, c))                        \
    X(vkEnumeratePhysicalDevices, (VkInstance a, uint32_t * b, VkPhysicalDevice * c), (a, b, c))                       \
    X(vkBindBufferMemory, (VkDevice d, VkBuffer a, VkDeviceMemory b, VkDeviceSize c), (d, a, b, c))                    \
    X(vkBindImageMemory, (VkDevice d, VkImage a, VkDeviceMemory b, VkDeviceSize c), (d, a, b, c))                      \
    X(vkMapMemory, (VkDevice d, VkDeviceMemory a, VkDeviceSize b, VkDeviceSize c, VkMemoryMapFlags e, void **f),       \
      (d, a, b, c, e, f))                                                                                              \
    X(vkInvalidateMappedMemoryRanges, (VkDevice d, uint32_t a, const VkMappedMemoryRange *b), (d, a, b))               \
    X(vkAllocateCommandBuffers, (VkDevice d, const VkCommandBufferAllocateInfo *a, VkCommandBuffer *b), (d, a, b))     \
    X(vkAllocateDescriptorSets, (VkDevice d, const VkDescriptorSetAllocateInfo *a, VkDescriptorSet *b), (d, a, b))     \
    X(vkResetCommandPool, (VkDevice d, VkCommandPool a, VkCommandPoolResetFlags b), (d, a, b))                         \
    X(vkBeginCommandBuffer, (VkCommandBuffer a, const VkCommandBufferBeginInfo *b), (a, b))                            \
    X(vkEndCommandBuffer, (VkCommandBuffer a), (a))                                                                    \
    X(vkResetFences, (VkDevice d, uint32_t a, const VkFence *b), (d, a, b))

#define WAITS(X)                                                                                                       \
    X(vkQueueSubmit, (VkQueue q, uint32_t a, const VkSubmitInfo *b, VkFence c), (q, a, b, c))                          \
    X(vkWaitForFences, (VkDevice d, uint32_t a, const VkFence *b, VkBool32 c, uint64_t e), (d, a, b, c, e))

#define DESTROYERS(X)                                                                                                  \
    X(vkDestroyInstance, (VkInstance a, const VkAllocationCallbacks *b), (a, b))                                       \
    X(vkDestroyDevice, (VkDevice a, const VkAllocationCallbacks *b), (a, b))                                           \
    X(vkFreeMemory, (VkDevice d, VkDeviceMemory a, const VkAllocationCallbacks *b), (d, a, b))                         \
    X(vkDestroyPipeline, (VkDevice d, VkPipeline a, const VkAllocationCallbacks *b), (d, a, b))

#define MAKER(name, parameters, arguments)                                                                             \
    static VkResult our_##name parameters {                                                                            \
        return fails() ? fault : (objects++, name arguments);                                                          \
    }
#define OTHER(name, parameters, arguments)                                                                             \
    static VkResult our_##name parameters {                                                                            \
        return fails() ? fault : name arguments;                                                                       \
    }
#define WAIT(name, parameters, arguments)                                                                              \
    static VkResult our_##name parameters {                                                                            \
        waits++;                                                                                                       \
        return fails() || lost ? fault : name arguments;                                                               \
    }
#define DESTROYER(name, parameters, arguments)                                                                         \
    static void our_##name parameters {                                                                                \
        objects -= a != VK_NULL_HANDLE;                                                                                \
        name arguments;                                                                                                \
    }
#define OBJECT(kind)                                                                                                   \
    MAKER(vkCreate##kind, (VkDevice d, const Vk##kind##CreateInfo *a, const VkAllocationCallbacks *b, Vk##kind *c),    \
          (d, a, b, c))                                                                                                \
    DESTROYER(vkDestroy##kind, (VkDevice d, Vk##kind a, const VkAllocationCallbacks *b), (d, a, b))

MAKERS(MAKER)
OBJECTS(OBJECT)
OTHERS(OTHER)
WAITS(WAIT)
DESTROYERS(DESTROYER)

static void our_vkGetPhysicalDeviceProperties(VkPhysicalDevice device, VkPhysicalDeviceProperties *about) {
    vkGetPhysicalDeviceProperties(device, about);
    about->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

static PFN_vkVoidFunction our_vkGetDeviceProcAddr(VkDevice device, const char *name);

static PFN_vkVoidFunction ours(const char *wanted) {
#define ENTRY(name, ...) {#name, (PFN_vkVoidFunction)our_##name},
#define ENTRIES(kind) ENTRY(vkCreate##kind, ) ENTRY(vkDestroy##kind, )
    static const struct {
        const char *name;
        PFN_vkVoidFunction function;
    } table[] = {MAKERS(ENTRY) OBJECTS(ENTRIES) OTHERS(ENTRY) WAITS(ENTRY) DESTROYERS(ENTRY)
                     ENTRY(vkGetPhysicalDeviceProperties, ) ENTRY(vkGetDeviceProcAddr, )};
    for (size_t i = 0; i < COUNT(table); i++)
        if (!strcmp(table[i].name, wanted))
            return table[i].function;
    return NULL;
}

static PFN_vkVoidFunction our_vkGetDeviceProcAddr(VkDevice device, const char *name) {
    return ours(name) ? ours(name) : vkGetDeviceProcAddr(device, name);
}

static PFN_vkVoidFunction find(VkInstance instance, const char *name) {
    return ours(name) ? ours(name) : vkGetInstanceProcAddr(instance, name);
}

typedef enum { ON_VULKAN, ON_AUTO, DRAWING } use;

static batten_engine *engine_on(batten_backend backend) {
    return batten_engine_create_vulkan(BATTEN_ENGINE_OPTIONS(.hooks = logging, .threads = 1, .backend = backend),
                                       BATTEN_VULKAN_DEVICE(.get_instance_proc_addr = find), &error);
}

/* The rectangle from (0, 0) to (2, 1). A high degree makes it cost the CPU more than reading it back would. */
static batten_model *rectangle(int degree) {
    double points[26][2][3] = {0};
    for (int i = 0; i <= degree; i++) {
        points[i][0][0] = points[i][1][0] = 2.0 * i / degree;
        points[i][1][1] = 1;
    }

    batten_model *model = empty_model();
    assert_ok(batten_model_add_surface(
        model, BATTEN_SURFACE(.points = points[0][0], .count = {(size_t)degree + 1, 2}, .degree = {degree, 1}),
        &error));
    return model;
}

static bool attempt(const batten_model *model, use how, batten_mesh_info *info) {
    batten_engine *own = engine_on(how == ON_AUTO ? BATTEN_AUTO : BATTEN_VULKAN);
    batten_renderer *renderer =
        own && how == DRAWING
            ? batten_renderer_create(own, model, BATTEN_RENDERER_OPTIONS(.vertex_budget = 5000), &error)
            : NULL;
    batten_mesh *mesh =
        own && how != DRAWING
            ? batten_tessellate(own, model, BATTEN_MESH_OPTIONS(.grid = {how == ON_AUTO ? 900 : 9, 800}), &error)
            : NULL;
    bool done =
        (mesh && batten_mesh_stream(mesh, false, NULL, NULL, &error)) ||
        (renderer &&
         batten_renderer_draw(renderer, BATTEN_VIEW(.height = 0.2, .elevation = 50, .overlays = BATTEN_SHOW_OPEN_EDGES),
                              8, 8, &error) &&
         batten_renderer_read(renderer, (uint8_t[256]){0}, &error));
    if (mesh)
        batten_mesh_describe(mesh, info);
    batten_mesh_destroy(mesh);
    batten_renderer_destroy(renderer);
    batten_engine_destroy(own);
    return done;
}

static void fail_each(use how, VkResult result) {
    batten_model *model = rectangle(how == ON_AUTO ? 25 : 1);
    long nth = 0;
    fault = result;
    do {
        trying("call %ld", ++nth);
        countdown = nth;
        lost = false;
        batten_mesh_info info = {.size = sizeof info};
        bool done = attempt(model, how, &info), failed = countdown <= 0;
        require(!objects, "%ld objects are left", objects);
        require(done == (!failed || how == ON_AUTO) && (done || error.status == BATTEN_ERROR_DEVICE), "%s",
                error.message);
        if (done && how != DRAWING) {
            assert_near(info.area, 2, 1e-5);
            assert_int_equal(info.backend, failed ? BATTEN_CPU : BATTEN_VULKAN);
        }
    } while (countdown <= 0);
    assert_at_most(30, nth);
    batten_model_destroy(model);
}

TEST(meshing_returns_an_error) {
    fail_each(ON_VULKAN, VK_ERROR_OUT_OF_DEVICE_MEMORY);
}
TEST(drawing_returns_an_error) {
    fail_each(DRAWING, VK_ERROR_DEVICE_LOST);
}
TEST(auto_goes_on_with_the_cpu) {
    fail_each(ON_AUTO, VK_ERROR_DEVICE_LOST);
}

TEST(auto_keeps_the_cpu_where_reading_back_costs_more) {
    countdown = -1;
    lost = false;
    batten_model *model = rectangle(3);
    batten_mesh_info info = {.size = sizeof info};
    assert_ok(attempt(model, ON_AUTO, &info));
    assert_int_equal(info.backend, BATTEN_CPU);
    batten_model_destroy(model);
}

TEST(a_tessellator_neither_submits_nor_waits) {
    countdown = -1;
    waits = 0;
    batten_model *model = rectangle(3);
    batten_engine *own = engine_on(BATTEN_VULKAN);
    batten_vulkan v = {.size = sizeof v};
    assert_ok(own && batten_engine_vulkan(own, &v, &error));

    host_commands c = host_begin_on(&v);
    batten_tessellator *tessellator = batten_tessellator_create(own, model, NULL, &error);
    const batten_camera *camera =
        BATTEN_CAMERA(.matrix = {[0] = 1, [5] = 1, [10] = 1, [15] = 1}, .width = 9, .height = 9);
    batten_frame frame = {.size = sizeof frame};
    assert_ok(tessellator && batten_tessellator_record(tessellator, c.handle, camera, &frame, &error));
    assert_true(frame.uploaded_bytes > 0 && waits == 0);

    host_discard(&c);
    batten_tessellator_destroy(tessellator);
    batten_engine_destroy(own);
    batten_model_destroy(model);
}

RUN_TESTS(T(meshing_returns_an_error), T(drawing_returns_an_error), T(auto_goes_on_with_the_cpu),
          T(auto_keeps_the_cpu_where_reading_back_costs_more), T(a_tessellator_neither_submits_nor_waits))
