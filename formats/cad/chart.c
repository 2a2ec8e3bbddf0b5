/* Cones and tori are inverted by formula. Other surfaces take Newton's steps from the point before, and a search where
 * those fail. */
#include "formats/cad/chart.h"

/* As shares of the face's size: how near borders are if they are one, and how near a point is if it is on the surface.
 */
#define CLOSING_GAP 1e-5
#define USUAL_GAP 1e-4
#define LOOSE_GAP 1e-2
#define POLE_REACH 2e-4
/* In steps of a search. Most edges run along a border, but from a pole itself no step leads anywhere. */
#define OFF_BORDER 0.05

static void add_axis_pole(chart *c, bool is_high, double at, double height) {
    const cad_frame *f = &c->analytic->frame;
    c->poles[c->pole_count++] = (chart_pole){U, is_high, at, f->origin + f->z * height};
}

static chart_place locate_on_analytic(const cad_surface *s, vec point) {
    vec arm = point - s->frame.origin;
    double x = dot(arm, s->frame.x), y = dot(arm, s->frame.y), height = dot(arm, s->frame.z);
    double radius = sqrt(x * x + y * y), out = radius - s->radius;
    if (s->kind == CAD_CONE)
        return (chart_place){{{out * s->slope[0] + height * s->slope[1], atan2(y, x)}},
                             {1, radius},
                             fabs(out * s->slope[1] - height * s->slope[0])};
    return (chart_place){
        {{atan2(height, out), atan2(y, x)}}, {s->tube, radius}, fabs(sqrt(out * out + height * height) - s->tube)};
}

static double misfit(const cad_face *f, const cad_surface *s) {
    double sum = 0;
    for (size_t i = 0; i < MIN(f->edges.count, 4); i++)
        sum += locate_on_analytic(s, cad_curve_at(&f->edges.at[i].curve, 0.4)).distance;
    return sum;
}

/* A cone has a second half beyond its apex, and a torus that crosses its axis has a second part within the first. */
static void choose_near_side(cad_face *f, double size) {
    cad_surface *s = &f->surface;
    if (s->kind == CAD_CONE ? s->slope[0] == 0 && s->radius > 0 : s->radius == 0 || s->radius >= s->tube)
        return;
    cad_surface other = *s;
    other.radius = -s->radius;
    other.slope[0] = -s->slope[0];
    other.reversed ^= s->kind == CAD_TORUS && s->radius > -s->tube;
    if (misfit(f, &other) < misfit(f, s) / 2 - 1e-7 * size)
        *s = other;
}

/* How near the edges come to the poles of a sphere with this axis, as an angle. Their ends count only if asked. */
static double clearance(const cad_face *f, vec axis, bool with_ends) {
    enum { STEPS = 24 };
    double nearest = 1;
    for (const cad_edge *e = f->edges.at; e < f->edges.at + f->edges.count; e++) {
        vec before = unit(cad_curve_at(&e->curve, 0) - f->surface.frame.origin);
        for (int k = 1; k <= STEPS; k++) {
            vec after = unit(cad_curve_at(&e->curve, (double)k / STEPS) - f->surface.frame.origin);
            vec from = cross(before, axis), step = cross(after, axis) - from;
            double along = clamp(-dot(from, step) / dot(step, step), 0, 1);
            bool at_end = (k == 1 && along < 0.01) || (k == STEPS && along > 0.99);
            nearest =
                at_end && !with_ends
                    ? nearest
                    : least(nearest, norm(from + step * along) / most(norm(step), 1e-9) * (with_ends ? norm(step) : 1));
            before = after;
        }
    }
    return nearest;
}

bool aim_sphere(task *t, cad_face *f) {
    enum { CANDIDATES = 24 };
    cad_frame *frame = &f->surface.frame;
    if (f->surface.kind != CAD_TORUS || f->surface.radius != 0 || clearance(f, frame->z, false) > 0.25)
        return false;

    /* The file's seams mean nothing about another axis. */
    drop_seams(t, f);
    vec best = frame->z;
    double widest = 0;
    for (int k = 0; k < CANDIDATES; k++) {
        double height = (k + 0.5) / CANDIDATES, turn = 2.4 * k, radius = sqrt(1 - height * height);
        vec axis = {radius * cos(turn), radius * sin(turn), height, 0};
        double own = clearance(f, axis, true);
        best = own > widest ? axis : best;
        widest = most(widest, own);
    }
    bool is_left_handed = dot(cross(frame->x, frame->y), frame->z) < 0;
    *frame = frame_of(t, frame->origin, best, frame->x);
    frame->y *= is_left_handed ? -1.0 : 1.0;
    return true;
}

