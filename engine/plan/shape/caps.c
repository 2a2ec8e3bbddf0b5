/* Following rings of open edges, and fitting a plane to each. */
#include "engine/plan/shape/caps.h"
#include "engine/plan/shape/faces.h"
#include "engine/plan/shape/side.h"

typedef struct {
    int side;
    bool backwards;
} link;

typedef LIST(link) ring;

static int corner_at(const shape *sh, link l, bool end) {
    const side *s = &sh->sides.at[l.side];
    return end != l.backwards ? sh->sides.at[s->next].corner : s->corner;
}

static bool wants_cap(const shape *sh, const side *s) {
    return s->border && !s->pole && edge_of(sh, s)->uses == 1;
}

/* A square that covers the ring, in the plane on which its shadow is largest. False if it has no shadow. */
static bool fit_square(task *t, const shape *sh, const ring *r, vec *corner, vec spans[2]) {
    vec origin = sh->sides.at[r->at->side].points[r->at->backwards], before = {0}, normal = {0};
    double reach = 0;
    for (const link *l = r->at; l < r->at + r->count; l++) {
        const side *s = &sh->sides.at[l->side];
        number_list probes = side_probes(t, sh, s, 3);
        for (size_t k = 1; k < probes.count; k++) {
            vec arm = side_point(sh, s, probes.at[l->backwards ? probes.count - 1 - k : k]) - origin;
            normal += cross(before, arm);
            reach = most(reach, 2 * norm(arm));
            before = arm;
        }
        release(t, probes.at);
    }

    spans[U] = perpendicular(normal) * (2 * reach);
    spans[V] = cross(unit(normal), spans[U]);
    *corner = origin - (spans[U] + spans[V]) / 2;
    return norm(normal) > sh->accuracy.join * reach;
}

static void add_cap(task *t, shape *sh, const ring *r) {
    vec corner, spans[2];
    if (!fit_square(t, sh, r, &corner, spans))
        return;
    term line = spline_term(t, &(knot_rule){.degree = 1, .count = 2});
    vec net[4] = {corner, corner + spans[V], corner + spans[U], corner + spans[U] + spans[V]};
    surface plane = surface_of_splines(t, line, line, duplicate(t, net, 4, sizeof(vec)), false);
    add_face(t, sh,
             &(face){.surface = duplicate(t, &plane, 1, sizeof plane),
                     .within = UNIT_RECT,
                     .source = face_of(sh, &sh->sides.at[r->at->side])->source,
                     .trimmed = true,
                     .cap = true});

    motion shadow = {{{0}}};
    for (int d = 0; d < 2; d++) {
        shadow.row[d] = spans[d] / dot(spans[d], spans[d]);
        shadow.row[d][3] = -dot(shadow.row[d], corner);
    }
    for (const link *l = r->at; l < r->at + r->count; l++) {
        const side rim = sh->sides.at[l->side];
        int d = rim.border % 2 ? U : V;
        curve in_space = surface_iso(t, face_of(sh, &rim)->surface, d, rim.ends[0].at[!d]);
        curve on_plane = curve_moved(t, &in_space, &shadow);
        side *added = add_side(t, sh,
                               &(side){.curve = duplicate(t, &on_plane, 1, sizeof on_plane),
                                       .range = {rim.ends[l->backwards].at[d], rim.ends[!l->backwards].at[d]},
                                       .corner = corner_at(sh, *l, false),
                                       .use = 1,
                                       .backwards = l->backwards,
                                       .in_step = true});
        added->edge = rim.edge;
        sh->sides.at[l->side].next_use = (int)sh->sides.count - 1;
        sh->edges.at[rim.edge].uses++;
    }
}

/* For each corner, a list of the links that leave it. Link k is side k / 2, backwards if k is odd; 0 ends a list. */
typedef struct {
    int *heads, *later;
    bool *taken; /* for each side */
} open_links;

static link next_link(const shape *sh, const open_links *open, int corner, int border) {
    for (int k = open->heads[corner] - 1; k >= 0; k = open->later[k] - 1)
        if (!open->taken[k / 2] && sh->sides.at[k / 2].border == border)
            return (link){k / 2, k % 2};
    return (link){-1, false};
}

void add_caps(task *t, shape *sh) {
    int count = (int)sh->sides.count, first = 0;
    while (first < count && !wants_cap(sh, &sh->sides.at[first]))
        first++;
    if (first == count)
        return;

    size_t mark = scratch_mark(t);
    open_links open = {TMP(t, int, count), TMP(t, int, 2 * (size_t)count), TMP(t, bool, count)};
    for (int k = 2 * first; k < 2 * count; k++)
        if (wants_cap(sh, &sh->sides.at[k / 2])) {
            int corner = corner_at(sh, (link){k / 2, k % 2}, false);
            open.later[k] = open.heads[corner];
            open.heads[corner] = k + 1;
        }

    ring r = {0};
    for (int i = first; i < count; i++) {
        if (open.taken[i] || !wants_cap(sh, &sh->sides.at[i]))
            continue;
        r.count = 0;
        for (link l = {i, false}; l.side >= 0;) {
            open.taken[l.side] = true;
            PUSH_TMP(t, r, l);
            int corner = corner_at(sh, l, true);
            if (corner == sh->sides.at[i].corner) {
                add_cap(t, sh, &r);
                break;
            }
            l = next_link(sh, &open, corner, sh->sides.at[i].border);
        }
    }
    link_loops(sh);
    scratch_release(t, mark);
}
