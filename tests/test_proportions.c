/* Meshes with a longest edge: none is longer, few triangles are thin, and the other promises still hold. */
#include "tests/support.h"
#include "tests/wild.h"

static const meshed *graded_mesh(const batten_model *model, double tolerance, double max_edge) {
    const meshed *m = any_mesh_with(model, BATTEN_MESH_OPTIONS(.tolerance = tolerance, .max_edge = max_edge));
    assert_at_most(m->facts.longest_edge, max_edge);
    assert_at_most(m->facts.bad_edges + m->info.failed_faces, 0);
    return m;
}

static double thin_share(const meshed *m) {
    return (double)m->facts.thin_triangles / (double)m->arrays.triangle_count;
}

/* The finest size is large enough for planes and cones to get grids. */
TEST(solids) {
    static const char *const files[] = {"tests/cases/step/faceted.step", "tests/cases/step/cylinder.step",
                                        "tests/cases/step/cone.step",    "tests/cases/step/torus.step",
                                        "tests/cases/step/sphere.step",  "tests/cases/step/assembly.step",
                                        "examples/onion-dome.json",      "examples/wing.csv"};
    for (size_t i = 0; i < COUNT(files); i++)
        for (int parts = 10; parts < 200; parts *= 4) {
            trying("%s in %d parts", files[i], parts);
            batten_model *model = read_model(source_path(files[i]));
            double max_edge = diagonal_of(model) / parts;
            const meshed *m = graded_mesh(model, 0, max_edge);
            assert_at_most(m->facts.open_edges + m->info.unproven_faces, 0);
            assert_at_most(thin_share(m), parts > 10 ? 0.05 : 0.15);

            /* Equilateral triangles would be 2.3 to a square of the longest edge. */
            if (parts > 100 && i < 5)
                assert_at_most((double)m->arrays.triangle_count, 7 * m->facts.area / (max_edge * max_edge));
            batten_model_destroy(model);
        }
}

TEST(random_surfaces) {
    EACH_SEED(seed, 12) {
        random_net net;
        make_random_net(&net, seed, 5);
        batten_model *model = empty_model();
        assert_ok(batten_model_add_surface(model, &net.surface, &error));
        double tolerance = net.size / 500;
        const meshed *m = graded_mesh(model, tolerance, diagonal_of(model) / 25);
        assert_at_most(surface_to_mesh(&m->arrays, model, 2000) / tolerance, 1);
        assert_at_most(mesh_to_surface(&m->arrays, model, 300) / tolerance, 1);
        batten_model_destroy(model);
    }
}

TEST(a_small_hole_refines_only_what_is_near_it) {
    batten_model *model = json_model(
        "'surfaces': [{'type': 'nurbs', 'degree': [1, 1], 'points': [[[0, 0], [0, 100]], [[100, 0], [100, 100]]],"
        "'loops': [[{'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]}}],"
        "[{'curve': {'type': 'ellipse', 'center': [0.3, 0.3], 'a': [0.303, 0.3], 'b': [0.3, 0.303]}}]]}]");
    const meshed *m = graded_mesh(model, 0, 10);
    assert_near(m->facts.area, 1e4 - 0.09 * M_PI, 0.02);
    assert_at_most(m->facts.thin_triangles, 0);
    assert_at_most(m->arrays.triangle_count, 1200);
    batten_model_destroy(model);
}

TEST(refusals) {
    batten_model *model = read_model(source_path("tests/cases/step/faceted.step"));
    assert_refused(batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.max_edge = -1), &error), "positive");
    assert_refused(batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.max_edge = 1e-7), &error), "the shortest is");
    assert_refused(batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.max_edge = 3e-4), &error),
                   "allow longer edges");
    batten_model_destroy(model);
}

TEST(wild_solids) {
    wild_list files = read_wild_list(source_path("../shared/wild"));
    if (!files.count)
        skip();
    for (const wild_file *file = files.at; file < files.at + files.count; file += 20) {
        if (!file->is_solid)
            continue;
        batten_model *model = read_model(file->path);
        const meshed *m = graded_mesh(model, 0, diagonal_of(model) / 60);
        assert_at_most(m->facts.open_edges, 0);
        assert_at_most(thin_share(m), 0.05);
        batten_model_destroy(model);
    }
    free(files.at);
}

RUN_TESTS(T(solids), T(random_surfaces), T(a_small_hole_refines_only_what_is_near_it), T(refusals), T(wild_solids))
