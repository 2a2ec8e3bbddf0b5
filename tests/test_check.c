/* The two theorems on shape, and `check` and its remedy. Inflections are counted here, from points alone. */
#include "tests/support.h"

enum { SAMPLES = 1500, MOST = 64 };

/* Along the curve, or along v at one u, as seen from above. */
static int inflections(const batten_model *model, double u) {
    double p[3][2] = {{0}}, sign = 0;
    int count = 0;
    for (int i = 0; i <= SAMPLES; i++) {
        memmove(p[0], p[1], 2 * sizeof p[0]);
        memcpy(p[2],
               u < 0 ? point_on_curve(model, 0, (double)i / SAMPLES)
                     : point_on_surface(model, 0, u, (double)i / SAMPLES),
               sizeof p[2]);
        double turn = (p[1][0] - p[0][0]) * (p[2][1] - p[1][1]) - (p[1][1] - p[0][1]) * (p[2][0] - p[1][0]);
        if (i > 1 && fabs(turn) > 1e-13) {
            count += sign * turn < 0;
            sign = turn;
        }
    }
    return count;
}

/* Stretches that turn one way and then the other, each longer than the degree. Returns the number of points. */
static size_t regular_turns(double *turns, int degree, int stretches, uint64_t *seed) {
    size_t count = 1;
    for (int s = 0; s < stretches; s++)
        for (int n = degree + (int)between(seed, 1, 4); n--;)
            turns[count++] = (s % 2 ? -1 : 1) * between(seed, 0.6, 1) / degree;
    turns[0] = turns[count] = 0;
    return count + 1;
}

static void walk_polygon(const double *turns, size_t count, double wobble, double z, uint64_t *seed, double *points) {
    double heading = 0;
    memcpy(points, (double[]){0, 0, z}, 24);
    for (size_t i = 1; i < count; heading += turns[i++], points += 3) {
        double length = between(seed, 0.7, 1.4), way = heading + between(seed, -wobble, wobble);
        memcpy(points + 3, (double[]){points[0] + length * cos(way), points[1] + length * sin(way), z}, 24);
    }
}

static batten_verdict verdict_of(const batten_model *model) {
    batten_verdict verdict;
    assert_ok(batten_model_check(model, batten_model_curve(model, 0) ? BATTEN_CURVES : BATTEN_SURFACES, 0, &verdict,
                                 NULL, NULL, &error));
    return verdict;
}

TEST(theorem_1_a_regular_polygon_gives_its_shape_to_the_curve) {
    EACH_SEED(first, 60) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        int degree = 3 + (int)(first % 6), stretches = (int)between(&seed, 1, 5);
        double turns[MOST], points[3 * MOST];
        size_t count = regular_turns(turns, degree, stretches, &seed);
        walk_polygon(turns, count, 0, 0, &seed, points);
        batten_model *model = empty_model();
        assert_ok(batten_model_add_curve(
            model, BATTEN_CURVE(.points = points, .count = count, .degree = degree, .uniform = true), &error));
        assert_int_equal(inflections(model, -1), stretches - 1);
        assert_int_equal(verdict_of(model), BATTEN_PROVEN);
        batten_model_destroy(model);
    }
}

TEST(theorem_1_fails_without_its_condition) {
    /* One short stretch is smoothed away. */
    batten_model *model =
        json_model("'curves': [{'type': 'nurbs', 'degree': 6, 'knots': 'uniform', 'points': [[0,0], [1,5], [2,9], "
                   "[3,12], [4,14], [5,14.4], [6,15], [7,14], [8,12], [9,9], [10,5], [11,0]]}]");
    assert_int_equal(inflections(model, -1), 0);
    assert_int_equal(verdict_of(model), BATTEN_CLEAN);
    batten_model_destroy(model);
    /* Every turn is to the right, but the polygon crosses itself. */
    model = json_model("'curves': [{'type': 'nurbs', 'degree': 3, 'points': [[0,0], [3.5,3], [0.5,3], [4,0]]}]");
    assert_int_equal(inflections(model, -1), 2);
    assert_int_equal(verdict_of(model), BATTEN_OSCILLATES);
    batten_repair repair = {.size = sizeof repair};
    assert_ok(batten_model_fix(model, BATTEN_CURVES, 0, &repair, &error));
    assert_true(repair.fixed);
    assert_int_equal(inflections(model, -1), 0);
    batten_model_destroy(model);
}

