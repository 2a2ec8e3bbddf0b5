/* Lofting sections that differ in count, start and direction. Volumes come from closed forms. */
#include "tests/support.h"

enum { MOST_SECTIONS = 40, MOST_POINTS = 200 };

static double points[MOST_SECTIONS][MOST_POINTS][3];
static size_t counts[MOST_SECTIONS];

/* A regular polygon, which is a circle if it has many sides. `start` is in degrees. */
static void set_ring(size_t i, size_t count, double radius, double z, double start, double way) {
    counts[i] = count;
    for (size_t j = 0; j < count; j++) {
        double angle = start * M_PI / 180 + way * 2 * M_PI * (double)j / (double)count;
        memcpy(points[i][j], (double[]){radius * cos(angle), radius * sin(angle), z}, 24);
    }
}

static batten_model *lofted(size_t count, const batten_loft_options *options) {
    batten_curve sections[MOST_SECTIONS];
    const batten_curve *list[MOST_SECTIONS];
    for (size_t i = 0; i < count; i++) {
        sections[i] = *BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = points[i][0], .count = counts[i]);
        list[i] = &sections[i];
    }
    batten_model *model = empty_model();
    assert_ok(batten_model_add_loft(model, list, count, options, &error));
    return model;
}

#define METHOD(name, ...) BATTEN_LOFT_OPTIONS(.generatrix = BATTEN_INTERPOLATION(.method = (name)), __VA_ARGS__)

static void assert_vertex(const meshed *m, const double *point) {
    double nearest = INFINITY;
    for (const batten_vertex *v = m->arrays.vertices; v < m->arrays.vertices + m->arrays.vertex_count; v++)
        nearest = fmin(nearest, distance(point, (double[]){v->position[0], v->position[1], v->position[2]}));
    assert_at_most(nearest, 1e-5);
}

TEST(sections_of_any_count_start_and_direction_make_a_cylinder) {
    EACH_SEED(first, 100) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        for (size_t i = 0; i < 4; i++)
            set_ring(i, (size_t)between(&seed, 18, 90), 5, 4.0 * (double)i, between(&seed, 0, 360),
                     next_random(&seed) < 0.5 ? 1 : -1);
        assert_near(solid_of(lofted(4, NULL), 1e-3)->facts.volume / (M_PI * 25 * 12), 1, 1e-3);
        assert_null(strstr(logged, "warning"));
    }
}

TEST(a_square_becomes_a_circle_and_keeps_its_corners) {
    set_ring(0, 4, sqrt(2), 0, 45, 1);
    set_ring(1, 50, 1, 3, 200, -1);
    const meshed *m = solid_of(lofted(2, NULL), 1e-4);
    for (int j = 0; j < 4; j++)
        assert_vertex(m, points[0][j]);
    assert_near(m->facts.volume, 3 * (4 + M_PI) / 2, 0.1);
    assert_logged("2 closed sections of 4 to 50 points, with 4 corners");
}

/* Each is a 4 by 1 ellipse with a small spike, which hardly adds to its area. */
TEST(corners_at_opposite_ends_make_no_half_twist) {
    for (size_t i = 0; i < 2; i++) {
        set_ring(i, 100, 1, 3.0 * (double)i, 180.0 * (double)i, 1);
        for (size_t j = 0; j < 100; j++)
            points[i][j][0] *= j ? 4 : 4.1;
    }
    assert_near(solid_of(lofted(2, BATTEN_LOFT_OPTIONS(.corner = 60)), 1e-3)->facts.volume / (12 * M_PI), 1, 0.01);
    assert_logged("with 1 corner");
    assert_null(strstr(logged, "warning"));
}

TEST(eighteen_edges_against_eight) {
    set_ring(0, 18, 2, 0, 7, 1);
    set_ring(1, 8, 2, 5, 100, -1);
    const meshed *m = solid_of(lofted(2, BATTEN_LOFT_OPTIONS(.corner = 10)), 1e-4);
    for (int j = 0; j < 26; j++)
        assert_vertex(m, j < 18 ? points[0][j] : points[1][j - 18]);
    assert_near(m->facts.volume, 5 * (36 * sin(M_PI / 9) + 16 * sin(M_PI / 4)) / 2, 0.3);
    assert_null(strstr(logged, "warning"));
}

/* Between squares of area A that are turned by a, the mean area is A (2 + cos a) / 3. */
TEST(a_twist_that_is_meant_is_kept) {
    for (int keep = 0; keep < 2; keep++) {
        set_ring(0, 4, sqrt(2), 0, 0, 1);
        set_ring(1, 4, sqrt(2), 3, 80, 1);
        double volume = solid_of(lofted(2, METHOD(BATTEN_LINEAR, .no_align = keep)), 1e-4)->facts.volume;
        assert_near(volume, 4 * (2 + cos((keep ? 80 : 10) * M_PI / 180)), 5e-3);
    }
    set_ring(1, 4, sqrt(2), 3, 45, 1);
    set_ring(2, 4, sqrt(2), 6, 80, 1);
    assert_near(solid_of(lofted(3, METHOD(BATTEN_LINEAR, .no_align = true)), 1e-4)->facts.volume,
                4 * (4 + cos(M_PI / 4) + cos(35 * M_PI / 180)), 5e-3);
}

