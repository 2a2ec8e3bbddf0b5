/* Finding the edges and corners that sides share: by the model's edge numbers where it has them, else by shape. */
#include "engine/plan/shape.h"
#include "geom/nearby.h"

#include <stdlib.h>

static bool is_free(const side *s) {
    return !s->named && !s->pole;
}

static void find_pole(task *t, void *argument, size_t index) {
    const shape *sh = argument;
    side *s = &sh->sides.at[index];
    if (s->pole || norm(s->points[1] - s->points[0]) > sh->join || s->named)
        return;
    size_t count;
    const double *probes = side_probes(t, sh, s, 3, &count);
    s->pole = true;
    for (size_t i = 1; i < count && s->pole; i++)
        s->pole = norm(side_point(sh, s, probes[i]) - s->points[0]) <= sh->join;
}

static bool has_left(const shape *sh, const side *s, int end, double along) {
    return norm(side_point(sh, s, along) - s->points[end]) > 1e-10 * sh->size;
}

/* A trim that overshoots its pole is held at it, and so runs along it. That stretch is left to the pole's own side. */
static void stop_at_pole(task *t, const shape *sh, side *s, int end, side *pole) {
    if (!s->curve || s->pole || !pole->pole)
        return;
    size_t count, held = 1; /* the probes, from that end, that are at the pole */
    double *probes = side_probes(t, sh, s, 4, &count), at = end, off = end;
    for (; held < count; held++) {
        off = probes[end ? count - 1 - held : held];
        if (has_left(sh, s, end, off))
            break;
        at = off;
    }
    release(t, probes);
    if (held == 1 || held == count)
        return;
    for (int round = 0; round < 40; round++)
        *(has_left(sh, s, end, (at + off) / 2) ? &off : &at) = (at + off) / 2;
    pole->ends[!end] = s->ends[end] = side_uv(sh, s, at);
    pole->curve = NULL;
    s->range[end] = mix(s->range[0], s->range[1], at);
}

/* Corners are sets of sides, of which each stands for its start. */
static int *find_corners(task *t, shape *sh) {
    int *corners = TMP_RAW(t, int, sh->sides.count);
    LIST(vec) points = {0};
    for (int i = 0; i < (int)sh->sides.count; i++)
        corners[i] = i;
    for (int i = 0; i < (int)sh->sides.count; i++) {
        const side *s = &sh->sides.at[i];
        if (s->pole)
            set_join(corners, i, s->next);
        if (is_free(s))
            PUSH_TMP(t, points, s->points[0] + (vec){0, 0, 0, i});
        if (is_free(s) && !is_free(&sh->sides.at[s->next]))
            PUSH_TMP(t, points, s->points[1] + (vec){0, 0, 0, s->next});
    }
    nearby tree = nearby_make(t, points.at, points.count);
    bool *taken = TMP(t, bool, points.count);
    int_list found = {0};
    for (size_t i = 0; i < points.count; i++) {
        if (taken[i])
            continue;
        nearby_find(t, &tree, (box){points.at[i] - sh->join, points.at[i] + sh->join}, &found);
        for (size_t k = 0; k < found.count; k++) {
            set_join(corners, (int)points.at[i][3], (int)points.at[found.at[k]][3]);
            taken[found.at[k]] = norm(points.at[found.at[k]] - points.at[i]) < sh->join / 100;
        }
    }
    return corners;
}

typedef struct {
    double gap;
    bool in_step;
} match;

/* How far b is from a, if it runs the given way. It gives up past `limit`. */
static match compare(task *t, const shape *sh, const side *a, const side *b, bool backwards, double limit) {
    size_t mark = scratch_mark(t), count;
    const double *probes = side_probes(t, sh, a, 4, &count);
    match m = {0, true};
    double before = backwards, unmatched = 0;
    for (size_t i = 1, stride = 1 + count / (a->named ? 5 : 64); i + 1 < count && m.gap <= limit; i += stride) {
        vec target = side_point(sh, a, probes[i]);
        double at = backwards ? 1 - probes[i] : probes[i], even = norm(side_point(sh, b, at) - target), distance = even;
        if (even > (a->named ? sh->tolerance / 20 : sh->join / 4)) {
            at = side_nearest(t, sh, b, target, m.in_step ? at : before, &distance);
            if (distance > sh->join && !a->named)
                at = side_nearest(t, sh, b, target, -1, &distance);
        }
        unmatched = most(unmatched, even);
        m.in_step = unmatched <= most(2 * most(m.gap, distance), a->named ? sh->tolerance / 20 : sh->join / 4);
        m.gap = !a->named && (backwards ? at >= before : at <= before) &&
                        norm(target - side_point(sh, a, probes[i - 1])) > sh->join
                    ? INFINITY
                    : most(m.gap, distance);
        before = at;
    }
    m.gap = m.in_step && a->named ? most(m.gap, unmatched) : m.gap;
    scratch_release(t, mark);
    return m;
}

