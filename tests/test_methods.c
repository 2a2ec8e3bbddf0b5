/* The modelling methods: values that NumPy and SciPy worked out, the papers' claims, and awkward points. */
#include "tests/support.h"

static void assert_cases(const char *folder, batten_kind kind, size_t at_least) {
    const path_list *files = files_in(source_path(folder), ".json");
    assert_at_most(at_least, files->count);
    for (size_t i = 0; i < files->count; i++) {
        char path[4096];
        batten_model *model = read_model(files->at[i]);
        snprintf(path, sizeof path, "%.*s.expected", (int)strlen(files->at[i]) - 5, files->at[i]);
        char *text = read_file(path, NULL), *at = strchr(text, '\n');
        while (at[strspn(at, " \n")]) {
            double u = strtod(at, &at), v = kind == BATTEN_SURFACES ? strtod(at, &at) : 0;
            const double *got =
                kind == BATTEN_SURFACES ? point_on_surface(model, 0, u, v) : point_on_curve(model, 0, u);
            for (int k = 0; k < 6; k++) {
                double wanted = strtod(at, &at);
                assert_near(got[k], wanted, 1e-9 * fmax(1, fabs(wanted)));
            }
        }
        free(text);
        batten_model_destroy(model);
    }
}

TEST(curve_cases) {
    assert_cases("tests/cases/curves", BATTEN_CURVES, 18);
}
TEST(surface_cases) {
    assert_cases("tests/cases/surfaces", BATTEN_SURFACES, 14);
}

static batten_model *through(const double *points, size_t count, const batten_interpolation *how) {
    batten_model *model = empty_model();
    assert_ok(batten_model_add_curve(
        model, BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = points, .count = count, .interpolation = how),
        &error));
    return model;
}