TEST(monotone_does_not_bulge) {
    static const double sides[] = {20, 10, 20, 20}, heights[] = {0, 1, 2, 32};
    for (size_t i = 0; i < 4; i++)
        set_ring(i, 4, sides[i] / sqrt(2), heights[i], 45, 1);
    for (int cubic = 0; cubic < 2; cubic++) {
        batten_model *model = lofted(4, METHOD(cubic ? BATTEN_CUBIC : BATTEN_MONOTONE, .no_caps = true));
        double low = INFINITY, high = 0;
        for (int i = 0; i < 5000; i++) {
            const double *p = point_on_surface(model, 0, i / 4999.0, fmod(0.618 * i, 1));
            low = fmin(low, fmax(fabs(p[0]), fabs(p[1])));
            high = fmax(high, fmax(fabs(p[0]), fabs(p[1])));
        }
        assert_int_equal(low > 5 - 1e-9 && high < 10 + 1e-9, !cubic);
        assert_at_most(1, mesh_of(model, 0.01, 0)->info.boundary_edges);
        batten_model_destroy(model);
    }
}

TEST(a_section_may_be_a_point) {
    set_ring(0, 60, 2, 0, 0, 1);
    set_ring(1, 1, 0, 3, 0, 1);
    assert_near(solid_of(lofted(2, NULL), 1e-4)->facts.volume, 4 * M_PI, 5e-3);
    set_ring(1, 4, 1, 0, 0, 1);
    set_ring(0, 1, 0, -1, 0, 1);
    set_ring(2, 1, 0, 1, 0, 1);
    assert_near(solid_of(lofted(3, METHOD(BATTEN_LINEAR, .name = "octahedron")), 1e-4)->facts.volume, 4.0 / 3, 1e-6);
}

TEST(caps_close_concave_and_warped_ends) {
    static const double letter[6][2] = {{0, 0}, {3, 0}, {3, 1}, {1, 1}, {1, 4}, {0, 4}};
    for (int warped = 0; warped < 2; warped++) {
        for (int k = 0; k < 12; k++)
            memcpy(points[k / 6][k % 6],
                   (double[]){letter[k % 6][0], letter[k % 6][1], 5.0 * (k > 5) + 0.1 * (warped && k % 6 == 4)}, 24);
        counts[0] = counts[1] = 6;
        assert_near(solid_of(lofted(2, NULL), 1e-3)->facts.volume, 30, warped ? 0.1 : 1e-5);
    }
}

TEST(a_ring_of_circles_is_a_torus) {
    uint64_t seed = 1;
    for (size_t i = 0; i < 24; i++) {
        set_ring(i, 30 + i, 1, 0, between(&seed, 0, 360), i % 3 ? 1 : -1);
        for (double *p = points[i][0]; p < points[i][counts[i]]; p += 3)
            memcpy(p,
                   (double[]){(4 + p[0]) * cos(M_PI * (double)i / 12), (4 + p[0]) * sin(M_PI * (double)i / 12), p[1]},
                   24);
    }
    assert_near(solid_of(lofted(24, BATTEN_LOFT_OPTIONS(.generatrix = BATTEN_INTERPOLATION(.closed = true))), 1e-3)
                        ->facts.volume /
                    (8 * M_PI * M_PI),
                1, 2e-3);
    assert_null(strstr(logged, "warning"));
}

TEST(a_loft_that_crosses_itself_says_where) {
    for (size_t i = 0; i < 3; i++)
        set_ring(i, 40, 2, 5.0 * (double)i, i == 2 ? 180 : 0, 1);
    batten_model_destroy(lofted(3, METHOD(BATTEN_LINEAR, .no_align = true)));
    assert_logged("crosses itself between sections 2 and 3, near (");
}

TEST(any_curves_are_sections) {
    batten_model *model = empty_model();
    const batten_curve *sections[] = {
        BATTEN_CURVE(.type = BATTEN_CURVE_ELLIPSE, .points = (double[]){0, 0, 0, 2, 0, 0, 0, 1, 0}, .count = 3),
        BATTEN_CURVE(.type = BATTEN_CURVE_ELLIPSE, .points = (double[]){0, 0, 4, 0, 1, 4, 2, 0, 4}, .count = 3)};
    assert_ok(batten_model_add_loft(model, sections, 2, NULL, &error));
    assert_refused(batten_model_add_loft(model, sections, 1, NULL, &error), "needs at least 2");
    assert_near(solid_of(model, 1e-4)->facts.volume, 8 * M_PI, 5e-3);
}

RUN_TESTS(T(sections_of_any_count_start_and_direction_make_a_cylinder),
          T(a_square_becomes_a_circle_and_keeps_its_corners), T(eighteen_edges_against_eight),
          T(corners_at_opposite_ends_make_no_half_twist), T(a_twist_that_is_meant_is_kept), T(monotone_does_not_bulge),
          T(a_section_may_be_a_point), T(caps_close_concave_and_warped_ends), T(a_ring_of_circles_is_a_torus),
          T(a_loft_that_crosses_itself_says_where), T(any_curves_are_sections))
