/* Only sides that have no edge number and no neighbour yet take part. */
#include "engine/plan/shape/junctions.h"
#include "engine/plan/shape/side.h"
#include "geom/nearby.h"

static bool is_open(const shape *sh, const side *s) {
    return !s->named && !s->pole && edge_of(sh, s)->uses == 1;
}

/* The places on an open side where the corners in the tree lie, in rising order. Scratch. */
static number_list find_junctions(task *t, const shape *sh, const side *s, const nearby *corners) {
    const double join = sh->accuracy.join;
    number_list probes = side_probes(t, sh, s, 4), junctions = {0};
    int_list found = {0};
    vec before = s->points[0], latest = before;
    for (size_t i = 1; i < probes.count; i++) {
        double middle = (probes.at[i - 1] + probes.at[i]) / 2;
        vec after = side_point(sh, s, probes.at[i]), chord = after - before;
        double pad = 0.1 * norm(chord) + 2 * norm(side_point(sh, s, middle) - (before + after) / 2) + join;
        box around = {before, before};
        box_add(&around, after);
        nearby_find(t, corners, (box){around.low - pad, around.high + pad}, &found);

        for (size_t k = 0; k < found.count; k++) {
            vec p = corners->points[found.at[k]];
            bool at_end = norm(p - s->points[0]) <= 2 * join || norm(p - s->points[1]) <= 2 * join;
            bool off_chord = norm(cross(p - before, chord)) > pad * norm(chord);
            if (at_end || off_chord || norm(p - latest) <= join)
                continue;
            nearest on = side_descend(sh, s, &p, middle);
            if (on.distance <= join) {
                PUSH_TMP(t, junctions, on.s);
                latest = p;
            }
        }
        before = after;
    }
    junctions.count = sort_distinct(junctions.at, junctions.count, 0);
    return junctions;
}

bool cut_at_junctions(task *t, shape *sh) {
    LIST(vec) points = {0};
    for (size_t i = 0; i < sh->sides.count; i++)
        for (int end = 0; end < 2 && is_open(sh, &sh->sides.at[i]); end++)
            PUSH_TMP(t, points, sh->sides.at[i].points[end]);
    if (!points.count)
        return false;
    nearby corners = nearby_make(t, points.at, points.count);

    __typeof__(sh->sides) cut = {0};
    for (size_t i = 0; i < sh->sides.count; i++) {
        size_t mark = scratch_mark(t);
        const side *whole = &sh->sides.at[i];
        number_list junctions = is_open(sh, whole) ? find_junctions(t, sh, whole, &corners) : (number_list){0};
        side rest = *whole;
        for (size_t k = 0; k < junctions.count; k++) {
            side piece = rest;
            piece.points[1] = side_point(sh, whole, junctions.at[k]);
            if (norm(piece.points[1] - piece.points[0]) <= 2 * sh->accuracy.join)
                continue;
            rest.points[0] = piece.points[1];
            rest.ends[0] = piece.ends[1] = side_uv(sh, whole, junctions.at[k]);
            rest.range[0] = piece.range[1] = mix(whole->range[0], whole->range[1], junctions.at[k]);
            PUSH(t, cut, piece);
        }
        PUSH(t, cut, rest);
        scratch_release(t, mark);
    }

    SWAP(cut, sh->sides);
    release(t, cut.at);
    return cut.count != sh->sides.count;
}
