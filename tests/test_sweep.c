/* Random sweeps, walls and rails, through the library and back through STEP. Volumes come from closed forms. */
#include "tests/support.h"

#define MEASURED(at, number) BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = (at), .count = (number))
#define ELLIPSE(...) BATTEN_CURVE(.type = BATTEN_CURVE_ELLIPSE, .points = (double[]){__VA_ARGS__}, .count = 3)

/* It destroys the model. */
static void assert_volume(batten_model *model, double volume, double tolerance) {
    assert_ok(batten_model_write_step(model, scratch_path("part.step"), &error));
    batten_model *both[] = {model, read_model(scratch_path("part.step"))};
    for (size_t k = 0; k < COUNT(both); k++) {
        const meshed *m = solid_of(both[k], tolerance);
        assert_near(m->facts.volume, volume, tolerance * m->facts.area);
    }
}

/* A floor takes the wall's thickness from the cavity's length. */
static double floors_of(batten_ends open) {
    return !(open & BATTEN_FIRST_END) + !(open & BATTEN_LAST_END);
}

TEST(a_mitred_pipe_holds_its_section_times_its_length) {
    enum { MOST_CORNERS = 7 };
    EACH_SEED(first, 25) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        size_t count = (size_t)between(&seed, 2, MOST_CORNERS);
        double corners[MOST_CORNERS][3] = {{between(&seed, -99, 99), 0, 0}}, length = 0;
        for (size_t i = 1; i < count; i++) {
            for (size_t k = 0; k < 3; k++)
                corners[i][k] = corners[i - 1][k] + (k == (i + first) % 3 ? 40 : between(&seed, 0, 20));
            length += distance(corners[i], corners[i - 1]);
        }

        double radius = between(&seed, 2, 6), wall = radius * between(&seed, 0.05, 0.7);
        batten_ends open = (batten_ends)(first % 4);
        batten_model *model = empty_model();
        assert_ok(batten_model_add_sweep(model, (const batten_curve *[]){ELLIPSE(0, 0, 0, radius, 0, 0, 0, radius, 0)},
                                         1, BATTEN_CURVE(.points = corners[0], .count = count, .degree = 1),
                                         BATTEN_SWEEP_OPTIONS(.wall = wall, .open = open), &error));
        double cavity = pow(radius - wall, 2) * (length - floors_of(open) * wall);
        assert_volume(model, M_PI * (radius * radius * length - cavity), 0.005);
    }
}

TEST(a_twisted_and_tapered_coil_obeys_pappus) {
    enum { POINTS = 160 };
    EACH_SEED(first, 12) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double radius = between(&seed, 12, 30), rise = between(&seed, 2.5, 8), angle = between(&seed, 1, 14),
               path[POINTS][3];
        for (int i = 0; i < POINTS; i++) {
            double own = angle * i / (POINTS - 1);
            memcpy(path[i], (double[]){radius * cos(own), radius * sin(own), rise * own}, sizeof path[i]);
        }

        double a = between(&seed, 1, 3), b = between(&seed, 1, 3), scale = between(&seed, 0.3, 1.5);
        const batten_curve *profile[] = {ELLIPSE(0, 0, 0, a, 0, 0, 0, b, 0),
                                         ELLIPSE(0, 0, 0, a / 2, 0, 0, 0, b / 2, 0)};
        size_t holes = first % 2;
        batten_model *model = empty_model();
        assert_ok(batten_model_add_sweep(model, profile, 1 + holes, MEASURED(path[0], POINTS),
                                         BATTEN_SWEEP_OPTIONS(.twist = between(&seed, -400, 400), .end_scale = scale),
                                         &error));
        double mean_area = M_PI * a * b * (holes ? 0.75 : 1) * (1 + scale + scale * scale) / 3;
        assert_volume(model, mean_area * angle * hypot(radius, rise), 0.005);
    }
}

