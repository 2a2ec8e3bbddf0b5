/* From surfaces to faces. An untrimmed surface is cut at its creases, and its parts are joined again like any other
 * neighbours. A trimmed one stays whole, and keeps them as kinks. */
#include "engine/plan/shape.h"

#include <stdlib.h>

enum { MOST_PIECES = 16 }; /* along each side of an untrimmed face, which bounds the memory of its triangulation */

typedef LIST(double) number_list;

static bool is_sharp_knot(const basis *b, int piece) {
    for (int i = 0; i < b->term_count; i++)
        if (term_has_knots(&b->terms[i]) && b->terms[i].degree &&
            abs(b->spans[piece * b->term_count + i] - b->spans[(piece - 1) * b->term_count + i]) >= b->terms[i].degree)
            return true;
    return b->repeats && b->breaks[piece] == floor(b->breaks[piece]);
}

/* The largest jump of the derivative across a break, or infinity if the surface comes to rest along all of it, as it
 * does where repeated control points make a corner. */
static double jump_across(const surface *s, int d, int piece, const rect *within) {
    const basis *b = &s->along[d], *other = &s->along[!d];
    bool sharp = is_sharp_knot(b, piece), resting = true;
    int first = basis_piece(other, within->low[!d]), last = basis_piece_before(other, within->high[!d]),
        parts = MIN(other->width, 8);
    double jump = 0;
    for (int k = 0; k <= (last - first + 1) * parts && (sharp || resting); k++) {
        int pieces[2];
        pieces[!d] = MIN(first + k / parts, last);
        uv p;
        p.at[d] = b->breaks[piece];
        p.at[!d] = mix(other->breaks[pieces[!d]], other->breaks[pieces[!d] + 1],
                       (double)(k - (pieces[!d] - first) * parts) / parts);
        pieces[d] = piece;
        tangents after = surface_tangents_on(s, pieces, p);
        pieces[d] = piece - 1;
        if (sharp)
            jump = most(jump, norm(surface_tangents_on(s, pieces, p).by[d] - after.by[d]));
        p.at[d] = b->breaks[piece - 1];
        resting = resting && norm(after.by[d]) * (b->breaks[piece] - p.at[d]) <=
                                 1e-9 * norm(surface_tangents_on(s, pieces, p).point - after.point);
    }
    return resting ? INFINITY : jump;
}

/* The bounds of `within` along d, and the creases between them. Jumps too small to matter share 1/1000 of the
 * tolerance. */
static number_list find_creases(task *t, const shape *sh, const surface *s, int d, const rect *within,
                                int most_pieces) {
    const basis *b = &s->along[d];
    number_list cuts = {0};
    PUSH(t, cuts, within->low[d]);
    double allowance = sh->tolerance / 1000, length = within->high[d] - within->low[d];
    int first = basis_piece(b, within->low[d]), last = basis_piece_before(b, within->high[d]);
    int stride = (last - first) / ((last - first) / most_pieces + 1) + 1;
    for (int piece = first + 1, since = first; piece <= last; piece++) {
        double at = b->breaks[piece], harm = jump_across(s, d, piece, within) * length / 2;
        if (at - cuts.at[cuts.count - 1] < 1e-8 * length || within->high[d] - at < 1e-8 * length)
            continue;
        if (harm > allowance || piece - since >= stride) {
            PUSH(t, cuts, at);
            since = piece;
        } else {
            allowance -= harm;
        }
    }
    PUSH(t, cuts, within->high[d]);
    return cuts;
}

face *add_face(task *t, shape *sh, const mesh_face *mesh) {
    const surface *s = mesh->surface;
    face f = {.mesh = *mesh, .first_side = (int)sh->sides.count, .pending = true};
    if (s->along[U].size == 2 && s->along[V].size == 2 && !s->rational && s->along[U].pieces == 1 &&
        s->along[V].pieces == 1)
        f.flat = norm(s->net[0] - s->net[1] - s->net[2] + s->net[3]) < sh->tolerance / 1000;
    for (int d = 0; d < 2; d++) {
        PUSH(t, f.zones[d], mesh->within.low[d]);
        PUSH(t, f.zones[d], mesh->within.high[d]);
    }
    PUSH(t, sh->faces, f);
    return &sh->faces.at[sh->faces.count - 1];
}

