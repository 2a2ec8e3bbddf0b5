/* Choosing the sharpest bound that applies. A plane needs none, cones and tori have closed forms, and any surface has
 * those of geom/bend.h, which need no normal and tend to zero with the triangle. */
#include "engine/plan/sizing/proof.h"

#include <string.h>

#define NARROW_PIECE 1e-3 /* of a zone */

/* Knots that nearly meet can turn the normal within a strip that is too narrow to see. This gives the nearest piece
 * beyond such a strip, forward if the zone has one. `speed` is in units. */
static int visible_piece(const basis *b, int piece, double low, double high, double speed) {
    enum { MOST_SKIPPED = 8 };
    const double narrowest = least(NARROW_PIECE * (high - low), 1 / (20 * speed));
    for (int way = 1; way >= -1; way -= 2)
        for (int k = 0, own = piece; k <= MOST_SKIPPED && own >= 0 && own < b->pieces; k++, own += way) {
            if (b->breaks[own] >= high || b->breaks[own + 1] <= low)
                break;
            if (b->breaks[own + 1] - b->breaks[own] >= narrowest)
                return own;
        }
    return piece;
}

vecf normal_in_zone(const face *f, const accuracy *a, const rect *zone, uv at, vec *point) {
    const surface *s = f->surface;
    int piece[2];
    surface_pieces(s, zone, at, piece);
    tangents own = surface_tangents_on(s, piece, at);
    *point = own.point;

    for (int d = 0; d < 2; d++) {
        const double *ends = s->along[d].breaks + piece[d];
        if (ends[1] - ends[0] >= NARROW_PIECE * (zone->high[d] - zone->low[d]))
            continue;
        piece[d] = visible_piece(&s->along[d], piece[d], zone->low[d], zone->high[d], norm(own.by[d]) / a->unit);
        if (s->along[d].breaks + piece[d] != ends) {
            at.at[d] = clamp(at.at[d], s->along[d].breaks[piece[d]], s->along[d].breaks[piece[d] + 1]);
            own = surface_tangents_on(s, piece, at);
        }
    }
    return narrow(surface_normal_on(s, piece, at, &own));
}

face_point face_point_at(const face *f, const accuracy *a, uv at, vec *exact) {
    face_point p = {.at = at};
    vec point, normal;
    if (f->kind == PLANE) {
        point = plane_at(f->surface, at);
        p.normal = f->normal;
    } else if (f->kind == FREE_FORM) {
        p.normal = normal_in_zone(f, a, &f->within, at, &point);
    } else {
        p.radius = (float)(revolved_point(f->revolved, at, &point, &normal) / a->unit);
        p.normal = narrow(normal);
    }

    p.point = narrow(point);
    if (exact)
        *exact = point;
    return p;
}

INLINE void step_between(const face_point *from, const face_point *to, float step[2]) {
    for (int d = 0; d < 2; d++)
        step[d] = (float)(to->at.at[d] - from->at.at[d]);
}

INLINE int largest_of(const float values[3]) {
    int larger = values[1] > values[0];
    return values[2] > values[larger] ? 2 : larger;
}

static triangle_bound bound_revolved(const sizing *z, const face_point *const corners[3]) {
    revolved_triangle own = {.unit = (float)z->accuracy->unit};
    for (int k = 0; k < 3; k++) {
        step_between(corners[k], corners[(k + 1) % 3], own.steps[k]);
        own.radii[k] = corners[k]->radius;
    }
    float sags[3], distance = revolved_error(z->face->revolved, &own, sags);
    return (triangle_bound){distance, largest_of(sags)};
}

/* The plainest bound for a triangle or a chord in a rectangle, from what is known of the lattice's boxes already. It is
 * enough wherever the angle, and not the tolerance, has set their size. */
static float bound_by_boxes(const sizing *z, const rect *r) {
    int first[2], last[2];
    float size[2], jumps = 0;
    for (int d = 0; d < 2; d++) {
        size[d] = (float)(r->high[d] - r->low[d]);
        first[d] = last[d] = interval_of(z->lattice[d], z->lattice_size[d], r->low[d]);
        while (last[d] + 1 < z->lattice_size[d] && z->lattice[d][last[d] + 1] < r->high[d])
            last[d]++;

        const proxy *p = &z->proxy;
        int piece = p->jumps[d] ? interval_of(p->breaks[d], p->count[d], r->low[d]) + 1 : p->count[d];
        for (; piece < p->count[d] && p->breaks[d][piece] < r->high[d]; piece++)
            jumps += p->jumps[d][piece] * size[d];
    }

    vecf steepest = {0};
    for (int i = first[U]; i <= last[U]; i++)
        for (int j = first[V]; j <= last[V]; j++) {
            vecf own = z->steepest[(size_t)i * z->lattice_size[V] + j];
            steepest = max4(steepest, own);
            jumps += own[3] * (size[U] + size[V]);
        }
    return dotf(steepest, (vecf){size[U] * size[U], 2 * size[U] * size[V], size[V] * size[V], 0}) / 8 + jumps / 4;
}

