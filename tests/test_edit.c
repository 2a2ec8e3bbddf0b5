/* An edit stays local, says where it was, and leaves what building afresh would. */
#include "tests/support.h"

enum { N = 14 };

static void scatter(double *points, size_t count, uint64_t *seed) {
    for (size_t k = 0; k < 3 * count; k++)
        points[k] = (k % 3 ? 0 : (double)k) + between(seed, -1, 1);
}

static batten_model *curve_model(const batten_curve *c) {
    batten_model *model = empty_model();
    assert_ok(batten_model_add_curve(model, c, &error));
    return model;
}

static double apart(const batten_model *a, const batten_model *b, double u, double v) {
    double p[3];
    bool curves = batten_model_count(a, BATTEN_CURVES);
    memcpy(p, curves ? point_on_curve(a, 0, u) : point_on_surface(a, 0, u, v), sizeof p);
    return distance(p, curves ? point_on_curve(b, 0, u) : point_on_surface(b, 0, u, v));
}

static void assert_as_if_fresh(const batten_model *model) {
    batten_model *fresh = empty_model();
    assert_ok(batten_model_curve(model, 0) ? batten_model_add_curve(fresh, batten_model_curve(model, 0), &error)
                                           : batten_model_add_surface(fresh, batten_model_surface(model, 0), &error));
    for (int i = 0; i <= 300; i++)
        assert_at_most(apart(model, fresh, i / 300.0, fmod(i * 0.618, 1)), 1e-10);
    batten_model_destroy(fresh);
}

TEST(moving_a_curves_point) {
    EACH_SEED(first, 96) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double points[3 * N], tangents[3 * N], to[3];
        scatter(points, N, &seed);
        scatter(tangents, N, &seed);
        int kind = (int)(first % 3);
        bool closed = first / 3 % 2, even = first / 6 % 2 || !kind;
        const batten_curve *c =
            BATTEN_CURVE(.type = kind ? BATTEN_CURVE_THROUGH : BATTEN_CURVE_NURBS, .points = points, .count = N,
                         .degree = 3, .closed = closed,
                         .interpolation =
                             BATTEN_INTERPOLATION(.method = kind == 1 ? BATTEN_OVERHAUSER : BATTEN_HERMITE,
                                                  .closed = closed, .spacing = even ? BATTEN_UNIFORM : BATTEN_CHORD,
                                                  .tangents = kind == 2 ? tangents : NULL,
                                                  .tangent_count = kind == 2 ? N : 0));
        batten_model *model = curve_model(c), *before = curve_model(c);
        size_t point = (size_t)between(&seed, 0, N), spans = closed ? N : kind ? N - 1 : N - 3;
        for (size_t k = 0; k < 3; k++)
            to[k] = points[3 * point + k] + between(&seed, 0.2, 0.7);
        batten_change change = {.size = sizeof change};
        assert_ok(batten_model_move_point(model, BATTEN_CURVES, 0, point, to, &change, &error));
        assert_at_most(change.span_count[0], kind == 2 ? 2 : 4);
        assert_memory_equal(batten_model_curve(model, 0)->points + 3 * point, to, sizeof to);
        assert_as_if_fresh(model);
        for (size_t span = 0; even && span < spans; span++) {
            bool reported = (span + spans - change.first_span[0]) % spans < change.span_count[0];
            assert_int_equal(apart(model, before, ((double)span + 0.4) / (double)spans, 0) > 1e-12, reported);
        }
        batten_model_destroy(model);
        batten_model_destroy(before);
    }
}

TEST(moving_a_surfaces_point) {
    EACH_SEED(first, 24) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double points[3 * N * N];
        scatter(points, (size_t)N * N, &seed);
        const batten_interpolation *how =
            BATTEN_INTERPOLATION(.method = first % 4 == 3 ? BATTEN_CUBIC : BATTEN_OVERHAUSER,
                                 .spacing = BATTEN_UNIFORM);
        batten_model *model = empty_model();
        assert_ok(batten_model_add_surface(
            model,
            BATTEN_SURFACE(.type = first % 2 ? BATTEN_SURFACE_GRID : BATTEN_SURFACE_NURBS, .points = points,
                           .count = {N, N}, .degree = {3, 2}, .closed = {first % 4 == 2}, .u = how, .v = how),
            &error));
        batten_change change = {.size = sizeof change};
        assert_ok(batten_model_move_point(model, BATTEN_SURFACES, 0, (size_t)between(&seed, 0, N * N),
                                          (double[]){1, 2, 30}, &change, &error));
        assert_int_equal(change.span_count[0] > 4 || change.span_count[1] > 4, first % 4 == 3);
        assert_as_if_fresh(model);
        batten_model_destroy(model);
    }
}

TEST(appending_points) {
    for (batten_spacing spacing = BATTEN_UNIFORM; spacing <= BATTEN_CENTRIPETAL; spacing++) {
        uint64_t seed = spacing;
        double points[3 * 40];
        scatter(points, 40, &seed);
        batten_model *model = curve_model(
            BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = points, .count = 2,
                         .interpolation = BATTEN_INTERPOLATION(.method = BATTEN_OVERHAUSER, .spacing = spacing)));
        for (size_t i = 2; i < 40; i++) {
            batten_change change = {.size = sizeof change};
            assert_ok(batten_model_append_point(model, 0, points + 3 * i, &change, &error));
            assert_int_equal(change.first_span[0], i - 2);
            assert_int_equal(change.span_count[0], 2);
            assert_at_most(distance(point_on_curve(model, 0, 1), points + 3 * i), 1e-12);
            assert_as_if_fresh(model);
        }
        batten_model_destroy(model);
    }
}

