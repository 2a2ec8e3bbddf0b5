/* Trim loops that touch, cross a seam, pass a pole, miss closing or are very thin. Areas come from closed forms. */
#include "tests/support.h"

#define PLANE "'type': 'nurbs', 'degree': [1, 1], 'points': [[[0,0], [0,1]], [[1,0], [1,1]]]"
#define CYLINDER "'type': 'revolution', 'profile': {'type': 'nurbs', 'degree': 1, 'points': [[1,0,0], [1,0,1]]}"
#define SPHERE                                                                                                         \
    "'type': 'revolution', 'profile': {'type': 'ellipse', 'center': [0,0,0], 'a': [0,0,1], 'b': [1,0,0], 'angles': "   \
    "[0, 180]}"
#define LINES(points) "{'curve': {'type': 'nurbs', 'degree': 1, 'points': [" points "]}}"
#define WHOLE "[" LINES("[0,0], [1,0], [1,1], [0,1], [0,0]") "]"
#define CIRCLE(x, y, right, top)                                                                                       \
    "[{'curve': {'type': 'ellipse', 'center': [" #x "," #y "], 'a': [" #right "," #y "], 'b': [" #x "," #top "]}}]"

static batten_model *trimmed(const char *surface, const char *loops) {
    char text[4000];
    snprintf(text, sizeof text, "'surfaces': [{%s, 'loops': [%s]}]", surface, loops);
    return json_model(text);
}

static void assert_area(const char *surface, const char *loops, double area) {
    batten_model *model = trimmed(surface, loops);
    for (int digits = 1; digits <= 5; digits++) {
        const meshed *m = mesh_of(model, pow(10, -digits), 0);
        assert_near(m->facts.area, area, 15 * m->info.tolerance);
        assert_at_most(m->facts.folded_triangles, 0);
        assert_at_most(mesh_to_surface(&m->arrays, model, 200), m->info.tolerance);
    }
    batten_model_destroy(model);
}

TEST(holes_and_islands) {
    assert_area(PLANE, WHOLE "," CIRCLE(0.5, 0.5, 0.9, 0.9) "," CIRCLE(0.5, 0.5, 0.7, 0.7), 1 - M_PI * 0.12);
}

TEST(loops_that_touch) {
    assert_area(PLANE, WHOLE "," CIRCLE(0.25, 0.5, 0.5, 0.75) "," CIRCLE(0.75, 0.5, 1, 0.75), 1 - M_PI / 8);
    assert_area(CYLINDER, WHOLE ", [" LINES("[0,0.5], [0.5,0.25], [1,0.5], [0.5,0.75], [0,0.5]") "]", 2 * M_PI * 0.75);
}

TEST(loops_that_run_off_the_surface) {
    assert_area(PLANE, WHOLE "," CIRCLE(1, 0.5, 1.2, 0.7), 1 - M_PI * 0.02);
    assert_area(PLANE, WHOLE "," CIRCLE(1, 1, 1.3, 1.3), 1 - M_PI * 0.09 / 4);
    assert_area(PLANE, CIRCLE(0, 0, 0.9, 0.9), M_PI * 0.81 / 4);
    assert_area(CYLINDER, WHOLE "," CIRCLE(0, 0.5, 0.3, 0.7), 2 * M_PI * (1 - M_PI * 0.03));
    assert_area(PLANE, "[" LINES("[-1,-1], [2,-1], [-1,2], [-1,-1]") "]", 0.5);
}

TEST(a_loop_across_the_seam) {
    assert_area(CYLINDER, CIRCLE(0.5, 1, 0.8, 1.2), 2 * M_PI * M_PI * 0.06);
    assert_area(
        CYLINDER,
        "[" LINES("[0.2,1], [0.2,0.9], [0.7,0.9], [0.7,1]") "," LINES("[0.7,0], [0.7,0.2], [0.2,0.2], [0.2,0]") "]",
        2 * M_PI * 0.15);
}

TEST(one_curve_round_a_closed_surface_still_closes_it) {
    assert_near(solid_of(trimmed(SPHERE, WHOLE), 1e-3)->facts.volume, 4 * M_PI / 3, 4 * M_PI * 1e-3);
}

TEST(a_loop_through_a_pole) {
    assert_area(SPHERE, "[" LINES("[0,0.1], [0.5,0.1], [0.5,0.35], [0,0.35], [0,0.1]") "]", M_PI / 2);
    assert_area(SPHERE, "[" LINES("[0,0.1], [0.5,0.1], [0.5,0.35], [0,0.35]") "]", M_PI / 2);
}

/* Half of a hemisphere. Its first edge passes the pole, and comes back to where the pole's own trim starts. */
TEST(an_edge_that_overshoots_a_pole) {
    assert_area(
        SPHERE,
        "[{'edge': 1, 'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0.5,0.2], [-0.1,0.2], [-0.1,0.4], [0,0.4]]}},"
        "{'pole': true, 'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0,0.4], [0,0.7]]}},"
        "{'edge': 2, 'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0,0.7], [0.5,0.7], [0.5,0.2]]}}]",
        M_PI);
}