chart chart_of_analytic(cad_face *f, double size) {
    const cad_surface *s = &f->surface;
    choose_near_side(f, size);

    chart c = {s, .period = {0, 2 * M_PI}, .size = size};
    if (s->kind == CAD_CONE && fabs(s->slope[0]) > 1e-12) {
        double apex = -s->radius / s->slope[0];
        add_axis_pole(&c, s->slope[0] < 0, apex, apex * s->slope[1]);
    } else if (s->kind == CAD_TORUS && s->radius <= s->tube * (1 + 1e-9)) {
        double top = acos(clamp(-s->radius / s->tube, -1, 1));
        add_axis_pole(&c, false, -top, -s->tube * sin(top));
        add_axis_pole(&c, true, top, s->tube * sin(top));
    } else if (s->kind == CAD_TORUS) {
        c.period[U] = 2 * M_PI;
    }
    return c;
}

static vec border_point(const surface *s, int d, double at, double along) {
    uv p;
    p.at[d] = at;
    p.at[!d] = along;
    return surface_at(s, p);
}

chart chart_of_bounded(const surface *s, double size) {
    static const double probes[] = {0, 0.31, 0.67, 1};
    chart c = {.bounded = s, .size = size};
    for (int d = 0; d < 2; d++) {
        vec first[2] = {border_point(s, d, 0, 0), border_point(s, d, 1, 0)};
        double apart = 0, lengths[2] = {0, 0}, width = norm(border_point(s, d, 0.5, 0.4) - border_point(s, d, 0, 0.4));
        for (size_t k = 0; k < COUNT(probes); k++) {
            vec own[2] = {border_point(s, d, 0, probes[k]), border_point(s, d, 1, probes[k])};
            apart = most(apart, norm(own[1] - own[0]));
            for (int end = 0; end < 2; end++)
                lengths[end] = most(lengths[end], norm(own[end] - first[end]));
        }

        double slack = least(CLOSING_GAP * most(size, width), width / 100);
        for (int end = 0; end < 2; end++)
            if (lengths[end] <= slack)
                c.poles[c.pole_count++] = (chart_pole){d, end, end, first[end]};
        c.period[d] = apart <= slack && lengths[0] > slack;
    }
    return c;
}

static uv into_domain(const chart *c, uv p) {
    for (int d = 0; d < 2; d++)
        p.at[d] = clamp(c->period[d] > 0 && (p.at[d] < 0 || p.at[d] > 1) ? p.at[d] - floor(p.at[d]) : p.at[d], 0, 1);
    return p;
}

/* Gauss and Newton's step. A parameter that is held at a border stays, and the other slides along it. */
static uv step_towards(const chart *c, uv at, const tangents *on, vec miss) {
    double e = dot(on->by[U], on->by[U]), f = dot(on->by[U], on->by[V]), g = dot(on->by[V], on->by[V]);
    double damping = 1e-14 * (e + g) + 1e-300, pull[2] = {dot(miss, on->by[U]), dot(miss, on->by[V])};
    double squares[2] = {e + damping, g + damping}, scale = 1 / (squares[U] * squares[V] - f * f + 1e-300);
    uv step = {{(pull[U] * squares[V] - pull[V] * f) * scale, (pull[V] * squares[U] - pull[U] * f) * scale}};
    for (int d = 0; d < 2; d++) {
        double room = clamp(at.at[d] + step.at[d], 0, 1) - at.at[d];
        if (c->period[d] == 0 && fabs(room) < 0.999 * fabs(step.at[d])) {
            step.at[d] = room;
            step.at[!d] = (pull[!d] - f * room) / squares[!d];
        }
    }
    for (int d = 0; d < 2; d++)
        step.at[d] = c->period[d] > 0 ? clamp(step.at[d], -0.2, 0.2) : clamp(at.at[d] + step.at[d], 0, 1) - at.at[d];
    return step;
}

static chart_place descend(const chart *c, vec point, uv at) {
    enum { MOST_STEPS = 40 };
    tangents on = surface_tangents(c->bounded, NULL, into_domain(c, at));
    double distance = norm(point - on.point), share = 1;
    for (int round = 0; round < MOST_STEPS && share > 1e-3; round++) {
        uv step = {step_towards(c, at, &on, point - on.point).at * share};
        double length = norm(on.by[U] * step.at[U]) + norm(on.by[V] * step.at[V]);

        /* After a step this short, the next would be far below the error of a fit. */
        if (length < 1e-5 * c->size && share == 1) {
            distance = norm(point - on.point - on.by[U] * step.at[U] - on.by[V] * step.at[V]);
            at.at += length < 1e-7 * c->size || fabs(step.at[U]) + fabs(step.at[V]) < 1e-4 ? step.at : step.at * 0;
            if (length < 1e-7 * c->size || fabs(step.at[U]) + fabs(step.at[V]) < 1e-4)
                break;
            distance = norm(point - on.point);
        }

        tangents there = surface_tangents(c->bounded, NULL, into_domain(c, (uv){at.at + step.at}));
        if (norm(point - there.point) < distance) {
            at.at += step.at;
            on = there;
            distance = norm(point - on.point);
            share = 1;
        } else {
            share /= 4;
        }
    }
    return (chart_place){at, {norm(on.by[U]), norm(on.by[V])}, distance};
}

