/* Each span interpolates the curve at Chebyshev's points. The last terms of its Chebyshev series estimate its error,
 * and a span with too much is halved. */
#include "formats/cad/fit.h"
#include "base/limits.h"

enum { DEGREE = 6, MOST_HALVINGS = 14, MOST_SPANS_FOR_BREAK = 256 };

#define HALF_ROOT_3 0.8660254037844386
static const double nodes[DEGREE + 1] = {0, (1 - HALF_ROOT_3) / 2, 0.25, 0.5, 0.75, (1 + HALF_ROOT_3) / 2, 1};

/* The inner Bezier points from the values at nodes 1 to 6, all measured from the value at node 0. */
static const double to_bezier[DEGREE - 1][DEGREE] = {
    {4.97606774342517, -1.33333333333333, 0.666666666666667, -0.444444444444444, 0.357265589908163, -0.166666666666667},
    {-8.7680903245669, 8.17777777777778, -4.62222222222223, 3.2, -2.60968745321089, 1.22222222222222},
    {6.93333333333334, -8.00000000000001, 9.73333333333334, -8, 6.93333333333334, -3.30000000000001},
    {-2.60968745321089, 3.20000000000001, -4.62222222222223, 8.17777777777778, -8.76809032456689, 4.40000000000001},
    {0.357265589908164, -0.444444444444445, 0.666666666666667, -1.33333333333333, 4.97606774342517, -3.05555555555556}};

typedef struct {
    const fit_source *source;
    LIST(vec) points;
    number_list knots;
    vec scales;   /* the largest so far */
    double error; /* the same */
    size_t spans_left;
} fitting;

static bool is_close_enough(const fit_sample at[DEGREE + 1]) {
    vec v[DEGREE + 1];
    double error = 0;
    for (int k = 0; k <= DEGREE; k++) {
        v[k] = (at[k].value - at[0].value) * at[DEGREE / 2].scales;
        error = most(error, at[k].error);
    }
    vec sixth = (v[6] / 2 - v[1] + v[2] - v[3] + v[4] - v[5]) / 6;
    vec fifth = ((v[5] - v[1]) * HALF_ROOT_3 + (v[2] - v[4] - v[6]) / 2) / 3;
    return !(norm(sixth) + norm(fifth) / 8 > error);
}

/* `last` is the sample at `from`, and becomes the one at `to`. */
static void add_span(task *t, fitting *f, double from, double to, fit_sample *last, int halvings) {
    fit_sample at[DEGREE + 1];
    at[0] = *last;
    for (int k = 1; k <= DEGREE; k++)
        f->source->sample(t, f->source->context, mix(from, to, nodes[k]), &at[k - 1], &at[k]);

    if (halvings < MOST_HALVINGS && f->spans_left && !is_close_enough(at)) {
        f->spans_left--;
        add_span(t, f, from, (from + to) / 2, last, halvings + 1);
        add_span(t, f, (from + to) / 2, to, last, halvings + 1);
        return;
    }

    for (int i = 0; i < DEGREE; i++) {
        vec point = i + 1 < DEGREE ? at[0].value : at[DEGREE].value;
        for (int k = 0; k < DEGREE && i + 1 < DEGREE; k++)
            point += (at[k + 1].value - at[0].value) * to_bezier[i][k];
        PUSH_TMP(t, f->points, point);
        PUSH_TMP(t, f->knots, to);
    }
    for (int k = 0; k < 3; k++)
        f->scales[k] = most(f->scales[k], at[DEGREE / 2].scales[k]);
    f->error = most(f->error, at[DEGREE / 2].error);
    *last = at[DEGREE];
}

static bool is_straight(const fitting *f) {
    const vec *points = f->points.at;
    vec chord = (points[f->points.count - 1] - points[0]) * f->scales, along = unit(chord);
    for (size_t i = 1; i + 1 < f->points.count; i++) {
        vec arm = (points[i] - points[0]) * f->scales;
        if (!(norm(arm - along * clamp(dot(arm, along), 0, norm(chord))) <= f->error))
            return false;
    }
    return true;
}

batten_curve fit_spline(task *t, const fit_source *source) {
    fitting f = {source, .spans_left = MIN(MOST_SPANS_FOR_BREAK * source->break_count, MAX_POINTS / 64)};
    fit_sample last;
    source->sample(t, source->context, 0, NULL, &last);
    RESERVE_IN(t, &t->scratch, f.knots, 4 * DEGREE);
    PUSH_TMP(t, f.points, last.value);
    for (int k = 0; k <= DEGREE; k++)
        PUSH_TMP(t, f.knots, 0);
    for (size_t i = 1; i < source->break_count; i++)
        add_span(t, &f, source->breaks[i - 1], source->breaks[i], &last, 0);
    PUSH_TMP(t, f.knots, 1);

    batten_curve made = {sizeof made, .count = f.points.count, .degree = DEGREE, .knots = f.knots.at,
                         .knot_count = f.knots.count};
    if (is_straight(&f)) {
        f.points.at[1] = last.value;
        made = (batten_curve){sizeof made, .count = 2, .degree = 1};
    }
    double *points = TMP_RAW(t, double, 3 * made.count);
    for (size_t i = 0; i < made.count; i++)
        store3(points + 3 * i, f.points.at[i]);
    made.points = points;
    release(t, f.points.at);
    return made;
}