/* Its first edge runs a little past the corner, and curls round to meet the second. */
TEST(a_loop_that_curls_over_itself) {
    batten_model *model = trimmed(
        CYLINDER, "[{'edge': 1, 'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0.1,0.1], [0.9002,0.1], "
                  "[0.9002,0.09996], [0.9,0.09996]]}},"
                  "{'edge': 2, 'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0.9,0.09996], [0.9,0.6], [0.1,0.6], "
                  "[0.1,0.1]]}}]");
    double fold = 2 * M_PI * 0.0002 * 0.5; /* at most: the overhang, along all the side */
    for (int digits = 2; digits <= 5; digits++) {
        const meshed *m = mesh_of(model, pow(10, -digits), 0);
        assert_near(m->facts.area, 0.8 * M_PI, 15 * m->info.tolerance + 2 * fold);
        assert_at_most(m->facts.folded_area, fold);
    }
    batten_model_destroy(model);
}

TEST(a_loop_that_misses_closing) {
    assert_area(PLANE, "[" LINES("[0,0], [1,0]") "," LINES("[1,0.00001], [0,1], [0.00001,0.00002]") "]", 0.5);
    batten_model *model = json_model("'surfaces': [{" SPHERE "}, {" PLANE
                                     ", 'name': 'lid', 'loops': [[" LINES("[0,0], [1,0], [1,1]") "]]}]");
    const meshed *m = any_mesh_of(model, 1e-4, 0);
    assert_near(m->facts.area, 4 * M_PI + 0.5, 0.01);
    assert_near(m->info.unproven_faces, 1, 0);
    assert_near(m->info.proven_distance, sqrt(2), 1e-3);
    assert_logged("body \"lid\", surfaces[1]: it is proven only to within 1.5");
    batten_model_destroy(model);
}

TEST(faces_and_holes_thinner_than_the_tolerance) {
    assert_area(PLANE, CIRCLE(0.5, 0.5, 0.9, 0.9) "," CIRCLE(0.5, 0.5, 0.8999, 0.8999),
                M_PI * (0.16 - 0.3999 * 0.3999));
    batten_model *model = trimmed(PLANE, WHOLE "," CIRCLE(0.5, 0.5, 0.5001, 0.5001));
    assert_at_most(4 + 3, mesh_of(model, 0.1, 0)->info.boundary_edges);
    assert_at_most(4 + 12, mesh_of(model, 0.1, 30)->info.boundary_edges);
    batten_model_destroy(model);
}

/* A cap whose edge is numbered as the cylinder's, and lies 0.01 off it. */
TEST(numbered_edges_close_over_a_gap) {
    const meshed *m = solid_of(
        json_model(
            "'surfaces': [{" CYLINDER
            ", 'loops': [[{'edge': 3, 'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0,0], [1,0]]}}, {'edge': 1, "
            "'curve': {'type': 'nurbs', 'degree': 1, 'points': [[1,0], [1,1]]}},"
            "{'edge': 3, 'reversed': true, 'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0,1], [1,1]]}}, "
            "{'edge': 2, 'reversed': true, 'curve': {'type': 'nurbs', 'degree': 1, 'points': [[0,0], [0,1]]}}]]},"
            "{'type': 'nurbs', 'degree': [1,1], 'points': [[[-2,-2,1.01], [-2,2,1.01]], [[2,-2,1.01], [2,2,1.01]]], "
            "'loops': [[{'edge': 1, 'curve': {'type': 'ellipse', 'center': [0.5,0.5], 'a': [0.75,0.5], 'b': "
            "[0.5,0.75]}}]]},"
            "{'type': 'nurbs', 'degree': [1,1], 'points': [[[-2,-2], [-2,2]], [[2,-2], [2,2]]], 'loops': [[{'edge': 2, "
            "'curve': {'type': 'ellipse', 'center': [0.5,0.5], 'a': [0.75,0.5], 'b': [0.5,0.75]}}]]}]"),
        1e-4);
    assert_near(m->info.gap, 0.01, 1e-6);
    assert_near(m->info.unproven_faces, 1, 0);
    assert_near(m->info.proven_distance, 0.0101, 1e-4);
    assert_near(m->facts.volume, M_PI, 0.04);
}

RUN_TESTS(T(holes_and_islands), T(loops_that_touch), T(loops_that_run_off_the_surface), T(a_loop_across_the_seam),
          T(one_curve_round_a_closed_surface_still_closes_it), T(a_loop_through_a_pole),
          T(a_loop_that_curls_over_itself), T(an_edge_that_overshoots_a_pole), T(a_loop_that_misses_closing),
          T(faces_and_holes_thinner_than_the_tolerance), T(numbered_edges_close_over_a_gap))
