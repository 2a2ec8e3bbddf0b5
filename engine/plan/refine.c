/* Splitting the listed triangles that judge.c finds fault with, round after round. A boundary segment is never split
 * here: its edge is asked to, so that the face on its other side gets the same vertex. */
#include "engine/plan/fill.h"

/* A split can call for the next along a whole strip, a pass for each, so a face may go on for many. */
enum {
    AT_ONCE = 128,
    USUAL_PASSES = 200,
    MOST_PASSES = 20000,
    MOST_VISITS = 200000000,
    MOST_UNFOLDINGS = 14,
    FOLD_ROUNDS = 12
};
enum { WAITING = 8, UNPROVEN = 16 }; /* of a triangle's state; the first is judged again once its face is */
typedef struct {
    filling *filling;
    LIST(verdict) verdicts;
} refining;

static void judge_some(task *t, void *argument, size_t group) {
    (void)t;
    const refining *r = argument;
    for (size_t i = group * AT_ONCE; i < MIN((group + 1) * AT_ONCE, r->verdicts.count); i++)
        r->verdicts.at[i].flaw = (uint8_t)judge_triangle(r->filling, &r->verdicts.at[i]);
}

static void evaluate_some(task *t, void *argument, size_t group) {
    (void)t;
    const filling *fl = argument;
    const face *f = fl->face;
    corner_point *c = fl->corners.at;
    for (size_t i = fl->corners.count + group * AT_ONCE;
         i < MIN(fl->corners.count + (group + 1) * AT_ONCE, f->nodes.count); i++)
        if (f->flat)
            c[i].point = surface_at(f->mesh.surface, f->nodes.at[i].at);
        else
            c[i].normal = surface_normal(f->mesh.surface, &f->mesh.within, f->nodes.at[i].at, &c[i].point);
}

static void evaluate_nodes(task *t, filling *fl) {
    size_t count = fl->face->nodes.count;
    RESERVE_IN(t, t->keep, fl->corners, count);
    fl->corners.count = MAX(fl->corners.count, FRAME_POINTS);
    parallel_for(t, (count - fl->corners.count + AT_ONCE - 1) / AT_ONCE, evaluate_some, fl);
    fl->corners.count = count;
}

/* Whether a place lies close beside the middle of an edge, in the local metric, as in Ruppert's method. */
static bool encroaches(const triangulation *m, int e, const site *c) {
    const site *a = &m->sites.at[edge_start(m, e)], *b = &m->sites.at[edge_start(m, next_edge(e))];
    double p[2] = {(double)a->at[0] - c->at[0], (double)a->at[1] - c->at[1]},
           q[2] = {(double)b->at[0] - c->at[0], (double)b->at[1] - c->at[1]};
    double g[3] = {c->metric[0], c->metric[1], c->metric[2]},
           inner = g[0] * p[0] * q[0] + g[1] * (p[0] * q[1] + p[1] * q[0]) + g[2] * p[1] * q[1];
    return -inner > 1.5 * fabs(p[0] * q[1] - p[1] * q[0]) *
                        sqrt(g[0] * g[2] - g[1] * g[1]); /* it sees the edge under 146 degrees or more */
}

/* Has a fixed edge split, or its block opened. Returns false if that cannot be. */
static bool blame(task *t, filling *fl, int e, double share) {
    const face *f = fl->face;
    const triangle *own = edge_triangle(&fl->mesh, e);
    if (!(edge_flags(&fl->mesh, e) & WALL))
        return f->nodes.at[edge_start(&fl->mesh, e)].block >= 0 && (open_block(t, fl, e) || f->failure);
    int start = segment_between(fl, edge_start(&fl->mesh, e), edge_start(&fl->mesh, next_edge(e)));
    if (start < 0 || fl->shape->round == MOST_ROUNDS ||
        (edge_length(fl, own, edge_corner(e)) < 4 * negligible(fl->shape) &&
         !fl->shape->sides.at[f->nodes.at[start].side].pole))
        return false;
    ask_for_split(t, fl, start, share == 0 ? 0.5 : start == edge_start(&fl->mesh, e) ? share : 1 - share);
    return true;
}

/* A node that a verdict's triangle gives rise to, with no place yet. */
static node offspring(const filling *fl, const verdict *v) {
    node made = {.side = -1, .block = -1};
    for (int i = 0; i < 3; i++) {
        const node *parent = &fl->face->nodes.at[fl->mesh.triangles.at[v->triangle].point[i]];
        made.generation = (short)MAX(made.generation, parent->generation + 1);
        made.unfoldings = (short)MAX(made.unfoldings, parent->unfoldings + (v->flaw == FOLDED || v->flaw == DOUBLED));
    }
    return made;
}

