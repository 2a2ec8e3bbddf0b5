/* Spacing, and the interpolation methods that are cubic Hermite splines with some rule for the tangents. */
#include "geom/interpolate.h"
#include "geom/collocate.h"
#include "geom/lagrange.h"

#include <string.h>

const char *const method_names[] = {"",        "linear",  "bezier",   "overhauser", "cubic",
                                    "bspline", "hermite", "lagrange", "monotone"};
const char *const spacing_names[] = {"", "uniform", "chord", "centripetal", "projected"};

enum { MAX_BEZIER_DEGREE = 25 };

static size_t end_tangents(const batten_interpolation *how) {
    return (how->start_tangent != NULL) + (how->end_tangent != NULL);
}

static void check_tangents(task *t, const batten_interpolation *how, batten_method method, size_t count) {
    bool takes_ends = !how->closed && (method == BATTEN_BEZIER || method == BATTEN_CUBIC || method == BATTEN_BSPLINE);
    if (end_tangents(how) && !takes_ends)
        reject(t, "start_tangent and end_tangent are for open bezier, cubic and bspline interpolation");
    check_points(t, "start_tangent", how->start_tangent, how->start_tangent != NULL);
    check_points(t, "end_tangent", how->end_tangent, how->end_tangent != NULL);

    size_t needed = method == BATTEN_HERMITE ? count : 0;
    check_points(t, "tangents", how->tangents, how->tangent_count);
    if (how->tangent_count != needed)
        reject(t, "tangents has %zu vectors; the method %s needs %zu", how->tangent_count, method_names[method],
               needed);
}

static void check_bezier(task *t, const batten_interpolation *how, size_t count, const char *noun) {
    size_t degree = count + end_tangents(how) - 1;
    if (how->closed)
        reject(t, "one polynomial cannot close smoothly; use the method cubic");
    if (degree > MAX_BEZIER_DEGREE)
        fail(t, BATTEN_ERROR_LIMIT,
             "bezier through %zu %ss would have degree %zu, and the limit is %d; use the method cubic", count, noun,
             degree, MAX_BEZIER_DEGREE);
}

static void check_degree(task *t, const batten_interpolation *how, batten_method method) {
    if (method != BATTEN_BSPLINE && method != BATTEN_LAGRANGE)
        reject(t, "degree is for the methods bspline and lagrange, not %s", method_names[method]);

    int low = end_tangents(how) ? 2 : 1, high = MAX_DEGREE;
    if (method == BATTEN_LAGRANGE) {
        low = 3;
        high = 5;
    }
    if (how->degree < low || how->degree > high)
        reject(t, "degree is %d; for %s it must be from %d to %d", how->degree, method_names[method], low, high);
}

void check_interpolation(task *t, const batten_interpolation *how, size_t count, const char *noun) {
    if ((unsigned)how->method > BATTEN_MONOTONE || (unsigned)how->spacing > BATTEN_PROJECTED)
        reject(t, "the method or the spacing is unknown");

    size_t needed = how->closed ? 3 : 2;
    if (count < needed)
        reject(t, "there %s %zu distinct %s%s; %s needs at least %zu", count == 1 ? "is" : "are", count, noun,
               count == 1 ? "" : "s", how->closed ? "closed interpolation" : "interpolation", needed);

    batten_method method = how->method ? how->method : BATTEN_CUBIC;
    check_tangents(t, how, method, count);
    if (method == BATTEN_BEZIER)
        check_bezier(t, how, count, noun);
    if (how->inner_count && method != BATTEN_LAGRANGE)
        reject(t, "inner is for the method lagrange, not %s", method_names[method]);
    if (how->whole && method != BATTEN_MONOTONE)
        reject(t, "whole is for the method monotone, not %s", method_names[method]);
    if (how->degree)
        check_degree(t, how, method);
}

static void take_parameters(task *t, const batten_interpolation *how, size_t count, double *out) {
    const double *given = how->parameters;
    if (how->parameter_count != count)
        reject(t, "spacing lists %zu parameters, and %zu are needed%s", how->parameter_count, count,
               how->closed ? ", the last for the way back to the start" : "");

    for (size_t i = 0; i < count; i++) {
        if (!(fabs(given[i]) < 1e100) || (i && !(given[i] > given[i - 1])))
            reject(t, "spacing[%zu] is %g; the parameters must be finite and increase", i, given[i]);
        out[i] = given[i] - given[0];
    }
}

/* The steps of one column of the data. Returns their sum. */
static double column_steps(task *t, batten_spacing spacing, const rows *data, size_t column, size_t spans,
                           double *steps) {
    const vec *p = data->at + column;
    double sum = 0, travel = 0;
    for (size_t i = 0; i < spans; i++) {
        steps[i] = norm(p[(i + 1 == data->count ? 0 : i + 1) * data->length] - p[i * data->length]);
        travel += steps[i];
    }

    /* A column that is one point, but for rounding, has no say. */
    if (travel <= 1e-13 * norm(p[0]) * (double)spans)
        return 0;

    for (size_t i = 0; i < spans; i++) {
        if (spacing == BATTEN_CENTRIPETAL)
            steps[i] = sqrt(steps[i]);
        if (spacing == BATTEN_PROJECTED && i) {
            vec before = p[(i - 1) * data->length], chord = p[(i + 1) % data->count * data->length] - before;
            double x = dot(p[i * data->length] - before, chord) / dot(chord, chord);
            if (!(x > 0 && x < 1))
                reject(t,
                       "projected spacing turns the curve inside out at point %zu, which does not lie between its "
                       "neighbours; use centripetal, chord or uniform spacing",
                       i);
            steps[i] = steps[i - 1] * (1 - x) / x;
        }
        sum += steps[i];
    }
    return sum;
}