TEST(a_cone_is_hollowed_square_to_its_side) {
    EACH_SEED(first, 12) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double low = between(&seed, 8, 30), high = between(&seed, 8, 30), height = between(&seed, 15, 40);
        double wall = between(&seed, 0.3, 3), slope = (high - low) / height;
        batten_ends open = (batten_ends)(first % 4);
        const batten_curve *rims[] = {ELLIPSE(0, 0, 0, low, 0, 0, 0, low, 0),
                                      ELLIPSE(0, 0, height, high, 0, height, 0, high, height)};
        batten_model *model = empty_model();
        assert_ok(batten_model_add_loft(model, rims, 2, BATTEN_LOFT_OPTIONS(.wall = wall, .open = open), &error));

        double from = open & BATTEN_FIRST_END ? 0 : wall, to = height - (open & BATTEN_LAST_END ? 0 : wall);
        double a = low + slope * from - wall * hypot(1, slope), b = a + slope * (to - from);
        double whole = height * (low * low + low * high + high * high), cavity = (to - from) * (a * a + a * b + b * b);
        assert_volume(model, M_PI * (whole - cavity) / 3, 0.005);
    }
}

TEST(four_rails_keep_a_section_elliptic) {
    enum { POINTS = 21, RAILS = 4 };
    EACH_SEED(first, 8) {
        uint64_t seed = first;
        trying("seed %d", (int)first);
        double half_axes[2] = {10, between(&seed, 5, 14)}, swell = between(&seed, -3, 6),
               points[RAILS][POINTS][3] = {{{0}}};
        batten_curve curves[RAILS];
        const batten_curve *rails[RAILS];
        for (int k = 0; k < RAILS; k++) {
            for (int i = 0; i < POINTS; i++) {
                double share = (double)i / (POINTS - 1);
                points[k][i][k % 2] = (k < 2 ? 1 : -1) * (half_axes[k % 2] + swell * 4 * share * (1 - share));
                points[k][i][2] = 40 * share;
            }
            curves[k] = *MEASURED(points[k][0], POINTS);
            rails[k] = &curves[k];
        }

        double b = half_axes[1];
        const batten_curve *rims[] = {ELLIPSE(0, 0, 0, 10, 0, 0, 0, b, 0), ELLIPSE(0, 0, 40, 10, 0, 40, 0, b, 40)};
        batten_model *model = empty_model();
        assert_ok(
            batten_model_add_loft(model, rims, 2, BATTEN_LOFT_OPTIONS(.rails = rails, .rail_count = RAILS), &error));
        assert_volume(model, M_PI * 40 * (10 * b + (10 + b) * swell * 2 / 3 + swell * swell * 8 / 15), 0.01);
    }
}

TEST(a_refusal_leaves_the_model_as_it_was) {
    batten_model *model = empty_model();
    const batten_curve *profile[] = {ELLIPSE(0, 0, 0, 1, 0, 0, 0, 1, 0)},
                       *path = MEASURED(((double[]){0, 0, 0, 0, 0, 9}), 2);
    assert_refused(batten_model_add_sweep(model, profile, 1, path, BATTEN_SWEEP_OPTIONS(.wall = 1e-9), &error),
                   "too thin");
    assert_refused(batten_model_add_sweep(model, profile, 1, path, BATTEN_SWEEP_OPTIONS(.wall = NAN), &error),
                   "finite");
    assert_refused(batten_model_add_sweep(model, profile, 1, path, BATTEN_SWEEP_OPTIONS(.twist = NAN), &error),
                   "twist");
    assert_refused(batten_model_add_sweep(model, profile, 1, NULL, NULL, &error), "the path");
    assert_refused(batten_model_add_sweep(model, NULL, 0, path, NULL, &error), "outlines");
    assert_int_equal(batten_model_count(model, BATTEN_SURFACES), 0);
    batten_model_destroy(model);
}

RUN_TESTS(T(a_mitred_pipe_holds_its_section_times_its_length), T(a_twisted_and_tapered_coil_obeys_pappus),
          T(a_cone_is_hollowed_square_to_its_side), T(four_rails_keep_a_section_elliptic),
          T(a_refusal_leaves_the_model_as_it_was))
