/* Making, evaluating and trimming them. */
#include "formats/cad/curves.h"
#include "engine/model/model.h"
#include "formats/cad/fit.h"
#include "formats/cad/splines.h"
#include "geom/crease.h"

/* As shares of a curve's size: how near its ends are if it is closed, and how near a fit is to it. */
#define CLOSING_GAP 1e-5
#define FIT_ERROR 1e-7

cad_curve cad_segment(vec from, vec to) {
    return (cad_curve){CAD_LINE, .origin = from, .a = to - from, .range = {0, 1}};
}

cad_curve cad_conic(cad_curve_kind kind, vec origin, vec a, vec b) {
    double period = kind == CAD_ELLIPSE ? 2 * M_PI : 0;
    return (cad_curve){kind, period == 0, origin, a, b, .period = period, .range = {0, period > 0 ? period : 1}};
}

static double extent_of(const cad_curve *c) {
    box b = EMPTY_BOX;
    for (int k = 0; k <= 4; k++)
        box_add(&b, cad_curve_at(c, k / 4.0));
    return box_diagonal(&b);
}

static void take_whole_domain(cad_curve *c, double from, double to) {
    c->range[0] = c->domain[0] = from;
    c->range[1] = c->domain[1] = to;
    vec start = cad_curve_at(c, 0);
    double gap = norm(cad_curve_at(c, 1) - start);
    if (gap < CLOSING_GAP * norm(cad_curve_at(c, 0.4) - start))
        c->period = to - from;
}

cad_curve cad_spline_curve(task *t, batten_curve definition) {
    tidy_spline_curve(t, &definition);
    check_points(t, "it", definition.points, definition.count);
    cad_spline *spline = TMP_RAW(t, cad_spline, 1);
    *spline = (cad_spline){definition, build_curve(t, &definition)};

    cad_curve c = {CAD_SPLINE, .spline = spline};
    take_whole_domain(&c, definition.knots[definition.degree], definition.knots[definition.count]);
    return c;
}

cad_curve cad_polyline(task *t, const double *points, size_t count) {
    double *knots = TMP_RAW(t, double, count + 2);
    for (size_t i = 0; i < count + 2; i++)
        knots[i] = clamp((double)i - 1, 0, (double)count - 1);
    return cad_spline_curve(
        t, (batten_curve){.points = points, .count = count, .degree = 1, .knots = knots, .knot_count = count + 2});
}

cad_curve cad_composite(task *t, const cad_curve *members, size_t count) {
    if (!count)
        reject(t, "it has no segments");
    cad_curve c = {CAD_COMPOSITE, .members = members};
    take_whole_domain(&c, 0, (double)count);
    return c;
}

static vec point_at(const cad_curve *c, double at) {
    double turn[2];
    switch (c->kind) {
    case CAD_LINE:
        return c->origin + c->a * at;
    case CAD_ELLIPSE:
        cosine_sine(clamp(at, -1e6, 1e6), turn);
        return c->origin + (c->a * turn[0] + c->b * turn[1]);
    case CAD_HYPERBOLA:
        return c->origin + (c->a * cosh(at) + c->b * sinh(at));
    case CAD_PARABOLA:
        return c->origin + (c->a * at + c->b * 2) * at;
    default:
        break;
    }

    double share = (at - c->domain[0]) / (c->domain[1] - c->domain[0]);
    share = clamp(c->period > 0 && (share < 0 || share > 1) ? share - floor(share) : share, 0, 1);
    if (c->kind == CAD_SPLINE)
        return curve_at(&c->spline->built, share);
    double member = least(floor(share * c->domain[1]), c->domain[1] - 1);
    return cad_curve_at(&c->members[(size_t)member], share * c->domain[1] - member);
}

vec cad_curve_at(const cad_curve *c, double s) {
    return point_at(c, mix(c->range[0], c->range[1], s));
}

/* Newton's steps between two parameters, with the tangent by a difference. */
static double descend(const cad_curve *c, vec point, double low, double high) {
    double at = (low + high) / 2, h = 1e-6 * (high - low);
    for (int round = 0; round < 12; round++) {
        double step = at + h > high ? -h : h;
        vec here = point_at(c, at), slope = (point_at(c, at + step) - here) / step;
        double next = clamp(at + dot(point - here, slope) / dot(slope, slope), low, high);
        if (fabs(next - at) < 1e-6 * h)
            return next;
        at = next;
    }
    return at;
}

