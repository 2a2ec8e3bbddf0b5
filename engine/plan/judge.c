/* Judging one listed triangle: its distance, its angles, its facing, and the edges that it must not have. */
#include "engine/plan/fill.h"

#include <stdlib.h>

enum { EARLY_PASSES = 6 }; /* in which too many triangles fail to hold each against a trimmed boundary */

int compare_key_pairs(const void *a, const void *b) {
    const point_key *x = a, *y = b;
    return x[0] != y[0] ? (x[0] > y[0]) - (x[0] < y[0]) : (x[1] > y[1]) - (x[1] < y[1]);
}

bool is_forbidden(const shape *sh, point_key a, point_key b) {
    return a && b && sh->forbidden.count &&
           bsearch((point_key[]){MIN(a, b), MAX(a, b)}, sh->forbidden.at, sh->forbidden.count / 2, 2 * sizeof a,
                   compare_key_pairs);
}

/* Whether an inner node reaches the point at the end of `e` a second way, round a seam or along a pole. */
static bool reaches_twice(const filling *fl, int e) {
    const triangulation *m = &fl->mesh;
    const node *nodes = fl->face->nodes.at;
    point_key key = nodes[edge_start(m, next_edge(e))].key;
    int changes = 0, turn = e;
    do {
        changes += (nodes[edge_start(m, next_edge(turn))].key == key) !=
                   (nodes[edge_start(m, previous_edge(turn))].key == key);
        turn = edge_twin(m, previous_edge(turn));
    } while (turn != e);
    return changes > 2;
}

double edge_length(const filling *fl, const triangle *own, int edge) {
    return norm(fl->corners.at[own->point[edge]].point - fl->corners.at[own->point[(edge + 1) % 3]].point);
}

/* Whether an edge crosses a kink, and reaches more than a negligible way past it. */
static bool crosses_kink(const filling *fl, const triangle *own, const node *const n[3], verdict *v) {
    const face *f = fl->face;
    for (int d = 0; d < 2; d++)
        for (v->edge = 0; v->edge < 3 && f->zones[d].count > 2; v->edge++) {
            double a = n[v->edge]->at.at[d], b = n[(v->edge + 1) % 3]->at.at[d],
                   spare = fabs(b - a) * 2 * negligible(fl->shape) / edge_length(fl, own, v->edge);
            v->direction = (uint8_t)d;
            v->line = f->zones[d].at[interval_of(f->zones[d].at, (int)f->zones[d].count - 1, least(a, b) + spare) + 1];
            if (v->line > least(a, b) + spare && v->line < most(a, b) - spare)
                return true;
        }
    return false;
}

/* A strip that is narrower than its sides' sag stands on edge until they are halved. */
static int edge_to_unfold(const filling *fl, const triangle *own, const corner_point *corners[3], int longest) {
    double area = norm(corner_cross(corners[0], corners[1], corners[2])), worst = 0.3;
    for (int i = 0; i < 3; i++) {
        if (!(own->flags[i] & WALL))
            continue;
        vec chord = corners[(i + 1) % 3]->point - corners[i]->point;
        vec middle = surface_at(fl->face->mesh.surface, uv_mix(fl->face->nodes.at[own->point[i]].at,
                                                               fl->face->nodes.at[own->point[(i + 1) % 3]].at, 0.5));
        double sag = norm(cross(middle - corners[i]->point, chord));
        if (sag > worst * area && sag > 4 * fl->shape->rounding * norm(chord)) {
            worst = sag / area;
            longest = i;
        }
    }
    return longest;
}

static bool is_clear_of_boundary(const face *f, const rect *r) {
    for (const node *n = f->nodes.at + FRAME_POINTS; n < f->nodes.at + f->nodes.count; n++) {
        if (n->side < 0)
            continue;
        rect reach = rect_at(n->at);
        rect_add(&reach, f->nodes.at[n->next].at);
        if (reach.low[U] <= r->high[U] && reach.high[U] >= r->low[U] && reach.low[V] <= r->high[V] &&
            reach.high[V] >= r->low[V])
            return false;
    }
    return true;
}

/* A thin triangle has a thinner margin to slide in than the quads beside it were proven with. Splitting it would make
 * the next row thin, and so on along the grid. Well inside the face it can have their margin. */
static bool passes_as_its_grid(const face *f, const rect *r, const rect *zone, const float a[2], const float c[2]) {
    const cell *own = cell_under(f, rect_point(r, 0.5, 0.5));
    double size[2];
    rect wider;
    for (int d = 0; d < 2; d++) {
        size[d] = most(r->high[d] - r->low[d], own->step[d]);
        wider.low[d] = r->low[d] - size[d] / 8;
        wider.high[d] = r->high[d] + size[d] / 8;
        if (wider.low[d] < zone->low[d] || wider.high[d] > zone->high[d])
            return false;
    }
    bend b = bend_over(&f->proxy, r, size, zone);
    return bend_error(&b, a, c, 0) <= 1 && (!f->trimmed || is_clear_of_boundary(f, &wider));
}