static double inner(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The parabola through three points at -1, 0 and 1, by a frame in their plane: along the chord, and across it. */
static void parabola_by_vectors(const double *p, double t, double out[3]) {
    double chord[3], arm[3], across[3];
    for (int k = 0; k < 3; k++)
        chord[k] = p[6 + k] - p[k], arm[k] = p[3 + k] - p[k];
    double foot = inner(arm, chord) / inner(chord, chord);
    for (int k = 0; k < 3; k++)
        across[k] = arm[k] - foot * chord[k];
    for (int k = 0; k < 3; k++)
        out[k] = p[k] + chord[k] * ((t + 1) / 2 + (foot - 0.5) * (1 - t * t)) + across[k] * (1 - t * t);
}

TEST(overhausers_vector_form_is_the_matrix_form) {
    static const double matrix[4][4] = {{-0.5, 1.5, -1.5, 0.5}, {1, -2.5, 2, -0.5}, {-0.5, 0, 0.5, 0}, {0, 1, 0, 0}};
    EACH_SEED(first, 30) {
        uint64_t seed = first;
        double p[12], t = next_random(&seed), left[3], right[3];
        for (int k = 0; k < 12; k++)
            p[k] = between(&seed, -5, 5);
        batten_model *model =
            through(p, 4, BATTEN_INTERPOLATION(.method = BATTEN_OVERHAUSER, .spacing = BATTEN_UNIFORM));
        parabola_by_vectors(p, t, left);
        parabola_by_vectors(p + 3, t - 1, right);
        for (int k = 0; k < 3; k++) {
            double by_matrix = 0;
            for (int i = 0; i < 16; i++)
                by_matrix += pow(t, 3 - (i >> 2)) * matrix[i / 4][i % 4] * p[3 * (i % 4) + k];
            assert_near(left[k] * (1 - t) + right[k] * t, by_matrix, 1e-12);
            assert_near(point_on_curve(model, 0, (1 + t) / 3)[k], by_matrix, 1e-12);
        }
        batten_model_destroy(model);
    }
}

/* The largest jump of one derivative, at any of the parameters i / steps. */
static double jump_of(const batten_model *model, int order, int steps, bool closed) {
    double largest = 0, before[3];
    for (int i = !closed; i < steps; i++) {
        memcpy(before, point_on_curve(model, 0, i ? (double)i / steps - 1e-12 : 1) + 3 * order, sizeof before);
        largest = fmax(largest, distance(before, point_on_curve(model, 0, (double)i / steps + 1e-12) + 3 * order));
    }
    return largest;
}

#define DOUBLING_BACK "'type': 'through', 'method': 'overhauser', 'points': [[0,0], [5,1], [3,2], [8,4], [9,0]]"

TEST(classic_overhauser_is_refused_where_the_new_form_is_smooth) {
    assert_refused(try_json("'curves': [{'spacing': 'projected', " DOUBLING_BACK "}]"), "inside out at point 1");
    batten_model *model = json_model("'curves': [{'spacing': 'uniform', " DOUBLING_BACK "}]");
    assert_at_most(jump_of(model, 1, 4, false), 1e-8);
    batten_model_destroy(model);
}

TEST(closed_splines_are_periodic_whatever_their_start) {
    enum { N = 9 };
    for (int degree = 2; degree <= 5; degree++) {
        double points[2 * N][3];
        uint64_t seed = (uint64_t)degree;
        for (int k = 0; k < 3 * N; k++)
            points[k / 3][k % 3] = points[N + k / 3][k % 3] = between(&seed, -1, 1);
        const batten_interpolation *how =
            BATTEN_INTERPOLATION(.method = BATTEN_BSPLINE, .degree = degree, .closed = true, .spacing = BATTEN_UNIFORM);
        batten_model *first = through(points[0], N, how), *turned = through(points[4], N, how);
        for (int order = 0; order < degree && order < 4; order++)
            assert_at_most(jump_of(first, order, 2 * N, true), 1e-5);
        for (int i = 0; i <= 50; i++) {
            double p[3];
            memcpy(p, point_on_curve(turned, 0, i / 50.0), sizeof p);
            assert_at_most(distance(p, point_on_curve(first, 0, fmod(i / 50.0 + 4.0 / N, 1))), 1e-10);
        }
        batten_model_destroy(first);
        batten_model_destroy(turned);
    }
}

TEST(interpolating_splines_reproduce_polynomials) {
    for (int degree = 1; degree <= 20; degree += degree < 7 ? 1 : 13) {
        double points[21][3] = {{0}};
        for (int i = 0; i < 21; i++)
            points[i][0] = i / 20.0, points[i][1] = pow(i / 20.0, degree);
        batten_model *model =
            through(points[0], 21,
                    BATTEN_INTERPOLATION(.method = degree < 20 ? BATTEN_BSPLINE : BATTEN_BEZIER,
                                         .degree = degree < 20 ? degree : 0, .spacing = BATTEN_UNIFORM));
        for (int i = 0; i <= 97; i++)
            assert_near(point_on_curve(model, 0, i / 97.0)[1], pow(i / 97.0, degree), 1e-9);
        batten_model_destroy(model);
    }
}

/* A straight line, with one inner point off it by `slip`. Returns how far off it the last span is. */
static double lagrange_error(bool solve_far, double slip) {
    enum { SPANS = 39 };
    double points[SPANS + 1][3] = {{0}}, given[SPANS][2][3] = {{{0}}};
    for (int i = 0; i < SPANS; i++) {
        points[i + 1][0] = i + 1;
        for (int k = 0; k < 2; k++)
            given[i][k][0] = i && k == solve_far ? NAN : i + (k + 1) / 3.0;
        given[i][solve_far][1] = given[i][solve_far][2] = i ? NAN : 0;
    }
    given[0][1][1] = slip;
    batten_model *model = through(points[0], SPANS + 1,
                                  BATTEN_INTERPOLATION(.method = BATTEN_LAGRANGE, .spacing = BATTEN_UNIFORM,
                                                       .inner = given[0][0], .inner_count = (size_t)2 * SPANS));
    double off = fabs(point_on_curve(model, 0, (SPANS - 1 + (solve_far ? 2.0 : 1.0) / 3) / SPANS)[1]);
    batten_model_destroy(model);
    return off;
}

TEST(one_lagrange_recurrence_doubles_errors_and_the_other_halves_them) {
    assert_near(log2(lagrange_error(true, 1e-5) / 1e-5), 38, 1.01);
    assert_logged("magnify any error");
    assert_near(log2(lagrange_error(false, 1) / 1), -38, 1.01);
    assert_string_equal(logged, "");
}

static batten_model *fitted(const double *points, size_t count, bool interpolate) {
    batten_model *model = empty_model();
    assert_ok(batten_model_add_curve(
        model, BATTEN_CURVE(.type = BATTEN_CURVE_FIT, .points = points, .count = count, .interpolate = interpolate),
        &error));
    return model;
}

static double turn_between(const batten_model *model, double from, double to) {
    const double *p = point_on_curve(model, 0, from);
    double before = atan2(p[4], p[3]);
    p = point_on_curve(model, 0, to);
    return fabs(remainder(atan2(p[4], p[3]) - before, 2 * M_PI));
}

/* A corner keeps its turn however closely it is looked at. */
static double sharpest_corner(const batten_model *model) {
    double sharpest = 0;
    for (int i = 0; i < 1000; i++) {
        double from = i / 1000.0, to = (i + 1) / 1000.0;
        while (to - from > 1e-12 && turn_between(model, from, to) > 1e-3) {
            double middle = (from + to) / 2;
            *(turn_between(model, from, middle) > turn_between(model, middle, to) ? &to : &from) = middle;
        }
        sharpest = fmax(sharpest, turn_between(model, from, to));
    }
    return sharpest;
}

TEST(fits_have_no_corner) {
    EACH_SEED(first, 24) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double points[12][3] = {{0}};
        for (int i = 0; i < 12; i++) /* with equal x, and runs of one point */
            points[i][0] = first % 3 ? floor(between(&seed, 0, 5)) : between(&seed, 0, 5),
            points[i][1] = between(&seed, 0, 5);
        batten_model *model = fitted(points[0], 12, first % 2);
        assert_at_most(sharpest_corner(model), 1e-3);
        batten_model_destroy(model);
    }
    for (int interpolate = 0; interpolate < 2; interpolate++) {
        batten_model *model =
            fitted((double[]){0, 0, 0, 1, 1, 0, 3, 3, 0, 2, 2, 0, 0.5, 0.5, 0, 4, 4, 0}, 6, interpolate);
        assert_at_most(sharpest_corner(model), 1e-3);
        batten_model_destroy(model);
    }
    batten_model *bent =
        json_model("'curves': [{'type': 'through', 'method': 'linear', 'points': [[0,0], [1,0.1], [3,0]]}]");
    assert_at_most(0.1, sharpest_corner(bent));
    batten_model_destroy(bent);
}