void add_side(task *t, shape *sh, side s) {
    s.face = (int)sh->faces.count - 1;
    s.edge = s.next_use = -1;
    s.in_step = true;
    for (int end = 0; end < 2; end++) {
        s.ends[end] = side_uv(sh, &s, end);
        s.points[end] = surface_at(sh->faces.at[s.face].mesh.surface, s.ends[end]);
    }
    PUSH(t, sh->sides, s);
}

void link_loops(shape *sh) {
    for (size_t f = 0; f < sh->faces.count; f++)
        sh->faces.at[f].side_count = 0;
    for (int i = 0, start = 0; i < (int)sh->sides.count; i++) {
        side *s = &sh->sides.at[i];
        face *f = &sh->faces.at[s->face];
        f->first_side = f->side_count++ ? f->first_side : i;
        bool last = i + 1 == (int)sh->sides.count || s[1].face != s->face || s[1].loop != s->loop;
        s->next = last ? start : i + 1;
        start = last ? i + 1 : start;
    }
}

static bool has_area(const shape *sh, const surface *s, const rect *r) {
    enum { PROBES = 5 };
    for (int k = 0; k < PROBES * PROBES; k++) {
        int row = k / PROBES;
        tangents at =
            surface_tangents(s, r, rect_point(r, fmod(0.43 + 0.2 * row, 1), fmod(0.47 + 0.2 * (k % PROBES), 1)));
        vec su = at.by[U] * (r->high[U] - r->low[U]), sv = at.by[V] * (r->high[V] - r->low[V]);
        if (norm(cross(su, sv)) > sh->join / 4 * most(norm(su), norm(sv)))
            return true;
    }
    return false;
}

static void add_untrimmed(task *t, shape *sh, mesh_face mesh, bool caps) {
    const surface *stated = mesh.surface;
    mesh.surface = simplest_surface(t, stated, sh->tolerance / 2000);
    mesh.stated = mesh.surface == stated ? NULL : stated;
    number_list u = find_creases(t, sh, mesh.surface, U, &UNIT_RECT, MOST_PIECES),
                v = find_creases(t, sh, mesh.surface, V, &UNIT_RECT, MOST_PIECES);
    size_t before = sh->faces.count;
    for (size_t i = 0; i + 1 < u.count; i++)
        for (size_t j = 0; j + 1 < v.count; j++) {
            mesh.within = (rect){{u.at[i], v.at[j]}, {u.at[i + 1], v.at[j + 1]}};
            if (!has_area(sh, mesh.surface, &mesh.within))
                continue;
            add_face(t, sh, &mesh);
            const bool outer[4] = {j == 0, i + 2 == u.count, j + 2 == v.count, i == 0};
            for (int k = 0; k < 4; k++)
                add_side(t, sh,
                         (side){.ends = {rect_point(&mesh.within, k == 1 || k == 2, k >= 2),
                                         rect_point(&mesh.within, k < 2, k == 1 || k == 2)},
                                .end = caps && outer[k] ? k + 1 : 0});
        }
    if (sh->faces.count == before && !model_face(sh->model, mesh.source)->guides) /* a solid's side may well collapse */
        add_face(t, sh, &mesh)->failure = "it has no area";
    release(t, u.at);
    release(t, v.at);
}

static bool is_closed(const shape *sh, const surface *s, int d) {
    for (int k = 0; k < 5; k++) {
        uv low = {{0.1 + 0.2 * k, 0.1 + 0.2 * k}}, high = low;
        low.at[d] = 0;
        high.at[d] = 1;
        if (norm(surface_at(s, low) - surface_at(s, high)) > sh->join)
            return false;
    }
    return true;
}

static uv trim_end(const trim *own, int end) {
    vec p = curve_at(&own->curve, end != own->reversed);
    return (uv){{p[0], p[1]}};
}

/* Where a loop jumps across a closed surface's seam, the trims after the jump are moved a whole turn. */
static uv *find_shifts(task *t, const shape *sh, const sheet *from) {
    uv *shifts = TMP(t, uv, from->trim_count);
    for (size_t i = 1; i < from->trim_count; i++) {
        if (from->trims[i].loop != from->trims[i - 1].loop)
            continue;
        uv left = trim_end(&from->trims[i - 1], 1), right = trim_end(&from->trims[i], 0);
        shifts[i] = shifts[i - 1];
        for (int d = 0; d < 2; d++)
            if (fabs(fabs(left.at[d] - right.at[d]) - 1) < 1e-3 && is_closed(sh, &from->surface, d) &&
                norm(surface_at(&from->surface, rect_clamp(&UNIT_RECT, uv_mix(left, right, 0.5))) -
                     surface_at(&from->surface, rect_clamp(&UNIT_RECT, left))) > sh->tolerance / 10)
                shifts[i].at[d] += round(left.at[d] - right.at[d]);
    }
    return shifts;
}