static void start_edge(task *t, shape *sh, int index) {
    side *s = &sh->sides.at[index];
    s->edge = (int)sh->edges.count;
    s->next_use = -1;
    s->in_step = true;
    s->backwards = false;
    PUSH(t, sh->edges, {.side = index, .uses = 1, .pole = s->pole, .resample = true, .least_segments = 1});
}

static void use_edge(shape *sh, edge *e, int index, bool backwards, match m) {
    side *s = &sh->sides.at[index], *first = &sh->sides.at[e->side];
    s->edge = first->edge;
    s->next_use = first->next_use;
    s->backwards = backwards;
    s->in_step = m.in_step;
    first->next_use = index;
    e->uses++;
    e->gap = most(e->gap, m.gap);
}

typedef struct {
    uint64_t key;
    int side;
} keyed;

static int compare_keys(const void *a, const void *b) {
    const keyed *x = a, *y = b;
    return x->key != y->key ? (x->key > y->key) - (x->key < y->key) : x->side - y->side;
}

static bool join_by_shape(task *t, shape *sh, int *corners, int index, edge *e) {
    const side *s = &sh->sides.at[index], *first = &sh->sides.at[e->side];
    for (int backwards = 0; backwards < 2; backwards++) {
        if (set_find(corners, backwards ? s->next : index) != set_find(corners, e->side))
            continue;
        match m = compare(t, sh, first, s, backwards, sh->join);
        if (m.gap <= sh->join) {
            use_edge(sh, e, index, backwards, m);
            return true;
        }
    }
    return false;
}

/* Groups the sides by their number, or by their two corners, and makes the edges within each group. */
static void find_edges(task *t, shape *sh, int *corners) {
    keyed *order = TMP_RAW(t, keyed, sh->sides.count);
    for (int i = 0; i < (int)sh->sides.count; i++) {
        const side *s = &sh->sides.at[i];
        uint64_t a = (uint64_t)set_find(corners, i), b = (uint64_t)set_find(corners, s->next);
        order[i] = (keyed){s->named && !s->pole ? s->named | 1ULL << 63 : MIN(a, b) << 32 | MAX(a, b), i};
    }
    qsort(order, sh->sides.count, sizeof *order, compare_keys);
    sh->edges.count = 0;
    for (size_t i = 0, group = 0; i < sh->sides.count; i++) {
        int index = order[i].side;
        const side *s = &sh->sides.at[index];
        group = i && order[i].key == order[i - 1].key ? group : sh->edges.count;
        bool joined = false;
        for (size_t k = group; k < sh->edges.count && !joined && !s->pole; k++) {
            edge *e = &sh->edges.at[k];
            const side *first = &sh->sides.at[e->side];
            bool backwards = (s->range[0] > s->range[1]) != (first->range[0] > first->range[1]);
            if (s->named)
                use_edge(sh, e, index, backwards, (match){0, true});
            joined = s->named || (!e->pole && join_by_shape(t, sh, corners, index, e));
        }
        if (!joined)
            start_edge(t, sh, index);
    }
}

static bool is_open(const shape *sh, const side *s) {
    return is_free(s) && edge_of(sh, s)->uses == 1;
}

/* The places on an open side where the corners of other open sides lie. */
static size_t find_junctions(task *t, const shape *sh, const side *s, const nearby *tree, double **cuts) {
    size_t count;
    const double *probes = side_probes(t, sh, s, 4, &count);
    LIST(double) at = {0};
    int_list found = {0};
    vec before = s->points[0], tried = before;
    for (size_t i = 1; i < count; i++) {
        vec after = side_point(sh, s, probes[i]), chord = after - before,
            middle = side_point(sh, s, (probes[i - 1] + probes[i]) / 2);
        double pad = 0.1 * norm(chord) + 2 * norm(middle - (before + after) / 2) + sh->join;
        box around = {before, before};
        box_add(&around, after);
        nearby_find(t, tree, (box){around.low - pad, around.high + pad}, &found);
        for (size_t k = 0; k < found.count; k++) {
            vec p = tree->points[found.at[k]];
            if (norm(p - s->points[0]) <= 2 * sh->join || norm(p - s->points[1]) <= 2 * sh->join ||
                norm(p - tried) <= sh->join || norm(cross(p - before, chord)) > pad * norm(chord))
                continue;
            double distance, along = side_nearest(t, sh, s, p, (probes[i - 1] + probes[i]) / 2, &distance);
            if (distance <= sh->join) {
                PUSH_TMP(t, at, along);
                tried = p;
            }
        }
        before = after;
    }
    *cuts = at.at;
    return sort_distinct(at.at, at.count, 0);
}