/* The distance between the image of a straight step and its chord. Straying along the chord counts only past its ends.
 */
static float chord_distance(const bend *b, const float step[2], float bulge) {
    vecf stray = bend_stray(b, step);
    float x = b->ux * step[U] + b->vx * step[V], y = b->vy * step[V];
    float in_plane = sqrtf(stray[0] * stray[0] + stray[1] * stray[1]);
    bool runs_one_way = 16 * in_plane * in_plane < x * x + y * y;
    float aside = (runs_one_way ? bend_sag(b, step) : in_plane) + bulge;
    return sqrtf(aside * aside + stray[2] * stray[2]) + b->crease[U] + b->crease[V];
}

/* Nothing may slide across a crease, so an edge along one has to follow it, as an edge of the boundary does. */
static triangle_bound bound_crease_edges(const face *f, const bend *b, const rect *zone,
                                         const face_point *const corners[3]) {
    triangle_bound worst = {0, 0};
    for (int d = 0; d < 2; d++)
        for (int k = 0; k < 3 && f->crease_count[d]; k++) {
            double at = corners[k]->at.at[d];
            bool on_crease =
                (at == zone->low[d] && at > f->within.low[d]) || (at == zone->high[d] && at < f->within.high[d]);
            float step[2];
            step_between(corners[k], corners[(k + 1) % 3], step);
            float distance = on_crease && step[d] == 0 ? chord_distance(b, step, 0) : 0;
            if (distance > worst.distance)
                worst = (triangle_bound){distance, k};
        }
    return worst;
}

static triangle_bound bound_free_form(const sizing *z, const face_point *const corners[3], bool clear, float enough) {
    rect r = rect_at(corners[0]->at);
    float steps[3][2];
    for (int k = 0; k < 3; k++) {
        rect_add(&r, corners[k]->at);
        step_between(corners[k], corners[(k + 1) % 3], steps[k]);
    }
    float plainest = bound_by_boxes(z, &r);
    if (plainest <= enough)
        return (triangle_bound){plainest, 0};

    uv middle = rect_point(&r, 0.5, 0.5);
    rect zone = zone_at(z->face, middle);
    double size[2] = {r.high[U] - r.low[U], r.high[V] - r.low[V]};

    bend b = bend_over(&z->proxy, &r, size, &zone);
    triangle_bound along_crease = bound_crease_edges(z->face, &b, &zone, corners);
    if (along_crease.distance > enough)
        return along_crease;

    float distance = bend_error(&b, steps[0], steps[1]);
    if (!(distance <= enough))
        distance = leastf(bend_slab_error(&z->proxy, &b, &r), distance);

    /* A thin triangle has a thinner margin to slide in than the quads beside it were proven with. Splitting it would
     * make the next row thin, and so on along the grid. */
    const cell *c = distance <= enough || !clear ? NULL : cell_under(z, middle);
    if (c && (c->step[U] > size[U] || c->step[V] > size[V])) {
        bend wider = bend_over(&z->proxy, &r, (double[]){most(size[U], c->step[U]), most(size[V], c->step[V])}, &zone);
        distance = leastf(bend_error(&wider, steps[0], steps[1]), distance);
    }
    if (distance <= enough)
        return (triangle_bound){distance, 0};

    float strays[3];
    for (int k = 0; k < 3; k++) {
        strays[k] = normf(bend_stray(&b, steps[k]));
        for (int d = 0; d < 2; d++)
            strays[k] += b.crease[d] > 0 ? b.crease[d] * fabsf(steps[k][d]) / (float)size[d] : 0;
    }
    return (triangle_bound){distance, largest_of(strays)};
}

triangle_bound bound_triangle(const sizing *z, const face_point *const corners[3], bool clear, float enough) {
    if (z->face->kind == PLANE)
        return (triangle_bound){0, 0};
    if (z->face->kind != FREE_FORM) {
        triangle_bound closed_form = bound_revolved(z, corners);
        if (closed_form.distance <= enough || z->face->kind == CONE)
            return closed_form;
    }
    return bound_free_form(z, corners, clear, enough);
}

/* The turn of a circular arc with this sag over a chord of this length, or somewhat more. */
static float turn_of_sag(float sag, float length) {
    return 8 * sag / mostf(length, 2 * sag + 1e-30F);
}

static float chord_length(const sizing *z, const face_point *const ends[2]) {
    return normf((ends[1]->point - ends[0]->point) * (float)(1 / z->accuracy->unit));
}

static float bulge_of(const sizing *z, const side *on, const double s[2], const vec by[2]) {
    double from = mix(on->range[0], on->range[1], s[0]), to = mix(on->range[0], on->range[1], s[1]);
    return (float)(curve_bulge(on->curve, from, to, by) / z->accuracy->unit);
}