static int add_offspring(task *t, filling *fl, const verdict *v, uv at) {
    node made = offspring(fl, v);
    made.at = at;
    return add_node(t, fl, made);
}

static bool is_on_kink(const triangulation *m, int e) {
    const site *a = &m->sites.at[edge_start(m, e)], *b = &m->sites.at[edge_start(m, next_edge(e))];
    return (a->on_line[U] && b->on_line[U] && a->at[U] == b->at[U]) ||
           (a->on_line[V] && b->on_line[V] && a->at[V] == b->at[V]);
}

/* An edge round `e` that cannot be flipped, and that the last node would crowd; or -1. */
static int crowded_edge(const triangulation *m, int e) {
    for (int k = 0; k < 4; k++) {
        int beside = (k % 2 ? next_edge : previous_edge)(k < 2 ? e : edge_twin(m, e));
        if ((edge_flags(m, beside) || is_on_kink(m, beside)) && encroaches(m, beside, &m->sites.at[m->sites.count - 1]))
            return beside;
    }
    return -1;
}

static void drop_last_node(filling *fl) {
    fl->face->nodes.count--;
    fl->mesh.sites.count--;
}

static uv middle_of(const filling *fl, int e) {
    return uv_mix(fl->face->nodes.at[edge_start(&fl->mesh, e)].at,
                  fl->face->nodes.at[edge_start(&fl->mesh, next_edge(e))].at, 0.5);
}

/* Puts a node inside a triangle whose fixed edge is not at fault itself. */
static bool split_inside(task *t, filling *fl, const verdict *v) {
    const triangle own = fl->mesh.triangles.at[v->triangle];
    uv at = uv_mix(middle_of(fl, half_edge(v->triangle, v->edge)), fl->face->nodes.at[own.point[(v->edge + 2) % 3]].at,
                   0.4);
    int added = add_offspring(t, fl, v, at);
    bool within = true;
    for (int i = 0; i < 3; i++)
        within = within && turn_of(fl->mesh.sites.at[own.point[i]].at, fl->mesh.sites.at[own.point[(i + 1) % 3]].at,
                                   fl->mesh.sites.at[added].at) > 0;
    if (within && triangulation_insert(&fl->mesh, added, own.point[0]) == added)
        return true;
    drop_last_node(fl);
    return false;
}

static bool split_edge(task *t, filling *fl, const verdict *v) {
    triangulation *m = &fl->mesh;
    int e = half_edge(v->triangle, v->edge);
    uv at = middle_of(fl, e), from = fl->face->nodes.at[edge_start(m, e)].at;
    at = v->share > 0 ? uv_mix(from, at, 2 * v->share) : at;
    if (v->flaw == ACROSS_KINK) {
        at = uv_mix(from, at, (v->line - from.at[v->direction]) / (at.at[v->direction] - from.at[v->direction]));
        at.at[v->direction] = v->line;
    }
    int added = add_offspring(t, fl, v, at), crowded = v->flaw == ACROSS_KINK || v->share > 0 ? -1 : crowded_edge(m, e);
    if (crowded >= 0 && !edge_flags(m, crowded)) {
        drop_last_node(fl);
        add_offspring(t, fl, v, middle_of(fl, e = crowded));
        m->triangles.at[v->triangle].state |= FRESH;
    } else if (crowded >= 0) {
        drop_last_node(fl);
        m->triangles.at[v->triangle].state |= edge_flags(m, crowded) & WALL ? 0 : FRESH;
        if (blame(t, fl, crowded, 0))
            return true;
        add_offspring(t, fl, v, at);
    }
    if (triangulation_split(m, e, added))
        return true;
    drop_last_node(fl);
    return false;
}

