/* Trim loops may jump across a seam, run off their surface or miss closing. The sides that are made of them do not. */
#include "engine/brep/trims.h"
#include "engine/brep/side.h"
#include "geom/bend.h"
#include "geom/crease.h"

/* A loop may wind so many times round a closed surface. */
#define MOST_TURNS 8
/* A trim that turns by more than this at a knot has a corner there. */
#define CORNER_ANGLE (12 * RADIANS)
/* As a share of the body: how near to a line a trim is if it is taken as one. Floats hold no more. */
#define STRAIGHTNESS 1e-7

static bool is_closed(const body *bd, const surface *s, int d) {
    for (int k = 0; k < 5; k++) {
        uv low = {{0.1 + 0.2 * k, 0.1 + 0.2 * k}}, high = low;
        low.at[d] = 0;
        high.at[d] = 1;
        if (norm(surface_at(s, low) - surface_at(s, high)) > bd->join)
            return false;
    }
    return true;
}

/* Whether the way from one trim's end to the next one's start is a jump across the seam, and not along a pole. */
static bool jumps_seam(const body *bd, const surface *s, uv end, uv start, int d) {
    if (fabs(fabs(end.at[d] - start.at[d]) - 1) > 1e-3 || !is_closed(bd, s, d))
        return false;
    vec middle = surface_at(s, rect_clamp(&UNIT_RECT, uv_mix(end, start, 0.5)));
    return norm(middle - surface_at(s, rect_clamp(&UNIT_RECT, end))) > 100 * bd->join;
}

placed_trim *place_trims(task *t, const body *bd, const sheet *from) {
    placed_trim *placed = TMP_RAW(t, placed_trim, from->trim_count);
    uv last_end = {{0, 0}};
    for (size_t i = 0; i < from->trim_count; i++) {
        const trim *own = &from->trims[i];
        vec start = curve_at(&own->curve, own->reversed), end = curve_at(&own->curve, !own->reversed);
        uv ends[2] = {{{start[0], start[1]}}, {{end[0], end[1]}}};

        bool continues = i && own->loop == own[-1].loop;
        uv shift = continues ? placed[i - 1].shift : (uv){{0, 0}};
        for (int d = 0; d < 2 && continues; d++)
            if (jumps_seam(bd, &from->surface, last_end, ends[0], d))
                shift.at[d] += round(last_end.at[d] - ends[0].at[d]);

        placed[i] = (placed_trim){{{ends[0].at + shift.at}, {ends[1].at + shift.at}}, shift};
        last_end = ends[1];
    }
    return placed;
}

/* A spline's control point. Those of a rational one are stored as offsets from its first. */
static vec control_point(const curve *c, int index) {
    return c->basis.term_count > 1 ? c->points[0] + c->points[index] : c->points[index];
}

static bool is_spline(const curve *c) {
    return term_has_knots(&c->basis.terms[c->basis.term_count - 1]);
}

/* Most trims' control points lie in the rectangle already, or close to it, and then they serve as the bound. */
static bool add_control_points(const curve *c, uv shift, rect *r) {
    rect hull = *r;
    for (int i = c->basis.term_count - 1; i < c->basis.size; i++) {
        vec p = control_point(c, i);
        rect_add(&hull, (uv){{p[0] + shift.at[U], p[1] + shift.at[V]}});
    }

    for (int d = 0; d < 2; d++) {
        bool snug = hull.high[d] - hull.low[d] <= 1.02 * (r->high[d] - r->low[d]);
        bool leaves_surface = hull.low[d] < least(r->low[d], 0) - 1e-9 || hull.high[d] > most(r->high[d], 1) + 1e-9;
        if (!snug || leaves_surface)
            return false;
    }
    *r = hull;
    return true;
}

static void add_trim_range(const curve *c, uv shift, rect *r) {
    if (c->basis.size == 2 || (is_spline(c) && add_control_points(c, shift, r)))
        return;

    double low[2], high[2];
    vec start = curve_at(c, 0) + (vec){shift.at[U], shift.at[V], 0, 0};
    curve_ranges(c, 0, 1, (vec[]){{1, 0, 0, 0}, {0, 1, 0, 0}}, low, high);
    rect_add(r, (uv){{start[0] + low[U], start[1] + low[V]}});
    rect_add(r, (uv){{start[0] + high[U], start[1] + high[V]}});
}

