/* Meshes lie within the tolerance, both ways, with few triangles. */
#include "tests/support.h"

static const meshed *assert_within(const batten_model *model, double tolerance, double angle) {
    const meshed *m = mesh_of(model, tolerance, angle);
    assert_at_most(surface_to_mesh(&m->arrays, model, 4000) / tolerance, 1);
    assert_at_most(mesh_to_surface(&m->arrays, model, 500) / tolerance, 1);
    return m;
}

TEST(random_surfaces) {
    EACH_SEED(seed, 40) {
        random_net net;
        make_random_net(&net, seed, seed % 10 ? 5 : 12);
        batten_model *model = empty_model();
        assert_ok(batten_model_add_surface(model, &net.surface, &error));
        const meshed *m = assert_within(model,
                                        net.size * (seed % 3 == 0   ? 2e-2
                                                    : seed % 3 == 1 ? 2e-3
                                                                    : 3e-4),
                                        seed % 4 ? 0 : 25);
        assert_at_most(m->facts.folded_area, 1e-4 * m->facts.area);
        assert_at_most(m->facts.shared_edges, 0);
        batten_model_destroy(model);
    }
}

TEST(every_case) {
    static const char *const names[] = {"bezier-patch",
                                        "bowl-cubic",
                                        "bowl-overhauser",
                                        "bowl-quartic",
                                        "fluted-dome",
                                        "grid-cubic-by-bezier",
                                        "mixed-guides",
                                        "onion-dome",
                                        "parabolic-surface",
                                        "periodic-tube",
                                        "rational-repeated-knots",
                                        "sphere",
                                        "torus",
                                        "unclamped-degree-7-by-6"};
    for (size_t i = 0; i < COUNT(names); i++) {
        char path[128];
        snprintf(path, sizeof path, "tests/cases/surfaces/%s.json", names[i]);
        batten_model *model = read_model(source_path(path));
        assert_within(model, 1e-2 * diagonal_of(model), 0);
        const meshed *m = assert_within(model, 3e-4 * diagonal_of(model), 0);
        bool folds_itself = !strcmp(names[i], "mixed-guides"); /* near u = 0.04, v = 0 */
        assert_at_most(m->facts.folded_area, folds_itself ? 1e-6 * m->facts.area : 0);
        batten_model_destroy(model);
    }
}

/* Its sides are straight, so all of its error lies inside. */
TEST(twisted_quadrilateral) {
    batten_model *model = json_model(
        "'surfaces': [{'type': 'nurbs', 'degree': [1, 1], 'points': [[[0,0,0], [0,1,1]], [[1,0,1], [1,1,0]]]}]");
    const meshed *m = assert_within(model, 1e-3, 0);
    for (size_t k = 0; k < 3 * m->arrays.triangle_count; k += 3) {
        double c[3] = {0};
        for (size_t i = 0; i < 9; i++)
            c[i % 3] += m->arrays.vertices[m->arrays.indices[k + i / 3]].position[i % 3] / 3;
        assert_at_most(fabs(c[2] - (c[0] + c[1] - 2 * c[0] * c[1])) / sqrt(3), 1e-3);
    }
    batten_model_destroy(model);
}

TEST(flat_rectangle_is_two_triangles) {
    batten_model *model =
        json_model("'surfaces': [{'type': 'nurbs', 'degree': [2, 3], 'points': [[[0,0], [0,0.1], [0,0.2], [0,1.8], "
                   "[0,2]], [[0.1,0], [0.9,0.4], [2,0.5], [1,1.2], [2.5,2]],"
                   "[[3,0], [3,1], [3,1.5], [3,1.6], [3,2]]], 'weights': [[1,2,1,3,1], [2,1,1,1,5], [1,1,0.5,1,1]]}]");
    const meshed *m = mesh_of(model, 1e-5, 0);
    assert_near(m->info.triangles, 2, 0);
    assert_near(m->facts.area, 6, 1e-6);
    batten_model_destroy(model);
}

TEST(cylinder_is_not_divided_along_its_length) {
    batten_model *model = json_model("'surfaces': [{'type': 'loft', 'generatrix': {'spacing': 'uniform'}, 'guides': ["
                                     "{'type': 'ellipse', 'center': [0,0,0], 'a': [1,0,0], 'b': [0,1,0]}, {'type': "
                                     "'ellipse', 'center': [0,0,30], 'a': [1,0,30], 'b': [0,1,30]},"
                                     "{'type': 'ellipse', 'center': [0,0,50], 'a': [1,0,50], 'b': [0,1,50]}]}]");
    const meshed *m = assert_within(model, 1e-3, 0);
    for (size_t i = 0; i < m->arrays.vertex_count; i++)
        assert_near(fabsf(m->arrays.vertices[i].position[2] - 25), 25, 1e-5);
    assert_at_most(m->info.triangles, 1.15 * 2 * M_PI / acos(1 - 1e-3));
    batten_model_destroy(model);
}

