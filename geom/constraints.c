/* A segment that meets an obstacle is replaced by two, through a point on or beside it.
 *
 * Why it ends: both new segments are strictly shorter than the one that they replace, and squared lengths on the
 * lattice are whole numbers. Such a point always exists. The ends of two crossing segments make a convex
 * quadrilateral, which has an angle of at least 90 degrees, and the diagonal opposite it can go by way of that corner.
 */
#include "geom/constraints.h"

/* An end that is this near to the other segment, in steps of the lattice, serves as their crossing. */
#define SNAP_DISTANCE 16

static detour *slot_of(const constraints *c, int a, int b) {
    int low = MIN(a, b), high = MAX(a, b);
    size_t at = ((uint64_t)low << 32 | (uint64_t)high) * 0x9e3779b97f4a7c15U >> 32;
    for (;; at++) {
        detour *slot = &c->table[at & (c->capacity - 1)];
        if (!slot->high || (slot->low == low && slot->high == high))
            return slot;
    }
}

/* The point that the segment goes by, or 0, which belongs to the frame, if it is direct. */
static int via_of(const constraints *c, int a, int b) {
    return c->count ? slot_of(c, a, b)->via : 0;
}

static void grow_table(task *t, constraints *c) {
    constraints old = *c;
    c->capacity = MAX(4 * old.capacity, 32);
    c->table = TMP(t, detour, c->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.table[i].high)
            *slot_of(c, old.table[i].low, old.table[i].high) = old.table[i];
    release(t, old.table);
}

static void push_segment(task *t, constraints *c, int a, int b) {
    PUSH_TMP(t, c->pending, a);
    PUSH_TMP(t, c->pending, b);
}

static void add_detour(task *t, constraints *c, int a, int b, int via) {
    if (2 * c->count >= c->capacity)
        grow_table(t, c);
    *slot_of(c, a, b) = (detour){MIN(a, b), MAX(a, b), via};
    c->count++;
    push_segment(t, c, a, via);
    push_segment(t, c, via, b);
}

static int64_t squared_distance(const int32_t a[2], const int32_t b[2]) {
    int64_t x = (int64_t)b[0] - a[0], y = (int64_t)b[1] - a[1];
    return x * x + y * y;
}

static bool shortens(const int32_t a[2], const int32_t b[2], const int32_t via[2]) {
    return MAX(squared_distance(a, via), squared_distance(via, b)) < squared_distance(a, b);
}

/* Of the ends of two crossing segments, ends[0]-ends[1] and ends[2]-ends[3], the one that the other segment can go
 * by with the least change. */
static int nearest_end(const triangulation *m, const int ends[4], double *distance) {
    int best = 0;
    *distance = INFINITY;
    for (int k = 0; k < 4; k++) {
        const int *other = k < 2 ? ends + 2 : ends;
        const int32_t *a = m->sites.at[other[0]].at, *b = m->sites.at[other[1]].at, *p = m->sites.at[ends[k]].at;
        double height = fabs((double)turn_of(a, b, p)) / sqrt((double)squared_distance(a, b));
        if (shortens(a, b, p) && height < *distance) {
            *distance = height;
            best = k;
        }
    }
    return best;
}

/* Puts in a site where the segments cross. Returns it, or -1 if the lattice has no such place free. */
static int insert_crossing(task *t, triangulation *m, const int ends[4]) {
    const site a = m->sites.at[ends[0]], b = m->sites.at[ends[1]], c = m->sites.at[ends[2]], d = m->sites.at[ends[3]];
    double before = (double)turn_of(c.at, d.at, a.at), after = (double)turn_of(c.at, d.at, b.at);
    site crossing = {.metric = a.metric, .edge = -1};
    for (int k = 0; k < 2; k++)
        crossing.at[k] = (int32_t)lround(mix(a.at[k], b.at[k], before / (before - after)));
    if (!shortens(a.at, b.at, crossing.at) || !shortens(c.at, d.at, crossing.at))
        return -1;

    int added = (int)m->sites.count;
    PUSH_IN(t, m->memory, m->sites, crossing);
    int found = triangulation_insert(m, added, ends[2]);
    m->sites.count -= found != added;
    return found;
}

/* The segment ends[0]-ends[1] crosses the fixed edge ends[2]-ends[3]. */
static void uncross(task *t, triangulation *m, constraints *c, const int ends[4]) {
    int fixed = triangulation_find(m, ends[2], ends[3]);
    triangulation_set_flags(m, fixed, 0);

    double distance;
    int end = nearest_end(m, ends, &distance);
    int crossing = distance > SNAP_DISTANCE ? insert_crossing(t, m, ends) : -1;
    if (crossing >= 0) {
        add_detour(t, c, ends[0], ends[1], crossing);
        add_detour(t, c, ends[2], ends[3], crossing);
    } else if (end < 2) {
        add_detour(t, c, ends[2], ends[3], ends[end]);
        push_segment(t, c, ends[0], ends[1]);
    } else {
        triangulation_set_flags(m, fixed, FIXED);
        add_detour(t, c, ends[0], ends[1], ends[end]);
    }
}

void constrain_segment(task *t, triangulation *m, constraints *c, int a, int b) {
    for (;;) {
        /* A segment that has a detour is in place already, or its halves are pending. */
        obstacle found = a == b || via_of(c, a, b) ? (obstacle){-1, -1} : triangulation_fix(m, a, b);
        if (found.a >= 0 && found.a == found.b)
            add_detour(t, c, a, b, found.a);
        else if (found.a >= 0)
            uncross(t, m, c, (int[]){a, b, found.a, found.b});

        if (!c->pending.count)
            return;
        b = c->pending.at[--c->pending.count];
        a = c->pending.at[--c->pending.count];
    }
}

void constrained_path(task *t, const constraints *c, int a, int b, int_list *path) {
    int_list ahead = {0};
    path->count = 0;
    PUSH_TMP(t, *path, a);
    while (a != b || ahead.count) {
        int via = a == b ? 0 : via_of(c, a, b);
        if (via) {
            PUSH_TMP(t, ahead, b);
            b = via;
        } else if (a == b) {
            b = ahead.at[--ahead.count];
        } else {
            PUSH_TMP(t, *path, a = b);
        }
    }
    release(t, ahead.at);
}
