/* A corner is a set of sides, of which each stands for its start. */
#include "engine/plan/shape/join.h"
#include "base/hash.h"
#include "engine/plan/shape/junctions.h"
#include "engine/plan/shape/side.h"
#include "geom/nearby.h"

static bool joins_by_shape(const side *s) {
    return !s->named && !s->pole;
}

static int *find_near_corners(task *t, const shape *sh) {
    int *corners = TMP_RAW(t, int, sh->sides.count);
    for (int i = 0; i < (int)sh->sides.count; i++)
        corners[i] = i;

    LIST(vec) points = {0};
    for (int i = 0; i < (int)sh->sides.count; i++) {
        const side *s = &sh->sides.at[i];
        if (s->pole)
            set_join(corners, i, s->next);
        if (joins_by_shape(s))
            PUSH_TMP(t, points, s->points[0] + (vec){0, 0, 0, i});
        if (joins_by_shape(s) && !joins_by_shape(&sh->sides.at[s->next]))
            PUSH_TMP(t, points, s->points[1] + (vec){0, 0, 0, s->next});
    }
    if (!points.count)
        return corners;

    /* Where thousands of sides meet at a point, one search does for all. */
    const double join = sh->accuracy.join;
    nearby tree = nearby_make(t, points.at, points.count);
    bool *searched = TMP(t, bool, points.count);
    int_list found = {0};
    for (size_t i = 0; i < points.count; i++) {
        if (searched[i])
            continue;
        nearby_find(t, &tree, (box){points.at[i] - join, points.at[i] + join}, &found);
        for (size_t k = 0; k < found.count; k++) {
            set_join(corners, (int)points.at[i][3], (int)points.at[found.at[k]][3]);
            searched[found.at[k]] = norm(points.at[found.at[k]] - points.at[i]) < join / 100;
        }
    }
    return corners;
}

typedef enum { APART, TOGETHER, IN_STEP } match;

/* Whether b stays within the joining distance of a, if it runs the given way. */
static match compare_sides(task *t, const shape *sh, const side *a, const side *b, bool backwards) {
    enum { MOST_PROBES = 64 };
    const double join = sh->accuracy.join;
    number_list probes = side_probes(t, sh, a, 4);
    match result = IN_STEP;
    double before = backwards;
    for (size_t i = 1; i + 1 < probes.count && result != APART; i += 1 + probes.count / MOST_PROBES) {
        vec target = side_point(sh, a, probes.at[i]);
        nearest found = {.s = backwards ? 1 - probes.at[i] : probes.at[i]};
        double even_distance = found.distance = norm(side_point(sh, b, found.s) - target);
        if (even_distance > join / 4)
            found = side_descend(sh, b, &target, result == IN_STEP ? found.s : before);
        if (found.distance > join)
            found = side_nearest(t, sh, b, &target);

        bool stalls = backwards ? found.s >= before : found.s <= before;
        if (found.distance > join || (stalls && norm(target - side_point(sh, a, probes.at[i - 1])) > join))
            result = APART;
        else if (even_distance > most(2 * found.distance, join / 4))
            result = TOGETHER;
        before = found.s;
    }
    release(t, probes.at);
    return result;
}

static void start_edge(task *t, shape *sh, int index) {
    side *s = &sh->sides.at[index];
    s->edge = (int)sh->edges.count;
    s->next_use = -1;
    s->in_step = true;
    s->backwards = false;
    PUSH(t, sh->edges, {.side = index, .uses = 1, .pole = s->pole, .fewest_segments = 1});
}

static void add_use(shape *sh, edge *e, int index) {
    side *s = &sh->sides.at[index], *first = &sh->sides.at[e->side];
    s->edge = first->edge;
    s->next_use = first->next_use;
    first->next_use = index;
    e->uses++;
}

static bool join_by_shape(task *t, shape *sh, int *corners, int index, edge *e) {
    side *s = &sh->sides.at[index];
    for (int backwards = 0; backwards < 2; backwards++) {
        if (set_find(corners, backwards ? s->next : index) != set_find(corners, e->side))
            continue;
        match found = compare_sides(t, sh, first_use(sh, e), s, backwards);
        if (found != APART) {
            add_use(sh, e, index);
            s->backwards = backwards;
            s->in_step = found == IN_STEP;
            return true;
        }
    }
    return false;
}

