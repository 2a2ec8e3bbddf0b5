/* Polygons, and loops whose edges are out of order. */
#include "formats/cad/face.h"
#include "base/hash.h"

/* Edges follow on if they meet within this share of their loop's size. */
#define LOOSE_JOINT 1e-2
#define SAME_PLACE 1e-6

enum { MOST_TRIED = 512 }; /* edges, in looking for the one that follows */

void add_polygon_loop(task *t, cad_face *f, const vec *corners, size_t count, size_t loop) {
    for (size_t i = 0; i < count; i++) {
        vec ends[2] = {corners[i], corners[(i + 1) % count]};
        uint64_t keys[2] = {position_key(ends[0]), position_key(ends[1])};
        bool reversed = keys[1] < keys[0];
        uint64_t key = segment_key(keys[0], keys[1]);
        if (keys[0] != keys[1])
            PUSH_TMP(t, f->edges, {cad_segment(ends[reversed], ends[!reversed]), key, reversed, loop});
    }
}

cad_surface plane_of_polygon(task *t, const cad_face *f) {
    if (!f->edges.count)
        reject(t, "it has neither a surface nor edges");
    vec origin = edge_end_point(f->edges.at, 0), normal = {0}, longest = {0};
    for (const cad_edge *e = f->edges.at; e < f->edges.at + f->edges.count && e->loop == f->edges.at->loop; e++) {
        vec from = edge_end_point(e, 0) - origin, to = edge_end_point(e, 1) - origin;
        normal += cross(from, to);
        longest = norm(to) > norm(longest) ? to : longest;
    }

    /* One with no area still has to join its neighbours. */
    if (!(norm(normal) > 1e-14 * dot(longest, longest)))
        normal = perpendicular(longest);
    return (cad_surface){CAD_PLANE, .frame = frame_of(t, origin, normal, longest)};
}

void add_curve_as_edges(task *t, cad_face *f, const cad_curve *c, size_t loop) {
    if (c->kind != CAD_COMPOSITE || fabs(c->range[1] - c->range[0]) < c->domain[1]) {
        PUSH_TMP(t, f->edges, {*c, .loop = loop});
        return;
    }

    bool backwards = c->range[1] < c->range[0];
    for (size_t k = 0, count = (size_t)c->domain[1]; k < count; k++) {
        cad_curve own = c->members[backwards ? count - 1 - k : k];
        if (backwards)
            SWAP(own.range[0], own.range[1]);
        add_curve_as_edges(t, f, &own, loop);
    }
}

void drop_point_edges(cad_face *f) {
    box all = box_of_edges(f);
    size_t kept = 0;
    for (const cad_edge *e = f->edges.at; e < f->edges.at + f->edges.count; e++) {
        vec start = cad_curve_at(&e->curve, 0);
        if (norm(cad_curve_at(&e->curve, 1) - start) + norm(cad_curve_at(&e->curve, 0.4) - start) >
            1e-11 * box_diagonal(&all))
            f->edges.at[kept++] = *e;
    }
    f->edges.count = kept;
}

/* The next edge is the one that starts nearest, unless the stated one is near enough. */
static void chain_loop(cad_edge *edges, size_t count, double near_enough) {
    for (size_t i = 1; i < count; i++) {
        vec joint = edge_end_point(&edges[i - 1], 1);
        double nearest = norm(edge_end_point(&edges[i], 0) - joint);
        size_t best = i;
        bool turns = false;
        for (size_t k = 2 * i + 1; k < 2 * MIN(count, i + MOST_TRIED) && nearest > near_enough; k++) {
            double distance = norm(edge_end_point(&edges[k / 2], (int)(k % 2)) - joint);
            if (distance < nearest / 8) {
                nearest = distance;
                best = k / 2;
                turns = k % 2;
            }
        }
        if (best != i)
            SWAP(edges[i], edges[best]);
        edges[i].reversed ^= turns;
    }
}

void chain_edges(cad_face *f) {
    for (size_t first = 0, end = 0; first < f->edges.count; first = end) {
        cad_edge *edges = f->edges.at + first;
        box reach = EMPTY_BOX;
        double widest_gap = 0;
        vec joint = edge_end_point(edges, 0), start = joint;
        for (; end < f->edges.count && f->edges.at[end].loop == edges->loop; end++) {
            widest_gap = most(widest_gap, norm(edge_end_point(&f->edges.at[end], 0) - joint));
            joint = edge_end_point(&f->edges.at[end], 1);
            box_add(&reach, joint);
        }

        /* Closed edges have no extent at their ends alone. */
        if (widest_gap > LOOSE_JOINT * box_diagonal(&reach))
            box_add(&reach, cad_curve_at(&edges->curve, 0.5));
        double near_enough = LOOSE_JOINT * box_diagonal(&reach);
        if (end - first < 2 || widest_gap <= near_enough)
            continue;

        vec second[2] = {edge_end_point(edges + 1, 0), edge_end_point(edges + 1, 1)};
        joint = edge_end_point(edges, 1);
        edges->reversed ^= least(norm(second[0] - start), norm(second[1] - start)) <
                           least(norm(second[0] - joint), norm(second[1] - joint)) / 8 - near_enough;
        chain_loop(edges, end - first, near_enough / 100);
    }
}

