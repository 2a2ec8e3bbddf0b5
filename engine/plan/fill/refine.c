/* Delaunay refinement by the midpoints of edges, after Bedregal and Rivara, "Longest-edge algorithms for size-optimal
 * refinement of triangulations" (2014).
 *
 * What stays true: no segment of the boundary is split, so the face's topology and its neighbours are not touched.
 *
 * Why it ends: the bounds tend to zero with a triangle, so an edge that is split for the distance is longer than some
 * length that depends on the surface alone. Its midpoint is taken only if no neighbour sees the edge under a wide
 * angle, which keeps new nodes apart, and only so many of those fit into the face. A triangle on the boundary is made
 * thinner instead, and its bound tends to that of its segment, which was proven with room to spare. Looks are paid for
 * from a budget. */
#include "engine/plan/fill/refine.h"
#include "engine/plan/fill/blocks.h"
#include "engine/plan/fill/centers.h"
#include "engine/plan/fill/judge.h"
#include "engine/plan/sizing/looks.h"

#include <stdlib.h>

enum {
    VERDICTS_AT_ONCE = 256,
    /* The splits and flips for looks that a face may have: so many for each node that it starts with, and some more. */
    LOOKS_FOR_NODE = 4,
    LOOKS_FOR_FACE = 256,
    /* The same for nodes that make triangles well shaped. One that the longest edge calls for earns more. */
    CENTERS_FOR_NODE = 32,
    CENTERS_FOR_LONG_EDGE = 2,
    SHORTEST_SPLIT = 8 /* in steps of the lattice */
};

/* The cotangent of 120 degrees. A point that sees an edge under a wider angle lies too near to its middle. */
#define WIDE_COTANGENT (-0.58)
/* How far from a boundary segment towards its triangle's apex a new node goes. */
#define INWARD_SHARE 0.4

typedef struct {
    face_mesh *mesh;
    triangulation *m;
    outline *boundary;
    LIST(verdict) verdicts;
    int_list changed; /* triangles, some of them more than once */
    bool changed_any; /* triangles that are not listed may have changed too */
    size_t looks_left, centers_left;
} refining;

static void note_change(task *t, refining *r, int index) {
    r->m->triangles.at[index].state |= FRESH;
    PUSH_TMP(t, r->changed, index);
}

/* Putting a node in changes only the triangles that end up round it. */
static void note_new_node(task *t, refining *r, int added) {
    int first = r->m->sites.at[added].edge, e = first;
    do
        note_change(t, r, edge_owner(e));
    while ((e = turn_left(r->m, e)) != first);
    evaluate_node(r->mesh, &r->mesh->nodes.at[added]);
}

static void drop_last_node(refining *r) {
    r->mesh->nodes.count--;
    r->m->sites.count--;
}

static const node *start_node(const refining *r, int e) {
    return &r->mesh->nodes.at[edge_start(r->m, e)];
}

static const node *end_node(const refining *r, int e) {
    return &r->mesh->nodes.at[edge_end(r->m, e)];
}

static bool is_on_pole(const refining *r, int e) {
    return edge_flags(r->m, e) & WALL && is_one_corner(start_node(r, e), end_node(r, e));
}

static bool is_on_rim(const refining *r, int e) {
    return edge_flags(r->m, e) == FIXED && start_node(r, e)->block >= 0;
}

static bool is_on_crease(const triangulation *m, int e) {
    const site *a = &m->sites.at[edge_start(m, e)], *b = &m->sites.at[edge_end(m, e)];
    return (a->on_line[U] && b->on_line[U] && a->at[U] == b->at[U]) ||
           (a->on_line[V] && b->on_line[V] && a->at[V] == b->at[V]);
}

static bool split_edge_at(task *t, refining *r, int e, uv at) {
    const node from = *start_node(r, e), to = *end_node(r, e);
    bool on_pole = is_on_pole(r, e);
    int added = (int)r->mesh->nodes.count;
    node *n = add_node(t, r->mesh, at);
    n->clear = from.clear && to.clear;
    if (!triangulation_split(r->m, e, added)) {
        drop_last_node(r);
        return false;
    }
    note_new_node(t, r, added);

    /* A pole is one point of the mesh however many nodes it has, so a face may add to them. */
    if (on_pole) {
        n->on_pole = true;
        n->side = from.side;
        n->corner = from.corner;
        n->on.point = from.on.point;
        n->on.offset = mostf(from.on.offset, to.on.offset);
    }
    return true;
}

static bool halve_edge(task *t, refining *r, int e) {
    const int32_t *a = r->m->sites.at[edge_start(r->m, e)].at, *b = r->m->sites.at[edge_end(r->m, e)].at;
    bool too_short = abs(b[U] - a[U]) < SHORTEST_SPLIT && abs(b[V] - a[V]) < SHORTEST_SPLIT;
    return !too_short && split_edge_at(t, r, e, uv_mix(start_node(r, e)->on.at, end_node(r, e)->on.at, 0.5));
}

