/* Recording into a caller's command buffer gives the mesh that reading gives. */
#include "tests/support.h"

#include <batten/vulkan.h>

enum { PART = 8 << 20, OFFSET = 40 };

/* One buffer takes the vertices, the indices and the sources, each OFFSET into its PART. */
static void assert_recorded(batten_mesh *mesh) {
    batten_vulkan v = {.size = sizeof v};
    assert_ok(batten_engine_vulkan(engine, &v, &error));
    VkBuffer buffer;
    VkDeviceMemory memory;
    VkCommandPool pool;
    VkCommandBuffer commands;
    VkMemoryRequirements needs;
    VkPhysicalDeviceMemoryProperties kinds;
    char *bytes;
    assert_false(vkCreateBuffer(
        v.device,
        &(VkBufferCreateInfo){VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = (size_t)3 * PART,
                              .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT},
        NULL, &buffer));
    vkGetBufferMemoryRequirements(v.device, buffer, &needs);
    vkGetPhysicalDeviceMemoryProperties(v.physical_device, &kinds);
    uint32_t kind = 0;
    while (!(needs.memoryTypeBits >> kind & 1) ||
           !(kinds.memoryTypes[kind].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT))
        kind++;
    assert_false(vkAllocateMemory(
        v.device, &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, kind}, NULL,
        &memory));
    assert_false(vkBindBufferMemory(v.device, buffer, memory, 0));
    assert_false(vkMapMemory(v.device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&bytes));
    assert_false(vkCreateCommandPool(
        v.device,
        &(VkCommandPoolCreateInfo){VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = v.queue_family},
        NULL, &pool));
    assert_false(vkAllocateCommandBuffers(v.device,
                                          &(VkCommandBufferAllocateInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                                                         .commandPool = pool, .commandBufferCount = 1},
                                          &commands));
    assert_false(vkBeginCommandBuffer(
        commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    assert_ok(batten_mesh_record(
        mesh, commands, BATTEN_BUFFERS(buffer, buffer, buffer, OFFSET, PART + OFFSET, 2 * PART + OFFSET), &error));
    assert_false(vkEndCommandBuffer(commands));
    assert_false(vkQueueSubmit(
        v.queue, 1,
        &(VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands},
        VK_NULL_HANDLE));
    assert_false(vkQueueWaitIdle(v.queue));

    mesh_arrays m = arrays_of(mesh), recorded = m;
    recorded.vertices = (batten_vertex *)(bytes + OFFSET);
    assert_memory_equal(bytes + PART + OFFSET, m.indices, 12 * m.triangle_count);
    assert_memory_equal(bytes + (size_t)2 * PART + OFFSET, m.sources, sizeof *m.sources * m.vertex_count);
    for (size_t k = 0; k < 3 * m.vertex_count; k++) {
        assert_near(recorded.vertices[k / 3].position[k % 3], m.vertices[k / 3].position[k % 3], 1e-5);
        assert_near(recorded.vertices[k / 3].normal[k % 3], m.vertices[k / 3].normal[k % 3], 0.01);
    }
    assert_int_equal(examine(&recorded, 0).open_edges, examine(&m, 0).open_edges);
    arrays_free(&m);
    vkDestroyCommandPool(v.device, pool, NULL);
    vkDestroyBuffer(v.device, buffer, NULL);
    vkFreeMemory(v.device, memory, NULL);
}

TEST(meshes_with_poles_creases_and_parts) {
    static const char *const names[] = {"examples/fluted-dome.json", "tests/saved/everything.json",
                                        "tests/cases/surfaces/sphere.json"};
    for (size_t i = 0; i < 2 * COUNT(names); i++) {
        batten_model *model = read_model(source_path(names[i / 2]));
        size_t rows = i % 2 ? i == 3 ? 41 : 2001 : 0;
        batten_mesh *mesh =
            batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {rows, rows ? 30 : 0}), &error);
        assert_ok(mesh);
        assert_recorded(mesh);
        batten_mesh_destroy(mesh);
        batten_model_destroy(model);
    }
}

TEST(control_points_move_between_frames) {
    batten_model *model = read_model(source_path("examples/oscillating.json"));
    batten_mesh *mesh = batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.tolerance = 0.01), &error);
    assert_ok(mesh);
    for (int frame = 0; frame < 3; frame++) {
        assert_ok(
            batten_model_move_point(model, BATTEN_SURFACES, 0, 17, (double[]){4.5, -3, 3.0 * frame}, NULL, &error) &&
            batten_mesh_update(mesh, &error));
        assert_recorded(mesh);
    }
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
}

RUN_TESTS(T(meshes_with_poles_creases_and_parts), T(control_points_move_between_frames))