TEST(the_approximating_fit_has_the_smoother_slope) {
    double points[30][3] = {{0}}, turning[2] = {0, 0};
    uint64_t seed = 3;
    for (int i = 0; i < 30; i++)
        points[i][0] = i / 10.0, points[i][1] = i * i / 300.0 + between(&seed, -0.03, 0.03);
    for (int interpolate = 0; interpolate < 2; interpolate++) {
        batten_model *model = fitted(points[0], 30, interpolate);
        for (int i = 0; i < 2000; i++) {
            turning[interpolate] += turn_between(model, i / 2000.0, (i + 1) / 2000.0);
            const double *p = point_on_curve(model, 0, i / 2000.0);
            assert_near(p[1], p[0] * p[0] / 3, interpolate ? 0.1 : 0.03);
        }
        batten_model_destroy(model);
    }
    assert_near(turning[0], atan(2 * 2.9 / 3), 0.15);
    assert_at_most(5 * turning[0], turning[1]);
}

TEST(monotone_never_overshoots) {
    static const double points[][3] = {{0, 0}, {1, 0}, {1.1, 5}, {4.1, 5.01}, {4.2, 1}, {9, 1}};
    batten_model *monotone =
        through(points[0], 6, BATTEN_INTERPOLATION(.method = BATTEN_MONOTONE, .spacing = BATTEN_UNIFORM));
    for (int i = 0; i < 500; i++)
        for (int k = 0; k < 2; k++) {
            double a = points[i / 100][k], b = points[i / 100 + 1][k];
            assert_near(point_on_curve(monotone, 0, i / 500.0)[k], (a + b) / 2, fabs(b - a) / 2 + 1e-12);
        }
    assert_at_most(jump_of(monotone, 1, 5, false), 1e-8);
    batten_model_destroy(monotone);
}