/* Descends from the nearest few of a grid of samples, with `parts` to each piece. */
static chart_place search(const chart *c, vec point, int parts, int most_samples) {
    enum { STARTS = 6 };
    chart_place starts[STARTS];
    for (int k = 0; k < STARTS; k++)
        starts[k] = (chart_place){.distance = INFINITY};

    const basis *along = c->bounded->along;
    int count[2] = {1 + MIN(along[U].pieces * parts, most_samples), 1 + MIN(along[V].pieces * parts, most_samples)};
    for (int k = 0; k < count[U] * count[V]; k++) {
        chart_place own = {0};
        for (int d = 0; d < 2; d++) {
            int index = d == U ? k % count[U] : k / count[U];
            double piece = clamp(index, OFF_BORDER, count[d] - 1 - OFF_BORDER) * along[d].pieces / (count[d] - 1);
            own.at.at[d] = mix(along[d].breaks[(int)piece], along[d].breaks[(int)piece + 1], piece - floor(piece));
        }
        own.distance = norm(point - surface_at(c->bounded, own.at));
        for (int rank = 0; rank < STARTS; rank++)
            if (own.distance < starts[rank].distance)
                SWAP(own, starts[rank]);
    }

    chart_place best = descend(c, point, starts[0].at);
    for (int k = 1; k < STARTS && isfinite(starts[k].distance) && best.distance > CLOSING_GAP * c->size; k++) {
        chart_place own = descend(c, point, starts[k].at);
        best = own.distance < best.distance ? own : best;
    }
    return best;
}

/* Where control points repeat at a border, the surface comes to rest, and no slope leads away from there. So a descent
 * that ends at such a place, short of its point, is made again from inside. */
static chart_place descend_from_rest(const chart *c, vec point, chart_place found) {
    const double inside = 0.02;
    uv start = found.at;
    bool is_at_rest = false;
    for (int d = 0; d < 2; d++)
        if (c->period[d] == 0 && found.speeds[d] < 1e-4 * c->size) {
            start.at[d] = clamp(start.at[d], inside, 1 - inside);
            is_at_rest = is_at_rest || start.at[d] != found.at.at[d];
        }
    if (!is_at_rest || found.distance < 1e-6 * c->size)
        return found;

    chart_place again = descend(c, point, start);
    return again.distance < 0.7 * found.distance ? again : found;
}

static chart_place locate_on_bounded(const chart *c, vec point, const uv *guess) {
    static const int searches[][2] = {{2, 3}, {3, 24}, {8, 160}};
    double acceptable = most(USUAL_GAP * c->size, 3 * c->gap);
    chart_place best =
        guess ? descend_from_rest(c, point, descend(c, point, *guess)) : (chart_place){.distance = INFINITY};

    /* The finest search is slow, and is not worth it for an edge that merely runs a little off its surface. */
    size_t tries = COUNT(searches) - (best.distance < LOOSE_GAP * c->size);
    for (size_t k = 0; k < tries && !(best.distance <= acceptable); k++) {
        chart_place own = search(c, point, searches[k][0], searches[k][1]);
        best = own.distance < 0.7 * best.distance ? own : best;
    }
    return best;
}

chart_place chart_locate(chart *c, vec point, const uv *guess) {
    chart_place found = c->analytic ? locate_on_analytic(c->analytic, point) : locate_on_bounded(c, point, guess);
    for (int d = 0; d < 2 && guess; d++)
        if (c->period[d] > 0 && fabs(guess->at[d] - found.at.at[d]) > c->period[d] / 2)
            found.at.at[d] += c->period[d] * round((guess->at[d] - found.at.at[d]) / c->period[d]);
    c->gap = most(c->gap, found.distance);
    return found;
}

const chart_pole *pole_at(const chart *c, vec point) {
    const chart_pole *nearest = NULL;
    double reach = POLE_REACH * c->size;
    for (int k = 0; k < c->pole_count; k++)
        if (norm(point - c->poles[k].point) <= reach) {
            reach = norm(point - c->poles[k].point);
            nearest = &c->poles[k];
        }
    return nearest;
}
