/* Finding the patches that share a whole side, point for point. Within a surface that is plain; its outer sides are
 * matched by their ends and two points between. */
#include "engine/frame/links.h"
#include "base/platform/sort.h"
#include "geom/nearby.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const scene_face *face;
    size_t patch; /* in the face */
    int side;
    uint64_t key; /* of its two corners */
} outer_side;

static int corner_of(int side, int end) {
    return side < 2 ? 2 * side + end : 2 * end + side - 2;
}
static double reach_of(const scene *s) {
    return s->model->join > 0 ? s->model->join : 1e-6 * s->size;
}

static vec side_at(const outer_side *o, double share) {
    const scene_face *f = o->face;
    const double *bu = f->surface->along[U].breaks + f->pieces.first[U] + o->patch / f->pieces.count[V],
                 *bv = f->surface->along[V].breaks + f->pieces.first[V] + o->patch % f->pieces.count[V];
    return surface_at(f->surface, (uv){{mix(bu[0], bu[1], o->side < 2 ? o->side : share),
                                        mix(bv[0], bv[1], o->side < 2 ? share : o->side - 2)}});
}

static bool is_outer(const scene_face *f, size_t patch, int side) {
    size_t at = side < 2 ? patch / f->pieces.count[V] : patch % f->pieces.count[V];
    return at == (side % 2 ? (size_t)f->pieces.count[side / 2] - 1 : 0);
}

static bool run_together(const scene *s, const outer_side *a, const outer_side *b, bool backwards) {
    static const double shares[] = {0.3, 0.6, 0, 1};
    for (size_t k = 0; k < COUNT(shares); k++)
        if (norm(side_at(a, shares[k]) - side_at(b, backwards ? 1 - shares[k] : shares[k])) > reach_of(s))
            return false;
    return true;
}

static bool is_pole(const scene *s, const outer_side *o) {
    return norm(side_at(o, 0.4) - side_at(o, 0)) + norm(side_at(o, 1) - side_at(o, 0)) <= 2 * reach_of(s);
}

static void set_link(scene *s, const scene_part *part, size_t patch, int side, uint32_t link) {
    for (size_t k = 0; k < part->shown->count; k++)
        s->patches.at[patch + k * part->patch_count].neighbours[side] =
            link > POLE ? link + 8 * (uint32_t)(k * part->patch_count) : link;
}

static uint32_t link_to(size_t patch, int side, bool backwards) {
    return 8 * ((uint32_t)patch + 1) + 2 * (uint32_t)side + backwards;
}

static int by_key(const void *a, const void *b) {
    const outer_side *x = a, *y = b;
    return x->key != y->key     ? (x->key > y->key) - (x->key < y->key)
           : x->face != y->face ? (x->face > y->face) - (x->face < y->face)
                                : x->side - y->side;
}

/* Gives corners that lie together one position. Returns the set of each, as 4 * patch + corner within the part. */
static int *weld_corners(task *t, scene *s, const scene_part *part, const outer_side *sides, size_t count) {
    int *sets = TMP_RAW(t, int, 4 * part->patch_count);
    bool *listed = TMP(t, bool, 4 * part->patch_count);
    LIST(vec) points = {0};
    for (int i = 0; i < 4 * (int)part->patch_count; i++)
        sets[i] = i;
    for (size_t i = 0; i < 2 * count; i++) {
        const outer_side *o = &sides[i / 2];
        size_t number = 4 * (o->face->first_patch + o->patch - part->first_patch) + corner_of(o->side, (int)i % 2);
        const float *p = s->patches.at[part->first_patch + number / 4].corners[number % 4];
        if (!listed[number])
            PUSH_TMP(t, points, {p[0], p[1], p[2], (double)number});
        listed[number] = true;
    }
    nearby tree = nearby_make(t, points.at, points.count);
    int_list found = {0};
    for (size_t i = 0; i < points.count; i++) {
        if (!listed[(size_t)points.at[i][3]])
            continue;
        nearby_find(t, &tree, (box){points.at[i] - reach_of(s), points.at[i] + reach_of(s)}, &found);
        for (size_t k = 0; k < found.count; k++) {
            set_join(sets, (int)points.at[i][3], (int)points.at[found.at[k]][3]);
            listed[(size_t)points.at[found.at[k]][3]] = false;
        }
    }
    for (size_t k = 0; k < part->shown->count; k++)
        for (int i = 0; i < 4 * (int)part->patch_count; i++) {
            scene_patch *own = s->patches.at + part->first_patch + k * part->patch_count;
            int set = set_find(sets, i);
            memmove(own[i / 4].corners[i % 4], own[set / 4].corners[set % 4], sizeof own->corners[0]);
        }
    return sets;
}

