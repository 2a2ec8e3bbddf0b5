/* Finding poles that the model does not state, and trims that overshoot one. */
#include "engine/brep/poles.h"
#include "engine/brep/side.h"

static bool is_one_point(task *t, const body *bd, const side *s) {
    if (norm(s->points[1] - s->points[0]) > bd->join)
        return false;

    number_list probes = side_probes(t, bd, s, 3);
    size_t near = 0;
    while (near < probes.count && norm(side_point(bd, s, probes.at[near]) - s->points[0]) <= bd->join)
        near++;
    release(t, probes.at);
    return near == probes.count;
}

static bool has_left(const body *bd, const side *s, int end, double along) {
    return norm(side_point(bd, s, along) - s->points[end]) > 1e-10 * bd->extent.size;
}

/* A trim that overshoots its pole is held at it, and so runs along it. That stretch is left to the pole's own side. */
static void stop_at_pole(task *t, const body *bd, side *s, int end, side *pole) {
    if (!s->curve || s->pole || !pole->pole)
        return;

    number_list probes = side_probes(t, bd, s, 4);
    size_t held = 1; /* the probes, from that end, that are at the pole */
    double at = end, off = end;
    for (; held < probes.count; held++) {
        off = probes.at[end ? probes.count - 1 - held : held];
        if (has_left(bd, s, end, off))
            break;
        at = off;
    }
    release(t, probes.at);
    if (held == 1 || held == probes.count)
        return;

    for (int halvings = 0; halvings < 40; halvings++)
        *(has_left(bd, s, end, (at + off) / 2) ? &off : &at) = (at + off) / 2;
    pole->ends[!end] = s->ends[end] = side_uv(bd, s, at);
    pole->curve = NULL;
    s->range[end] = mix(s->range[0], s->range[1], at);
}

void find_poles(task *t, body *bd, const bool *is_chosen) {
    side *sides = bd->sides.at;
    for (size_t i = 0; i < bd->sides.count; i++)
        if (is_sewable(bd, &sides[i], is_chosen))
            sides[i].pole = bd->edges.at[sides[i].edge].pole = is_one_point(t, bd, &sides[i]);
}

void stop_at_poles(task *t, body *bd) {
    side *sides = bd->sides.at;
    for (size_t i = 0; i < bd->sides.count; i++) {
        stop_at_pole(t, bd, &sides[i], 1, &sides[sides[i].next]);
        stop_at_pole(t, bd, &sides[sides[i].next], 0, &sides[i]);
    }
}