/* Most trims' control points lie in the rectangle already, or close to it, and then they serve as the bound. */
static void add_trim_range(const curve *c, uv shift, rect *r) {
    const basis *b = &c->basis;
    rect hull = *r;
    bool spline = term_has_knots(&b->terms[b->term_count - 1]), close = spline;
    for (int i = b->term_count - 1; spline && i < b->size; i++) {
        vec p = c->points[i] + (b->term_count > 1 ? c->points[0] : (vec){0});
        rect_add(&hull, (uv){{p[0] + shift.at[U], p[1] + shift.at[V]}});
    }
    for (int d = 0; d < 2; d++)
        close = close && hull.high[d] - hull.low[d] <= 1.02 * (r->high[d] - r->low[d]) &&
                hull.low[d] >= least(r->low[d], 0) - 1e-9 && hull.high[d] <= most(r->high[d], 1) + 1e-9;
    for (int k = 0, parts = spline ? 1 : (b->pieces + 1) / 2; !close && k < parts; k++) {
        double low[2], high[2];
        vec start = curve_at(c, (double)k / parts) + (vec){shift.at[U], shift.at[V], 0, 0};
        curve_ranges(c, (double)k / parts, (k + 1.0) / parts, (vec[]){{1, 0, 0, 0}, {0, 1, 0, 0}}, low, high);
        rect_add(r, (uv){{start[0] + low[U], start[1] + low[V]}});
        rect_add(r, (uv){{start[0] + high[U], start[1] + high[V]}});
    }
    *r = close ? hull : *r;
}

/* Sets the face's rectangle round its loops, and repeats a closed surface if they pass its seam. */
static void fit_to_loops(task *t, const shape *sh, const sheet *from, const uv *shifts, mesh_face *mesh) {
    rect *r = &mesh->within;
    *r = (rect){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < from->trim_count; i++) {
        uv start = trim_end(&from->trims[i], 0), end = trim_end(&from->trims[i], 1);
        rect_add(r, (uv){{start.at[U] + shifts[i].at[U], start.at[V] + shifts[i].at[V]}});
        rect_add(r, (uv){{end.at[U] + shifts[i].at[U], end.at[V] + shifts[i].at[V]}});
    }
    for (size_t i = 0; i < from->trim_count; i++)
        add_trim_range(&from->trims[i].curve, shifts[i], r);
    for (int d = 0; d < 2; d++) {
        if ((r->low[d] < -1e-6 || r->high[d] > 1 + 1e-6) && r->low[d] > -8 && r->high[d] < 8 &&
            is_closed(sh, &from->surface, d)) {
            surface *repeated = duplicate(t, mesh->surface, 1, sizeof(surface));
            repeated->along[d] = basis_repeat(t, &repeated->along[d], r->low[d], r->high[d]);
            mesh->surface = repeated;
        } else {
            r->low[d] = clamp(r->low[d], 0, 1);
            r->high[d] = clamp(r->high[d], 0, 1);
        }
    }
}

/* Bridges a gap in a loop with a straight side, unless it is too small to see. */
static void bridge(task *t, shape *sh, face *f, side before, uv to) {
    const rect *r = &f->mesh.within;
    uv from = before.ends[1];
    double gap = most(fabs(to.at[U] - from.at[U]) / (r->high[U] - r->low[U]),
                      fabs(to.at[V] - from.at[V]) / (r->high[V] - r->low[V]));
    if (gap == 0)
        return;
    double length = most(norm(surface_at(f->mesh.surface, uv_mix(from, to, 0.5)) - before.points[1]),
                         norm(surface_at(f->mesh.surface, to) - before.points[1]));
    if (gap > 0.05 && length > 0.02 * sh->size)
        f->failure = "one of its trim loops does not close";
    else if (gap > 0.01 || (!before.named && length > sh->join))
        add_side(t, sh, (side){.loop = before.loop, .ends = {from, to}, .pole = before.named || before.pole});
}

