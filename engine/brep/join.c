/* A corner is a set of sides, of which each stands for its start. */
#include "engine/brep/join.h"
#include "base/hash.h"
#include "engine/brep/junctions.h"
#include "engine/brep/poles.h"
#include "engine/brep/side.h"
#include "geom/nearby.h"

/* Lists the edges from the sides' numbers for them, which are below `numbers`, or -1 for an edge of a side's own. */
static void link_edges(task *t, body *bd, size_t numbers) {
    side *sides = bd->sides.at;
    int *renumbered = memset(TMP_RAW(t, int, numbers), -1, numbers * sizeof(int));
    bd->edges.count = 0;
    RESERVE_IN(t, t->keep, bd->edges, numbers + 4);

    for (int i = 0; i < (int)bd->sides.count; i++) {
        side *s = &sides[i];
        if (s->edge < 0 || renumbered[s->edge] < 0) {
            if (s->edge >= 0)
                renumbered[s->edge] = (int)bd->edges.count;
            s->edge = (int)bd->edges.count;
            s->next_use = -1;
            PUSH(t, bd->edges, {.side = i, .uses = 1, .pole = s->pole, .fewest_segments = 1});
            continue;
        }

        /* The side on the simplest face goes first. Its points are the quickest to find, and keep a plane face plane.
         */
        s->edge = renumbered[s->edge];
        edge *e = &bd->edges.at[s->edge];
        bool goes_first = s->named && face_of(bd, s)->kind < face_of(bd, first_use(bd, e))->kind;
        int *link = goes_first ? &e->side : &sides[e->side].next_use;
        s->next_use = *link;
        *link = i;
        e->uses++;
    }
    release(t, renumbered);

    for (const edge *e = bd->edges.at; e < bd->edges.at + bd->edges.count; e++) {
        const bool is_turned = sides[e->side].backwards, is_in_step = sides[e->side].in_step;
        for (int index = e->side, use = 0; index >= 0; index = sides[index].next_use) {
            sides[index].backwards ^= is_turned;
            sides[index].in_step = !use || (is_in_step && sides[index].in_step);
            sides[index].use = use++;
        }
    }
}

void join_by_number(task *t, body *bd) {
    hash_table numbers = hash_make(t, bd->sides.count);
    int count = 0;
    for (side *s = bd->sides.at; s < bd->sides.at + bd->sides.count; s++) {
        if (!s->named || s->pole)
            continue;
        int *number = hash_entry(&numbers, s->named);
        s->edge = *number = *number < 0 ? count++ : *number;
        s->backwards = s->range[0] > s->range[1];
        s->in_step = false;
    }
    release(t, numbers.slots);
    link_edges(t, bd, (size_t)count);
}

/* Each side in a set of its own, but for those that a pole ties together. Scratch. */
static int *separate_corners(task *t, const body *bd) {
    int *corners = TMP_RAW(t, int, bd->sides.count);
    for (int i = 0; i < (int)bd->sides.count; i++)
        corners[i] = i;
    for (int i = 0; i < (int)bd->sides.count; i++)
        if (bd->sides.at[i].pole)
            set_join(corners, i, bd->sides.at[i].next);
    return corners;
}

static size_t declared_body_of(const body *bd, int side_index) {
    return face_body(model_face(bd->model, face_of(bd, &bd->sides.at[side_index])->source));
}