void fit_to_loops(task *t, const body *bd, const sheet *from, const placed_trim *placed, face *f) {
    rect *r = &f->within;
    *r = rect_at(placed->ends[0]);
    for (size_t i = 0; i < from->trim_count; i++) {
        rect_add(r, placed[i].ends[0]);
        rect_add(r, placed[i].ends[1]);
    }
    for (size_t i = 0; i < from->trim_count; i++)
        add_trim_range(&from->trims[i].curve, placed[i].shift, r);

    for (int d = 0; d < 2; d++) {
        /* Loops with no area still need a rectangle that has one. */
        const double narrowest = 1e-9;
        bool passes_border = r->low[d] < -1e-6 || r->high[d] > 1 + 1e-6;
        if (passes_border && r->low[d] > -MOST_TURNS && r->high[d] < MOST_TURNS && is_closed(bd, &from->surface, d)) {
            r->high[d] = most(r->high[d], r->low[d] + narrowest);
            surface *repeated = duplicate(t, f->surface, 1, sizeof(surface));
            repeated->along[d] = basis_repeat(t, &repeated->along[d], r->low[d], r->high[d]);
            f->surface = repeated;
        } else {
            r->low[d] = clamp(r->low[d], 0, 1 - narrowest);
            r->high[d] = clamp(r->high[d], r->low[d] + narrowest, 1);
        }
    }
}

/* Many trims are straight, but run unevenly or even go back on themselves. The line between their ends serves better.
 */
static bool is_line(const body *bd, const side *s) {
    const curve *c = s->curve;
    if (c->basis.size == 2 || !is_spline(c))
        return c->basis.size == 2;
    vec along = unit((vec){s->ends[1].at[U] - s->ends[0].at[U], s->ends[1].at[V] - s->ends[0].at[V], 0, 0});
    vec across = {-along[1], along[0], 0, 0},
        start = {s->ends[0].at[U] - s->shift.at[U], s->ends[0].at[V] - s->shift.at[V], 0, 0};
    double aside = 0;
    for (int i = c->basis.term_count - 1; i < c->basis.size; i++)
        aside = most(aside, fabs(dot(control_point(c, i) - start, across)));
    if (norm(along) == 0 || aside > 1e-4)
        return false;

    const face *f = face_of(bd, s);
    double speed = 0;
    for (int k = 0; k < 3 && aside > 1e-14; k++) {
        tangents at = surface_tangents(f->surface, &f->within, uv_mix(s->ends[0], s->ends[1], k / 2.0));
        speed = most(speed, norm(at.by[U] * across[0] + at.by[V] * across[1]));
    }
    return aside * speed < STRAIGHTNESS * bd->extent.size;
}

static bool has_corner_at(const curve *c, int piece) {
    if (!is_sharp_knot(&c->basis, piece))
        return false;
    vec before[2], after[2];
    curve_series(c, piece - 1, c->basis.breaks[piece], 1, 1, before);
    curve_series(c, piece, c->basis.breaks[piece], 1, 1, after);
    return angle_between(before[1], after[1]) > CORNER_ANGLE;
}

/* A bit for each side of the face's rectangle that a trim's point lies beyond, by more than a share of it. */
static int borders_passed(const face *f, const side *s, double at, double share) {
    vec p = curve_at(s->curve, at);
    int bits = 0;
    for (int d = 0; d < 2; d++) {
        double place = (p[d] + s->shift.at[d] - f->within.low[d]) / (f->within.high[d] - f->within.low[d]);
        bits |= ((place < -share) | (place > 1 + share) << 1) << 2 * d;
    }
    return bits;
}

static int probe_count(const side *s) {
    return (int)clamp(16 * s->curve->basis.pieces * fabs(s->range[1] - s->range[0]), 4, 4096);
}

static bool leaves_surface(const face *f, const side *s) {
    for (int k = 0, probes = probe_count(s); k <= probes; k++)
        if (borders_passed(f, s, mix(s->range[0], s->range[1], (double)k / probes), 1e-3))
            return true;
    return false;
}

/* Adds a stretch of a trim that is on the surface, or else the stretch of the surface's border that it runs beside. */
static void add_stretch(task *t, body *bd, side s, double from, double to, bool off_surface) {
    s.range[0] = from;
    s.range[1] = to;
    side *added = add_side(t, bd, &s);
    if (off_surface)
        added->curve = NULL;

    bool stays = hypot(added->ends[1].at[U] - added->ends[0].at[U], added->ends[1].at[V] - added->ends[0].at[V]) < 1e-9;
    if (stays && (off_surface || fabs(to - from) < 1e-9))
        bd->sides.count--;
}