/* Many trims are straight, but run unevenly or even go back on themselves. The line between their ends serves better.
 */
static bool is_line(const shape *sh, const face *f, const side *s) {
    vec ends[2] = {curve_at(s->curve, 0), curve_at(s->curve, 1)}, along = unit(ends[1] - ends[0]),
        across = {-along[1], along[0], 0, 0};
    if (s->curve->basis.size == 2 || s->curve->basis.terms[s->curve->basis.term_count - 1].kind > TERM_RATIONAL ||
        norm(along) == 0)
        return s->curve->basis.size == 2;
    double aside = 0, speed = 0;
    for (int i = s->curve->basis.term_count - 1; i < s->curve->basis.size; i++) {
        vec arm = s->curve->points[i] + (s->curve->basis.term_count > 1 ? s->curve->points[0] : (vec){0}) - ends[0];
        aside = most(aside, fabs(dot(arm, across)));
    }
    for (int k = 0; k < 3 && aside < 1e-4; k++) {
        tangents at = surface_tangents(f->mesh.surface, &f->mesh.within, uv_mix(s->ends[0], s->ends[1], k / 2.0));
        speed = most(speed, norm(at.by[U] * across[0] + at.by[V] * across[1]));
    }
    return aside < 1e-4 && aside * speed < sh->tolerance / 2000;
}

static bool turns_sharply(const curve *c, int piece) {
    vec before[2], after[2];
    curve_series(c, piece - 1, c->basis.breaks[piece], 1, 1, before);
    curve_series(c, piece, c->basis.breaks[piece], 1, 1, after);
    return is_sharp_knot(&c->basis, piece) && angle_between(before[1], after[1]) > 12 * RADIANS;
}

/* A bit for each side of the face's rectangle that a trim's point lies beyond, by more than a share of it. */
static int beyond(const face *f, const side *s, double at, double share) {
    vec p = curve_at(s->curve, at);
    int bits = 0;
    for (int d = 0; d < 2; d++) {
        double place =
            (p[d] + s->shift.at[d] - f->mesh.within.low[d]) / (f->mesh.within.high[d] - f->mesh.within.low[d]);
        bits |= ((place < -share) | (place > 1 + share) << 1) << 2 * d;
    }
    return bits;
}

/* Where a trim runs off its surface, the surface's own border takes its place. Returns false if it never does. */
static bool add_clipped(task *t, shape *sh, const face *f, side s) {
    int probes = (int)clamp(16 * s.curve->basis.pieces * fabs(s.range[1] - s.range[0]), 4, 4096), far = 0;
    double from = s.range[0], to = s.range[1], reached = from;
    for (int k = 0; k <= probes && !far; k++)
        far = beyond(f, &s, mix(from, to, (double)k / probes), 1e-3);
    for (int k = 1, bits = beyond(f, &s, from, 0), cuts = 0; far && k <= probes + 1;) {
        double next = mix(from, to, (double)MIN(k, probes) / probes);
        if (k <= probes && (beyond(f, &s, next, 0) == bits || cuts++ > probes)) {
            reached = next;
            k++;
            continue;
        }
        for (int round = 0; round < 50; round++)
            *(beyond(f, &s, (reached + next) / 2, 0) == bits ? &reached : &next) = (reached + next) / 2;
        s.range[1] = reached = next;
        add_side(t, sh, s);
        side *added = &sh->sides.at[sh->sides.count - 1];
        added->curve = bits ? NULL : s.curve;
        sh->sides.count -=
            (bits || fabs(s.range[1] - s.range[0]) < 1e-9) &&
            hypot(added->ends[1].at[U] - added->ends[0].at[U], added->ends[1].at[V] - added->ends[0].at[V]) < 1e-9;
        s.range[0] = next;
        bits = beyond(f, &s, next, 0);
        k += k > probes;
    }
    return far;
}

