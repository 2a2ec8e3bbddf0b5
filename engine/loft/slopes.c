#include "engine/loft/slopes.h"

#define COLLINEAR 0.02 /* degrees by which the points along a straight side may turn, from rounding */
#define LEAST_ARC 0.5  /* degrees between an arc's chord and its tangent */

enum { LONG_SIDE = 4, RELAXATIONS = 40 /* each halves the error */ };

/* The points from `first` to `last` lie in a line. Both may be past the section's count. */
typedef struct {
    long first, last;
    double fit[2]; /* for each end: how many times longer it is than a tangent arc's link there, or 0 if none is */
} line;

static vec point_of(const section *s, long i) {
    return s->points[(size_t)(i + (long)s->count) % s->count];
}

static bool is_corner(const section *s, long i) {
    return s->corners[(size_t)(i + (long)s->count) % s->count];
}

static bool ends_line(const section *s, long i) {
    return is_corner(s, i) || turn_at(s, i % (long)s->count) > COLLINEAR;
}

/* The circle through the three points beyond a line's end says how the section arrives there. If that is along the
 * line, the line is no chord of a curve: a chord would leave the tangent by an angle in proportion to its length. */
static double fit_to_arc(const section *s, long end, long way, double length) {
    if (is_corner(s, end) || is_corner(s, end + way))
        return 0;
    vec near = point_of(s, end + way) - point_of(s, end), far = point_of(s, end + 2 * way) - point_of(s, end + way);
    double arc = angle_between(near, far) / RADIANS * norm(near) / (norm(near) + norm(far));
    double miss = fabs(turn_at(s, end % (long)s->count) - arc), ratio = length / norm(near);

    /* The longer the line, the less exactly the curve need be a circle. */
    double allowed = ratio < 1.9 ? 0.01 : least(0.1 * ratio, 1);
    return arc > LEAST_ARC && miss < allowed * arc ? ratio : 0;
}

static void add_joint(task *t, section *s, long i, vec direction) {
    s->joints = s->joints ? s->joints : TMP(t, vec, s->count);
    s->joint_count += norm(s->joints[(size_t)i % s->count]) == 0;
    s->joints[(size_t)i % s->count] = direction;
}

typedef LIST(line) line_list;

/* Those with a tangent arc at an end. */
static line_list find_lines(task *t, const section *s) {
    line_list lines = {0};
    long start = 0, links = (long)segment_count(s);
    while (start < links && !ends_line(s, start))
        start++;
    if (start == links)
        return lines;

    for (long first = start, last = start + 1; last <= start + links; last++)
        if (ends_line(s, last)) {
            double length = norm(point_of(s, last) - point_of(s, first));
            line own = {first, last, {fit_to_arc(s, first, -1, length), fit_to_arc(s, last, 1, length)}};
            if (own.fit[0] > 0 || own.fit[1] > 0)
                PUSH_TMP(t, lines, own);
            first = last;
        }
    return lines;
}

void find_straight_sides(task *t, section *s) {
    if (s->judged)
        return;

    line_list lines = find_lines(t, s);
    for (size_t k = 0; k < lines.count; k++) {
        const line *own = &lines.at[k], *next = &lines.at[(k + 1) % lines.count];
        bool adjoin = (own->last - next->first) % (long)s->count == 0;
        if (adjoin && own->fit[0] > LONG_SIDE && next->fit[1] > LONG_SIDE)
            s->corners[(size_t)own->last % s->count] = true;
    }

    for (const line *l = lines.at; l < lines.at + lines.count; l++) {
        bool is_straight = (l->fit[0] > 0 || is_corner(s, l->first)) && (l->fit[1] > 0 || is_corner(s, l->last));
        vec direction = unit(point_of(s, l->last) - point_of(s, l->first));
        if (is_straight && !is_corner(s, l->first))
            add_joint(t, s, l->first, direction);
        if (is_straight && !is_corner(s, l->last))
            add_joint(t, s, l->last, direction);
    }
}

/* One column of the data, and its slopes. */
typedef struct {
    const vec *points;
    vec *slopes;
    size_t count, stride;
    const double *parameters;
    bool periodic;
} column;

/* The span before a point (side 0), or after it. An end has one span, which counts as both. */
static size_t span_beside(const column *c, size_t i, int side) {
    if (c->periodic)
        return side ? i : (i + c->count - 1) % c->count;
    return side ? MIN(i, c->count - 2) : MAX(i, 1) - 1;
}

static double width_of(const column *c, size_t span) {
    return c->parameters[span + 1] - c->parameters[span];
}

