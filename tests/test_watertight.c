/* Shared edges, seams, poles, creases, caps and orientation. */
#include "tests/support.h"

/* A unit square from a corner along two axes, unevenly parametrised, and bulged so that it is not just two triangles.
 */
static void add_square(batten_model *model, const double corner[3], const double a[3], const double b[3],
                       uint64_t *seed, double bulge) {
    size_t count[2] = {(size_t)between(seed, 4, 7), (size_t)between(seed, 4, 7)};
    double points[3 * 36],
        *p = points, power = between(seed, 0.7, 1.5),
        normal[3] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    for (size_t i = 0; i < count[0]; i++)
        for (size_t j = 0; j < count[1]; j++)
            for (int k = 0; k < 3; k++)
                *p++ = corner[k] + a[k] * pow((double)i / (double)(count[0] - 1), power) +
                       b[k] * (double)j / (double)(count[1] - 1) +
                       (i % (count[0] - 1) && j % (count[1] - 1) ? bulge * normal[k] : 0);
    assert_ok(batten_model_add_surface(model,
                                       BATTEN_SURFACE(.points = points, .count = {count[0], count[1]},
                                                      .degree = {(int)between(seed, 1, 4), (int)between(seed, 1, 4)},
                                                      .flip = next_random(seed) < 0.5),
                                       &error));
}

/* The faces run any way, differ in degree and knots, and the top is in two halves, which meet their neighbours in a T.
 */
TEST(unlike_faces_make_a_closed_box) {
    EACH_SEED(first, 10) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        batten_model *model = empty_model();
        double bulge = first % 2 ? 0.05 : 0;
        for (int face = 0; face < 7; face++) {
            int axis = face < 6 ? face / 2 : 2, turn = next_random(&seed) < 0.5;
            double corner[3] = {0}, sides[2][3] = {{0}};
            corner[axis] = face % 2 || face == 6;
            corner[0] += face == 6 ? 0.4 : 0;
            sides[turn][(axis + 1) % 3] = face < 5 ? 1 : face == 5 ? 0.4 : 0.6;
            sides[!turn][(axis + 2) % 3] = 1;
            add_square(model, corner, sides[0], sides[1], &seed, bulge);
        }
        const meshed *m = solid_of(model, 1e-3);
        assert_near(m->facts.volume, 1, bulge > 0 ? 0.3 : 1e-6);
        assert_at_most(m->facts.shared_edges, 0);
    }
}

TEST(sphere_and_torus) {
    const meshed *m =
        solid_of(json_model("'surfaces': [{'type': 'revolution', 'flip': true, 'profile': {'type': 'ellipse', "
                            "'center': [0,0,0], 'a': [0,0,2], 'b': [2,0,0], 'angles': [0, 180]}}]"),
                 1e-3);
    assert_near(m->facts.volume, 32 * M_PI / 3, 16 * M_PI * 1e-3);
    assert_near(m->info.vertices, m->info.triangles / 2.0 + 2,
                0); /* Euler: no vertex is doubled on the seam or the poles */
    for (size_t i = 0; i < 3 * m->arrays.vertex_count; i++)
        assert_near(m->arrays.vertices[i / 3].normal[i % 3], m->arrays.vertices[i / 3].position[i % 3] / 2, 1e-4);
    m = solid_of(json_model("'surfaces': [{'type': 'revolution', 'profile': {'type': 'ellipse', 'center': [3,0,0], "
                            "'a': [4,0,0], 'b': [3,0,1]}}]"),
                 1e-3);
    assert_near(m->facts.volume, 6 * M_PI * M_PI, 12 * M_PI * M_PI * 1e-3);
    assert_near(m->info.vertices, m->info.triangles / 2.0, 0);
}

TEST(corners_are_kept_with_a_normal_for_each_side) {
    batten_model *model = json_model(
        "'surfaces': [{'type': 'nurbs', 'degree': [1, 1], 'knots': ['clamped', [1,1,2,3,4,5,5]], 'caps': true,"
        "'points': [[[1,0,0], [0,1,0], [-1,0,0], [0,-1,0], [1,0,0]], [[1,0,1], [0,1,1], [-1,0,1], [0,-1,1], "
        "[1,0,1]]]}]");
    const meshed *m = solid_of(model, 0.5);
    assert_near(m->info.triangles, 12, 0);
    assert_near(m->info.vertices, 24, 0);
    assert_near(m->facts.volume, 2, 1e-6);
    assert_at_most(m->facts.widest_angle, 1e-3);
}