TEST(awkward_points) {
    static const char *const methods[] = {"linear", "bezier", "overhauser", "cubic", "bspline", "lagrange", "monotone"};
    for (size_t i = 0; i < COUNT(methods); i++) {
        char text[400];
        snprintf(
            text, sizeof text,
            "'curves': [{'type': 'through', 'method': '%s', 'points': [[0,0], [1,2], [1,2], [2,4], [3,6], [4,8]]}]",
            methods[i]);
        batten_model *model = json_model(text);
        assert_logged("merged 1 repeated point");
        assert_near(distance(point_on_curve(model, 0, 0.3), (double[]){1.2, 2.4, 0}), 0, 1e-12);
        batten_model_destroy(model);
        snprintf(text, sizeof text, "'curves': [{'type': 'through', 'method': '%s', 'points': [[1,2], [1,2]]}]",
                 methods[i]);
        assert_refused(try_json(text), "needs at least 2");
    }
}

TEST(a_collapsed_row_is_a_pole) {
    batten_model *model = json_model("'surfaces': [{'type': 'grid', 'points': [[[0,0], [0,0], [0,0]], [[1,-1], [1,0], "
                                     "[1,1]], [[2,-2], [2,0], [2,2]]]}]");
    assert_near(point_on_surface(model, 0, 0, 0.3)[5], 1, 1e-9);
    assert_near(mesh_of(model, 1e-3, 0)->facts.area, 4, 1e-5);
    batten_model_destroy(model);
}

TEST(an_end_knot_repeated_once_too_often) {
    batten_model *model = json_model("'curves': [{'type': 'nurbs', 'degree': 2, 'points': [[9,9], [0,0], [1,2], [2,0], "
                                     "[7,7]], 'knots': [0,0,0,0,1,1,1,1]}]");
    for (int i = 0; i <= 4; i++)
        assert_near(distance(point_on_curve(model, 0, i / 4.0), (double[]){i / 2.0, i * (4 - i) / 4.0, 0}), 0, 1e-14);
    batten_model_destroy(model);
}

/* The surface's size across the waves, at one u. */
static double waviness(const batten_model *model, double u) {
    double low = INFINITY, high = 0;
    for (int j = 0; j < 200; j++) {
        const double *p = point_on_surface(model, 0, u, j / 200.0);
        low = fmin(low, hypot(p[0], p[1]));
        high = fmax(high, hypot(p[0], p[1]));
    }
    return high - low;
}

TEST(the_bowls_waves_reach_as_far_as_its_method) {
    static const char *const names[] = {"tests/cases/surfaces/bowl-quartic.json",
                                        "tests/cases/surfaces/bowl-cubic.json",
                                        "tests/cases/surfaces/bowl-overhauser.json"};
    double far[3];
    for (int i = 0; i < 3; i++) {
        batten_model *model = read_model(source_path(names[i]));
        far[i] = waviness(model, 0.92);
        batten_model_destroy(model);
    }
    assert_at_most(1.5 * far[1], far[0]);
    assert_at_most(1e-4, far[1]);
    assert_at_most(far[2], 1e-12);
}

RUN_TESTS(T(curve_cases), T(surface_cases), T(overhausers_vector_form_is_the_matrix_form),
          T(classic_overhauser_is_refused_where_the_new_form_is_smooth),
          T(closed_splines_are_periodic_whatever_their_start), T(interpolating_splines_reproduce_polynomials),
          T(one_lagrange_recurrence_doubles_errors_and_the_other_halves_them), T(fits_have_no_corner),
          T(the_approximating_fit_has_the_smoother_slope), T(monotone_never_overshoots), T(awkward_points),
          T(a_collapsed_row_is_a_pole), T(an_end_knot_repeated_once_too_often),
          T(the_bowls_waves_reach_as_far_as_its_method))