static bool split_at_crease(task *t, refining *r, const verdict *v) {
    int e = half_edge(v->triangle, v->edge), d = v->direction;
    uv from = start_node(r, e)->on.at, to = end_node(r, e)->on.at;
    uv at = uv_mix(from, to, (v->crease - from.at[d]) / (to.at[d] - from.at[d]));
    at.at[d] = v->crease;
    return split_edge_at(t, r, e, at);
}

/* Puts a node into a fixed edge's triangle, which leaves a thinner one on that edge. */
static bool split_inward(task *t, refining *r, int e) {
    const triangle own = *edge_triangle(r->m, e);
    uv middle = uv_mix(start_node(r, e)->on.at, end_node(r, e)->on.at, 0.5);
    int added = (int)r->mesh->nodes.count;
    add_node(t, r->mesh, uv_mix(middle, r->mesh->nodes.at[edge_apex(r->m, e)].on.at, INWARD_SHARE));

    const site *s = r->m->sites.at;
    bool is_within = true;
    for (int k = 0; k < 3; k++)
        is_within = is_within && turn_of(s[own.point[k]].at, s[own.point[(k + 1) % 3]].at, s[added].at) > 0;
    if (!is_within || triangulation_insert(r->m, added, own.point[0]) != added) {
        drop_last_node(r);
        return false;
    }
    note_new_node(t, r, added);
    return true;
}

/* The inner product of the ways from one site to two others, in the metric of those two. */
static double product_at(const site *apex, const site *a, const site *b) {
    vecf metric = (a->metric + b->metric) / 2;
    double p[2] = {(double)a->at[U] - apex->at[U], (double)a->at[V] - apex->at[V]};
    double q[2] = {(double)b->at[U] - apex->at[U], (double)b->at[V] - apex->at[V]};
    return metric[0] * p[U] * q[U] + metric[1] * (p[U] * q[V] + p[V] * q[U]) + metric[2] * p[V] * q[V];
}

static double squared_length(const triangulation *m, int e) {
    const site *a = &m->sites.at[edge_start(m, e)], *b = &m->sites.at[edge_end(m, e)];
    return (product_at(a, b, b) + product_at(b, a, a)) / 2;
}

/* Whether the apex of the edge's triangle sees it under more than 120 degrees. */
static bool is_seen_widely(const triangulation *m, int e) {
    const site *a = &m->sites.at[edge_start(m, e)], *b = &m->sites.at[edge_end(m, e)],
               *c = &m->sites.at[edge_apex(m, e)];
    vecf metric = (a->metric + b->metric) / 2;
    double area = sqrt(most((double)metric[0] * metric[2] - (double)metric[1] * metric[1], 0));
    return product_at(c, a, b) < WIDE_COTANGENT * area * (double)turn_of(a->at, b->at, c->at);
}

/* A free edge whose middle is too near to a node is flipped away rather than split, by a node on a longer edge of the
 * triangle that it leads to. Each step goes to a longer edge, so the walk ends. */
static int edge_to_halve(const triangulation *m, int e) {
    for (;;) {
        if (!is_seen_widely(m, e))
            return e;
        int across = edge_twin(m, e), longest = e;
        for (int other = next_edge(across); other != across; other = next_edge(other))
            if (squared_length(m, other) > squared_length(m, longest))
                longest = other;
        if (longest == e || edge_flags(m, longest))
            return e;
        e = longest;
    }
}

static bool split_for_distance(task *t, refining *r, int e) {
    if (is_on_rim(r, e)) {
        open_block(t, r->mesh, e);
        r->changed_any = true;
        return true;
    }
    if (edge_flags(r->m, e) && !is_on_pole(r, e))
        return split_inward(t, r, e);

    int chosen = edge_flags(r->m, e) || is_on_crease(r->m, e) ? e : edge_to_halve(r->m, e);
    return halve_edge(t, r, chosen) || (chosen != e && halve_edge(t, r, e));
}

