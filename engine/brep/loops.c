/* A model may run its loops either way round. A face is what lies within an odd number of them. */
#include "engine/brep/loops.h"
#include "engine/brep/side.h"
#include "geom/box_tree.h"
#include "geom/gauss.h"
#include "geom/polygon.h"

enum { PROBES_IN_PIECE = 4, MAX_PANELS = 48 };

/* A loop with less than this share of the largest one's area says nothing by lying outside it. */
#define NEGLIGIBLE_LOOP 1e-6

static double twice_swept(uv arm, uv step) {
    return arm.at[U] * step.at[V] - arm.at[V] * step.at[U];
}

/* Twice the area between a side and a point. */
static double sweep_side(const body *bd, const side *s, uv origin) {
    if (!s->curve)
        return twice_swept((uv){s->ends[0].at - origin.at}, (uv){s->ends[1].at - s->ends[0].at});

    double sum = 0;
    /* A smooth curve of many pieces bends little in each, so one panel serves two. */
    int pieces = s->curve->basis.pieces,
        panels = MIN(s->curve->basis.width > 3 ? MIN(pieces, 2 + pieces / 2) : pieces, MAX_PANELS);
    for (int k = 0; k < panels * gauss_3.count; k++) {
        int panel = k / gauss_3.count, node = k % gauss_3.count;
        uv rate, at = side_uv_rate(bd, s, (panel + gauss_3.at[node]) / panels, &rate);
        sum += twice_swept((uv){at.at - origin.at}, rate) * gauss_3.weights[node];
    }
    return sum / panels;
}

static double loop_area(const body *bd, const side *first) {
    double sum = 0;
    for (const side *s = first;; s++) {
        uv gap = {bd->sides.at[s->next].ends[0].at - s->ends[1].at};
        sum += sweep_side(bd, s, first->ends[0]) + twice_swept((uv){s->ends[1].at - first->ends[0].at}, gap);
        if (ends_loop(bd, s))
            return sum / 2;
    }
}

static polygon loop_polygon(task *t, const body *bd, const face_loop *loop, box *bounds) {
    LIST(vec) points = {0};
    *bounds = EMPTY_BOX;
    for (const side *s = &bd->sides.at[loop->first_side];; s++) {
        int count = s->curve ? PROBES_IN_PIECE * (1 + s->curve->basis.pieces) : 1;
        for (int k = 0; k < count; k++) {
            uv p = k ? side_uv(bd, s, (double)k / count) : s->ends[0];
            PUSH_TMP(t, points, {p.at[U], p.at[V], 0, 0});
            box_add(bounds, points.at[points.count - 1]);
        }
        if (ends_loop(bd, s))
            return (polygon){points.at, points.count, .normal = {0, 0, 1, 0}};
    }
}

/* Loops may touch, so a few points are asked, and most of them decide. */
static bool lies_in(const polygon *inner, const polygon *outer) {
    enum { PROBES = 3 };
    int inside = 0;
    for (size_t k = 0; k < PROBES && inside < 2; k++) {
        size_t at = k * inner->count / PROBES;
        vec probe = (inner->points[at] + inner->points[(at + 1) % inner->count]) / 2;
        inside += surrounds(outer, &probe);
    }
    return inside >= 2;
}

/* For each loop, whether it lies within an odd number of larger ones. Scratch. */
static bool *find_hole_loops(task *t, const body *bd, face *f, const face_loop *loops, size_t count) {
    bool *is_hole = TMP(t, bool, count);
    polygon *outlines = TMP_RAW(t, polygon, count);
    box *bounds = TMP_RAW(t, box, count);
    for (size_t i = 0; i < count; i++)
        outlines[i] = loop_polygon(t, bd, &loops[i], &bounds[i]);

    box_tree tree = box_tree_make(t, bounds, count);
    int_list near = {0};
    for (size_t i = 1; i < count; i++) {
        box_tree_find(t, &tree, &(box){outlines[i].points[0], outlines[i].points[0]}, &near);
        for (const int *k = near.at; k < near.at + near.count; k++)
            if (*k && fabs(loops[*k].area) > fabs(loops[i].area))
                is_hole[i] ^= lies_in(&outlines[i], &outlines[*k]);
        is_hole[i] ^= lies_in(&outlines[i], outlines);

        bool is_negligible = fabs(loops[i].area) <= NEGLIGIBLE_LOOP * fabs(loops->area);
        is_hole[i] |= is_negligible;
        f->is_in_pieces |= !is_hole[i];
    }
    return is_hole;
}

void set_on_left(body *bd, const face_loop *loop, bool on_left) {
    side *s = &bd->sides.at[loop->first_side];
    do
        s->on_left = on_left;
    while (!ends_loop(bd, s++));
}

void find_loop_directions(task *t, body *bd, face *f, face_loops *loops) {
    side *sides = bd->sides.at;
    size_t first = loops->count;
    for (int index = f->first_side, start = index; index < f->first_side + f->side_count; index++) {
        sides[index].on_left = true;
        if (!ends_loop(bd, &sides[index]))
            continue;
        PUSH_TMP(t, *loops, {start, f->kind == TESSELLATED ? 1 : loop_area(bd, &sides[start])});
        if (fabs(loops->at[loops->count - 1].area) > fabs(loops->at[first].area))
            SWAP(loops->at[loops->count - 1], loops->at[first]);
        start = index + 1;
    }
    if (!f->trimmed)
        return;

    size_t mark = scratch_mark(t), count = loops->count - first;
    const face_loop *own = loops->at + first;
    const bool *is_hole = count > 1 ? find_hole_loops(t, bd, f, own, count) : &(bool){false};
    for (size_t i = 0; i < count; i++)
        set_on_left(bd, &own[i], (own[i].area >= 0) != is_hole[i]);
    scratch_release(t, mark);
}