TEST(open_edges_stay_open) {
    batten_model *model = read_model(source_path("examples/bowl.json"));
    const meshed *m = mesh_of(model, 0.01, 0);
    size_t on_rims = 0;
    for (size_t i = 0; i < m->arrays.vertex_count; i++)
        on_rims += m->arrays.sources[i].u == 0 || m->arrays.sources[i].u == 1;
    assert_near(m->info.boundary_edges, on_rims, 0);
    assert_near(m->info.volume, 0, 0);
    batten_model_destroy(model);
}

TEST(a_tube_far_thinner_than_the_tolerance_stays_a_tube) {
    const char *tube = "'surfaces': [{'type': 'loft', 'caps': true, 'guides': [{'type': 'ellipse', 'center': [0,0,0], "
                       "'a': [0.01,0,0], 'b': [0,0.01,0]},"
                       "{'type': 'ellipse', 'center': [0,0,100], 'a': [0.01,0,100], 'b': [0,0.01,100]}]}]";
    assert_at_most(1.29e-2, solid_of(json_model(tube), 1)->facts.volume); /* a triangle in the circle, at least */
    assert_near(solid_of(json_model(tube), 0)->facts.volume, M_PI / 100, 0.05 * M_PI / 100);
}

TEST(thin_tube_along_a_tapering_helix) {
    enum { RINGS = 121 };
    static double points[RINGS][3][3];
    batten_curve rings[RINGS];
    const batten_curve *list[RINGS];
    for (int i = 0; i < RINGS; i++) {
        double angle = 10 * M_PI * i / (RINGS - 1), radius = 20 - 15.0 * i / (RINGS - 1);
        for (int k = 0; k < 3; k++)
            memcpy(points[i][k],
                   (double[]){(radius + 0.2 * (k == 1)) * cos(angle), (radius + 0.2 * (k == 1)) * sin(angle),
                              angle + 0.2 * (k == 2)},
                   24);
        rings[i] = *BATTEN_CURVE(.type = BATTEN_CURVE_ELLIPSE, .points = points[i][0], .count = 3);
        list[i] = &rings[i];
    }
    for (int digits = 0; digits < 3; digits++) {
        batten_model *model = empty_model();
        assert_ok(batten_model_add_surface(
            model, BATTEN_SURFACE(.type = BATTEN_SURFACE_LOFT, .guides = list, .guide_count = RINGS, .caps = true),
            &error));
        const meshed *m = solid_of(model, 0.3 * pow(10, -digits));
        assert_near(m->facts.volume, M_PI * 0.04 * 12.5 * 10 * M_PI, m->facts.area * m->info.tolerance); /* Pappus */
    }
}

TEST(cone_has_one_tip) {
    const meshed *m =
        solid_of(json_model("'surfaces': [{'type': 'loft', 'caps': true, 'guides': [{'type': 'point', 'at': [0,0,3]}, "
                            "{'type': 'ellipse', 'center': [0,0,0], 'a': [1,0,0], 'b': [0,1,0]}]}]"),
                 1e-3);
    size_t tips = 0;
    for (size_t i = 0; i < m->arrays.vertex_count; i++)
        tips += m->arrays.vertices[i].position[2] > 2.9999F;
    assert_near(tips, 1, 0);
    assert_near(m->facts.volume, M_PI, m->facts.area * 1e-3);
}

TEST(repeated_rows_and_points) {
    const meshed *m = solid_of(
        json_model("'surfaces': [{'type': 'nurbs', 'degree': [2, 2], 'closed': [false, true], 'caps': true, 'points': ["
                   "[[0,0,0], [0,0,0], [2,0,0], [2,0,0], [0,2,0], [0,2,0]], [[0,0,0], [0,0,0], [2,0,0], [2,0,0], "
                   "[0,2,0], [0,2,0]],"
                   "[[0,0,1], [0,0,1], [2,0,1], [2,0,1], [0,2,1], [0,2,1]]]}]"),
        1e-3);
    assert_near(m->facts.volume, 2, 1e-5);
}