TEST(a_refused_edit_changes_nothing) {
    batten_model *model = json_model("'curves': [{'type': 'through', 'method': 'overhauser', 'spacing': 'projected', "
                                     "'points': [[0,0], [1,1], [2,0]]}]");
    assert_refused(batten_model_move_point(model, BATTEN_CURVES, 0, 1, (double[]){5, 1, 0}, NULL, &error),
                   "inside out");
    assert_refused(batten_model_move_point(model, BATTEN_CURVES, 0, 1, (double[]){NAN, 1, 0}, NULL, &error), "finite");
    assert_refused(batten_model_move_point(model, BATTEN_CURVES, 0, 3, (double[]){5, 1, 0}, NULL, &error),
                   "no point 3");
    assert_near(point_on_curve(model, 0, 0.5)[1], 1, 1e-14);
    batten_model_destroy(model);
}

TEST(a_mesh_follows_its_model_once_it_is_updated) {
    batten_model *model =
        json_model("'surfaces': [{'type': 'nurbs', 'degree': [1, 1], 'points': [[[0,0], [0,1]], [[1,0], [1,1]]]}]");
    batten_mesh *mesh = batten_tessellate(engine, model, NULL, &error);
    assert_ok(mesh && batten_model_move_point(model, BATTEN_SURFACES, 0, 3, (double[]){1, 3, 0}, NULL, &error));
    assert_refused(batten_mesh_stream(mesh, false, NULL, NULL, &error), "update the mesh");
    assert_ok(batten_mesh_update(mesh, &error));
    mesh_arrays m = arrays_of(mesh);
    assert_near(examine(&m, 0).area, 2, 1e-6);
    arrays_free(&m);
    batten_mesh_destroy(mesh);
    batten_model_destroy(model);
}

static void assert_updates_as_fresh(batten_mesh *mesh, const batten_model *model, const batten_mesh_options *options) {
    batten_mesh *fresh = batten_tessellate(engine, model, options, &error);
    assert_ok(fresh && batten_mesh_update(mesh, &error));
    mesh_arrays ours = arrays_of(mesh), wanted = arrays_of(fresh);
    assert_int_equal(ours.vertex_count, wanted.vertex_count);
    assert_int_equal(ours.triangle_count, wanted.triangle_count);
    assert_memory_equal(ours.indices, wanted.indices, sizeof(uint32_t[3]) * ours.triangle_count);
    for (size_t k = 0; k < 3 * ours.vertex_count; k++) {
        assert_near(ours.vertices[k / 3].position[k % 3], wanted.vertices[k / 3].position[k % 3], 1e-4);
        assert_near(ours.vertices[k / 3].normal[k % 3], wanted.vertices[k / 3].normal[k % 3], 1e-3);
    }

    arrays_free(&ours);
    arrays_free(&wanted);
    batten_mesh_destroy(fresh);
}

/* Three parts of one surface each: a point moves a few patches of the first two, and all of the last. */
static batten_model *three_sheets(void) {
    double points[N][N][3];
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            memcpy(points[i][j], (double[]){i, j, 0.3 * sin(i + 0.5 * j)}, sizeof points[i][j]);

    batten_model *model = empty_model();
    for (size_t i = 0; i < 3; i++) {
        const double placement[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 5.0 * (double)i};
        const batten_interpolation *how =
            BATTEN_INTERPOLATION(.method = i == 2 ? BATTEN_CUBIC : BATTEN_OVERHAUSER, .spacing = BATTEN_UNIFORM);
        assert_ok(batten_model_add_part(model, BATTEN_PART(.placements = placement, .placement_count = 1), &error));
        assert_ok(batten_model_add_surface(model,
                                           BATTEN_SURFACE(.type = i ? BATTEN_SURFACE_GRID : BATTEN_SURFACE_NURBS,
                                                          .points = points[0][0], .count = {N, N}, .degree = {3, 2},
                                                          .u = how, .v = how, .part = i + 1),
                                           &error));
    }
    return model;
}

static void lift_any_point(batten_model *model, size_t surface, uint64_t *seed) {
    size_t point = (size_t)between(seed, 0, N * N), row = point / N;
    double to[3] = {(double)row, (double)(point % N), between(seed, -0.5, 0.5)};
    assert_ok(batten_model_move_point(model, BATTEN_SURFACES, surface, point, to, NULL, &error));
}

TEST(an_updated_mesh_is_the_fresh_one) {
    const batten_mesh_options *ways[] = {BATTEN_MESH_OPTIONS(.grid = {37, 50}), BATTEN_MESH_OPTIONS(.tolerance = 0.05)};
    for (size_t way = 0; way < COUNT(ways); way++) {
        batten_model *model = three_sheets();
        batten_mesh *mesh = batten_tessellate(engine, model, ways[way], &error);
        assert_ok(mesh);
        EACH_SEED(first, 12) {
            uint64_t seed = first;
            trying("way %zu, seed %d", way, (int)first);
            for (size_t edit = 0; edit <= first % 4; edit++)
                lift_any_point(model, (size_t)between(&seed, 0, 3), &seed);
            assert_updates_as_fresh(mesh, model, ways[way]);
        }

        /* More edits than the model remembers. */
        uint64_t seed = way;
        lift_any_point(model, 1, &seed);
        for (int edit = 0; edit < 5000; edit++)
            lift_any_point(model, 0, &seed);
        assert_updates_as_fresh(mesh, model, ways[way]);
        batten_mesh_destroy(mesh);
        batten_model_destroy(model);
    }
}

RUN_TESTS(T(moving_a_curves_point), T(moving_a_surfaces_point), T(appending_points), T(a_refused_edit_changes_nothing),
          T(a_mesh_follows_its_model_once_it_is_updated), T(an_updated_mesh_is_the_fresh_one))
