/* A program with its own Vulkan device has a surface tessellated into its buffer for each frame, as a point moves.
 * A real one would draw from the buffer; this one looks at a vertex. */
#include <vulkan/vulkan.h>

#include <batten/vulkan.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 33, VERTEX_BYTES = sizeof(batten_vertex) * SIDE * SIDE, INDEX_BYTES = 24 * (SIDE - 1) * (SIDE - 1) };

static batten_error error;

static void must(bool good) {
    if (!good) {
        fprintf(stderr, "%s\n", error.status ? error.message : "Vulkan failed");
        exit(1);
    }
}

/* The first device, and its first queue. */
static batten_vulkan open_device(void) {
    batten_vulkan v = *BATTEN_VULKAN_DEVICE(.get_instance_proc_addr = vkGetInstanceProcAddr);
    VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
    must(!vkCreateInstance(
        &(VkInstanceCreateInfo){VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application}, NULL,
        &v.instance));
    must(vkEnumeratePhysicalDevices(v.instance, &(uint32_t){1}, &v.physical_device) >= 0 && v.physical_device);
    VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1,
                                     .pQueuePriorities = (float[]){1}};
    VkDeviceCreateInfo device = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1,
                                 .pQueueCreateInfos = &queue};
    must(!vkCreateDevice(v.physical_device, &device, NULL, &v.device));
    vkGetDeviceQueue(v.device, 0, 0, &v.queue);
    return v;
}

static VkDeviceMemory visible_memory(const batten_vulkan *v, VkBuffer buffer) {
    VkMemoryRequirements needs;
    VkPhysicalDeviceMemoryProperties kinds;
    VkDeviceMemory memory;
    vkGetBufferMemoryRequirements(v->device, buffer, &needs);
    vkGetPhysicalDeviceMemoryProperties(v->physical_device, &kinds);
    VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size};
    while (!(needs.memoryTypeBits >> info.memoryTypeIndex & 1) ||
           !(kinds.memoryTypes[info.memoryTypeIndex].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT))
        info.memoryTypeIndex++;
    must(!vkAllocateMemory(v->device, &info, NULL, &memory) && !vkBindBufferMemory(v->device, buffer, memory, 0));
    return memory;
}

static void run_frames(const batten_vulkan *v, VkCommandBuffer commands, VkBuffer buffer,
                       const batten_vertex *vertices) {
    static const double points[2][2][3] = {{{0, 0, 0}, {0, 1, 0}}, {{1, 0, 0}, {1, 1, 0}}};
    batten_model *model = batten_model_create(NULL, &error);
    must(model && batten_model_add_surface(
                      model, BATTEN_SURFACE(.points = points[0][0], .count = {2, 2}, .degree = {1, 1}), &error));
    batten_engine *engine = batten_engine_create_vulkan(NULL, v, &error);
    batten_mesh *mesh =
        engine ? batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {SIDE, SIDE}), &error) : NULL;
    must(mesh);
    for (int frame = 1; frame <= 3; frame++) {
        must(batten_model_move_point(model, BATTEN_SURFACES, 0, 3, (double[]){1, 1, frame}, NULL, &error));
        must(batten_mesh_update(mesh, &error));
        must(!vkBeginCommandBuffer(commands,
                                   &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
        must(batten_mesh_record(mesh, commands,
                                BATTEN_BUFFERS(.vertices = buffer, .indices = buffer, .index_offset = VERTEX_BYTES),
                                &error));
        VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
        must(!vkEndCommandBuffer(commands) && !vkQueueSubmit(v->queue, 1, &submit, VK_NULL_HANDLE) &&
             !vkQueueWaitIdle(v->queue));
        printf("frame %d: the middle is at height %g\n", frame, vertices[SIDE * SIDE / 2].position[2]);
    }
    batten_mesh_destroy(mesh);
    batten_engine_destroy(engine);
    batten_model_destroy(model);
}

int main(void) {
    batten_vulkan v = open_device();
    VkBuffer buffer;
    VkCommandPool pool;
    VkCommandBuffer commands;
    void *mapped;
    VkBufferCreateInfo about = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = VERTEX_BYTES + INDEX_BYTES,
                                .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                         VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT};
    must(!vkCreateBuffer(v.device, &about, NULL, &buffer));
    VkDeviceMemory memory = visible_memory(&v, buffer);
    must(!vkMapMemory(v.device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    must(!vkCreateCommandPool(v.device,
                              &(VkCommandPoolCreateInfo){VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                                         .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT},
                              NULL, &pool));
    must(!vkAllocateCommandBuffers(v.device,
                                   &(VkCommandBufferAllocateInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                                                  .commandPool = pool, .commandBufferCount = 1},
                                   &commands));
    run_frames(&v, commands, buffer, mapped);
    vkDestroyCommandPool(v.device, pool, NULL);
    vkDestroyBuffer(v.device, buffer, NULL);
    vkFreeMemory(v.device, memory, NULL);
    vkDestroyDevice(v.device, NULL);
    vkDestroyInstance(v.instance, NULL);
    return 0;
}
