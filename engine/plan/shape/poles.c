/* Finding poles that the model does not state, and trims that overshoot one. */
#include "engine/plan/shape/poles.h"
#include "engine/plan/shape/side.h"

static bool is_one_point(task *t, const shape *sh, const side *s) {
    if (norm(s->points[1] - s->points[0]) > sh->accuracy.join)
        return false;

    number_list probes = side_probes(t, sh, s, 3);
    size_t near = 0;
    while (near < probes.count && norm(side_point(sh, s, probes.at[near]) - s->points[0]) <= sh->accuracy.join)
        near++;
    release(t, probes.at);
    return near == probes.count;
}

static bool has_left(const shape *sh, const side *s, int end, double along) {
    return norm(side_point(sh, s, along) - s->points[end]) > 1e-10 * sh->accuracy.size;
}

/* A trim that overshoots its pole is held at it, and so runs along it. That stretch is left to the pole's own side. */
static void stop_at_pole(task *t, const shape *sh, side *s, int end, side *pole) {
    if (!s->curve || s->pole || !pole->pole)
        return;

    number_list probes = side_probes(t, sh, s, 4);
    size_t held = 1; /* the probes, from that end, that are at the pole */
    double at = end, off = end;
    for (; held < probes.count; held++) {
        off = probes.at[end ? probes.count - 1 - held : held];
        if (has_left(sh, s, end, off))
            break;
        at = off;
    }
    release(t, probes.at);
    if (held == 1 || held == probes.count)
        return;

    for (int halvings = 0; halvings < 40; halvings++)
        *(has_left(sh, s, end, (at + off) / 2) ? &off : &at) = (at + off) / 2;
    pole->ends[!end] = s->ends[end] = side_uv(sh, s, at);
    pole->curve = NULL;
    s->range[end] = mix(s->range[0], s->range[1], at);
}

void find_poles(task *t, shape *sh) {
    side *sides = sh->sides.at;
    for (size_t i = 0; i < sh->sides.count; i++)
        if (!sides[i].pole && !sides[i].named)
            sides[i].pole = is_one_point(t, sh, &sides[i]);

    for (size_t i = 0; i < sh->sides.count; i++) {
        stop_at_pole(t, sh, &sides[i], 1, &sides[sides[i].next]);
        stop_at_pole(t, sh, &sides[sides[i].next], 0, &sides[i]);
    }
}
