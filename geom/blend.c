/* Monotone slopes for the guides of a loft.
 *
 * To be limited as a whole, a closed guide is written as a frame and a shape:
 *
 *     point = tail + chord x + thickness y + normal z
 *
 * The tail is its first point, and the chord leads to its farthest. The frame's vectors get monotone slopes, and the
 * shape (x, y, z) gets one mix of its differences to both neighbours, the same for all its points. So guides of one
 * shape keep it all along, nothing ripples round a guide, and one factor can keep its two sides apart. */
#include "geom/blend.h"

#include <string.h>

enum { TAIL, NOSE, CHORD, THICKNESS, NORMAL, FRAME_VECTORS };
enum { GAUGES = 32 };

/* Between two guides, the thickness at a gauge stays above this share of the thinner one's. */
#define LEAST_THICKNESS 0.7

/* Two places on a shape's polygon, one over the other. A place is a point's number, and a share of the next link. */
typedef struct {
    double low, high;
} gauge;

typedef struct {
    const double *parameters;
    bool closed;
    rows frames, shapes;
    gauge (*gauges)[GAUGES]; /* of each shape, along its chord */
} decomposition;

/* The column that is farthest from the first, over all the guides. */
static size_t find_nose(task *t, const rows *data) {
    double *reach = TMP(t, double, data->length);
    for (const vec *row = data->at; row < data->at + data->count * data->length; row += data->length)
        for (size_t j = 0; j < data->length; j++)
            reach[j] += norm(row[j] - row[0]);

    size_t nose = 0;
    for (size_t j = 1; j < data->length; j++)
        nose = reach[j] > reach[nose] ? j : nose;
    return nose;
}

/* Closest together at the tail, where the sides of an airfoil are. */
static double gauge_place(int k) {
    double share = (k + 0.5) / GAUGES;
    return share * share;
}

static double height_at(const vec *shape, size_t count, double place) {
    size_t j = (size_t)place;
    return mix(shape[j % count][1], shape[(j + 1) % count][1], place - (double)j);
}

/* Of any shape: it is the same points of the shapes that are blended. */
static double thickness_at(const vec *shape, size_t count, gauge g) {
    return height_at(shape, count, g.high) - height_at(shape, count, g.low);
}

static void place_gauges(const vec *shape, size_t count, gauge gauges[GAUGES]) {
    double low[GAUGES], high[GAUGES];
    for (int k = 0; k < GAUGES; k++)
        low[k] = INFINITY, high[k] = -INFINITY;

    for (size_t j = 0; j < count; j++) {
        vec a = shape[j], b = shape[(j + 1) % count];
        int first = (int)clamp(sqrt(most(least(a[0], b[0]), 0)) * GAUGES - 1, 0, GAUGES);
        for (int k = first; k < GAUGES && gauge_place(k) < most(a[0], b[0]); k++) {
            if (gauge_place(k) < least(a[0], b[0]))
                continue;
            double share = (gauge_place(k) - a[0]) / (b[0] - a[0]), y = mix(a[1], b[1], share);
            gauges[k].low = y < low[k] ? (double)j + share : gauges[k].low;
            gauges[k].high = y > high[k] ? (double)j + share : gauges[k].high;
            low[k] = least(low[k], y);
            high[k] = most(high[k], y);
        }
    }
}

/* Returns false for a guide with no area, such as a point, which has a frame and no shape. */
static bool decompose(const vec *points, size_t count, size_t nose, vec *frame, vec *shape, gauge gauges[GAUGES]) {
    vec chord = points[nose] - points[0], area = {0};
    for (size_t j = 1; j + 1 < count; j++)
        area += cross(points[j] - points[0], points[j + 1] - points[0]);
    frame[TAIL] = points[0];
    frame[NOSE] = points[nose];
    frame[CHORD] = chord;

    double length = norm(chord);
    if (!(norm(cross(area, chord)) > 1e-9 * length * length * length))
        return false;
    vec along = chord / length, across = unit(cross(area, chord)), normal = cross(along, across);
    for (size_t j = 0; j < count; j++) {
        vec arm = (points[j] - points[0]) / length;
        shape[j] = (vec){dot(arm, along), dot(arm, across), dot(arm, normal), 0};
    }

    place_gauges(shape, count, gauges);
    double thickest = 1e-9;
    for (int k = 0; k < GAUGES; k++)
        thickest = most(thickest, thickness_at(shape, count, gauges[k]));
    for (size_t j = 0; j < count; j++)
        shape[j][1] /= thickest;
    frame[THICKNESS] = across * (thickest * length);
    frame[NORMAL] = normal * length;
    return true;
}