/* A flat triangle folds easily, and is repaired better by another diagonal than by another node. */
static bool flip_to_unfold(task *t, refining *r, int index) {
    const accuracy *limits = &r->mesh->shape->accuracy;
    triangulation *m = r->m;
    const node *n = r->mesh->nodes.at;
    int best = -1;
    float best_gain = 0.02F;
    for (int e = half_edge(index, 0); e < half_edge(index, 3); e++) {
        if (edge_flags(m, e) || is_on_crease(m, e) || !triangulation_can_flip(m, e))
            continue;
        int a = edge_start(m, e), b = edge_apex(m, edge_twin(m, e)), c = edge_end(m, e), d = edge_apex(m, e);
        const site *s = m->sites.at;
        int64_t left = turn_of(s[a].at, s[b].at, s[d].at), right = turn_of(s[b].at, s[c].at, s[d].at);
        bool meets_pole = is_one_corner(n + b, n + a) || is_one_corner(n + b, n + c) || is_one_corner(n + b, n + d);
        if (meets_pole || MIN(left, right) < MAX(left, right) / 100)
            continue;

        float before =
            leastf(facing_of(limits, &n[a].on, &n[c].on, &n[d].on), facing_of(limits, &n[a].on, &n[b].on, &n[c].on));
        float after =
            leastf(facing_of(limits, &n[a].on, &n[b].on, &n[d].on), facing_of(limits, &n[b].on, &n[c].on, &n[d].on));
        if (before < LEAST_FACING && after - before > best_gain) {
            best_gain = after - before;
            best = e;
        }
    }

    if (best < 0)
        return false;
    note_change(t, r, edge_owner(best));
    note_change(t, r, edge_owner(edge_twin(m, best)));
    triangulation_flip(m, best);
    return true;
}

/* Beside a segment that sags, a new node would only make more triangles that stand on edge. */
static bool blame_boundary(task *t, refining *r, int e) {
    const triangulation *m = r->m;
    bool blamed = false;
    for (int k = 0, own = e; k < 3; k++, own = next_edge(own))
        blamed |= blame_segment(t, r->mesh, own, r->mesh->nodes.at[edge_apex(m, own)].on.point, r->boundary);
    if (blamed || edge_flags(m, e))
        return blamed;

    vecf middle = narrow(face_at(r->mesh->face, uv_mix(start_node(r, e)->on.at, end_node(r, e)->on.at, 0.5)));
    const int around[4] = {next_edge(e), previous_edge(e), next_edge(edge_twin(m, e)), previous_edge(edge_twin(m, e))};
    for (int k = 0; k < 4; k++)
        blamed |= blame_segment(t, r->mesh, around[k], middle, r->boundary);
    return blamed;
}

/* Round a cusp, triangles of any size fold unless their outer corners lie on one ring. This cuts the longer of a
 * triangle's two edges from a pole to the length of the other. */
static bool even_out_fan(task *t, refining *r, int index) {
    for (int e = half_edge(index, 0); e < half_edge(index, 3); e++) {
        const node *tip = start_node(r, e), *ends[2] = {end_node(r, e), &r->mesh->nodes.at[edge_apex(r->m, e)]};
        if (!tip->on_pole)
            continue;
        float lengths[2] = {normf(ends[0]->on.point - tip->on.point), normf(ends[1]->on.point - tip->on.point)};
        int longer = lengths[1] > lengths[0], edge = longer ? previous_edge(e) : e;
        float share = lengths[!longer] / lengths[longer];
        if (share < 0.97F && !edge_flags(r->m, edge))
            return split_edge_at(t, r, edge, uv_mix(tip->on.at, ends[longer]->on.at, share));
    }
    return false;
}

static bool improve_looks(task *t, refining *r, const verdict *v) {
    if (flip_to_unfold(t, r, v->triangle))
        return true;
    int e = half_edge(v->triangle, v->edge);
    if (v->flaw == FACING_AWAY && even_out_fan(t, r, v->triangle))
        return true;
    if (v->flaw == BEYOND_SPLITTING || (v->flaw == FACING_AWAY && blame_boundary(t, r, e)))
        return false;
    bool is_on_boundary = edge_flags(r->m, e) && !is_on_pole(r, e) && !is_on_rim(r, e);
    return !is_on_boundary && split_for_distance(t, r, e);
}

/* A speck, both on the face and in space, whose bound is still too large lies on a tear in the surface. */
static bool is_speck(const refining *r, int index) {
    for (int e = half_edge(index, 0); e < half_edge(index, 3); e++) {
        const int32_t *a = r->m->sites.at[edge_start(r->m, e)].at, *b = r->m->sites.at[edge_end(r->m, e)].at;
        vecf chord = (end_node(r, e)->on.point - start_node(r, e)->on.point) / (float)r->mesh->shape->accuracy.unit;
        if (MAX(abs(b[U] - a[U]), abs(b[V] - a[V])) > LATTICE_SIZE / 1024 || normf(chord) > 1.0F / 8)
            return false;
    }
    return true;
}

/* A centre keeps its distance from all other nodes, so only so many fit into the face. */
static bool put_center(task *t, refining *r, const verdict *v) {
    center found = find_center(r->mesh, v->triangle);
    if (found.rim >= 0)
        return split_for_distance(t, r, found.rim);
    if (!found.is_free)
        return false;

    int added = (int)r->mesh->nodes.count;
    add_node(t, r->mesh, found.at);
    if (triangulation_insert(r->m, added, found.near) != added) {
        drop_last_node(r);
        return false;
    }
    note_new_node(t, r, added);
    return true;
}