/* Cuts open sides where others end on them. Returns whether it cut any. */
static bool cut_at_junctions(task *t, shape *sh) {
    LIST(vec) points = {0};
    for (size_t i = 0; i < sh->sides.count; i++)
        for (int end = 0; end < 2 && is_open(sh, &sh->sides.at[i]); end++)
            PUSH_TMP(t, points, sh->sides.at[i].points[end]);
    if (!points.count)
        return false;
    nearby tree = nearby_make(t, points.at, points.count);
    __typeof__(sh->sides) cut = {0};
    for (size_t i = 0; i < sh->sides.count; i++) {
        const side *whole = &sh->sides.at[i];
        size_t mark = scratch_mark(t);
        double *cuts = NULL;
        size_t count = is_open(sh, whole) ? find_junctions(t, sh, whole, &tree, &cuts) : 0;
        side rest = *whole;
        for (size_t k = 0; k < count; k++) {
            side part = rest;
            part.points[1] = side_point(sh, whole, cuts[k]);
            if (norm(part.points[1] - part.points[0]) <= 2 * sh->join)
                continue;
            rest.points[0] = part.points[1];
            rest.ends[0] = part.ends[1] = side_uv(sh, whole, cuts[k]);
            rest.range[0] = part.range[1] = mix(whole->range[0], whole->range[1], cuts[k]);
            PUSH(t, cut, part);
        }
        PUSH(t, cut, rest);
        scratch_release(t, mark);
    }
    SWAP(cut, sh->sides);
    release(t, cut.at);
    return cut.count != sh->sides.count;
}

static void measure_named(task *t, void *argument, size_t index) {
    const shape *sh = argument;
    edge *e = &sh->edges.at[index];
    const side *first = &sh->sides.at[e->side];
    EACH_USE(sh, e, use) {
        if (use == first || !use->named)
            continue;
        match m = compare(t, sh, first, use, use->backwards, INFINITY);
        use->in_step = m.in_step;
        e->gap = most(e->gap, m.gap);
    }
}

void join_sides(task *t, shape *sh) {
    size_t mark = scratch_mark(t);
    if (!sh->sides.count)
        return;
    parallel_for(t, sh->sides.count, find_pole, sh);
    link_loops(sh);
    for (side *s = sh->sides.at; s < sh->sides.at + sh->sides.count; s++) {
        stop_at_pole(t, sh, s, 1, &sh->sides.at[s->next]);
        stop_at_pole(t, sh, &sh->sides.at[s->next], 0, s);
    }
    int *corners = find_corners(t, sh);
    find_edges(t, sh, corners);
    if (cut_at_junctions(t, sh)) {
        link_loops(sh);
        corners = find_corners(t, sh);
        find_edges(t, sh, corners);
    }
    parallel_for(t, sh->edges.count, measure_named, sh);
    for (int i = 0; i < (int)sh->sides.count; i++) {
        const side *s = &sh->sides.at[i];
        int first = edge_of(sh, s)->side;
        set_join(corners, s->backwards ? s->next : i, first);
        set_join(corners, s->backwards ? i : s->next, sh->sides.at[first].next);
    }
    for (int i = 0; i < (int)sh->sides.count; i++)
        sh->sides.at[i].corner = set_find(corners, i);
    for (size_t i = 0; i < sh->sides.count; i++) {
        const side *s = &sh->sides.at[i], *next = &sh->sides.at[s->next];
        sh->gap = most(sh->gap, most(norm(s->points[0] - sh->sides.at[s->corner].points[0]),
                                     norm(s->points[1] - sh->sides.at[next->corner].points[0])));
        sh->gap = most(sh->gap, edge_of(sh, s)->gap);
    }
    scratch_release(t, mark);
}