static decomposition decompose_all(task *t, const double *parameters, const rows *data, bool closed) {
    size_t count = data->count, length = data->length, nose = find_nose(t, data);
    decomposition d = {parameters,
                       closed,
                       {TMP(t, vec, count * FRAME_VECTORS), count, FRAME_VECTORS, 0},
                       {TMP(t, vec, count * length), count, length, 0},
                       allocate(t, &t->scratch, count, sizeof *d.gauges, true)};
    bool *has_shape = TMP(t, bool, count);
    for (size_t i = 0; i < count; i++)
        has_shape[i] = decompose(data->at + i * length, length, nose, d.frames.at + i * FRAME_VECTORS,
                                 d.shapes.at + i * length, d.gauges[i]);

    /* A pointed tip has its neighbour's shape, at no size. */
    for (size_t i = 0; i < count; i++) {
        size_t from = i && has_shape[i - 1] ? i - 1 : MIN(i + 1, count - 1);
        if (!has_shape[i] && has_shape[from]) {
            memcpy(d.shapes.at + i * length, d.shapes.at + from * length, length * sizeof(vec));
            memcpy(d.gauges[i], d.gauges[from], sizeof *d.gauges);
        }
    }
    return d;
}

/* The two edges are limited each by itself, so a straight one stays straight. But they must not close on each other
 * faster than the chord's own limit allows, or they would cross before a narrow tip. */
static void frame_slopes(const decomposition *d, size_t i, vec slopes[FRAME_VECTORS]) {
    for (size_t k = 0; k < FRAME_VECTORS; k++)
        slopes[k] = monotone_slope_at(d->parameters, &d->frames, d->closed, i, k);

    size_t count = d->frames.count;
    vec chord = d->frames.at[i * FRAME_VECTORS + CHORD], slope = slopes[NOSE] - slopes[TAIL];
    double low = -INFINITY, high = INFINITY;
    for (size_t side = 0; side < 2; side++) {
        size_t span = (i + count - 1 + side) % count;
        if (!d->closed && span + 1 == count)
            continue;
        const vec *from = d->frames.at + span * FRAME_VECTORS, *to = d->frames.at + (span + 1) % count * FRAME_VECTORS;
        double most_growth =
            3 * (norm(to[CHORD]) - norm(from[CHORD])) / (d->parameters[span + 1] - d->parameters[span]);
        low = most(low, least(most_growth, 0));
        high = least(high, most(most_growth, 0));
    }

    if (norm(chord) > 0) {
        double growth = dot(slope, unit(chord));
        slopes[CHORD] = slope + unit(chord) * (clamp(growth, low, high) - growth);
    }
    slopes[TAIL] -= (slopes[CHORD] - slope) / 2;
}

static double distance_between(const rows *shapes, size_t a, size_t b) {
    double sum = 0;
    for (size_t j = 0; j < shapes->length; j++) {
        vec step = shapes->at[a * shapes->length + j] - shapes->at[b * shapes->length + j];
        sum += dot(step, step);
    }
    return sqrt(sum);
}

/* A shape's slope is weights[0] times the step from the shape before, and weights[1] times that to the one after. */
static void shape_weights(const decomposition *d, size_t before, size_t i, size_t after, double weights[2]) {
    const double *u = d->parameters;
    double h0 = u[before + 1] - u[before], h1 = after == i ? 0 : u[i + 1] - u[i];
    if (before == i || after == i) {
        weights[0] = before == i ? 0 : 1 / h0;
        weights[1] = after == i ? 0 : 1 / h1;
        return;
    }

    /* For parallel steps this is Fritsch and Butland's mean, and for opposite ones it is near 0. */
    double left = (h1 + 2 * h0) * distance_between(&d->shapes, i, after) / h1;
    double right = (2 * h1 + h0) * distance_between(&d->shapes, before, i) / h0;
    double sum = most(left + right, 1e-300);
    weights[0] = left / sum / h0;
    weights[1] = right / sum / h1;

    /* The control rows, a third of a span to each side, must keep a thickness. */
    double factor = 1;
    for (int k = 0; k < GAUGES; k++) {
        size_t length = d->shapes.length;
        double own = thickness_at(d->shapes.at + i * length, length, d->gauges[i][k]);
        double earlier = thickness_at(d->shapes.at + before * length, length, d->gauges[i][k]);
        double later = thickness_at(d->shapes.at + after * length, length, d->gauges[i][k]);
        double slope = weights[0] * (own - earlier) + weights[1] * (later - own);
        double loss = slope > 0 ? slope * h0 / 3 : -slope * h1 / 3;
        double room = own - LEAST_THICKNESS * clamp(slope > 0 ? earlier : later, 0, own);
        factor = loss * factor > room ? room / loss : factor;
    }
    weights[0] *= factor;
    weights[1] *= factor;
}