/* For each key, how often the face uses it beyond the first time. */
static hash_table count_uses(task *t, const cad_face *f) {
    hash_table uses = hash_make(t, f->edges.count);
    for (size_t i = 0; i < f->edges.count; i++)
        ++*hash_entry(&uses, f->edges.at[i].key);
    return uses;
}

static bool is_seam(const cad_edge *e, const hash_table *uses) {
    return e->key && hash_find(uses, e->key) > 0;
}

size_t count_seams(task *t, const cad_face *f) {
    hash_table uses = count_uses(t, f);
    size_t sides = 0;
    for (size_t i = 0; i < f->edges.count; i++)
        sides += is_seam(&f->edges.at[i], &uses);
    return sides / 2;
}

void drop_seams(task *t, cad_face *f) {
    hash_table uses = count_uses(t, f);
    LIST(cad_edge) rest = {0};
    for (size_t i = 0; i < f->edges.count; i++)
        if (!is_seam(&f->edges.at[i], &uses))
            PUSH_TMP(t, rest, f->edges.at[i]);
    if (rest.count == f->edges.count)
        return;

    size_t loops = 0;
    /* What is left of a loop may be several. One ends where no other edge starts nearer than its own first. */
    for (size_t i = 0, first = 0; i < rest.count; i++) {
        vec joint = edge_end_point(&rest.at[i], 1);
        double nearest = norm(edge_end_point(&rest.at[first], 0) - joint);
        size_t next = first;
        for (size_t k = i + 1; k < MIN(rest.count, i + MOST_TRIED); k++) {
            double distance = norm(edge_end_point(&rest.at[k], 0) - joint);
            next = distance < nearest ? k : next;
            nearest = least(distance, nearest);
        }

        rest.at[i].loop = loops;
        if (next == first) {
            loops++;
            first = i + 1;
        } else if (next != i + 1) {
            SWAP(rest.at[i + 1], rest.at[next]);
        }
    }
    memcpy(&f->edges, &rest, sizeof rest);
}

bool is_long_arc(const cad_edge *e) {
    double length = fabs(e->curve.range[1] - e->curve.range[0]);
    return e->key && length > 0.501 * e->curve.period && length < (1 - 1e-9) * e->curve.period;
}

void take_other_arc(cad_edge *e) {
    const double *range = e->curve.range;
    cad_curve_trim(&e->curve, range[0], range[1], range[1] < range[0]);
}

static bool retraces(const cad_edge *a, const cad_edge *b, double slack) {
    return norm(edge_end_point(a, 0) - edge_end_point(b, 1)) <= slack &&
           norm(edge_end_point(a, 1) - edge_end_point(b, 0)) <= slack &&
           norm(cad_curve_at(&a->curve, 0.5) - cad_curve_at(&b->curve, 0.5)) <= slack;
}

bool drop_seam_between(task *t, cad_face *f, const vec poles[2]) {
    size_t count = f->edges.count;
    if (!count || count > MOST_TRIED || f->edges.at->key)
        return false;

    /* The two sides of each piece of the seam get one key, and the edges that are mere points another. */
    enum { POINT_KEY = 1 };
    double slack = SAME_PLACE * norm(poles[1] - poles[0]);
    uint64_t *keys = TMP(t, uint64_t, count);
    bool is_reached[2] = {false, false};
    for (size_t i = 0; i < count; i++) {
        const cad_edge *e = &f->edges.at[i];
        bool is_point = norm(cad_curve_at(&e->curve, 0.4) - cad_curve_at(&e->curve, 0)) <= slack;
        for (size_t k = i + 1; k < count && !keys[i] && !is_point; k++)
            if (!keys[k] && retraces(e, &f->edges.at[k], slack))
                keys[i] = keys[k] = POINT_KEY + 1 + i;
        for (int k = 0; k < 4 && keys[i]; k++)
            is_reached[k / 2] |= norm(edge_end_point(e, k % 2) - poles[k / 2]) <= slack;
        keys[i] = is_point ? POINT_KEY : keys[i];
    }
    if (!is_reached[0] || !is_reached[1])
        return false;

    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        f->edges.at[kept] = f->edges.at[i];
        f->edges.at[kept].key = keys[i];
        kept += keys[i] != POINT_KEY;
    }
    f->edges.count = kept;
    drop_seams(t, f);
    return true;
}

box box_of_edges(const cad_face *f) {
    box all = EMPTY_BOX;
    for (const cad_edge *e = f->edges.at; e < f->edges.at + f->edges.count; e++)
        for (int k = 0, steps = e->curve.kind == CAD_LINE ? 1 : 6; k <= steps; k++)
            box_add(&all, cad_curve_at(&e->curve, (double)k / steps));
    return all;
}
