/* Sides as curves in space. */
#include "engine/plan/shape/side.h"

side *add_side(task *t, shape *sh, const side *s) {
    RESERVE_IN(t, t->keep, sh->sides, sh->sides.count + 1);
    side *added = &sh->sides.at[sh->sides.count++];
    *added = *s;
    added->face = (int)sh->faces.count - 1;
    added->edge = added->next_use = -1;

    for (int end = 0; end < 2; end++) {
        added->ends[end] = side_uv(sh, added, end);
        added->points[end] = face_at(face_of(sh, added), added->ends[end]);
    }
    return added;
}

void link_loops(shape *sh) {
    for (size_t f = 0; f < sh->faces.count; f++)
        sh->faces.at[f].side_count = 0;

    for (int i = 0, loop_start = 0; i < (int)sh->sides.count; i++) {
        side *s = &sh->sides.at[i];
        face *f = &sh->faces.at[s->face];
        if (!f->side_count++)
            f->first_side = i;

        bool ends_loop = i + 1 == (int)sh->sides.count || s[1].face != s->face || s[1].loop != s->loop;
        s->next = ends_loop ? loop_start : i + 1;
        if (ends_loop)
            loop_start = i + 1;
    }
}

vec side_point(const shape *sh, const side *s, double along) {
    return face_at(face_of(sh, s), side_uv(sh, s, along));
}

number_list side_probes(task *t, const shape *sh, const side *s, int parts) {
    number_list breaks = {0}, probes = {0};
    PUSH_TMP(t, breaks, 0);
    if (s->curve)
        basis_add_breaks(t, &s->curve->basis, s->range[0], s->range[1], &breaks);
    for (int d = 0; d < 2 && (!s->curve || s->curve->basis.pieces == 1); d++)
        basis_add_breaks(t, &face_of(sh, s)->surface->along[d], s->ends[0].at[d], s->ends[1].at[d], &breaks);
    PUSH_TMP(t, breaks, 1);
    size_t pieces = sort_distinct(breaks.at, breaks.count, 1e-9) - 1;

    RESERVE_IN(t, &t->scratch, probes, pieces * parts + 1);
    for (size_t i = 0; i < pieces; i++)
        for (int k = 0; k < parts; k++)
            probes.at[probes.count++] = mix(breaks.at[i], breaks.at[i + 1], (double)k / parts);
    probes.at[probes.count++] = 1;
    release(t, breaks.at);
    return probes;
}

/* Newton's steps, within a reach that shrinks whenever one overshoots. */
nearest side_descend(const shape *sh, const side *s, const vec *target, double guess) {
    enum { MOST_STEPS = 60 };
    const double difference = 1e-6, close_enough = s->named ? 1e-3 * sh->accuracy.tolerance : 1e-6 * sh->accuracy.join;
    double at = guess, reach = 0.25;
    vec here = side_point(sh, s, at);
    for (int round = 0; round < MOST_STEPS && norm(*target - here) > close_enough; round++) {
        double h = at + difference > 1 ? -difference : difference;
        vec slope = (side_point(sh, s, at + h) - here) / h;
        double step = dot(slope, slope) > 0 ? clamp(dot(*target - here, slope) / dot(slope, slope), -reach, reach) : 0;
        double next = clamp(at + step, 0, 1);
        if (fabs(next - at) * norm(slope) <= 1e-3 * norm(*target - here) + close_enough)
            break;

        vec there = side_point(sh, s, next);
        if (norm(*target - there) < norm(*target - here)) {
            at = next;
            here = there;
        } else {
            reach = fabs(step) / 4;
        }
    }
    return (nearest){at, norm(*target - here)};
}

nearest side_nearest(task *t, const shape *sh, const side *s, const vec *target) {
    number_list probes = side_probes(t, sh, s, 6);
    vec before = s->points[0];
    nearest best = {0, norm(*target - before)};
    for (size_t i = 1; i < probes.count; i++) {
        vec after = side_point(sh, s, probes.at[i]);
        double chord = norm(after - before), round_trip = norm(*target - before) + norm(*target - after);
        if (round_trip < 1.5 * chord + 2 * best.distance) {
            nearest own = side_descend(sh, s, target, (probes.at[i - 1] + probes.at[i]) / 2);
            best = own.distance < best.distance ? own : best;
        }
        before = after;
    }
    release(t, probes.at);
    return best;
}

double side_follow(task *t, const shape *sh, const side *from, double along, const side *to) {
    double even = from->backwards != to->backwards ? 1 - along : along;
    if ((from->in_step && to->in_step) || from == to || along == 0 || along == 1)
        return even;

    vec target = side_point(sh, from, along);
    nearest found = side_descend(sh, to, &target, even);
    bool strayed = found.distance > most(sh->accuracy.join, sh->accuracy.tolerance / 10);
    return strayed ? side_nearest(t, sh, to, &target).s : found.s;
}
