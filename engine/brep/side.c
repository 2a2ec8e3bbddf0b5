/* Sides as curves in space. */
#include "engine/brep/side.h"

side *add_side(task *t, body *bd, const side *s) {
    RESERVE_IN(t, t->keep, bd->sides, bd->sides.count + 1);
    side *added = &bd->sides.at[bd->sides.count++];
    *added = *s;
    added->face = (int)bd->faces.count - 1;
    added->edge = added->next_use = -1;
    added->in_step = true;

    for (int end = 0; end < 2; end++) {
        added->ends[end] = side_uv(bd, added, end);
        added->points[end] = face_at(face_of(bd, added), added->ends[end]);
    }
    return added;
}

void link_loops(body *bd) {
    for (size_t f = 0; f < bd->faces.count; f++)
        bd->faces.at[f].side_count = 0;

    for (int i = 0, loop_start = 0; i < (int)bd->sides.count; i++) {
        side *s = &bd->sides.at[i];
        face *f = &bd->faces.at[s->face];
        if (!f->side_count++)
            f->first_side = i;

        bool is_last = i + 1 == (int)bd->sides.count || s[1].face != s->face || s[1].loop != s->loop;
        s->next = is_last ? loop_start : i + 1;
        if (is_last)
            loop_start = i + 1;
    }
}

vec side_point(const body *bd, const side *s, double along) {
    if (face_of(bd, s)->kind == TESSELLATED)
        return along == 1 ? s->points[1] : s->points[0] + (s->points[1] - s->points[0]) * along;
    return face_at(face_of(bd, s), side_uv(bd, s, along));
}

uv side_uv_rate(const body *bd, const side *s, double along, uv *rate) {
    if (!s->curve) {
        rate->at = s->ends[1].at - s->ends[0].at;
        return uv_mix(s->ends[0], s->ends[1], along);
    }

    vec series[2];
    double at = mix(s->range[0], s->range[1], along);
    curve_series(s->curve, basis_piece(&s->curve->basis, at), at, s->range[1] - s->range[0], 1, series);
    *rate = (uv){{series[1][U], series[1][V]}};
    return rect_clamp(&face_of(bd, s)->within, (uv){{series[0][U] + s->shift.at[U], series[0][V] + s->shift.at[V]}});
}

vec side_tangent(const body *bd, const side *s, double along, vec *point) {
    const face *f = face_of(bd, s);
    if (f->kind == TESSELLATED) {
        *point = side_point(bd, s, along);
        return s->points[1] - s->points[0];
    }

    uv rate, at = side_uv_rate(bd, s, along, &rate);
    tangents on = surface_tangents(f->surface, &f->within, at);
    *point = on.point;
    return on.by[U] * rate.at[U] + on.by[V] * rate.at[V];
}

number_list side_probes(task *t, const body *bd, const side *s, int parts) {
    number_list breaks = {0}, probes = {0};
    PUSH_TMP(t, breaks, 0);
    if (s->curve)
        basis_add_breaks(t, &s->curve->basis, s->range[0], s->range[1], &breaks);
    bool follows_knots = face_of(bd, s)->surface && (!s->curve || s->curve->basis.pieces == 1);
    for (int d = 0; d < 2 && follows_knots; d++)
        basis_add_breaks(t, &face_of(bd, s)->surface->along[d], s->ends[0].at[d], s->ends[1].at[d], &breaks);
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
nearest side_descend(const body *bd, const side *s, const vec *target, double guess) {
    enum { MOST_STEPS = 60 };
    const double difference = 1e-6, close_enough = s->named ? 1e-3 * bd->precision : 1e-6 * bd->join;
    double at = guess, reach = 0.25;
    vec here = side_point(bd, s, at);
    for (int round = 0; round < MOST_STEPS && norm(*target - here) > close_enough; round++) {
        double h = at + difference > 1 ? -difference : difference;
        vec slope = (side_point(bd, s, at + h) - here) / h;
        double step = dot(slope, slope) > 0 ? clamp(dot(*target - here, slope) / dot(slope, slope), -reach, reach) : 0;
        double next = clamp(at + step, 0, 1);
        if (fabs(next - at) * norm(slope) <= 1e-3 * norm(*target - here) + close_enough)
            break;

        vec there = side_point(bd, s, next);
        if (norm(*target - there) < norm(*target - here)) {
            at = next;
            here = there;
        } else {
            reach = fabs(step) / 4;
        }
    }
    return (nearest){at, norm(*target - here)};
}

nearest side_nearest(task *t, const body *bd, const side *s, const vec *target) {
    number_list probes = side_probes(t, bd, s, 6);
    vec before = s->points[0];
    nearest best = {0, norm(*target - before)};
    for (size_t i = 1; i < probes.count; i++) {
        vec after = side_point(bd, s, probes.at[i]);
        double chord = norm(after - before), round_trip = norm(*target - before) + norm(*target - after);
        if (round_trip < 1.5 * chord + 2 * best.distance) {
            nearest own = side_descend(bd, s, target, (probes.at[i - 1] + probes.at[i]) / 2);
            best = own.distance < best.distance ? own : best;
        }
        before = after;
    }
    release(t, probes.at);
    return best;
}

double side_follow(task *t, const body *bd, const side *from, double along, const side *to) {
    double even = from->backwards != to->backwards ? 1 - along : along;
    if ((from->in_step && to->in_step) || from == to || along == 0 || along == 1)
        return even;

    vec target = side_point(bd, from, along);
    nearest found = side_descend(bd, to, &target, even);
    bool strayed = found.distance > most(bd->join, bd->precision / 10);
    return strayed ? side_nearest(t, bd, to, &target).s : found.s;
}