/* A trim with no edge number is cut at its corners, since each stretch may be a seam, a pole or a neighbour's edge. */
static void add_trim(task *t, shape *sh, const face *f, side s) {
    const basis *b = &s.curve->basis;
    for (int k = 1, since = 0; k <= b->pieces; k++) {
        int piece = s.backwards ? b->pieces - k : k;
        if (k < b->pieces && (s.named || s.pole || !turns_sharply(s.curve, piece)))
            continue;
        s.range[1] = k < b->pieces ? b->breaks[piece] : !s.backwards;
        if (s.named || s.pole || !add_clipped(t, sh, f, s)) {
            add_side(t, sh, s);
            side *added = &sh->sides.at[sh->sides.count - 1];
            bool link = k == since + 1 && b->term_count == 1 && b->width == 2;
            added->curve = link || (!since && k == b->pieces && is_line(sh, f, added)) ? NULL : s.curve;
        }
        s.range[0] = s.range[1];
        since = k;
    }
}

static void add_trimmed(task *t, shape *sh, mesh_face mesh, const sheet *from) {
    const uv *shifts = find_shifts(t, sh, from);
    fit_to_loops(t, sh, from, shifts, &mesh);
    face *f = add_face(t, sh, &mesh);
    f->trimmed = true;
    if (!(mesh.within.high[U] > mesh.within.low[U] && mesh.within.high[V] > mesh.within.low[V])) {
        f->failure = "its trim loops enclose none of it";
        return;
    }
    for (int d = 0; d < 2; d++) {
        number_list kinks = find_creases(t, sh, mesh.surface, d, &mesh.within, MAX_PATCHES);
        f->zones[d].at = kinks.at;
        f->zones[d].count = f->zones[d].capacity = kinks.count;
    }
    for (size_t i = 0, start = 0; i < from->trim_count; i++) {
        const trim *own = &from->trims[i];
        add_trim(t, sh, f,
                 (side){.loop = (int)start,
                        .curve = &own->curve,
                        .range = {own->reversed, !own->reversed},
                        .shift = shifts[i],
                        .named = own->edge,
                        .pole = own->pole,
                        .backwards = own->reversed});
        bool last = i + 1 == from->trim_count || own[1].loop != own->loop;
        size_t next = last ? start : i + 1;
        uv to = trim_end(&from->trims[next], 0);
        if (sh->sides.count > (size_t)f->first_side && sh->sides.at[sh->sides.count - 1].loop == (int)start)
            bridge(t, sh, f, sh->sides.at[sh->sides.count - 1],
                   rect_clamp(&mesh.within, (uv){{to.at[U] + shifts[next].at[U], to.at[V] + shifts[next].at[V]}}));
        start = last ? i + 1 : start;
    }
    if (sh->sides.count == (size_t)f->first_side)
        f->failure = "its trim loops enclose none of it";
    if (f->failure)
        sh->sides.count = (size_t)f->first_side;
}

static void add_sheet(task *t, shape *sh, const sheet *from, uint32_t source, bool caps) {
    size_t mark = scratch_mark(t);
    mesh_face mesh = {.surface = &from->surface, .within = UNIT_RECT, .flip = from->flip, .source = source};
    if (from->trim_count)
        add_trimmed(t, sh, mesh, from);
    else
        add_untrimmed(t, sh, mesh, caps);
    scratch_release(t, mark);
}

enum { SOURCES_AT_ONCE = 2 };

typedef struct {
    const shape *whole;
    shape *shares;
} gathering;

static void add_share(task *t, void *argument, size_t share) {
    const gathering *g = argument;
    shape *own = &g->shares[share];
    *own = *g->whole;
    for (size_t k = share * SOURCES_AT_ONCE; k < MIN((share + 1) * SOURCES_AT_ONCE, own->source_count); k++) {
        const item *it = model_face(own->model, own->sources[k]);
        for (size_t i = 0; i < it->sheet_count; i++)
            add_sheet(t, own, &it->sheets[i], own->sources[k], !it->guides && it->as.surface.caps);
    }
}

void add_faces(task *t, shape *sh) {
    size_t count = (sh->source_count + SOURCES_AT_ONCE - 1) / SOURCES_AT_ONCE;
    gathering g = {sh, TMP_RAW(t, shape, count)};
    parallel_for(t, count, add_share, &g);
    for (shape *own = g.shares; own < g.shares + count; own++) {
        for (size_t i = 0; i < own->sides.count; i++) {
            own->sides.at[i].face += (int)sh->faces.count;
            PUSH(t, sh->sides, own->sides.at[i]);
        }
        for (size_t i = 0; i < own->faces.count; i++)
            PUSH(t, sh->faces, own->faces.at[i]);
        release(t, own->sides.at);
        release(t, own->faces.at);
    }
    release(t, g.shares);
}