static int judge_distance(const filling *fl, const triangle *own, const node *const n[3], const rect *r,
                          const rect *zone, verdict *v) {
    const face *f = fl->face;
    bend b = bend_over(&f->proxy, r, (double[]){r->high[U] - r->low[U], r->high[V] - r->low[V]}, zone);
    float steps[3][2], sags[3] = {0, 0, 0};
    for (int i = 0; i < 3; i++) {
        bool border = own->flags[i] & WALL;
        for (int d = 0; d < 2; d++) {
            steps[i][d] = (float)(n[(i + 1) % 3]->at.at[d] - n[i]->at.at[d]);
            border =
                border || (steps[i][d] == 0 && (n[i]->at.at[d] == zone->low[d] || n[i]->at.at[d] == zone->high[d]));
        }
        if (!border || (n[i]->key && n[i]->key == n[(i + 1) % 3]->key))
            continue;
        int start = own->flags[i] & WALL ? segment_between(fl, own->point[i], own->point[(i + 1) % 3]) : -1;
        float bulge =
            start < 0 ? 0 : fl->shape->sides.at[f->nodes.at[start].side].stations[f->nodes.at[start].station].bulge;
        sags[i] = bend_sag(&b, steps[i]) + (bulge > 0 ? bulge * (1 + leastf(bend_distortion(&b), 1)) : 0);
    }
    float sag = mostf(mostf(sags[0], sags[1]), sags[2]);
    if (bend_error(&b, steps[0], steps[1], sag) <= 1 || bend_slab_error(&f->proxy, &b, r, sag) <= 1 ||
        ((!f->trimmed || fl->pass > EARLY_PASSES) && passes_as_its_grid(f, r, zone, steps[0], steps[1])))
        return SOUND;
    float worst = -1;
    for (int i = 0; i < 3; i++) {
        float stray = bend_stray(&b, steps[i]);
        /* A fixed edge that takes nearly all the tolerance leaves none for its triangle. */
        float across = own->flags[i] & WALL ? bend_error(&b, steps[i], (float[]){0, 0}, sags[i]) : 0;
        if (across > 0.97F && bend_distortion(&b) < 0.5F) {
            v->edge = (uint8_t)i;
            return EDGE_TOO_FAR;
        }
        v->edge = stray > worst ? (uint8_t)i : v->edge;
        worst = mostf(stray, worst);
    }
    return TOO_FAR;
}

int judge_triangle(const filling *fl, verdict *v) {
    const face *f = fl->face;
    const triangle *own = &fl->mesh.triangles.at[v->triangle];
    const node *n[3];
    const corner_point *corners[3];
    corner_point sided[3];
    for (int i = 0; i < 3; i++)
        n[i] = &f->nodes.at[own->point[i]];
    bool collapsed = false;
    rect area = rect_at(n[0]->at);
    for (v->edge = 0; v->edge < 3; v->edge++) {
        point_key a = n[v->edge]->key, b = n[(v->edge + 1) % 3]->key;
        if (!own->flags[v->edge] && (is_forbidden(fl->shape, a, b) ||
                                     (fl->doubles && !a && b && reaches_twice(fl, half_edge(v->triangle, v->edge)))))
            return DOUBLED;
        collapsed = collapsed || (a && a == b);
        rect_add(&area, n[v->edge]->at);
    }
    if (f->flat)
        return SOUND;
    if (crosses_kink(fl, own, n, v))
        return ACROSS_KINK;
    rect zone = zone_at(f, rect_point(&area, 0.5, 0.5));
    area = (rect){{most(area.low[U], zone.low[U]), most(area.low[V], zone.low[V])},
                  {least(area.high[U], zone.high[U]), least(area.high[V], zone.high[V])}};
    for (int i = 0; i < 3; i++) {
        bool on_kink = false;
        for (int d = 0; d < 2; d++)
            on_kink =
                on_kink || (f->zones[d].count > 2 && (n[i]->at.at[d] <= zone.low[d] || n[i]->at.at[d] >= zone.high[d]));
        corners[i] = on_kink ? &sided[i] : &fl->corners.at[own->point[i]];
        if (corners[i] == &sided[i])
            sided[i].normal = surface_normal(f->mesh.surface, &zone, rect_clamp(&zone, n[i]->at), &sided[i].point);
    }
    int edge = 0, flaw = judge_distance(fl, own, n, &area, &zone, v);
    if (flaw || collapsed)
        return flaw;
    flaw = judge_corners(fl->shape, corners, &edge);
    v->edge = (uint8_t)(flaw == FOLDED ? edge_to_unfold(fl, own, corners, edge) : edge);
    return flaw;
}
