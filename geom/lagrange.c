#include "geom/lagrange.h"
#include "geom/collocate.h"

/* The derivative at the start of a span of length 1, as weights of its degree + 1 points. */
static double start_weight(int degree, int k) {
    double weight = 0, choose = 1;
    for (int i = 1; i <= (k ? k : degree); i++) {
        choose = choose * (degree - i + 1) / i;
        weight = k ? (k % 2 ? choose : -choose) / k : weight - 1.0 / i;
    }
    return weight * degree;
}

static double end_weight(int degree, int k, bool start) {
    return start ? start_weight(degree, k) : -start_weight(degree, degree - k);
}

/* Lays out all the points in order, notes which is open in each span, and returns the span that has none. */
static size_t gather(task *t, const batten_interpolation *how, const rows *data, int degree, vec *all, int *open) {
    size_t spans = data->count - 1, given = spans;
    for (size_t i = 0; i < spans; i++) {
        all[i * degree] = data->at[i];
        for (int k = 1; k < degree; k++) {
            const double *point = how->inner + 3 * (i * (degree - 1) + k - 1);
            if (!isnan(point[0])) {
                check_points(t, "inner", point, 1);
                all[i * degree + k] = load3(point);
            } else if (open[i]) {
                reject(t, "inner[%zu] has two nulls; a span can leave only one point open", i);
            } else {
                open[i] = k;
            }
        }

        if (!open[i] && given < spans)
            reject(t, "inner[%zu] and inner[%zu] both lack a null; only one span can have all its points given", given,
                   i);
        given = open[i] ? given : i;
    }

    all[spans * degree] = data->at[spans];
    if (given == spans)
        reject(t, "every span of inner has a null; one must have all its points given");
    return given;
}

/* Fills the open points, span by span from the given one, in one direction. Returns the most that an error grows. */
static double fill_open_points(vec *all, const int *open, const double *parameters, size_t spans, int p, size_t given,
                               bool forward) {
    double growth = 1, worst = 1;
    for (size_t known = given; forward ? known + 1 < spans : known > 0;) {
        size_t i = forward ? known + 1 : known - 1;
        double ratio = (parameters[i + 1] - parameters[i]) / (parameters[known + 1] - parameters[known]);

        /* The open point is still zero, so this is what it must add to the derivative at the joint. */
        vec rest = {0};
        for (int k = 0; k <= p; k++)
            rest +=
                all[known * p + k] * (ratio * end_weight(p, k, !forward)) - all[i * p + k] * end_weight(p, k, forward);
        all[i * p + open[i]] = rest / end_weight(p, open[i], forward);

        growth = most(1, growth * fabs(end_weight(p, open[i], !forward) / end_weight(p, open[i], forward)));
        worst = most(worst, growth);
        known = i;
    }
    return worst;
}

static void judge_growth(task *t, double worst) {
    if (worst > 1e12)
        reject(t,
               "the open points of inner magnify any error %.1e times; leave open the point next to the span that "
               "is already known",
               worst);
    if (worst > 1e3)
        report(t, BATTEN_WARNING,
               "the open points of inner magnify any error in the data %.1e times; leaving open the "
               "point next to the span that is already known shrinks it",
               worst);
}

/* The Bezier points of all spans are solved for at once: row k holds point k of each. */
static vec *bezier_points(task *t, const vec *all, size_t spans, int p) {
    rows nodes = {TMP_RAW(t, vec, (p + 1) * spans), (size_t)p + 1, spans, 0};
    double even[6];
    for (int k = 0; k <= p; k++) {
        even[k] = (double)k / p;
        for (size_t i = 0; i < spans; i++)
            nodes.at[k * spans + i] = all[i * p + k];
    }

    vec *bezier;
    collocate(t, &(batten_interpolation){0}, p, even, &nodes, &bezier);

    vec *control = NEW_RAW(t, vec, spans * p + 1);
    for (size_t i = 0; i < spans; i++)
        for (int k = 0; k <= p; k++)
            control[i * p + k] = bezier[k * spans + i];
    release(t, bezier);
    return control;
}

term lagrange_spline(task *t, const batten_interpolation *how, const double *parameters, const rows *data,
                     vec **control) {
    size_t spans = data->count - 1;
    int p = how->degree ? how->degree : (int)(how->inner_count / spans) + 1;
    if (how->closed || data->length != 1)
        reject(t, "inner points are for open curves; leave inner out to take them from overhauser");
    if (p < 3 || p > 5 || how->inner_count != spans * (p - 1) || !how->inner)
        reject(t, "inner needs a list of degree - 1 points, with a degree from 3 to 5, for each of the %zu spans",
               spans);

    vec *all = TMP(t, vec, spans * p + 1);
    int *open = TMP(t, int, spans);
    size_t given = gather(t, how, data, p, all, open);
    double backward = fill_open_points(all, open, parameters, spans, p, given, false);
    double forward = fill_open_points(all, open, parameters, spans, p, given, true);
    judge_growth(t, most(backward, forward));

    *control = bezier_points(t, all, spans, p);
    return spline_with_joints(t, p, p, parameters, spans);
}