/* A flat triangle folds easily, and is mended better by another diagonal than by another node. */
static bool flip_fold(filling *fl, int index) {
    triangulation *m = &fl->mesh;
    const node *nodes = fl->face->nodes.at;
    int best = -1;
    double gain = 0.02;
    for (int e = half_edge(index, 0); e < half_edge(index, 3); e++) {
        int a = edge_start(m, e), b = edge_start(m, previous_edge(edge_twin(m, e))), c = edge_start(m, next_edge(e)),
            d = edge_start(m, previous_edge(e));
        bool on_pole = nodes[b].key &&
                       (nodes[b].key == nodes[a].key || nodes[b].key == nodes[c].key || nodes[b].key == nodes[d].key);
        if (edge_flags(m, e) || is_on_kink(m, e) || (size_t)b >= fl->corners.count || on_pole ||
            is_forbidden(fl->shape, nodes[b].key, nodes[d].key) || !triangulation_can_flip(m, e))
            continue;
        const site *s = m->sites.at;
        int64_t left = turn_of(s[a].at, s[b].at, s[d].at), right = turn_of(s[b].at, s[c].at, s[d].at);
        if (MIN(left, right) < MAX(left, right) / 100)
            continue;
        const corner_point *p = fl->corners.at;
        double before = least(facing_of(p + a, p + c, p + d), facing_of(p + a, p + b, p + c)),
               after = least(facing_of(p + a, p + b, p + d), facing_of(p + b, p + c, p + d));
        if (before < LEAST_FACING && after - before > gain) {
            gain = after - before;
            best = e;
        }
    }
    if (best >= 0)
        triangulation_flip(m, best);
    return best >= 0;
}

/* How much an edge turns, or sags along the normal. */
static double blame_of(const filling *fl, int e, bool turning) {
    const corner_point *a = &fl->corners.at[edge_start(&fl->mesh, e)],
                       *b = &fl->corners.at[edge_start(&fl->mesh, next_edge(e))];
    return turning ? norm(b->normal - a->normal) : sqrt(fabs(dot(b->normal - a->normal, b->point - a->point)));
}

/* Round a cusp, triangles of any size fold unless their outer corners lie on one ring. This evens a triangle's two
 * edges from a pole, and returns whether they needed it. */
static bool even_fan(const filling *fl, verdict *v) {
    const triangle *own = &fl->mesh.triangles.at[v->triangle];
    for (int i = 0; i < 3 && v->flaw == FOLDED; i++) {
        point_key key = fl->face->nodes.at[own->point[i]].key;
        double ratio = edge_length(fl, own, i) / edge_length(fl, own, (i + 2) % 3);
        if (key && (key == fl->poles[0] || key == fl->poles[1]) && least(ratio, 1 / ratio) < 0.97) {
            v->edge = (uint8_t)(ratio > 1 ? i : (i + 2) % 3);
            v->share = ratio > 1 ? 1 / ratio : 1 - ratio;
            return true;
        }
    }
    return false;
}

/* Across a strip that is curved one way only, a long edge is at fault because of the short ones beside it. Splitting
 * those keeps the triangles in line with the strip; splitting the long one would twist them. */
static verdict shortest_cause(const filling *fl, verdict v) {
    const triangulation *m = &fl->mesh;
    int e = half_edge(v.triangle, v.edge);
    bool turning = v.flaw == TOO_BENT, seen = (size_t)edge_start(m, previous_edge(edge_twin(m, e))) < fl->corners.count;
    if (even_fan(fl, &v) || edge_flags(m, e) || (v.flaw != TOO_FAR && v.flaw != FOLDED && !turning) ||
        (edge_triangle(m, edge_twin(m, e))->state & FRESH) || !seen)
        return v;
    double least_blame = 0.6 * blame_of(fl, e, turning),
           longest = 0.4 * edge_length(fl, &m->triangles.at[v.triangle], v.edge);
    if (v.flaw == TOO_FAR && !(least_blame * least_blame > fl->shape->unit))
        return v;
    for (int k = 0; k < 4; k++) {
        int beside = (k % 2 ? next_edge : previous_edge)(k < 2 ? e : edge_twin(m, e));
        double length = edge_length(fl, edge_triangle(m, beside), edge_corner(beside));
        if (blame_of(fl, beside, turning) > least_blame && length < longest && length > 8 * negligible(fl->shape) &&
            (edge_flags(m, beside) != FIXED || v.flaw != TOO_FAR)) {
            least_blame = blame_of(fl, beside, turning);
            v = (verdict){edge_owner(beside),
                          v.flaw == TOO_FAR && edge_flags(m, beside) ? EDGE_TOO_FAR : v.flaw,
                          (uint8_t)edge_corner(beside),
                          0,
                          0,
                          0};
        }
    }
    return v;
}