/* Cuts a trim wherever it passes the line of a border. Between two probes it can pass each of the four. */
static void add_clipped(task *t, body *bd, const face *f, const side *s) {
    double start = s->range[0], reached = start;
    int passed = borders_passed(f, s, start, 0);
    for (int k = 1, probes = probe_count(s); k <= probes; k++) {
        double probe = mix(s->range[0], s->range[1], (double)k / probes);
        for (int cuts = 0; cuts < 4 && borders_passed(f, s, probe, 0) != passed; cuts++) {
            double beyond = probe;
            for (int halvings = 0; halvings < 50; halvings++) {
                double middle = (reached + beyond) / 2;
                *(borders_passed(f, s, middle, 0) == passed ? &reached : &beyond) = middle;
            }
            add_stretch(t, bd, *s, start, beyond, passed);
            passed = borders_passed(f, s, beyond, 0);
            start = reached = beyond;
        }
        reached = probe;
    }
    add_stretch(t, bd, *s, start, s->range[1], passed);
}

/* A trim with no edge number is cut at its corners, since each stretch may be a seam, a pole or a neighbour's edge. */
static void add_trim(task *t, body *bd, const face *f, side s) {
    const basis *b = &s.curve->basis;
    bool reversed = s.range[0] > s.range[1], stays_whole = s.named || s.pole;
    for (int k = stays_whole ? b->pieces : 1, since = 0; k <= b->pieces; k++) {
        int piece = reversed ? b->pieces - k : k;
        if (k < b->pieces && !has_corner_at(s.curve, piece))
            continue;

        s.range[1] = k < b->pieces ? b->breaks[piece] : !reversed;
        if (!stays_whole && leaves_surface(f, &s)) {
            add_clipped(t, bd, f, &s);
        } else {
            side *added = add_side(t, bd, &s);
            bool is_link = k == since + 1 && b->term_count == 1 && b->width == 2, is_whole = !since && k == b->pieces;
            if (is_link || (is_whole && is_line(bd, added)))
                added->curve = NULL;
        }
        s.range[0] = s.range[1];
        since = k;
    }
}

/* Files leave out the stretches of a loop that run along the surface's own border. */
static bool share_border(uv a, uv b) {
    const double on_border = 1e-4;
    for (int d = 0; d < 2; d++)
        if (most(a.at[d], b.at[d]) < on_border || least(a.at[d], b.at[d]) > 1 - on_border)
            return true;
    return false;
}

/* Closes a gap after the last side with a straight one, unless it is slight. Numbered edges meet at a corner whatever
 * their geometry says, so between those the new side is a pole. */
static void bridge_gap(task *t, body *bd, face *f, uv to) {
    const side before = bd->sides.at[bd->sides.count - 1];
    const rect *r = &f->within;
    uv from = before.ends[1];
    double share = most(fabs(to.at[U] - from.at[U]) / (r->high[U] - r->low[U]),
                        fabs(to.at[V] - from.at[V]) / (r->high[V] - r->low[V]));
    if (share <= (before.named ? 0.01 : 0))
        return;

    double length =
        most(norm(face_at(f, uv_mix(from, to, 0.5)) - before.points[1]), norm(face_at(f, to) - before.points[1]));
    if (share > 0.01 || length > bd->join)
        add_side(t, bd, &(side){.loop = before.loop, .ends = {from, to}, .pole = before.named || before.pole});

    bool is_torn = share > 0.05 && length > 0.02 * bd->extent.size && !share_border(from, to);
    if (is_torn)
        f->doubt = most(f->doubt, length);
}

void add_loops(task *t, body *bd, const sheet *from, const placed_trim *placed) {
    face *f = &bd->faces.at[bd->faces.count - 1];
    size_t loop_start = 0, sides_before = bd->sides.count;
    for (size_t i = 0; i < from->trim_count; i++) {
        const trim *own = &from->trims[i];
        add_trim(t, bd, f,
                 (side){.loop = (int)loop_start,
                        .curve = &own->curve,
                        .range = {own->reversed, !own->reversed},
                        .shift = placed[i].shift,
                        .named = own->edge,
                        .pole = own->pole});

        bool is_last = i + 1 == from->trim_count || own[1].loop != own->loop;
        if (bd->sides.count > sides_before)
            bridge_gap(t, bd, f, rect_clamp(&f->within, placed[is_last ? loop_start : i + 1].ends[0]));
        if (is_last) {
            loop_start = i + 1;
            sides_before = bd->sides.count;
        }
    }
}