TEST(theorem_2_similar_rows_give_their_shape_to_every_iso_line) {
    EACH_SEED(first, 16) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        int degree = 3 + (int)(first % 4), stretches = (int)between(&seed, 1, 4);
        static double turns[MOST], points[3 * MOST * 8];
        size_t count = regular_turns(turns, degree, stretches, &seed);
        for (size_t row = 0; row < 8; row++)
            walk_polygon(turns, count, 0.25 / degree, 0.1 * (double)row, &seed, points + 3 * count * row);
        batten_model *model = empty_model();
        assert_ok(batten_model_add_surface(
            model,
            BATTEN_SURFACE(.points = points, .count = {8, count}, .degree = {degree, degree}, .uniform = {true, true}),
            &error));
        for (int i = 0; i <= 10; i++)
            assert_int_equal(inflections(model, i / 10.0), stretches - 1);
        batten_model_destroy(model);
    }
}

static int most_inflections(const batten_model *model) {
    int most = 0;
    for (int i = 0; i <= 200; i++)
        most = (int)fmax(most, inflections(model, i / 200.0));
    return most;
}

static void note_finding(void *rows, const batten_finding *f) {
    assert_true(f->along == 1 && f->allowed == 0 && f->count > 0);
    assert_true(f->inflections[0] >= f->from && f->inflections[0] <= f->to);
    *(unsigned *)rows |= (2U << f->last_row) - (1U << f->first_row);
}

/* Convex rows, then concave ones that are not their mirror image, seen from above. */
TEST(theorem_2_fails_on_unlike_rows_until_they_are_separated) {
    static const double convex[] = {0, 1.5, 1.9, 2, 1.9, 1.5, 0}, concave[] = {0, -0.9, -1.7, -2.4, -1.7, -0.9, 0};
    double points[6][7][3];
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 7; j++)
            memcpy(points[i][j], (double[]){1.5 * j, (i < 3 ? convex : concave)[j], 1.6 * i}, 24);
    batten_model *model = empty_model();
    assert_ok(batten_model_add_surface(model, BATTEN_SURFACE(.points = points[0][0], .count = {6, 7}, .degree = {3, 3}),
                                       &error));
    assert_at_most(2, most_inflections(model));
    unsigned rows = 0;
    batten_verdict verdict;
    assert_ok(batten_model_check(model, BATTEN_SURFACES, 0, &verdict, note_finding, &rows, &error));
    assert_int_equal(verdict, BATTEN_OSCILLATES);
    assert_int_equal(rows & 0xc, 0xc);
    batten_repair repair = {.size = sizeof repair};
    assert_ok(batten_model_fix(model, BATTEN_SURFACES, 0, &repair, &error));
    assert_true(repair.fixed && repair.rows[0] > 0 && repair.distance > 0 && repair.distance < 1);
    assert_int_equal(most_inflections(model), 0);
    assert_int_not_equal(verdict_of(model), BATTEN_OSCILLATES);
    batten_model_destroy(model);
}

TEST(rough_nets_are_fixed) {
    EACH_SEED(first, 6) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double points[6][6][3];
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++)
                memcpy(points[i][j],
                       (double[]){i, j, (i % 3 ? 1 : -1) * (6.25 - pow(j - 2.5, 2)) * between(&seed, 0.2, 0.24)}, 24);
        batten_model *model = empty_model();
        assert_ok(batten_model_add_surface(
            model, BATTEN_SURFACE(.points = points[0][0], .count = {6, 6}, .degree = {2 + (int)(first % 3), 3}),
            &error));
        batten_repair repair = {.size = sizeof repair};
        assert_ok(batten_model_fix(model, BATTEN_SURFACES, 0, &repair, &error));
        assert_true(repair.fixed);
        assert_int_not_equal(verdict_of(model), BATTEN_OSCILLATES);
        batten_model_destroy(model);
    }
}

RUN_TESTS(T(theorem_1_a_regular_polygon_gives_its_shape_to_the_curve), T(theorem_1_fails_without_its_condition),
          T(theorem_2_similar_rows_give_their_shape_to_every_iso_line),
          T(theorem_2_fails_on_unlike_rows_until_they_are_separated), T(rough_nets_are_fixed))