TEST(examples_are_solids) {
    static const char *const names[] = {"examples/onion-dome.json", "examples/fluted-dome.json",
                                        "examples/petal-dome.json", "examples/twisted-petal-dome.json",
                                        "examples/thick-dome.json"};
    for (size_t i = 0; i < COUNT(names); i++)
        solid_of(read_model(source_path(names[i])), 0);
}

/* Its normal swings round within a strip that floats cannot divide. */
TEST(an_angle_makes_no_needles_where_a_surface_comes_to_rest) {
    batten_model *model = read_model(source_path("tests/cases/surfaces/mixed-guides.json"));
    assert_at_most(mesh_of(model, 1e-3 * diagonal_of(model), 30)->facts.folded_triangles, 0);
    batten_model_destroy(model);
}

TEST(solid_of_three_parameters) {
    batten_model *model = json_model("'solids': [{'generatrix': {'method': 'linear'}, 'guides': ["
                                     "{'type': 'revolution', 'profile': {'type': 'ellipse', 'center': [0,0,0], 'a': "
                                     "[0,0,2], 'b': [2,0,0], 'angles': [0, 90]}},"
                                     "{'type': 'revolution', 'profile': {'type': 'ellipse', 'center': [0,0,0], 'a': "
                                     "[0,0,3], 'b': [3,0,0], 'angles': [0, 90]}}]}]");
    double point[3];
    assert_ok(batten_model_evaluate(model, BATTEN_SOLIDS, 0, (double[]){0.5, 0.25, 0.4}, 1, point, &error));
    assert_near(distance(point, (double[]){0, 2.4 * M_SQRT1_2, 2.4 * M_SQRT1_2}), 0, 1e-12);
    const meshed *m = solid_of(model, 1e-3);
    assert_near(m->facts.volume, 2 * M_PI / 3 * (27 - 8), m->facts.area * 1e-3);
    assert_at_most(m->facts.shared_edges, 0);
}

TEST(parts_are_placed_and_mirrored) {
    const meshed *m =
        solid_of(json_model("'parts': [{'placements': [[1,0,0,5, 0,1,0,0, 0,0,1,0], [-1,0,0,-5, 0,1,0,0, 0,0,1,0]]}], "
                            "'surfaces': [{'type': 'loft', 'part': 0, 'caps': true, 'guides': ["
                            "{'type': 'point', 'at': [0,0,3]}, {'type': 'nurbs', 'degree': 1, 'closed': true, "
                            "'points': [[0,0], [2,0], [0,2]]}]}]"),
                 0.01);
    assert_near(m->facts.volume, 4, 1e-5);
    assert_near(points_to_mesh(&m->arrays, (double[]){7, 0, 0, -7, 0, 0, -5, 0, 3}, 3), 0, 1e-6);
}

/* More vertices than one stage holds, so that blocks are carried from one to the next. */
TEST(large_mesh_closes) {
    const meshed *m = solid_of(json_model("'surfaces': [{'type': 'revolution', 'profile': {'type': 'ellipse', "
                                          "'center': [3,0,0], 'a': [4,0,0], 'b': [3,0,1]}}]"),
                               2.4e-5);
    assert_at_most(1 << 19, m->info.vertices);
    assert_near(m->info.volume, 6 * M_PI * M_PI, m->facts.area * 2.4e-5);
}

RUN_TESTS(T(unlike_faces_make_a_closed_box), T(sphere_and_torus), T(corners_are_kept_with_a_normal_for_each_side),
          T(open_edges_stay_open), T(a_tube_far_thinner_than_the_tolerance_stays_a_tube),
          T(thin_tube_along_a_tapering_helix), T(cone_has_one_tip), T(repeated_rows_and_points), T(examples_are_solids),
          T(solid_of_three_parameters), T(parts_are_placed_and_mirrored), T(large_mesh_closes),
          T(an_angle_makes_no_needles_where_a_surface_comes_to_rest))