static double search(const cad_curve *c, vec point) {
    const basis *b = c->spline ? &c->spline->built.basis : NULL;
    int pieces = b ? b->pieces : (int)c->domain[1], parts = b ? 4 : 16;
    vec before = point_at(c, c->domain[0]);
    double ends[2] = {norm(point - before), norm(point - point_at(c, c->domain[1]))}, from = c->domain[0];
    double best = c->domain[ends[1] < ends[0]], nearest = least(ends[0], ends[1]);
    if (nearest <= 1e-7 * norm(point_at(c, mix(c->domain[0], c->domain[1], 0.4)) - before))
        return best;

    for (int k = 0; k < pieces * parts; k++) {
        int piece = k / parts;
        double within = (k % parts + 1.0) / parts;
        double to =
            b ? mix(c->domain[0], c->domain[1], mix(b->breaks[piece], b->breaks[piece + 1], within)) : piece + within;
        vec after = point_at(c, to);
        if (norm(point - before) + norm(point - after) < 1.5 * norm(after - before) + 2 * nearest) {
            double at = descend(c, point, from, to), distance = norm(point - point_at(c, at));
            best = distance < nearest ? at : best;
            nearest = least(distance, nearest);
        }
        before = after;
        from = to;
    }
    return best;
}

double cad_curve_locate(const cad_curve *c, vec point) {
    if (c->kind >= CAD_SPLINE)
        return search(c, point);
    vec arm = point - c->origin;
    double x = dot(arm, c->a) / dot(c->a, c->a), y = dot(arm, c->b) / dot(c->b, c->b);
    if (c->kind == CAD_ELLIPSE)
        return atan2(y, x);
    if (c->kind == CAD_LINE)
        return x;
    return c->kind == CAD_HYPERBOLA ? asinh(y) : y / 2;
}

void cad_curve_trim(cad_curve *c, double from, double to, bool forward) {
    if (c->period > 0) {
        double way = forward ? 1 : -1, length = way * (to - from), slack = 1e-10 * c->period;
        length -= c->period * floor(length / c->period);
        length = length < slack || length > c->period - slack ? c->period : length;

        /* On the join, the start has two parameters. One keeps the range within the domain. */
        if (c->kind >= CAD_SPLINE && fabs(from - c->domain[forward]) < 1e-7 * c->period)
            from = c->domain[!forward];
        to = from + way * length;
    }
    c->range[0] = from;
    c->range[1] = to;
    c->is_endless = false;
}

void cad_curve_trim_at(cad_curve *c, vec from, vec to, bool forward) {
    if (c->kind == CAD_LINE) {
        *c = cad_segment(from, to);
        return;
    }

    /* One point at both ends means all of it, even if it closes loosely. */
    bool is_loop = dot(to - from, to - from) == 0;
    if (is_loop && c->kind >= CAD_SPLINE && c->period == 0) {
        cad_curve_trim(c, c->domain[!forward], c->domain[forward], forward);
        return;
    }
    double start = cad_curve_locate(c, from);
    cad_curve_trim(c, start, is_loop ? start : cad_curve_locate(c, to), forward);
}

/* Adds a parameter as a share of the range, in each period that the range reaches. */
static void add_break(task *t, const cad_curve *c, double at, number_list *breaks) {
    for (int turn = c->period > 0 ? -1 : 0; turn <= (c->period > 0); turn++) {
        double s = (at + turn * c->period - c->range[0]) / (c->range[1] - c->range[0]);
        if (s > 1e-7 && s < 1 - 1e-7)
            PUSH_TMP(t, *breaks, s);
    }
}

number_list cad_curve_breaks(task *t, const cad_curve *c) {
    enum { PIECES_AT_ONCE = 4 };
    number_list breaks = {0};
    PUSH_TMP(t, breaks, 0);
    const basis *b = c->spline ? &c->spline->built.basis : NULL;
    for (int piece = 0; b && piece < b->pieces; piece++) {
        bool may_turn = piece && is_sharp_knot(b, piece);
        if (may_turn || piece % (PIECES_AT_ONCE * b->term_count) == 0)
            add_break(t, c, mix(c->domain[0], c->domain[1], b->breaks[piece]), &breaks);
    }
    for (int member = 0; c->members && member < c->domain[1]; member++) {
        number_list own = cad_curve_breaks(t, &c->members[member]);
        for (size_t k = 0; k + 1 < own.count; k++)
            add_break(t, c, member + own.at[k], &breaks);
        release(t, own.at);
    }
    PUSH_TMP(t, breaks, 1);
    breaks.count = sort_distinct(breaks.at, breaks.count, 1e-9);
    return breaks;
}