static int *find_near_corners(task *t, const body *bd, const sewing *how) {
    LIST(vec) points = {0};
    for (int i = 0; i < (int)bd->sides.count; i++) {
        const side *s = &bd->sides.at[i];
        if (!is_sewable(bd, s, how->is_chosen))
            continue;
        PUSH_TMP(t, points, s->points[0] + (vec){0, 0, 0, i});
        if (!is_sewable(bd, &bd->sides.at[s->next], how->is_chosen))
            PUSH_TMP(t, points, s->points[1] + (vec){0, 0, 0, s->next});
    }

    /* Where thousands of sides meet at a point, one search does for all. */
    int *corners = separate_corners(t, bd);
    nearby tree = nearby_make(t, points.at, points.count);
    bool *searched = TMP(t, bool, points.count);
    int_list found = {0};
    for (size_t i = 0; i < points.count; i++) {
        if (searched[i])
            continue;
        nearby_find(t, &tree, (box){points.at[i] - bd->join, points.at[i] + bd->join}, &found);
        for (size_t k = 0; k < found.count; k++) {
            int own = (int)points.at[i][3], other = (int)points.at[found.at[k]][3];
            if (how->within_declared && declared_body_of(bd, own) != declared_body_of(bd, other))
                continue;
            set_join(corners, own, other);
            searched[found.at[k]] = norm(points.at[found.at[k]] - points.at[i]) < bd->join / 100;
        }
    }
    return corners;
}

typedef enum { APART, TOGETHER, IN_STEP } match;

/* Whether b stays within the joining distance of a, if it runs the given way. */
static match compare_sides(task *t, const body *bd, const side *a, const side *b, bool backwards, bool searches) {
    enum { MAX_PROBES = 64 };
    const double join = bd->join;
    number_list probes = side_probes(t, bd, a, 4);
    match result = IN_STEP;
    double before = backwards;
    for (size_t i = 1; i + 1 < probes.count && result != APART; i += 1 + probes.count / MAX_PROBES) {
        vec target = side_point(bd, a, probes.at[i]);
        nearest found = {.s = backwards ? 1 - probes.at[i] : probes.at[i]};
        double even_distance = found.distance = norm(side_point(bd, b, found.s) - target);
        if (even_distance > join / 4)
            found = side_descend(bd, b, &target, result == IN_STEP ? found.s : before);
        if (found.distance > join && searches)
            found = side_nearest(t, bd, b, &target);

        bool stalls = backwards ? found.s >= before : found.s <= before;
        if (found.distance > join || (stalls && norm(target - side_point(bd, a, probes.at[i - 1])) > join))
            result = APART;
        else if (even_distance > most(2 * found.distance, join / 4))
            result = TOGETHER;
        before = found.s;
    }
    release(t, probes.at);
    return result;
}

/* Makes a side a use of another's edge, if it runs along that one way or the other. */
static bool join_by_shape(task *t, body *bd, int *corners, int index, int other, const sewing *how) {
    side *s = &bd->sides.at[index];
    for (int backwards = 0; backwards < 2; backwards++) {
        if (set_find(corners, backwards ? s->next : index) != set_find(corners, other))
            continue;
        match found = compare_sides(t, bd, &bd->sides.at[other], s, backwards, !how->is_first_look);
        if (found != APART) {
            s->edge = bd->sides.at[other].edge;
            s->backwards = backwards;
            s->in_step = found == IN_STEP;
            return true;
        }
    }
    return false;
}

/* Where separate bodies touch, four or more faces meet at an edge. A file lists each body's faces together, so they are
 * paired in that order. Returns how many numbers for edges are then in use. */
static size_t pair_crowded_uses(task *t, body *bd) {
    size_t numbers = bd->edges.count;
    int_list uses = {0};
    for (const edge *e = bd->edges.at; e < bd->edges.at + bd->edges.count; e++) {
        if (e->uses < 4 || e->uses % 2 || first_use(bd, e)->named)
            continue;

        /* After the first, an edge's sides are linked from the latest to the earliest. */
        uses.count = 0;
        bool are_apart = true;
        for (int index = bd->sides.at[e->side].next_use; index >= 0; index = bd->sides.at[index].next_use)
            PUSH_TMP(t, uses, index);
        PUSH_TMP(t, uses, e->side);
        for (size_t k = 1; k < uses.count; k++)
            are_apart = are_apart && bd->sides.at[uses.at[k]].face != bd->sides.at[uses.at[k - 1]].face;

        for (size_t k = 0; are_apart && k + 2 < uses.count; k += 2)
            bd->sides.at[uses.at[k]].edge = bd->sides.at[uses.at[k + 1]].edge = (int)numbers++;
    }
    return numbers;
}