static chord_bound bound_plane_chord(const sizing *z, const side *on, const double s[2],
                                     const face_point *const ends[2]) {
    if (!on->curve)
        return (chord_bound){.even = true};
    const vec *net = z->face->surface->net, *points = on->curve->points;
    const vec by[2] = {net[2] - net[0], net[1] - net[0]};

    if (basis_is_arc(&on->curve->basis)) {
        vec a = by[U] * points[1][U] + by[V] * points[1][V], b = by[U] * points[2][U] + by[V] * points[2][V];
        double eccentric = fabs(dot(a, a) - dot(b, b)) + 2 * fabs(dot(a, b));
        if (eccentric < 1e-3 * dot(a, a)) {
            double turn = fabs(on->curve->basis.terms[1].sweep * (on->range[1] - on->range[0]) * (s[1] - s[0]));
            float sag = (float)(sqrt(dot(a, a) + eccentric) * turn * turn / (8 * z->accuracy->unit));
            return (chord_bound){sag, sag, 0, (float)turn, true};
        }
    }
    float bulge = bulge_of(z, on, s, by);
    return (chord_bound){bulge, bulge, 0, turn_of_sag(bulge, chord_length(z, ends)), false};
}

static float curved_bulge(const sizing *z, const side *on, const double s[2], const face_point *const ends[2]) {
    if (!on->curve || on->pole)
        return 0;
    tangents at = surface_tangents(z->face->surface, &z->face->within, uv_mix(ends[0]->at, ends[1]->at, 0.5));
    return bulge_of(z, on, s, at.by);
}

static chord_bound bound_revolved_chord(const sizing *z, const side *on, const double s[2],
                                        const face_point *const ends[2]) {
    const revolved *r = z->face->revolved;
    const double unit = z->accuracy->unit;
    float step[2];
    step_between(ends[0], ends[1], step);
    float turns[2] = {fabsf(step[U] * (float)r->arc), fabsf(step[V] * (float)r->sweep)};
    float radii[2] = {leastf(ends[0]->radius, ends[1]->radius), mostf(ends[0]->radius, ends[1]->radius)};

    /* The bulge is measured in the middle, and the ends may be farther from the axis. */
    chord_bound b = {.bulge = curved_bulge(z, on, s, ends) * 2 * radii[1] / (radii[0] + radii[1] + 1e-30F)};
    float straight = (float)(revolved_sag(r, step, radii[1] * unit) / unit);
    b.sag = r->arc == 0 && fabs(r->radius[1]) < 1e-9 * r->speed ? hypotf(straight, b.bulge) : straight + b.bulge;
    b.triangle = bound_revolved(z, (const face_point *[]){ends[0], ends[1], ends[1]}).distance;

    float sideways = b.bulge > 0 ? turn_of_sag(b.bulge, chord_length(z, ends)) : 0;
    b.turn = sqrtf(turns[U] * turns[U] + turns[V] * turns[V] + sideways * sideways);
    b.even = !on->curve && leastf(fabsf(step[U]), fabsf(step[V])) < 1e-6F;
    return b;
}

static chord_bound bound_free_form_chord(const sizing *z, const side *on, const double s[2],
                                         const face_point *const ends[2]) {
    rect r = rect_at(ends[0]->at);
    rect_add(&r, ends[1]->at);
    rect zone = zone_at(z->face, rect_point(&r, 0.5, 0.5));
    bend own = bend_over(&z->proxy, &r, (double[]){r.high[U] - r.low[U], r.high[V] - r.low[V]}, &zone);
    float step[2];
    step_between(ends[0], ends[1], step);

    /* The bulge is measured with the middle's tangents, and others may be longer. */
    chord_bound b = {.bulge = curved_bulge(z, on, s, ends)};
    b.sag = chord_distance(&own, step, b.bulge > 0 ? b.bulge * (1 + leastf(bend_distortion(&own), 1)) : 0);
    b.triangle = bend_error(&own, step, (float[]){0, 0});

    /* For the turn, the second derivatives' means are a better guess than their bounds. */
    float length = chord_length(z, ends);
    memcpy(own.middle, own.mean, sizeof own.middle);
    memset(own.spread, 0, sizeof own.spread);
    own.crease[U] = own.crease[V] = 0;
    b.turn = turn_of_sag(chord_distance(&own, step, b.bulge), length);
    if (length * z->accuracy->unit > smallest_for_looks(z->accuracy)) {
        float apart = normf(ends[1]->normal - ends[0]->normal);
        b.turn = mostf(b.turn, apart * (1 + apart * apart / 16));
    }
    return b;
}

chord_bound bound_chord(const sizing *z, const side *on, const double s[2], const face_point *const ends[2]) {
    if (z->face->kind == PLANE)
        return bound_plane_chord(z, on, s, ends);
    if (z->face->kind == FREE_FORM)
        return bound_free_form_chord(z, on, s, ends);
    return bound_revolved_chord(z, on, s, ends);
}
