/* Following rings of open edges, and fitting a plane to each that is not a hole in another. */
#include "engine/brep/caps.h"
#include "engine/brep/faces.h"
#include "engine/brep/side.h"
#include "geom/polygon.h"

typedef struct {
    int side;
    bool backwards;
} link;

typedef LIST(link) ring;

static int corner_at(const body *bd, link l, bool end) {
    const side *s = &bd->sides.at[l.side];
    return end != l.backwards ? bd->sides.at[s->next].corner : s->corner;
}

static bool wants_cap(const body *bd, const side *s) {
    return s->border && is_open_side(bd, s);
}

static uint32_t source_of(const body *bd, const ring *r) {
    return face_of(bd, &bd->sides.at[r->at->side])->source;
}

static polygon outline_of(task *t, const body *bd, const ring *r, int probes_in_piece) {
    LIST(vec) points = {0};
    for (const link *l = r->at; l < r->at + r->count; l++) {
        const side *s = &bd->sides.at[l->side];
        number_list probes = side_probes(t, bd, s, probes_in_piece);
        for (size_t k = 0; k + 1 < probes.count; k++)
            PUSH_TMP(t, points, side_point(bd, s, probes.at[l->backwards ? probes.count - 1 - k : k]));
        release(t, probes.at);
    }

    polygon outline = polygon_of(points.at, points.count);
    outline.may_be_hole = face_is_inside(model_face(bd->model, source_of(bd, r)));
    return outline;
}

/* Adds a square that covers the outline, in the plane on which its shadow is largest, and returns the map from space
 * to the square's parameters. */
static motion add_square(task *t, body *bd, const polygon *outline, uint32_t source) {
    vec origin = outline->points[0], spans[2];
    double reach = 0;
    for (size_t i = 0; i < outline->count; i++)
        reach = most(reach, 2 * norm(outline->points[i] - origin));
    spans[U] = perpendicular(outline->normal) * (2 * reach);
    spans[V] = cross(outline->normal, spans[U]);
    vec corner = origin - (spans[U] + spans[V]) / 2;

    term line = spline_term(t, &(knot_rule){.degree = 1, .count = 2});
    vec net[4] = {corner, corner + spans[V], corner + spans[U], corner + spans[U] + spans[V]};
    surface plane = surface_of_splines(t, line, line, duplicate(t, net, 4, sizeof(vec)), false);
    add_face(t, bd,
             &(face){.surface = duplicate(t, &plane, 1, sizeof plane),
                     .within = UNIT_RECT,
                     .source = source,
                     .trimmed = true,
                     .cap = true});

    motion shadow = {{{0}}};
    for (int d = 0; d < 2; d++) {
        shadow.row[d] = spans[d] / dot(spans[d], spans[d]);
        shadow.row[d][3] = -dot(shadow.row[d], corner);
    }
    return shadow;
}

/* To the body's last face. */
static void add_loop(task *t, body *bd, const ring *r, const motion *shadow, int loop) {
    for (const link *l = r->at; l < r->at + r->count; l++) {
        const side rim = bd->sides.at[l->side];
        int d = rim.border % 2 ? U : V;
        curve in_space = surface_iso(t, face_of(bd, &rim)->surface, d, rim.ends[0].at[!d]);
        curve on_plane = curve_moved(t, &in_space, shadow);
        side *added = add_side(t, bd,
                               &(side){.loop = loop,
                                       .curve = duplicate(t, &on_plane, 1, sizeof on_plane),
                                       .range = {rim.ends[l->backwards].at[d], rim.ends[!l->backwards].at[d]},
                                       .corner = corner_at(bd, *l, false),
                                       .use = 1,
                                       .backwards = l->backwards});
        added->edge = rim.edge;
        bd->sides.at[l->side].next_use = (int)bd->sides.count - 1;
        bd->edges.at[rim.edge].uses++;
    }
}

static void cover_rings(task *t, body *bd, const ring *rings, size_t count) {
    enum { PROBES_FOR_PLANE = 3, PROBES_FOR_HOLES = 16 };
    bool may_have_holes = false;
    for (size_t i = 0; i < count; i++)
        may_have_holes = may_have_holes || face_is_inside(model_face(bd->model, source_of(bd, &rings[i])));

    polygon *outlines = TMP_RAW(t, polygon, count);
    for (size_t i = 0; i < count; i++)
        outlines[i] = outline_of(t, bd, &rings[i], may_have_holes ? PROBES_FOR_HOLES : PROBES_FOR_PLANE);
    const int *hosts = find_holes(t, outlines, count, count);

    for (size_t i = 0; i < count; i++) {
        bool has_area = outlines[i].area > bd->join * outlines[i].reach * 2;
        if (hosts[i] != NO_POLYGON || !has_area)
            continue;
        motion shadow = add_square(t, bd, &outlines[i], source_of(bd, &rings[i]));
        add_loop(t, bd, &rings[i], &shadow, 0);
        for (size_t k = 0; k < count && may_have_holes; k++)
            if (hosts[k] == (int)i)
                add_loop(t, bd, &rings[k], &shadow, 1 + (int)k);
    }
}

/* For each corner, a list of the links that leave it. Link k is side k / 2, backwards if k is odd; 0 ends a list. */
typedef struct {
    int *heads, *later;
    bool *taken; /* for each side */
} open_links;

static link next_link(const body *bd, const open_links *open, int corner, int border) {
    for (int k = open->heads[corner] - 1; k >= 0; k = open->later[k] - 1)
        if (!open->taken[k / 2] && bd->sides.at[k / 2].border == border)
            return (link){k / 2, k % 2};
    return (link){-1, false};
}

void add_caps(task *t, body *bd) {
    int count = (int)bd->sides.count, first = 0;
    while (first < count && !wants_cap(bd, &bd->sides.at[first]))
        first++;
    if (first == count)
        return;

    size_t mark = scratch_mark(t);
    open_links open = {TMP(t, int, count), TMP(t, int, 2 * (size_t)count), TMP(t, bool, count)};
    for (int k = 2 * first; k < 2 * count; k++)
        if (wants_cap(bd, &bd->sides.at[k / 2])) {
            int corner = corner_at(bd, (link){k / 2, k % 2}, false);
            open.later[k] = open.heads[corner];
            open.heads[corner] = k + 1;
        }

    LIST(ring) rings = {0};
    for (int i = first; i < count; i++) {
        if (open.taken[i] || !wants_cap(bd, &bd->sides.at[i]))
            continue;
        ring r = {0};
        for (link l = {i, false}; l.side >= 0;) {
            open.taken[l.side] = true;
            PUSH_TMP(t, r, l);
            int corner = corner_at(bd, l, true);
            if (corner == bd->sides.at[i].corner) {
                PUSH_TMP(t, rings, r);
                break;
            }
            l = next_link(bd, &open, corner, bd->sides.at[i].border);
        }
    }
    cover_rings(t, bd, rings.at, rings.count);
    link_loops(bd);
    scratch_release(t, mark);
}