static uint64_t corner_pair(int a, int b) {
    return (uint64_t)MIN(a, b) << 32 | (uint64_t)MAX(a, b);
}

static size_t count_sewable(const body *bd, const sewing *how) {
    size_t count = 0;
    for (const side *s = bd->sides.at; s < bd->sides.at + bd->sides.count; s++)
        count += is_sewable(bd, s, how->is_chosen);
    return count;
}

static void match_sides(task *t, body *bd, const sewing *how) {
    size_t count = count_sewable(bd, how), mark = scratch_mark(t);
    if (!count)
        return;

    /* For each pair of corners, a list of the sides between them that have matched no earlier one. */
    int *corners = find_near_corners(t, bd, how), *earlier = TMP_RAW(t, int, bd->sides.count);
    hash_table latest = hash_make(t, count);
    for (int i = 0; i < (int)bd->sides.count; i++) {
        if (!is_sewable(bd, &bd->sides.at[i], how->is_chosen))
            continue;
        int *head = hash_entry(&latest, corner_pair(set_find(corners, i), set_find(corners, bd->sides.at[i].next)));
        int candidate = *head;
        while (candidate >= 0 && !join_by_shape(t, bd, corners, i, candidate, how))
            candidate = earlier[candidate];
        if (candidate < 0) {
            earlier[i] = *head;
            *head = i;
        }
    }

    link_edges(t, bd, bd->edges.count);
    size_t numbers = pair_crowded_uses(t, bd);
    if (numbers > bd->edges.count)
        link_edges(t, bd, numbers);
    scratch_release(t, mark);
}

void sew(task *t, body *bd, const sewing *how) {
    if (!count_sewable(bd, how))
        return;

    size_t mark = scratch_mark(t);
    bd->join = how->distance;
    find_poles(t, bd, how->is_chosen);
    match_sides(t, bd, how);
    if (!how->is_first_look && cut_at_junctions(t, bd, how->is_chosen)) {
        link_loops(bd);
        link_edges(t, bd, bd->edges.count);
        match_sides(t, bd, how);
    }
    scratch_release(t, mark);
}

/* A corner takes its position from the simplest face there, as an edge does. */
static void choose_corners(body *bd, int *corners) {
    side *sides = bd->sides.at;
    for (int i = 0; i < (int)bd->sides.count; i++) {
        int lowest = set_find(corners, i);
        if (lowest == i || face_of(bd, &sides[i])->kind < face_of(bd, &sides[sides[lowest].corner])->kind)
            sides[lowest].corner = i;
    }
    for (int i = 0; i < (int)bd->sides.count; i++)
        sides[i].corner = sides[set_find(corners, i)].corner;
}

/* A closed edge needs three segments, and two edges between the same corners need two each. */
static void keep_edges_apart(task *t, body *bd) {
    hash_table between = hash_make(t, bd->edges.count);
    for (int i = 0; i < (int)bd->edges.count; i++) {
        edge *e = &bd->edges.at[i];
        int from = first_use(bd, e)->corner, to = bd->sides.at[first_use(bd, e)->next].corner;
        if (from == to) {
            e->fewest_segments = e->pole ? 1 : 3;
            continue;
        }
        int *other = hash_entry(&between, corner_pair(from, to));
        if (*other >= 0)
            e->fewest_segments = bd->edges.at[*other].fewest_segments = 2;
        *other = i;
    }
}

void find_junction_corners(task *t, body *bd) {
    size_t mark = scratch_mark(t);
    int *corners = separate_corners(t, bd);
    for (int i = 0; i < (int)bd->sides.count; i++) {
        const side *s = &bd->sides.at[i];
        if (!s->use)
            continue;
        int first = edge_of(bd, s)->side;
        set_join(corners, s->backwards ? s->next : i, first);
        set_join(corners, s->backwards ? i : s->next, bd->sides.at[first].next);
    }

    choose_corners(bd, corners);
    keep_edges_apart(t, bd);
    scratch_release(t, mark);
}