/* The side on the simplest face goes first. Its points are the quickest to find, and keep a plane face plane. */
static void join_by_number(shape *sh, int index, edge *e) {
    side *s = &sh->sides.at[index];
    const side *first = first_use(sh, e);
    if (face_of(sh, s)->kind < face_of(sh, first)->kind) {
        s->edge = first->edge;
        s->next_use = e->side;
        e->side = index;
        e->uses++;
    } else {
        add_use(sh, e, index);
    }
}

static uint64_t corner_pair(int a, int b) {
    return (uint64_t)MIN(a, b) << 32 | (uint64_t)MAX(a, b);
}

static void find_edges(task *t, shape *sh, int *corners) {
    /* For each number, and each pair of corners, a list of the edges so far. */
    hash_table latest = hash_make(t, sh->sides.count);
    int *earlier = TMP_RAW(t, int, sh->sides.count);
    sh->edges.count = 0;
    RESERVE_IN(t, t->keep, sh->edges, sh->sides.count / 2 + 4);

    for (int i = 0; i < (int)sh->sides.count; i++) {
        const side *s = &sh->sides.at[i];
        if (s->pole) {
            start_edge(t, sh, i);
            continue;
        }
        uint64_t key = s->named ? s->named | 1ULL << 63 : corner_pair(set_find(corners, i), set_find(corners, s->next));
        int *head = hash_entry(&latest, key), candidate = *head;
        if (s->named && candidate >= 0)
            join_by_number(sh, i, &sh->edges.at[candidate]);
        while (!s->named && candidate >= 0 && !join_by_shape(t, sh, corners, i, &sh->edges.at[candidate]))
            candidate = earlier[candidate];
        if (candidate < 0) {
            earlier[sh->edges.count] = *head;
            *head = (int)sh->edges.count;
            start_edge(t, sh, i);
        }
    }
}

/* Numbers each edge's sides, and joins the corners at their ends. */
static void finish_edges(shape *sh, int *corners) {
    for (const edge *e = sh->edges.at; e < sh->edges.at + sh->edges.count; e++) {
        const side *first = first_use(sh, e);
        for (int index = e->side, use = 0; index >= 0; index = sh->sides.at[index].next_use) {
            side *s = &sh->sides.at[index];
            s->use = use++;
            if (s->named) {
                s->backwards = (s->range[0] > s->range[1]) != (first->range[0] > first->range[1]);
                s->in_step = s == first;
            }
            set_join(corners, s->backwards ? s->next : index, e->side);
            set_join(corners, s->backwards ? index : s->next, first->next);
        }
    }
}

/* A corner takes its position from the simplest face there, as an edge does. */
static void choose_corners(shape *sh, int *corners) {
    side *sides = sh->sides.at;
    for (int i = 0; i < (int)sh->sides.count; i++) {
        int lowest = set_find(corners, i);
        if (lowest == i || face_of(sh, &sides[i])->kind < face_of(sh, &sides[sides[lowest].corner])->kind)
            sides[lowest].corner = i;
    }
    for (int i = 0; i < (int)sh->sides.count; i++)
        sides[i].corner = sides[set_find(corners, i)].corner;
}

/* A closed edge needs three segments, and two edges between the same corners need two each. */
static void keep_edges_apart(task *t, shape *sh) {
    hash_table between = hash_make(t, sh->edges.count);
    for (int i = 0; i < (int)sh->edges.count; i++) {
        edge *e = &sh->edges.at[i];
        int from = first_use(sh, e)->corner, to = sh->sides.at[first_use(sh, e)->next].corner;
        if (from == to) {
            e->fewest_segments = e->pole ? 1 : 3;
            continue;
        }
        int *other = hash_entry(&between, corner_pair(from, to));
        if (*other >= 0)
            e->fewest_segments = sh->edges.at[*other].fewest_segments = 2;
        *other = i;
    }
}

void join_sides(task *t, shape *sh) {
    size_t mark = scratch_mark(t);
    int *corners = find_near_corners(t, sh);
    find_edges(t, sh, corners);
    if (cut_at_junctions(t, sh)) {
        link_loops(sh);
        corners = find_near_corners(t, sh);
        find_edges(t, sh, corners);
    }

    finish_edges(sh, corners);
    choose_corners(sh, corners);
    keep_edges_apart(t, sh);
    scratch_release(t, mark);
}
