#include "engine/brep/junctions.h"
#include "engine/brep/side.h"
#include "geom/nearby.h"

/* The places on an open side where the corners in the tree lie, in rising order. Scratch. */
static number_list find_junctions(task *t, const body *bd, const side *s, const nearby *corners) {
    const double join = bd->join;
    number_list probes = side_probes(t, bd, s, 4), junctions = {0};
    int_list found = {0};
    vec before = s->points[0], latest = before;
    for (size_t i = 1; i < probes.count; i++) {
        double middle = (probes.at[i - 1] + probes.at[i]) / 2;
        vec after = side_point(bd, s, probes.at[i]), chord = after - before;
        double pad = 0.1 * norm(chord) + 2 * norm(side_point(bd, s, middle) - (before + after) / 2) + join;
        box around = {before, before};
        box_add(&around, after);
        nearby_find(t, corners, (box){around.low - pad, around.high + pad}, &found);

        for (size_t k = 0; k < found.count; k++) {
            vec p = corners->points[found.at[k]];
            bool at_end = norm(p - s->points[0]) <= 2 * join || norm(p - s->points[1]) <= 2 * join;
            bool off_chord = norm(cross(p - before, chord)) > pad * norm(chord);
            if (at_end || off_chord || norm(p - latest) <= join)
                continue;
            nearest on = side_descend(bd, s, &p, middle);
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

bool cut_at_junctions(task *t, body *bd, const bool *is_chosen) {
    LIST(vec) points = {0};
    for (size_t i = 0; i < bd->sides.count; i++)
        for (int end = 0; end < 2 && is_sewable(bd, &bd->sides.at[i], is_chosen); end++)
            PUSH_TMP(t, points, bd->sides.at[i].points[end]);
    if (!points.count)
        return false;
    nearby corners = nearby_make(t, points.at, points.count);

    /* Most bodies have no junction, so the sides are copied only once one is found. */
    __typeof__(bd->sides) cut = {0};
    for (size_t i = 0; i < bd->sides.count; i++) {
        size_t mark = scratch_mark(t);
        const side *whole = &bd->sides.at[i];
        number_list junctions =
            is_sewable(bd, whole, is_chosen) ? find_junctions(t, bd, whole, &corners) : (number_list){0};
        if (!junctions.count && !cut.at) {
            scratch_release(t, mark);
            continue;
        }
        if (!cut.at) {
            RESERVE_IN(t, t->keep, cut, bd->sides.count + junctions.count);
            memcpy(cut.at, bd->sides.at, (cut.count = i) * sizeof *cut.at);
        }

        side rest = *whole;
        for (size_t k = 0; k < junctions.count; k++) {
            side piece = rest;
            piece.points[1] = side_point(bd, whole, junctions.at[k]);
            if (norm(piece.points[1] - piece.points[0]) <= 2 * bd->join)
                continue;
            rest.points[0] = piece.points[1];
            rest.ends[0] = piece.ends[1] = side_uv(bd, whole, junctions.at[k]);
            rest.range[0] = piece.range[1] = mix(whole->range[0], whole->range[1], junctions.at[k]);
            piece.edge = -1;
            PUSH(t, cut, piece);
        }
        PUSH(t, cut, rest);
        scratch_release(t, mark);
    }

    if (!cut.at)
        return false;
    SWAP(cut, bd->sides);
    release(t, cut.at);
    return cut.count != bd->sides.count;
}