typedef struct {
    const cad_curve *curve;
    double error;
} fitted_curve;

static void sample_curve(task *t, void *context, double s, const fit_sample *before, fit_sample *made) {
    (void)t, (void)before;
    const fitted_curve *f = context;
    *made = (fit_sample){cad_curve_at(f->curve, s), {1, 1, 1, 0}, f->error};
}

static batten_curve reversed_spline(task *t, batten_curve c) {
    double *points = TMP_RAW(t, double, 4 * c.count + c.knot_count), *weights = points + 3 * c.count,
           *knots = weights + c.count;
    for (size_t i = 0; i < c.count; i++) {
        store3(points + 3 * i, load3(c.points + 3 * (c.count - 1 - i)));
        weights[i] = c.weights ? c.weights[c.count - 1 - i] : 1;
    }
    for (size_t i = 0; i < c.knot_count; i++)
        knots[i] = -c.knots[c.knot_count - 1 - i];
    c.points = points, c.knots = knots, c.weights = c.weights ? weights : NULL;
    return c;
}

batten_curve cad_curve_definition(task *t, const cad_curve *c) {
    double low = least(c->range[0], c->range[1]), high = most(c->range[0], c->range[1]);
    double slack = 1e-9 * (c->domain[1] - c->domain[0]);
    if (c->kind == CAD_LINE || high - low <= most(slack, 1e-12)) {
        double *points = TMP_RAW(t, double, 6);
        store3(points, cad_curve_at(c, 0));
        store3(points + 3, cad_curve_at(c, 1));
        return (batten_curve){sizeof(batten_curve), .points = points, .count = 2, .degree = 1};
    }
    if (c->kind == CAD_ELLIPSE) {
        double *points = TMP_RAW(t, double, 9);
        store3(points, c->origin);
        store3(points + 3, c->origin + c->a);
        store3(points + 6, c->origin + c->b);
        return (batten_curve){sizeof(batten_curve), BATTEN_CURVE_ELLIPSE, .points = points, .count = 3,
                              .angles = {c->range[0] / RADIANS, c->range[1] / RADIANS}};
    }
    if (c->kind == CAD_SPLINE && (c->period == 0 || (low >= c->domain[0] - slack && high <= c->domain[1] + slack))) {
        batten_curve part = spline_curve_part(t, &c->spline->definition, low, high);
        return c->range[1] < c->range[0] ? reversed_spline(t, part) : part;
    }

    number_list breaks = cad_curve_breaks(t, c);
    return fit_spline(
        t, &(fit_source){sample_curve, &(fitted_curve){c, FIT_ERROR * extent_of(c)}, breaks.at, breaks.count});
}

enum { LENGTH_STEPS = 1024 };

typedef struct {
    fitted_curve fitted;
    double lengths[LENGTH_STEPS + 1]; /* up to even steps of s */
} measured_curve;

static void sample_by_length(task *t, void *context, double s, const fit_sample *before, fit_sample *made) {
    measured_curve *m = context;
    double wanted = s * m->lengths[LENGTH_STEPS];
    int step = interval_of(m->lengths, LENGTH_STEPS, wanted);
    double within = clamp((wanted - m->lengths[step]) / (m->lengths[step + 1] - m->lengths[step]), 0, 1);
    sample_curve(t, &m->fitted, (step + within) / LENGTH_STEPS, before, made);
}

batten_curve definition_by_length(task *t, const cad_curve *c) {
    if (c->kind == CAD_LINE || (c->kind == CAD_ELLIPSE && fabs(norm(c->a) / norm(c->b) - 1) < 1e-9))
        return cad_curve_definition(t, c);
    measured_curve m = {{c, 10 * FIT_ERROR * extent_of(c)}, {0}};
    for (int k = 1; k <= LENGTH_STEPS; k++)
        m.lengths[k] = m.lengths[k - 1] +
                       norm(cad_curve_at(c, (double)k / LENGTH_STEPS) - cad_curve_at(c, (k - 1.0) / LENGTH_STEPS));
    return fit_spline(t, &(fit_source){sample_by_length, &m, (double[]){0, 0.25, 0.5, 0.75, 1}, 5});
}

batten_curve moved_definition(task *t, const batten_curve *c, const motion *m) {
    batten_curve made = *c;
    double *points = TMP_RAW(t, double, 3 * c->count);
    for (size_t i = 0; i < c->count; i++)
        store3(points + 3 * i, moved(m, load3(c->points + 3 * i)));
    made.points = points;
    return made;
}