/* Returns false if the triangle has to stay as it is. */
static bool repair(task *t, refining *r, const verdict *v) {
    if (v->flaw == ACROSS_CREASE)
        return split_at_crease(t, r, v);

    bool is_required = v->flaw == TOO_FAR || v->flaw == OVERLONG;
    if (r->centers_left && (is_required || v->flaw == BENT || v->flaw == MISSHAPEN) && put_center(t, r, v)) {
        r->centers_left += v->flaw == OVERLONG ? CENTERS_FOR_LONG_EDGE : -1;
        return true;
    }
    if (v->flaw == MISSHAPEN)
        return false;
    if (is_required)
        return !is_speck(r, v->triangle) && split_for_distance(t, r, half_edge(v->triangle, v->edge));
    if (!r->looks_left || !improve_looks(t, r, v))
        return false;
    r->looks_left--;
    return true;
}

static void judge_some(task *t, void *argument, size_t group) {
    (void)t;
    const refining *r = argument;
    for (size_t i = group * VERDICTS_AT_ONCE; i < MIN((group + 1) * VERDICTS_AT_ONCE, r->verdicts.count); i++)
        r->verdicts.at[i] = judge_triangle(r->mesh, r->verdicts.at[i].triangle);
}

/* Judges the triangles that have changed since the last time. */
static void judge_changes(task *t, refining *r) {
    size_t count = r->changed_any ? r->m->triangles.count : r->changed.count;
    r->verdicts.count = 0;
    RESERVE_IN(t, &t->scratch, r->verdicts, count);
    for (size_t i = 0; i < count; i++) {
        int index = r->changed_any ? (int)i : r->changed.at[i];
        uint8_t *state = &r->m->triangles.at[index].state;
        if ((*state & (INSIDE | FRESH)) == (INSIDE | FRESH)) {
            r->verdicts.at[r->verdicts.count++].triangle = index;
            *state &= ~(FRESH | UNPROVEN);
        }
    }
    r->changed.count = 0;
    r->changed_any = false;
    parallel_for(t, (r->verdicts.count + VERDICTS_AT_ONCE - 1) / VERDICTS_AT_ONCE, judge_some, r);
}

static float distance_that_holds(const face_mesh *mesh) {
    float distance = 1;
    for (size_t k = 0; k < mesh->triangulation.triangles.count; k++) {
        const triangle *own = &mesh->triangulation.triangles.at[k];
        if ((own->state & (INSIDE | UNPROVEN)) != (INSIDE | UNPROVEN))
            continue;
        const face_point *corners[3];
        float offset = 0;
        for (int i = 0; i < 3; i++) {
            corners[i] = &mesh->nodes.at[own->point[i]].on;
            offset = mostf(offset, offset_to_make_up(corners[i]));
        }
        distance = mostf(distance, bound_triangle(mesh->sizing, corners, false, 1 - offset).distance + offset);
    }
    return distance;
}

float refine(task *t, face_mesh *mesh, outline *boundary) {
    refining r = {mesh, &mesh->triangulation, boundary, .changed_any = true};
    r.looks_left = LOOKS_FOR_NODE * mesh->nodes.count + LOOKS_FOR_FACE;
    r.centers_left = mesh->shape->accuracy.longest_edge > 0 ? CENTERS_FOR_NODE * mesh->nodes.count : 0;
    bool any_unproven = false;
    for (size_t reported = mesh->nodes.count; r.changed_any || r.changed.count;) {
        judge_changes(t, &r);
        for (const verdict *v = r.verdicts.at; v < r.verdicts.at + r.verdicts.count; v++) {
            if (v->flaw == NO_FLAW || r.m->triangles.at[v->triangle].state & FRESH)
                continue;

            /* The repair may have happened beside the triangle, so it is judged again in any case. */
            if (repair(t, &r, v)) {
                note_change(t, &r, v->triangle);
            } else if (v->flaw == ACROSS_CREASE || v->flaw == TOO_FAR) {
                r.m->triangles.at[v->triangle].state |= UNPROVEN;
                any_unproven = true;
            }
        }

        if (mesh->nodes.count > MAX_POINTS)
            fail(t, BATTEN_ERROR_LIMIT, "a face would have more than %d vertices outside its grids", MAX_POINTS);
        if (mesh->nodes.count > reported + 16 * VERDICTS_AT_ONCE) {
            progress(t, "planning", 0.6);
            reported = mesh->nodes.count;
        }
    }
    return any_unproven ? distance_that_holds(mesh) : 1;
}