double *space_rows(task *t, const batten_interpolation *how, batten_spacing fallback, const rows *data,
                   const char *noun) {
    size_t spans = data->count - !how->closed;
    batten_spacing spacing = how->spacing ? how->spacing : fallback;
    double *out = TMP(t, double, spans + 1);

    if (how->parameters) {
        take_parameters(t, how, spans + 1, out);
    } else {
        double *steps = TMP_RAW(t, double, spans);
        for (size_t j = 0; j < data->length && spacing != BATTEN_UNIFORM; j++) {
            double sum = column_steps(t, spacing, data, j, spans, steps);
            for (size_t i = 0; sum > 0 && i < spans; i++)
                out[i + 1] += steps[i] / sum;
        }
        for (size_t i = 0; i < spans; i++)
            out[i + 1] = spacing == BATTEN_UNIFORM ? (double)i + 1 : out[i] + out[i + 1];
        release(t, steps);
    }

    for (size_t i = 1; i <= spans; i++) {
        out[i] /= out[spans];
        if (!(out[i] - out[i - 1] > 1e-13))
            reject(t, "%ss %zu and %zu are too close together to get parameters of their own", noun, i - 1,
                   i % data->count);
    }
    return out;
}

vec parabola_slope(vec a, vec b, vec c, double h0, double h1, int node) {
    vec first = (b - a) / h0, bend = ((c - b) / h1 - first) / (h0 + h1);
    return first + bend * (node == 0 ? -h0 : node == 1 ? h0 : h0 + 2 * h1);
}

/* Fritsch and Butland's slopes, for each coordinate: no span leaves the range of its two ends. */
static vec monotone_slope(vec a, vec b, vec c, double h0, double h1, int node) {
    vec left = (b - a) / h0, right = (c - b) / h1, slope = parabola_slope(a, b, c, h0, h1, node);
    for (int k = 0; k < 3; k++) {
        double own = node ? right[k] : left[k];
        if (node != 1)
            slope[k] = clamp(slope[k], least(0, 3 * own), most(0, 3 * own));
        else if (left[k] * right[k] > 0)
            slope[k] = 3 * (h0 + h1) / ((2 * h1 + h0) / left[k] + (h1 + 2 * h0) / right[k]);
        else
            slope[k] = 0;
    }
    return slope;
}

static vec slope_at(const batten_interpolation *how, const double *parameters, const rows *data, size_t i, size_t j) {
    size_t n = data->count, length = data->length;
    const vec *p = data->at + j;
    if (how->method == BATTEN_HERMITE)
        return load3(how->tangents + 3 * i) * (j < data->places ? 1.0 : 0.0);
    if (n == 2)
        return p[length] - p[0];

    size_t middle = how->closed ? i : MIN(MAX(i, 1), n - 2), before = (middle + n - 1) % n;
    return (how->method == BATTEN_MONOTONE ? monotone_slope : parabola_slope)(
        p[before * length], p[middle * length], p[(middle + 1) % n * length],
        parameters[before + 1] - parameters[before], parameters[middle + 1] - parameters[middle],
        1 + (i > middle) - (i < middle));
}

vec monotone_slope_at(const double *parameters, const rows *data, bool closed, size_t row, size_t column) {
    return slope_at(BATTEN_INTERPOLATION(.method = BATTEN_MONOTONE, .closed = closed), parameters, data, row, column);
}

/* With double knots, control rows 2i and 2i + 1 lie on the tangent at row i, a third of a span to each side. The
 * slopes are `given`, or else are those of the method. */
static term hermite_spline(task *t, const batten_interpolation *how, const double *parameters, const rows *data,
                           const vec *given, vec **control) {
    size_t spans = data->count - !how->closed, length = data->length;
    term m = spline_with_joints(t, 3, 2, parameters, spans);
    *control = NEW_RAW(t, vec, m.count * length);

    for (size_t i = 0; i <= spans; i++) {
        size_t row = i % data->count;
        double before = i ? parameters[i] - parameters[i - 1] : 0;
        double after = i < spans ? parameters[i + 1] - parameters[i] : 0;
        for (size_t j = 0; j < length; j++) {
            vec point = data->at[row * length + j];
            vec slope = given ? given[row * length + j] : slope_at(how, parameters, data, row, j);
            (*control)[2 * i * length + j] = point - slope * (before / 3);
            (*control)[(2 * i + 1) * length + j] = point + slope * (after / 3);
        }
    }
    return m;
}

term spline_of_slopes(task *t, const double *parameters, const rows *data, bool closed, const vec *slopes,
                      vec **control) {
    return hermite_spline(t, BATTEN_INTERPOLATION(.closed = closed), parameters, data, slopes, control);
}

term interpolate(task *t, const batten_interpolation *how, const double *parameters, const rows *data, vec **control) {
    size_t mark = scratch_mark(t);
    term m;
    switch (how->method) {
    case BATTEN_LAGRANGE: /* with inner points on Overhauser's curve, it is that curve */
    case BATTEN_OVERHAUSER:
    case BATTEN_HERMITE:
    case BATTEN_MONOTONE:
        m = how->inner_count ? lagrange_spline(t, how, parameters, data, control)
                             : hermite_spline(t, how, parameters, data, NULL, control);
        break;
    case BATTEN_LINEAR:
        m = collocate(t, how, 1, parameters, data, control);
        break;
    case BATTEN_BEZIER:
        m = collocate(t, how, MAX_DEGREE, parameters, data, control);
        break;
    default:
        m = collocate(t, how, how->degree ? how->degree : 3, parameters, data, control);
    }
    scratch_release(t, mark);
    return m;
}
