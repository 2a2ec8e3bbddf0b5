/* The back ends' vertices, against the double-precision evaluation that test_methods.c holds to its cases. */
#include "tests/support.h"

#include <float.h>

static void assert_grid(const batten_model *model, size_t rows, size_t columns, double normal_miss) {
    batten_mesh *mesh = batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {rows, columns}), &error);
    assert_ok(mesh);
    mesh_arrays m = arrays_of(mesh);
    batten_mesh_destroy(mesh);
    size_t surfaces = batten_model_count(model, BATTEN_SURFACES);
    assert_near(m.vertex_count, surfaces * rows * columns, 0);
    assert_near(m.triangle_count, 2 * surfaces * (rows - 1) * (columns - 1), 0);
    double allowed = 2e-6 * diagonal_of(model);
    for (size_t i = 0; i < m.vertex_count; i += 1 + m.vertex_count / 20000) {
        size_t row = i / columns % rows;
        double u = (double)row / (double)(rows - 1), v = (double)(i % columns) / (double)(columns - 1);
        const double *exact = point_on_surface(model, i / columns / rows, u, v);
        for (int k = 0; k < 3; k++) {
            assert_near(m.vertices[i].position[k], exact[k], allowed + fabs(exact[k]) * FLT_EPSILON / 2);
            assert_near(m.vertices[i].normal[k], exact[3 + k], normal_miss);
        }
        assert_near(hypot(m.sources[i].u - u, m.sources[i].v - v), 0, 1e-6);
    }
    assert_at_most(examine(&m, 0).bad_vertices, 0);
    arrays_free(&m);
}

TEST(every_case) {
    const path_list *files = files_in(source_path("tests/cases/surfaces"), ".json");
    for (size_t i = 0; i < files->count; i++) {
        batten_model *model = read_model(files->at[i]);
        assert_grid(model, 68, 294, 2e-3);
        assert_grid(model, 2, 2, 2e-3);
        batten_model_destroy(model);
    }
}

TEST(random_surfaces) {
    EACH_SEED(seed, 24) {
        random_net net;
        make_random_net(&net, seed, seed % 6 ? 4 : 25);
        for (size_t k = 0; seed % 4 == 1 && k < 3 * net.surface.count[0] * net.surface.count[1]; k++)
            net.points[k] += 1e5 * net.size;
        batten_model *model = empty_model();
        assert_ok(batten_model_add_surface(model, &net.surface, &error));
        assert_grid(model, 38, 24, 5e-3);
        batten_model_destroy(model);
    }
}

TEST(many_unlike_surfaces_in_one_job) {
    batten_model *model = empty_model();
    for (uint64_t seed = 100; seed < 160; seed++) {
        random_net net;
        make_random_net(&net, seed, 2);
        for (size_t k = 0; k < 3 * net.surface.count[0] * net.surface.count[1]; k++)
            net.points[k] /= net.size;
        assert_ok(batten_model_add_surface(model, &net.surface, &error));
    }
    assert_grid(model, 8, 8, 5e-3);
    batten_model_destroy(model);
}

/* Narrow tiles share a vector, and wide ones are written while the next are made. */
TEST(rows_of_every_width_beside_a_pole) {
    batten_model *model = read_model(source_path("tests/cases/surfaces/sphere.json"));
    for (size_t columns = 2; columns < 300; columns += 1 + columns / 20) {
        trying("%zu columns", columns);
        assert_grid(model, 3 + columns % 31, columns, 2e-3);
    }
    batten_model_destroy(model);
}

TEST(grids_past_one_stage) {
    batten_model *model = read_model(source_path("tests/cases/surfaces/fluted-dome.json"));
    assert_grid(model, 1100, 1000, 0.05);
    assert_grid(model, 2, 600000, 2e-3);
    batten_model_destroy(model);
}

TEST(triangles_face_as_the_normals_do) {
    batten_model *model =
        json_model("'surfaces': [{'type': 'nurbs', 'degree': [1, 1], 'points': [[[0,0], [0,1]], [[1,0], [1,1]]], "
                   "'copies': {'count': 3, 'axis': [1, 0, 0]}},"
                   "{'type': 'nurbs', 'flip': true, 'degree': [1, 1], 'points': [[[0,0], [0,1]], [[1,0], [1,1]]]}]");
    batten_mesh *mesh = batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {3, 3}), &error);
    assert_ok(mesh);
    mesh_arrays m = arrays_of(mesh);
    assert_near(m.vertex_count, 36, 0);
    assert_near(examine(&m, 0).folded_triangles, 0, 0);
    assert_near(m.vertices[0].normal[2], 1, 1e-6);
    assert_near(m.vertices[9].normal[1], -sqrt(3) / 2, 1e-6);
    assert_near(m.vertices[27].normal[2], -1, 1e-6);
    assert_refused(batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {1, 3}), &error), "from 2");
    assert_refused(batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.grid = {900000, 900000}), &error),
                   "the limit is");
    arrays_free(&m);
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
}

RUN_TESTS(T(every_case), T(random_surfaces), T(many_unlike_surfaces_in_one_job), T(rows_of_every_width_beside_a_pole),
          T(grids_past_one_stage), T(triangles_face_as_the_normals_do))
