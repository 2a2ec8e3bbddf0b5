/* Proving each listed triangle, and splitting those that fail, round after round. A fixed edge is never split here:
 * if one is at fault, the face is filled again with that segment halved, or that quad left out of its block. */
#include "engine/plan/fill.h"

#include <stdlib.h>

enum { AT_ONCE = 128, MOST_ROUNDS = 200 };
enum { ACROSS_KINK = FOLDED + 1, DOUBLED, EDGE_TOO_FAR };

typedef struct {
    int triangle;
    uint8_t flaw, edge, direction;
    double line; /* the kink that it crosses */
} verdict;

typedef struct {
    filling *filling;
    LIST(corner_point) corners;
    size_t known; /* how many of them have been evaluated */
    LIST(verdict) verdicts;
} refining;

int compare_key_pairs(const void *a, const void *b) {
    const point_key *x = a, *y = b;
    return x[0] != y[0] ? (x[0] > y[0]) - (x[0] < y[0]) : (x[1] > y[1]) - (x[1] < y[1]);
}

static bool is_forbidden(const shape *sh, point_key a, point_key b) {
    return a && b && sh->forbidden.count && bsearch((point_key[]){MIN(a, b), MAX(a, b)}, sh->forbidden.at, sh->forbidden.count / 2, 2 * sizeof a, compare_key_pairs);
}

static bool crosses_kink(const face *f, const node *const n[3], const rect *r, verdict *v) {
    for (int d = 0; d < 2; d++) {
        v->line = f->zones[d].at[interval_of(f->zones[d].at, (int)f->zones[d].count - 1, r->low[d]) + 1];
        if (v->line >= r->high[d])
            continue;
        v->direction = (uint8_t)d;
        for (v->edge = 0; (n[v->edge]->at.at[d] - v->line) * (n[(v->edge + 1) % 3]->at.at[d] - v->line) >= 0;)
            v->edge++;
        return true;
    }
    return false;
}

static int judge_distance(const filling *fl, const triangle *own, const node *const n[3], const rect *r, const rect *zone, verdict *v) {
    const face *f = fl->face;
    bend b = bend_over(&f->proxy, r, (double[]){r->high[U] - r->low[U], r->high[V] - r->low[V]}, zone);
    float steps[3][2], sag = 0;
    for (int i = 0; i < 3; i++) {
        bool border = own->flags[i] & WALL;
        for (int d = 0; d < 2; d++) {
            steps[i][d] = (float)(n[(i + 1) % 3]->at.at[d] - n[i]->at.at[d]);
            border = border || (steps[i][d] == 0 && (n[i]->at.at[d] == zone->low[d] || n[i]->at.at[d] == zone->high[d]));
        }
        if (!border || (n[i]->key && n[i]->key == n[(i + 1) % 3]->key))
            continue;
        int start = own->flags[i] & WALL ? segment_between(fl, own->point[i], own->point[(i + 1) % 3]) : -1;
        float bulge = start < 0 ? 0 : fl->shape->sides.at[f->nodes.at[start].side].stations[f->nodes.at[start].station].bulge;
        sag = mostf(sag, bend_sag(&b, steps[i]) + (bulge > 0 ? bulge * (1 + leastf(bend_distortion(&b), 1)) : 0));
    }
    if (bend_error(&b, steps[0], steps[1], sag) <= 1 || bend_slab_error(&f->proxy, &b, r, sag) <= 1)
        return SOUND;
    float worst = -1;
    for (int i = 0; i < 3; i++) {
        float stray = bend_stray(&b, steps[i]);
        /* A fixed edge that takes nearly all the tolerance leaves none for its triangle. */
        float across = own->flags[i] & WALL ? bend_error(&b, steps[i], (float[]){0, 0}, sag) : 0;
        if (across > 0.97F && bend_distortion(&b) < 0.5F) {
            v->edge = (uint8_t)i;
            return EDGE_TOO_FAR;
        }
        v->edge = stray > worst ? (uint8_t)i : v->edge;
        worst = mostf(stray, worst);
    }
    return TOO_FAR;
}

static int judge(const refining *r, verdict *v) {
    const filling *fl = r->filling;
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
        if (!own->flags[v->edge] && is_forbidden(fl->shape, a, b))
            return DOUBLED;
        collapsed = collapsed || (a && a == b);
        rect_add(&area, n[v->edge]->at);
    }
    if (f->flat)
        return SOUND;
    if (crosses_kink(f, n, &area, v))
        return ACROSS_KINK;
    rect zone = zone_at(f, rect_point(&area, 0.5, 0.5));
    for (int i = 0; i < 3; i++) {
        const bool *on_line = fl->mesh.sites.at[own->point[i]].on_line;
        corners[i] = on_line[U] || on_line[V] ? &sided[i] : &r->corners.at[own->point[i]];
        if (corners[i] == &sided[i])
            sided[i].normal = surface_normal(f->mesh.surface, &zone, n[i]->at, &sided[i].point);
    }
    int edge = 0, flaw = judge_distance(fl, own, n, &area, &zone, v);
    if (flaw || collapsed)
        return flaw;
    flaw = judge_corners(fl->shape, f, corners, &edge);
    v->edge = (uint8_t)edge;
    return flaw;
}

static void judge_some(task *t, void *argument, size_t group) {
    (void)t;
    const refining *r = argument;
    for (size_t i = group * AT_ONCE; i < MIN((group + 1) * AT_ONCE, r->verdicts.count); i++)
        r->verdicts.at[i].flaw = (uint8_t)judge(r, &r->verdicts.at[i]);
}