/* An equilateral mesh of a sphere needs 16 pi r / (sqrt(3) 6 tolerance) triangles. */
TEST(count_follows_shape) {
    batten_model *stated = json_model("'surfaces': [{'type': 'revolution', 'profile': {'type': 'ellipse', 'center': "
                                      "[0,0,0], 'a': [0,0,1], 'b': [1,0,0], 'angles': [0, 180]}}]");
    batten_model *rational = read_model(source_path("tests/cases/surfaces/sphere.json"));
    double fewest = 16 * M_PI / (sqrt(3) * 6e-4), radius = diagonal_of(rational) / sqrt(12);
    assert_at_most(solid_of(stated, 1e-4)->info.triangles, 2 * fewest);
    assert_at_most(solid_of(rational, 1e-4 * radius)->info.triangles, 2 * fewest);
}

/* BRepMesh makes 272,500 triangles of this surface. */
TEST(fewer_triangles_than_brepmesh) {
    static double points[35][35][3];
    for (int i = 0; i < 35; i++)
        for (int j = 0; j < 35; j++)
            memcpy(points[i][j], (double[]){i, j, sin(0.7 * i) * cos(0.5 * j)}, 24);
    batten_model *model = empty_model();
    assert_ok(batten_model_add_surface(
        model, BATTEN_SURFACE(.points = points[0][0], .count = {35, 35}, .degree = {3, 3}), &error));
    assert_at_most(assert_within(model, 1e-3, 0)->info.triangles, 0.67 * 272500);
    batten_model_destroy(model);
}

TEST(angle_refines) {
    batten_model *model = read_model(source_path("tests/cases/surfaces/torus.json"));
    for (int angle = 40; angle >= 5; angle /= 2)
        assert_at_most(mesh_of(model, 0.5, angle)->facts.widest_angle, angle + 0.01);
    const meshed *m = mesh_of(model, 0, 0);
    assert_near(m->info.tolerance, diagonal_of(model) / 1000, 1e-9);
    assert_at_most(m->facts.widest_angle, 30.01);
    batten_model_destroy(model);
}

TEST(too_fine_a_tolerance_is_refused_with_one_that_works) {
    batten_model *model =
        json_model("'surfaces': [{'type': 'revolution', 'center': [100000, 0, 0], 'profile': {'type': 'ellipse', "
                   "'center': [100000,0,0], 'a': [100000,0,1], 'b': [100001,0,0], 'angles': [0, 180]}}]");
    assert_refused(batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.tolerance = 1e-4), &error),
                   "the smallest is ");
    double smallest = strtod(strrchr(error.message, ' '), NULL);
    assert_at_most(smallest, 0.03);
    assert_within(model, smallest, 0);
    batten_model_destroy(model);
}

TEST(same_bytes_on_any_threads) {
    batten_model *model = read_model(source_path("examples/twisted-petal-dome.json"));
    char *files[2];
    size_t sizes[2];
    for (int k = 0; k < 2; k++) {
        batten_engine *own =
            batten_engine_create(BATTEN_ENGINE_OPTIONS(.backend = BATTEN_CPU, .threads = k ? 5 : 1), &error);
        batten_mesh *mesh = batten_tessellate(own, model, BATTEN_MESH_OPTIONS(.tolerance = 1e-3), &error);
        assert_ok(mesh && batten_mesh_write(mesh, scratch_path("a.ply"), NULL, &error));
        files[k] = read_file(scratch_path("a.ply"), &sizes[k]);
        if (k) { /* and the same triangles on either back end */
            mesh_arrays on_cpu = arrays_of(mesh);
            const meshed *m = mesh_of(model, 1e-3, 0);
            assert_int_equal(m->arrays.triangle_count, on_cpu.triangle_count);
            assert_memory_equal(m->arrays.indices, on_cpu.indices, 12 * on_cpu.triangle_count);
            arrays_free(&on_cpu);
        }
        batten_mesh_destroy(mesh);
        batten_engine_destroy(own);
    }
    assert_int_equal(sizes[0], sizes[1]);
    assert_memory_equal(files[0], files[1], sizes[0]);
    free(files[0]);
    free(files[1]);
    batten_model_destroy(model);
}

RUN_TESTS(T(random_surfaces), T(every_case), T(twisted_quadrilateral), T(flat_rectangle_is_two_triangles),
          T(cylinder_is_not_divided_along_its_length), T(count_follows_shape), T(fewer_triangles_than_brepmesh),
          T(angle_refines), T(too_fine_a_tolerance_is_refused_with_one_that_works), T(same_bytes_on_any_threads))