static vec secant_of(const column *c, size_t span) {
    return (c->points[(span + 1) % c->count * c->stride] - c->points[span * c->stride]) / width_of(c, span);
}

/* The pace is the one that makes a cubic follow the arc beside the joint. */
static vec slope_at_joint(const column *c, size_t i, vec direction) {
    vec before = secant_of(c, span_beside(c, i, 0)), after = secant_of(c, span_beside(c, i, 1));
    vec arc = angle_between(before, direction) > angle_between(after, direction) ? before : after;
    double pace = 2 * norm(arc) / (1 + dot(unit(arc), direction));
    return direction * least(pace, 3 * least(norm(before), norm(after)));
}

/* The slope that makes the curvature continuous, given its neighbours'. An end runs out as a parabola. */
static vec relaxed_slope(const column *c, size_t i) {
    size_t before = span_beside(c, i, 0), after = span_beside(c, i, 1);
    if (before == after)
        return secant_of(c, after) * 2 - c->slopes[(i ? i - 1 : 1) * c->stride];

    double h0 = width_of(c, before), h1 = width_of(c, after);
    vec left = secant_of(c, before) * 3 - c->slopes[before * c->stride];
    vec right = secant_of(c, after) * 3 - c->slopes[(i + 1) % c->count * c->stride];
    return (left * h1 + right * h0) / (2 * (h0 + h1));
}

static bool follow_joints(const column *c, const section *s, size_t first) {
    bool has_joint = false;
    for (size_t i = 0; i < c->count; i++) {
        vec direction = s->joints[(first + i) % s->count];
        if (norm(direction) > 0) {
            c->slopes[i * c->stride] = slope_at_joint(c, i, direction);
            has_joint = true;
        }
    }

    for (int round = 0; has_joint && round < RELAXATIONS; round++)
        for (size_t i = 0; i < c->count; i++)
            if (norm(s->joints[(first + i) % s->count]) == 0)
                c->slopes[i * c->stride] = relaxed_slope(c, i);
    return has_joint;
}

/* Hyman's filter: a slope is cut back only as far as keeps the spans beside it within their ends. */
static bool keep_in_bounds(const column *c) {
    bool changed = false;
    for (size_t i = 0; i < c->count; i++) {
        vec *slope = &c->slopes[i * c->stride], old = *slope;
        for (int side = 0; side < 2; side++) {
            vec steepest = secant_of(c, span_beside(c, i, side)) * 3;
            for (int k = 0; k < 3; k++)
                (*slope)[k] = clamp((*slope)[k], least(steepest[k], 0), most(steepest[k], 0));
        }
        changed = changed || norm(*slope - old) > 1e-9 * norm(old);
    }
    return changed;
}

static vec *slopes_of_spline(task *t, const term *spline, const vec *control, const double *parameters,
                             const rows *data) {
    vec *slopes = TMP_RAW(t, vec, data->count * data->length);
    pool *outer = keep_briefly(t);
    curve one = {basis_make(t, spline, 1, NULL, 0), TMP_RAW(t, vec, spline->count)};
    t->keep = outer;

    for (size_t j = 0; j < data->length; j++) {
        for (size_t k = 0; k < (size_t)spline->count; k++)
            one.points[k] = control[k * data->length + j];
        for (size_t i = 0; i < data->count; i++) {
            vec series[2];
            curve_series(&one, basis_piece(&one.basis, parameters[i]), parameters[i], 1, 1, series);
            slopes[i * data->length + j] = series[1];
        }
    }
    return slopes;
}

bool correct_spline(task *t, const section *sections, const size_t *first, const double *parameters, const rows *data,
                    bool periodic, term *spline, vec **control) {
    bool may_change = false;
    for (size_t j = 0; j < data->length; j++)
        may_change = may_change || sections[j].bounded || (first && sections[j].joints);
    if (!may_change || data->count < 3)
        return false;

    size_t mark = scratch_mark(t);
    vec *slopes = slopes_of_spline(t, spline, *control, parameters, data);
    bool changed = false;
    for (size_t j = 0; j < data->length; j++) {
        column c = {data->at + j, slopes + j, data->count, data->length, parameters, periodic};
        if (first && sections[j].joints)
            changed |= follow_joints(&c, &sections[j], first[j]);
        if (sections[j].bounded)
            changed |= keep_in_bounds(&c);
    }

    if (changed) {
        release(t, *control);
        *spline = spline_of_slopes(t, parameters, data, periodic, slopes, control);
    }
    scratch_release(t, mark);
    return changed;
}