static void evaluate_some(task *t, void *argument, size_t group) {
    (void)t;
    const refining *r = argument;
    const face *f = r->filling->face;
    for (size_t i = r->known + group * AT_ONCE; i < MIN(r->known + (group + 1) * AT_ONCE, f->nodes.count); i++)
        r->corners.at[i].normal = surface_normal(f->mesh.surface, &f->mesh.within, f->nodes.at[i].at, &r->corners.at[i].point);
}

/* The height of a triangle over one of its edges, as a share of that edge, in the local metric. */
static double stoutness(const triangulation *m, const triangle *own, int edge) {
    const site *a = &m->sites.at[own->point[edge]], *b = &m->sites.at[own->point[(edge + 1) % 3]], *c = &m->sites.at[own->point[(edge + 2) % 3]];
    double x = (double)b->at[0] - a->at[0], y = (double)b->at[1] - a->at[1], g[3] = {c->metric[0], c->metric[1], c->metric[2]};
    return (double)turn_of(a->at, b->at, c->at) * sqrt(g[0] * g[2] - g[1] * g[1]) / (g[0] * x * x + 2 * g[1] * x * y + g[2] * y * y);
}

/* Asks for another try without this fixed edge. Returns false if there will be none. */
static bool blame(task *t, filling *fl, const triangle *own, int edge) {
    face *f = fl->face;
    int a = own->point[edge], b = own->point[(edge + 1) % 3], start = segment_between(fl, a, b);
    if (fl->shape->last_round)
        return false;
    if (start >= 0) {
        ask_for_split(t, fl, start);
        return true;
    }
    uv from = f->nodes.at[a].at, to = f->nodes.at[b].at, middle = uv_mix(from, to, 0.5);
    const cell *c = &f->cells.at[f->cell_at[lattice_box(f, middle)]];
    int across = from.at[U] == to.at[U] ? U : V; /* the block lies to the right of the edge */
    middle.at[across] += c->step[across] / 2 * ((to.at[!across] > from.at[!across]) == (across == U) ? 1 : -1);
    PUSH_IN(t, f->lasting, f->avoided, middle);
    f->pending = true;
    return true;
}

/* Returns false if the triangle stays as it is, with nothing asked for. */
static bool mend(task *t, filling *fl, const verdict *v) {
    face *f = fl->face;
    const triangle own = fl->mesh.triangles.at[v->triangle];
    uv p[3];
    for (int i = 0; i < 3; i++)
        p[i] = f->nodes.at[own.point[(v->edge + i) % 3]].at;
    bool fixed = own.flags[v->edge];
    if (fixed && (v->flaw != TOO_FAR || stoutness(&fl->mesh, &own, v->edge) < 0.1) && (v->flaw != FOLDED || (own.flags[v->edge] & WALL)))
        return blame(t, fl, &own, v->edge);
    uv at = fixed ? uv_mix(uv_mix(p[0], p[1], 0.5), p[2], 0.4) : uv_mix(p[0], p[1], 0.5);
    if (v->flaw == ACROSS_KINK) {
        at = uv_mix(p[0], p[1], (v->line - p[0].at[v->direction]) / (p[1].at[v->direction] - p[0].at[v->direction]));
        at.at[v->direction] = v->line;
    }
    int added = add_node(t, fl, (node){at, 0, -1, 0, -1});
    const int32_t *place = fl->mesh.sites.at[added].at;
    bool within = fixed;
    for (int i = 0; i < 3 && within; i++)
        within = turn_of(fl->mesh.sites.at[own.point[i]].at, fl->mesh.sites.at[own.point[(i + 1) % 3]].at, place) > 0;
    if (fixed ? within && triangulation_insert(&fl->mesh, added, own.point[0]) == added : triangulation_split(&fl->mesh, 3 * v->triangle + v->edge, added))
        return true;
    f->nodes.count--;
    fl->mesh.sites.count--;
    for (int i = 0; i < 3; i++)
        if ((own.flags[i] & WALL) && v->flaw == TOO_FAR)
            return blame(t, fl, &own, i);
    return false;
}

void refine(task *t, filling *fl) {
    face *f = fl->face;
    refining r = {.filling = fl, .known = FRAME_POINTS};
    if (f->flat && !fl->shape->forbidden.count)
        return;
    /* Along a line where the surface has no normal, only the distance can be mended. */
    size_t cosmetic = 8 * f->nodes.count + 4096, limit = 64 * f->nodes.count + 1000000;
    for (int round = 0;; round++) {
        r.verdicts.count = 0;
        for (int k = 0; k < (int)fl->mesh.triangles.count; k++) {
            triangle *own = &fl->mesh.triangles.at[k];
            if ((own->state & INSIDE) && (own->state & FRESH))
                PUSH_TMP(t, r.verdicts, {.triangle = k});
            own->state &= ~FRESH;
        }
        if (!r.verdicts.count)
            return;
        if (round == MOST_ROUNDS || f->nodes.count > limit) {
            f->failure = "its triangles could not be brought within the tolerance";
            return;
        }
        RESERVE_IN(t, &t->scratch, r.corners, f->nodes.count);
        parallel_for(t, (f->nodes.count - r.known + AT_ONCE - 1) / AT_ONCE, evaluate_some, &r);
        r.known = f->nodes.count;
        parallel_for(t, (r.verdicts.count + AT_ONCE - 1) / AT_ONCE, judge_some, &r);
        for (size_t i = 0; i < r.verdicts.count; i++) {
            const verdict *v = &r.verdicts.at[i];
            bool looks = v->flaw == TOO_BENT || v->flaw == FOLDED;
            if (!v->flaw || (fl->mesh.triangles.at[v->triangle].state & FRESH) || (looks && (f->nodes.count > cosmetic || round > MOST_ROUNDS / 4)))
                continue;
            if (!mend(t, fl, v) && (v->flaw == TOO_FAR || v->flaw == EDGE_TOO_FAR))
                f->unproven = true;
        }
    }
}
