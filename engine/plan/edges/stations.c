/* The first side gives a sample its position. Each other side has its station at its own nearest point. */
#include "engine/plan/edges/stations.h"
#include "engine/brep/side.h"

/* In units. A station that is this near to its sample is not moved nearer. */
#define NEAR_ENOUGH 0.01
/* In units. A station that is this near to a crease is moved on to it, so that no sliver lies between. */
#define CREASE_REACH 0.02

static uv snap_to_creases(const face *f, const accuracy *a, uv p) {
    for (int d = 0; d < 2; d++) {
        if (!f->crease_count[d])
            continue;
        int i = interval_of(f->creases[d], f->crease_count[d], p.at[d]);
        i += i + 1 < f->crease_count[d] && f->creases[d][i + 1] - p.at[d] < p.at[d] - f->creases[d][i];
        uv on = p;
        on.at[d] = f->creases[d][i];

        double share = fabs(on.at[d] - p.at[d]) / (f->within.high[d] - f->within.low[d]);
        if (share < HAIRLINE / 2 || (share < 1e-4 && norm(face_at(f, on) - face_at(f, p)) < CREASE_REACH * a->unit))
            p = on;
    }
    return p;
}

/* Returns the face's own point. */
INLINE vec set_station(const shape *sh, const face *f, double s, uv at, station *made) {
    vec exact;
    if (f->crease_count[U] || f->crease_count[V])
        at = snap_to_creases(f, &sh->accuracy, at);
    made->on = face_point_at(f, &sh->accuracy, at, &exact);
    made->s = s;
    made->sag = made->bulge = 0;
    made->is_finest = false;
    return exact;
}

/* A cap is whatever its ring spans, so it is never off. */
INLINE void share_position(const shape *sh, const face *f, vec position, double distance, station *own) {
    own->on.point = narrow(position);
    own->on.offset = f->cap ? 0 : (float)(distance / sh->accuracy.unit);
}

WIDEST void place_end_sample(const shape *sh, const edge *e, int end, station *sample) {
    for (const side *s = first_use(&sh->body, e); s; s = next_use(&sh->body, s), sample++) {
        /* A loop has one node at a corner, where its next side starts. */
        bool at_own_end = end != s->backwards;
        const side *leaving = at_own_end ? &sh->body.sides.at[s->next] : s;
        vec position = sh->body.sides.at[leaving->corner].points[0];
        vec own = set_station(sh, face_of(&sh->body, s), at_own_end, leaving->ends[0], sample);

        vec misses[2] = {own - position, s->points[at_own_end] - position};
        double distance = sqrt(most(dot(misses[0], misses[0]), dot(misses[1], misses[1])));
        share_position(sh, face_of(&sh->body, s), position, distance, sample);
    }
}

/* Where the faces do not quite meet, the nearest points need not be in order. The stations are kept so. Where they are
 * far apart, the nearest point says less than the guess does. */
static double follow(task *t, const shape *sh, const side *s, const vec *position, nearest guess, const station *before,
                     const station *after) {
    nearest found = side_descend(&sh->body, s, position, guess.s);
    double usual = (2 * mostf(before->on.offset, after->on.offset) + 0.1) * sh->accuracy.unit;
    if (found.distance > usual)
        found = side_nearest(t, &sh->body, s, position);
    if (found.distance > 4 * sh->accuracy.unit && found.distance > guess.distance / 4)
        return guess.s;

    double near = mix(before->s, guess.s, 1.0 / 64), far = mix(after->s, guess.s, 1.0 / 64);
    return clamp(found.s, least(near, far), most(near, far));
}

WIDEST void place_sample(task *t, const shape *sh, const edge *e, double s, const station *before, const station *after,
                         station *sample) {
    const side *use = first_use(&sh->body, e);
    vec position = set_station(sh, face_of(&sh->body, use), s, side_uv(&sh->body, use, s), sample);
    if (e->pole) {
        vec pole = sh->body.sides.at[use->corner].points[0];
        share_position(sh, face_of(&sh->body, use), pole, norm(position - pole), sample);
        return;
    }

    double share = (s - before->s) / (after->s - before->s);
    for (int k = 1; (use = next_use(&sh->body, use)); k++) {
        const face *f = face_of(&sh->body, use);
        double along = mix(before[k].s, after[k].s, share);
        double distance = norm(set_station(sh, f, along, side_uv(&sh->body, use, along), &sample[k]) - position);
        if (!use->in_step && distance > NEAR_ENOUGH * sh->accuracy.unit) {
            vec target = position;
            along = follow(t, sh, use, &target, (nearest){along, distance}, &before[k], &after[k]);
            distance = norm(set_station(sh, f, along, side_uv(&sh->body, use, along), &sample[k]) - position);
        }
        share_position(sh, f, position, distance, &sample[k]);
    }
}
