/* Caps: each ring of open edges at an end of a surface gets a plane face, trimmed by the ring's shadow on it.
 * The ring keeps its own vertices, so a cap also closes an end that is not quite plane. */
#include "engine/plan/shape.h"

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
    return s->end && !s->pole && edge_of(sh, s)->uses == 1;
}

static void add_cap(task *t, shape *sh, const ring *r) {
    LIST(vec) points = {0};
    for (size_t i = 0; i < r->count; i++) {
        size_t count;
        const double *probes = side_probes(t, sh, &sh->sides.at[r->at[i].side], 3, &count);
        for (size_t k = 1; k < count; k++)
            PUSH_TMP(t, points,
                     side_point(sh, &sh->sides.at[r->at[i].side], probes[r->at[i].backwards ? count - 1 - k : k]));
    }
    vec origin = points.at[0], normal = {0};
    double radius = 0;
    for (size_t i = 1; i < points.count; i++) {
        normal += cross(points.at[i - 1] - origin, points.at[i] - origin);
        radius = most(radius, 2 * norm(points.at[i] - origin));
    }
    if (!(norm(normal) > sh->join * radius))
        return;
    vec x = perpendicular(normal), y = cross(unit(normal), x), corner = origin - (x + y) * radius;
    term line = spline_term(t, &(knot_rule){.degree = 1, .count = 2});
    vec net[4] = {corner, corner + y * (2 * radius), corner + x * (2 * radius), corner + (x + y) * (2 * radius)};
    surface plane = surface_of_splines(t, line, line, duplicate(t, net, 4, sizeof(vec)), false);
    motion shadow = {{x / (2 * radius), y / (2 * radius), {0}}};
    for (int k = 0; k < 2; k++)
        shadow.row[k][3] = -dot(shadow.row[k], corner);
    mesh_face mesh = {.surface = duplicate(t, &plane, 1, sizeof plane),
                      .within = UNIT_RECT,
                      .source = sh->faces.at[sh->sides.at[r->at->side].face].mesh.source};
    face *f = add_face(t, sh, &mesh);
    f->trimmed = f->mesh.cap = f->flat = true;
    for (size_t i = 0; i < r->count; i++) {
        link l = r->at[i];
        const side rim = sh->sides.at[l.side];
        int d = rim.end % 2 ? U : V;
        curve iso = surface_iso(t, sh->faces.at[rim.face].mesh.surface, d, rim.ends[0].at[!d]),
              flat = curve_moved(t, &iso, &shadow);
        add_side(t, sh,
                 (side){.curve = duplicate(t, &flat, 1, sizeof flat),
                        .range = {rim.ends[l.backwards].at[d], rim.ends[!l.backwards].at[d]},
                        .backwards = l.backwards,
                        .corner = corner_at(sh, l, false)});
        sh->sides.at[sh->sides.count - 1].edge = rim.edge;
        sh->sides.at[l.side].next_use = (int)sh->sides.count - 1;
        edge_of(sh, &rim)->uses++;
    }
}

void add_caps(task *t, shape *sh) {
    size_t mark = scratch_mark(t), count = sh->sides.count;
    /* For each corner, a list of the open ends of sides there. */
    int *heads = TMP(t, int, count), *later = TMP(t, int, 2 * count + 1);
    bool *taken = TMP(t, bool, count);
    for (int i = 0; i < 2 * (int)count; i++)
        if (wants_cap(sh, &sh->sides.at[i / 2])) {
            int corner = corner_at(sh, (link){i / 2, i % 2}, false);
            later[i + 1] = heads[corner];
            heads[corner] = i + 1;
        }
    ring r = {0};
    for (int i = 0; i < (int)count; i++) {
        if (taken[i] || !wants_cap(sh, &sh->sides.at[i]))
            continue;
        r.count = 0;
        for (link l = {i, false}; l.side >= 0;) {
            taken[l.side] = true;
            PUSH_TMP(t, r, l);
            int corner = corner_at(sh, l, true);
            l.side = -1;
            if (corner == sh->sides.at[i].corner)
                add_cap(t, sh, &r);
            else
                for (int k = heads[corner]; k; k = later[k])
                    if (!taken[(k - 1) / 2] && sh->sides.at[(k - 1) / 2].end == sh->sides.at[i].end)
                        l = (link){(k - 1) / 2, (k - 1) % 2};
        }
    }
    link_loops(sh);
    scratch_release(t, mark);
}