typedef LIST(outer_side) side_list;

/* Links the patches within a face, and lists the sides that lie on its rim. */
static void link_within(task *t, scene *s, const scene_part *part, const scene_face *f, side_list *sides) {
    for (size_t own = 0; own < (size_t)f->pieces.count[U] * f->pieces.count[V]; own++)
        for (int side = 0; side < 4; side++) {
            size_t patch = f->first_patch + own, step = side < 2 ? (size_t)f->pieces.count[V] : 1;
            if (!is_outer(f, own, side))
                set_link(s, part, patch, side, link_to(side % 2 ? patch + step : patch - step, side ^ 1, false));
            else if (!f->trimmed)
                PUSH_TMP(t, *sides, {f, own, side, 0});
        }
}

/* Brings together the sides that have the same two corners, and marks the poles. */
static void sort_by_corners(task *t, scene *s, const scene_part *part, side_list *sides) {
    int *sets = weld_corners(t, s, part, sides->at, sides->count);
    for (size_t i = 0; i < sides->count; i++) {
        outer_side *o = &sides->at[i];
        int first = 4 * (int)(o->face->first_patch + o->patch - part->first_patch);
        uint64_t a = (uint64_t)set_find(sets, first + corner_of(o->side, 0));
        uint64_t b = (uint64_t)set_find(sets, first + corner_of(o->side, 1));
        o->key = MIN(a, b) << 32 | MAX(a, b);
        if (a == b && is_pole(s, o))
            set_link(s, part, o->face->first_patch + o->patch, o->side, POLE);
    }
    merge_sort(sides->at, sides->count, sizeof(outer_side), by_key);
}

static void link_if_together(scene *s, const scene_part *part, const outer_side *a, const outer_side *b) {
    size_t own = a->face->first_patch + a->patch, other = b->face->first_patch + b->patch;
    if (s->patches.at[own].neighbours[a->side] || s->patches.at[other].neighbours[b->side])
        return;

    for (int backwards = 0; backwards < 2; backwards++)
        if (run_together(s, a, b, backwards)) {
            set_link(s, part, own, a->side, link_to(other, b->side, backwards));
            set_link(s, part, other, b->side, link_to(own, a->side, backwards));
            return;
        }
}

void link_patches(task *t, scene *s, const scene_part *part) {
    enum { MOST_CANDIDATES = 16 }; /* between two corners, where a crafted file could have any number */
    size_t mark = scratch_mark(t);
    side_list sides = {0};
    for (size_t i = 0; i < part->face_count; i++)
        link_within(t, s, part, &s->faces.at[part->first_face + i], &sides);

    sort_by_corners(t, s, part, &sides);
    for (size_t a = 0; a < sides.count; a++)
        for (size_t b = a + 1; b < MIN(sides.count, a + MOST_CANDIDATES) && sides.at[b].key == sides.at[a].key; b++)
            link_if_together(s, part, &sides.at[a], &sides.at[b]);
    scratch_release(t, mark);
}

static bool link_holds(const scene *s, const outer_side *own) {
    uint32_t link = s->patches.at[own->face->first_patch + own->patch].neighbours[own->side];
    if (!link || !is_outer(own->face, own->patch, own->side))
        return true;
    if (link == POLE)
        return is_pole(s, own);

    const scene_face *other = s->faces.at;
    for (size_t count = s->faces.count; count > 1; count -= count / 2)
        other += other[count / 2].first_patch < link / 8 ? count / 2 : 0;
    return run_together(s, own, &(outer_side){other, link / 8 - 1 - other->first_patch, (int)(link / 2 % 4), 0},
                        link % 2);
}

bool links_hold(const scene *s, const scene_face *f, const piece_range *pieces) {
    for (int row = pieces->first[U]; row < pieces->first[U] + pieces->count[U]; row++)
        for (int column = pieces->first[V]; column < pieces->first[V] + pieces->count[V]; column++)
            for (int side = 0; side < 4; side++)
                if (!link_holds(s, &(outer_side){f, patch_number(f, row, column) - f->first_patch, side, 0}))
                    return false;
    return true;
}