/* Returns false if the triangle stays as it is, with nothing asked for. */
static bool mend(task *t, filling *fl, const verdict *v) {
    const face *f = fl->face;
    const triangle own = fl->mesh.triangles.at[v->triangle];
    int apex = own.point[(v->edge + 2) % 3];
    if (own.flags[v->edge] &&
        (v->flaw != TOO_FAR || f->nodes.at[apex].generation > 1 ||
         encroaches(&fl->mesh, half_edge(v->triangle, v->edge), &fl->mesh.sites.at[apex])) &&
        blame(t, fl, half_edge(v->triangle, v->edge), v->share))
        return true;
    if (own.flags[v->edge] ? v->flaw == TOO_FAR && split_inside(t, fl, v) : split_edge(t, fl, v))
        return true;
    for (int i = 0; i < 3; i++)
        if ((own.flags[i] & WALL) && v->flaw == TOO_FAR && blame(t, fl, half_edge(v->triangle, i), 0))
            return true;
    return false;
}

static void mark_forbidden(filling *fl) {
    const node *nodes = fl->face->nodes.at;
    for (triangle *own = fl->mesh.triangles.at; own < fl->mesh.triangles.at + fl->mesh.triangles.count; own++)
        for (int i = 0; i < 3 && (own->state & INSIDE); i++)
            if (is_forbidden(fl->shape, nodes[own->point[i]].key, nodes[own->point[(i + 1) % 3]].key))
                own->state |= FRESH;
}

void refine(task *t, filling *fl) {
    face *f = fl->face;
    refining r = {.filling = fl};
    evaluate_nodes(t, fl);
    if (f->flat && !fl->shape->forbidden.count)
        return;
    if (fl->shape->forbidden.count)
        mark_forbidden(fl);
    /* Along a line where the surface has no normal, only the distance can be mended. */
    size_t cosmetic = 8 * f->nodes.count + 4096, limit = 64 * f->nodes.count + 1000000;
    for (int round = 0;; round++) {
        int again = round ? FRESH : FRESH | WAITING;
        r.verdicts.count = 0;
        f->unproven = false;
        for (int k = 0; k < (int)fl->mesh.triangles.count; k++) {
            triangle *own = &fl->mesh.triangles.at[k];
            if ((own->state & INSIDE) && (own->state & again))
                PUSH_TMP(t, r.verdicts, {.triangle = k});
            own->state &= own->state & again ? ~(FRESH | WAITING | UNPROVEN) : ~0;
            f->unproven = f->unproven || (own->state & (INSIDE | UNPROVEN)) == (INSIDE | UNPROVEN);
        }
        if (!r.verdicts.count || f->failure)
            return;
        fl->pass = round;
        if (round == MOST_PASSES || f->nodes.count > limit ||
            (round > USUAL_PASSES && (double)round * (double)f->nodes.count > MOST_VISITS)) {
            f->failure = "its triangles could not be brought within the tolerance";
            return;
        }
        evaluate_nodes(t, fl);
        parallel_for(t, (r.verdicts.count + AT_ONCE - 1) / AT_ONCE, judge_some, &r);
        for (size_t i = 0; i < r.verdicts.count && !f->failure; i++) {
            const verdict *v = &r.verdicts.at[i];
            bool looks = v->flaw == TOO_BENT || v->flaw == FOLDED || v->flaw == TILTED;
            triangle *own = &fl->mesh.triangles.at[v->triangle];
            if (!v->flaw || (own->state & FRESH) || (looks && (round > USUAL_PASSES / 2 || flip_fold(fl, v->triangle))))
                continue;
            if (v->flaw == TILTED || (looks && (f->nodes.count > cosmetic || round > USUAL_PASSES / 4)) ||
                ((v->flaw == FOLDED || v->flaw == DOUBLED) && offspring(fl, v).unfoldings > MOST_UNFOLDINGS))
                continue;
            if (v->flaw == FOLDED &&
                (own->flags[v->edge] ? fl->shape->round > FOLD_ROUNDS : f->splits.count > 0 && fl->shape->round < 4)) {
                own->state |= WAITING; /* the halving that was asked for may mend it too */
                continue;
            }
            verdict cause = shortest_cause(fl, *v);
            bool mended =
                mend(t, fl, &cause) || ((cause.triangle != v->triangle || cause.edge != v->edge) && mend(t, fl, v));
            for (uint8_t k = 0; k < 3 && !mended && v->flaw == TOO_FAR; k++)
                mended = mend(t, fl, &(verdict){v->triangle, TOO_FAR, k, 0, 0, 0});
            own = &fl->mesh.triangles.at[v->triangle];
            own->state |= (own->state & FRESH)                            ? 0
                          : mended                                        ? WAITING
                          : v->flaw == TOO_FAR || v->flaw == EDGE_TOO_FAR ? UNPROVEN
                                                                          : 0;
        }
    }
}
