/* Creases first, then the distance and the length, then the looks. */
#include "engine/plan/fill/judge.h"
#include "engine/plan/sizing/looks.h"

/* Looks for an edge that crosses a crease, and could be split there. */
static bool crosses_crease(const face_mesh *mesh, const triangle *own, verdict *v) {
    const face *f = mesh->face;
    for (int d = 0; d < 2; d++)
        for (int k = 0; k < 3 && f->crease_count[d]; k++) {
            double a = mesh->nodes.at[own->point[k]].on.at.at[d],
                   b = mesh->nodes.at[own->point[(k + 1) % 3]].on.at.at[d];
            double hairline = HAIRLINE / 2 * (f->within.high[d] - f->within.low[d]);
            double low = least(a, b) + hairline, high = most(a, b) - hairline;

            /* Of several, one near the middle. */
            int i = interval_of(f->creases[d], f->crease_count[d], (a + b) / 2);
            i += i + 1 < f->crease_count[d] && f->creases[d][i] <= low;
            if (!own->flags[k] && f->creases[d][i] > low && f->creases[d][i] < high) {
                *v = (verdict){v->triangle, ACROSS_CREASE, (uint8_t)k, (uint8_t)d, .crease = f->creases[d][i]};
                return true;
            }
        }
    return false;
}

/* A node on a crease has the normal of one side of it. This gives each corner that of the triangle's side. */
static void take_own_side(const face_mesh *mesh, const triangle *own, const face_point *corners[3],
                          face_point sided[3]) {
    rect zone = zone_at(mesh->face, (uv){(corners[0]->at.at + corners[1]->at.at + corners[2]->at.at) / 3});
    for (int k = 0; k < 3; k++) {
        uv at = corners[k]->at;
        const site *s = &mesh->triangulation.sites.at[own->point[k]];
        bool on_far_side = (s->on_line[U] && at.at[U] >= zone.high[U]) || (s->on_line[V] && at.at[V] >= zone.high[V]);
        if (!on_far_side)
            continue;
        vec point;
        sided[k] = *corners[k];
        sided[k].normal = normal_in_zone(mesh->face, &mesh->shape->accuracy, &zone, rect_clamp(&zone, at), &point);
        corners[k] = &sided[k];
    }
}

/* A free edge that takes too long a step in (u, v), or -1. */
static int edge_half_way_round(const face_mesh *mesh, const triangle *own, const face_point *const corners[3]) {
    for (int k = 0; k < 3; k++) {
        uv step = {corners[(k + 1) % 3]->at.at - corners[k]->at.at};
        if (!own->flags[k] && (fabs(step.at[U]) > mesh->longest_step[U] || fabs(step.at[V]) > mesh->longest_step[V]))
            return k;
    }
    return -1;
}

verdict judge_triangle(const face_mesh *mesh, int index) {
    const triangle *own = &mesh->triangulation.triangles.at[index];
    verdict v = {.triangle = index};
    bool has_creases = mesh->face->crease_count[U] || mesh->face->crease_count[V];
    if (has_creases && crosses_crease(mesh, own, &v))
        return v;

    const node *n[3] = {&mesh->nodes.at[own->point[0]], &mesh->nodes.at[own->point[1]], &mesh->nodes.at[own->point[2]]};
    const face_point *corners[3] = {&n[0]->on, &n[1]->on, &n[2]->on};
    float offset =
        mostf(mostf(offset_to_make_up(corners[0]), offset_to_make_up(corners[1])), offset_to_make_up(corners[2]));
    triangle_bound bound = bound_triangle(mesh->sizing, corners, n[0]->clear && n[1]->clear && n[2]->clear, 1 - offset);
    if (!(bound.distance <= 1 - offset))
        return (verdict){index, TOO_FAR, (uint8_t)bound.edge, 0, 0};

    int edge = 0;
    const accuracy *a = &mesh->shape->accuracy;
    proportion shaped = a->longest_edge > 0 ? judge_proportions(a, corners, &edge) : WELL_SHAPED;
    if (shaped == TOO_LONG)
        return (verdict){index, OVERLONG, (uint8_t)edge, 0, 0};

    int round_edge = edge_half_way_round(mesh, own, corners);
    if (round_edge >= 0)
        return (verdict){index, HALF_WAY_ROUND, (uint8_t)round_edge, 0, 0};

    /* Nothing can be done about the angle between two fixed edges. */
    bool is_cornered = own->flags[(edge + 1) % 3] && own->flags[(edge + 2) % 3];

    /* A triangle with an edge on a pole has no area, and is left out of the mesh. */
    if (is_one_corner(n[0], n[1]) || is_one_corner(n[1], n[2]) || is_one_corner(n[2], n[0]))
        return v;

    /* A vertex that lies well off the face tilts its triangles, however small they are. */
    if (mostf(mostf(corners[0]->offset, corners[1]->offset), corners[2]->offset) > LARGEST_OFFSET)
        return v;

    face_point sided[3];
    if (has_creases)
        take_own_side(mesh, own, corners, sided);
    static const uint8_t flaws[] = {[TOO_BENT] = BENT, [FOLDED] = FACING_AWAY, [TILTED] = BEYOND_SPLITTING};
    v.flaw = flaws[judge_looks(a, corners, &edge)];
    v.flaw = v.flaw == NO_FLAW && shaped == THIN && !is_cornered ? MISSHAPEN : v.flaw;
    v.edge = (uint8_t)edge;
    return v;
}
