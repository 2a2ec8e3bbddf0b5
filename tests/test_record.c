/* Recording into a caller's command buffer gives the mesh that reading gives, and uploads only what is new. */
#include "tests/host.h"

/* One buffer takes the vertices, the indices and the sources, each OFFSET into its SHARE. */
enum { SHARE = 8 << 20, OFFSET = 40, INDICES = SHARE + OFFSET, SOURCES = 2 * SHARE + OFFSET, BYTES = 3 * SHARE };

static batten_mesh_info info_of(const batten_mesh *mesh) {
    batten_mesh_info info = {.size = sizeof info};
    batten_mesh_describe(mesh, &info);
    return info;
}

static host_commands record(batten_mesh *mesh, const host_buffer *to) {
    host_commands c = host_begin();
    const batten_buffers *all = BATTEN_BUFFERS(to->handle, to->handle, to->handle, OFFSET, INDICES, SOURCES);
    assert_ok(batten_mesh_record(mesh, c.handle, all, &error));
    return c;
}

static void assert_same_vertices(const batten_vertex *a, const batten_vertex *b, size_t count) {
    for (size_t k = 0; k < 3 * count; k++) {
        assert_near(a[k / 3].position[k % 3], b[k / 3].position[k % 3], 1e-5);
        assert_near(a[k / 3].normal[k % 3], b[k / 3].normal[k % 3], 0.01);
    }
}

/* Returns the bytes that were uploaded. */
static uint64_t assert_recorded(batten_mesh *mesh) {
    host_buffer buffer = host_buffer_make(BYTES);
    host_commands c = record(mesh, &buffer);
    uint64_t uploaded = info_of(mesh).uploaded_bytes;
    host_run(&c, 1);

    mesh_arrays m = arrays_of(mesh), recorded = m;
    recorded.vertices = (batten_vertex *)(buffer.bytes + OFFSET);
    assert_memory_equal(buffer.bytes + INDICES, m.indices, 12 * m.triangle_count);
    assert_memory_equal(buffer.bytes + SOURCES, m.sources, sizeof *m.sources * m.vertex_count);
    assert_same_vertices(recorded.vertices, m.vertices, m.vertex_count);
    assert_int_equal(examine(&recorded, 0).open_edges, examine(&m, 0).open_edges);

    arrays_free(&m);
    host_buffer_free(&buffer);
    return uploaded;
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

/* Bicubic patches side by side. */
static void add_patches(batten_model *model, size_t count, size_t part) {
    for (size_t i = 0; i < count; i++) {
        double points[4][4][3];
        for (int k = 0; k < 16; k++) {
            int row = k / 4, column = k % 4;
            memcpy(points[row][column], (double[]){0.01 * (double)i + row, column, sin((double)i + k)}, 24);
        }
        assert_ok(batten_model_add_surface(
            model, BATTEN_SURFACE(.points = points[0][0], .count = {4, 4}, .degree = {3, 3}, .part = part), &error));
    }
}

TEST(only_what_changed_is_uploaded) {
    batten_model *model = empty_model();
    add_patches(model, 500, 0);
    batten_mesh *mesh = batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {5, 5}), &error);
    assert_ok(mesh);

    /* Commands that are thrown away have uploaded nothing. */
    host_buffer buffer = host_buffer_make(BYTES);
    host_commands dropped = record(mesh, &buffer);
    host_discard(&dropped);
    host_buffer_free(&buffer);

    uint64_t whole = assert_recorded(mesh);
    assert_at_most(500 * sizeof(float[16][3]), whole);
    assert_int_equal(assert_recorded(mesh), 0);
    assert_ok(batten_model_move_point(model, BATTEN_SURFACES, 321, 5, (double[]){4, 1, 3}, NULL, &error) &&
              batten_mesh_update(mesh, &error));
    assert_in_range(assert_recorded(mesh), 1, whole / 100);
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
}

TEST(each_part_once_with_its_placements) {
    enum { MANY = 3000 };
    static double placements[MANY][12];
    for (int i = 0; i < MANY; i++)
        memcpy(placements[i], (double[]){0, -1, 0, i, 1, 0, 0, 2, 0, 0, i % 2 ? -1 : 1, 3}, sizeof *placements);
    batten_model *model = empty_model();
    for (size_t part = 1; part <= 2; part++) {
        size_t count = part == 1 ? 2 : MANY;
        assert_ok(
            batten_model_add_part(model, BATTEN_PART(.placements = *placements, .placement_count = count), &error));
        add_patches(model, part, part);
    }
    batten_mesh *mesh = batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {3, 4}), &error);
    assert_ok(mesh);
    assert_int_equal(info_of(mesh).part_vertices, 3 * 12);
    assert_int_equal(info_of(mesh).placements, MANY + 2);

    host_buffer buffer = host_buffer_make(BYTES);
    host_commands c = host_begin();
    assert_ok(
        batten_mesh_record(mesh, c.handle,
                           BATTEN_BUFFERS(.vertices = buffer.handle, .indices = buffer.handle, .index_offset = INDICES,
                                          .placements = buffer.handle, .placement_offset = SOURCES),
                           &error));
    assert_at_most(info_of(mesh).uploaded_bytes, sizeof(float[MANY][12]) + 10000);
    host_run(&c, 1);

    batten_vertex vertices[24];
    uint32_t indices[72];
    batten_part_range range = {.size = sizeof range};
    assert_ok(batten_mesh_locate_part(mesh, 2, &range, &error));
    assert_true(range.vertices == 24 && range.triangles == 24 && range.placements == MANY);
    assert_ok(batten_mesh_read_part(mesh, 2, BATTEN_PART_ARRAYS(vertices, indices), &error));
    assert_same_vertices((batten_vertex *)buffer.bytes + range.first_vertex, vertices, COUNT(vertices));
    for (size_t k = 0; k < COUNT(indices); k++)
        assert_int_equal(((uint32_t *)(buffer.bytes + INDICES))[3 * range.first_triangle + k],
                         range.first_vertex + indices[k]);
    for (size_t k = 0; k < (size_t)12 * MANY; k++)
        assert_near(((float *)(buffer.bytes + SOURCES))[12 * range.first_placement + k], placements[k / 12][k % 12], 0);

    host_buffer_free(&buffer);
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
}

RUN_TESTS(T(meshes_with_poles_creases_and_parts), T(control_points_move_between_frames),
          T(only_what_changed_is_uploaded), T(each_part_once_with_its_placements))
