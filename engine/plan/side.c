/* Walking along a side, and finding places on it. */
#include "engine/plan/shape.h"

uv side_uv(const shape *sh, const side *s, double along) {
    if (!s->curve)
        return uv_mix(s->ends[0], s->ends[1], along);
    vec p = curve_at(s->curve, mix(s->range[0], s->range[1], along));
    return rect_clamp(&sh->faces.at[s->face].mesh.within, (uv){{p[0] + s->shift.at[U], p[1] + s->shift.at[V]}});
}

vec side_point(const shape *sh, const side *s, double along) {
    return surface_at(sh->faces.at[s->face].mesh.surface, side_uv(sh, s, along));
}

typedef LIST(double) number_list;

static void add_breaks(task *t, const basis *b, double from, double to, number_list *list) {
    for (int i = basis_piece(b, least(from, to)) + 1; i < b->pieces && b->breaks[i] < most(from, to); i++)
        PUSH_TMP(t, *list, (b->breaks[i] - from) / (to - from));
}

double *side_probes(task *t, const shape *sh, const side *s, int parts, size_t *count) {
    number_list breaks = {0};
    PUSH_TMP(t, breaks, 0);
    if (s->curve)
        add_breaks(t, &s->curve->basis, s->range[0], s->range[1], &breaks);
    for (int d = 0; d < 2 && (!s->curve || s->curve->basis.pieces == 1); d++)
        add_breaks(t, &sh->faces.at[s->face].mesh.surface->along[d], s->ends[0].at[d], s->ends[1].at[d], &breaks);
    PUSH_TMP(t, breaks, 1);
    size_t pieces = sort_distinct(breaks.at, breaks.count, 1e-9) - 1;
    double *probes = TMP_RAW(t, double, pieces *parts + 1);
    *count = 0;
    for (size_t i = 0; i < pieces; i++)
        for (int k = 0; k < parts; k++)
            probes[(*count)++] = mix(breaks.at[i], breaks.at[i + 1], (double)k / parts);
    probes[(*count)++] = 1;
    return probes;
}

static double descend(const shape *sh, const side *s, vec target, double at, double *distance) {
    vec here = side_point(sh, s, at);
    double reach = 0.25, nudge = 1e-6;
    for (int round = 0; round < 60; round++) {
        double h = at + nudge > 1 ? -nudge : nudge;
        vec slope = (side_point(sh, s, at + h) - here) / h;
        double step = dot(slope, slope) > 0 ? clamp(dot(target - here, slope) / dot(slope, slope), -reach, reach) : 0;
        double next = clamp(at + step, 0, 1);
        if (fabs(next - at) * norm(slope) <=
            1e-3 * norm(target - here) + (s->named ? 2e-4 * sh->tolerance : 1e-6 * sh->join))
            break;
        vec there = side_point(sh, s, next);
        if (norm(target - there) < norm(target - here)) {
            at = next;
            here = there;
        } else {
            reach = fabs(step) / 4;
        }
    }
    *distance = norm(target - here);
    return at;
}

double side_nearest(task *t, const shape *sh, const side *s, vec target, double guess, double *distance) {
    if (guess >= 0)
        return descend(sh, s, target, guess, distance);
    size_t mark = scratch_mark(t), count;
    const double *probes = side_probes(t, sh, s, 6, &count);
    vec before = s->points[0];
    double best = 0;
    *distance = norm(target - before);
    for (size_t i = 1; i < count; i++) {
        vec after = side_point(sh, s, probes[i]);
        if (norm(target - (before + after) / 2) < *distance + norm(after - before) &&
            (norm(target - before) + norm(target - after) < 1.5 * norm(after - before) + 2 * *distance)) {
            double own, at = descend(sh, s, target, (probes[i - 1] + probes[i]) / 2, &own);
            best = own < *distance ? at : best;
            *distance = least(own, *distance);
        }
        before = after;
    }
    scratch_release(t, mark);
    return best;
}

double side_follow(task *t, const shape *sh, const side *from, double along, const side *to, double guess) {
    double even = from->backwards != to->backwards ? 1 - along : along, distance;
    if ((from->in_step && to->in_step) || from == to || along == 0 || along == 1)
        return even;
    vec target = side_point(sh, from, along);
    double at = side_nearest(t, sh, to, target, guess < 0 ? even : guess, &distance);
    return distance > 4 * edge_of(sh, to)->gap + most(sh->join, to->named ? sh->tolerance / 50 : 0)
               ? side_nearest(t, sh, to, target, -1, &distance)
               : at;
}