static vec in_frame(const vec *frame, vec p) {
    return frame[CHORD] * p[0] + frame[THICKNESS] * p[1] + frame[NORMAL] * p[2];
}

static void limit_wholes(task *t, const double *parameters, const rows *data, bool closed, vec *slopes) {
    decomposition d = decompose_all(t, parameters, data, closed);
    size_t count = data->count, length = data->length;
    for (size_t i = 0; i < count; i++) {
        size_t before = i || closed ? (i + count - 1) % count : i;
        size_t after = i + 1 < count || closed ? (i + 1) % count : i;
        vec frame_slope[FRAME_VECTORS];
        double weights[2];
        frame_slopes(&d, i, frame_slope);
        shape_weights(&d, before, i, after, weights);

        for (size_t j = 0; j < length; j++) {
            const vec *shape = d.shapes.at + j, own = shape[i * length];
            vec shape_slope = (own - shape[before * length]) * weights[0] + (shape[after * length] - own) * weights[1];
            slopes[i * length + j] =
                frame_slope[TAIL] + in_frame(frame_slope, own) + in_frame(d.frames.at + i * FRAME_VECTORS, shape_slope);
        }
    }
}

static bool coincide(const vec *row, size_t a, size_t b) {
    return norm(row[a] - row[b]) == 0;
}

/* Returns whether either changed. */
static bool take_gentler(vec *a, vec *b) {
    bool differ = false;
    for (int k = 0; k < 3; k++) {
        differ = differ || (*a)[k] != (*b)[k];
        (*a)[k] = (*b)[k] = fabs((*b)[k]) < fabs((*a)[k]) ? (*b)[k] : (*a)[k];
    }
    return differ;
}

/* Neighbouring points that are one on a guide, as a chine that has run into the stem is, must not pass through each
 * other there, or the strip that they bound would open inside out. So they share the gentlest of their slopes. A closed
 * guide's last point is a neighbour of its first. */
static void share_slopes(const rows *data, bool closed, size_t guide, vec *slopes) {
    size_t length = data->length, count = data->count;
    const vec *own = data->at + guide * length;
    const vec *before = closed || guide ? data->at + (guide + count - 1) % count * length : NULL;
    const vec *after = closed || guide + 1 < count ? data->at + (guide + 1) % count * length : NULL;

    vec *row = slopes + guide * length;
    for (size_t pass = 0, changed = 1; changed && pass < length; pass++) {
        changed = 0;
        for (size_t i = 0; i < length; i++) {
            size_t a = pass % 2 ? length - 1 - i : i, b = (a + 1) % length;
            bool must_agree = (before && after) || coincide(before ? before : after, a, b);
            if (coincide(own, a, b) && must_agree)
                changed += take_gentler(&row[a], &row[b]);
        }
    }
}

term blend_guides(task *t, const batten_interpolation *how, const double *parameters, const rows *data, vec **control) {
    bool are_splines = data->places == data->length;
    if (how->whole && !are_splines)
        reject(t, "whole needs guides that are splines of one family");
    if (how->method != BATTEN_MONOTONE || data->count == 2 || !are_splines)
        return interpolate(t, how, parameters, data, control);

    size_t mark = scratch_mark(t);
    vec *slopes = TMP_RAW(t, vec, data->count * data->length);
    if (how->whole)
        limit_wholes(t, parameters, data, how->closed, slopes);
    else
        for (size_t i = 0; i < data->count; i++)
            for (size_t j = 0; j < data->length; j++)
                slopes[i * data->length + j] = monotone_slope_at(parameters, data, how->closed, i, j);
    for (size_t guide = 0; guide < data->count; guide++)
        share_slopes(data, how->closed, guide, slopes);

    term spline = spline_of_slopes(t, parameters, data, how->closed, slopes, control);
    scratch_release(t, mark);
    return spline;
}
