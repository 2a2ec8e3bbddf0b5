/* Proving the quads of each cell's grid. One bound covers as many quads as it can; where it fails they are halved,
 * down to single quads. If many of those fail the grid is made finer, and if a few do they are left to refine.c. */
#include "engine/plan/shape.h"

#include <float.h>
#include <string.h>

double facing_of(const corner_point *a, const corner_point *b, const corner_point *c) {
    vec normal = corner_cross(a, b, c);
    return least(least(dot(normal, a->normal), dot(normal, b->normal)), dot(normal, c->normal)) /
           most(norm(normal), DBL_MIN);
}

flaw judge_corners(const shape *sh, const corner_point *corners[3], int *edge) {
    double length[3], turn[3], longest = 0, deepest = 0;
    int worst = 0;
    *edge = 0;
    for (int k = 0; k < 3; k++) {
        const corner_point *from = corners[k], *to = corners[(k + 1) % 3];
        length[k] = norm(to->point - from->point);
        /* A triangle tilts by its edges' sag over its height, so the edge that sags most is the one to split. */
        double sag = fabs(dot(to->normal - from->normal, to->point - from->point)) + 1e-6 * length[k];
        *edge = sag > deepest ? k : *edge;
        deepest = most(deepest, sag);
        longest = most(longest, length[k]);
    }
    /* Where the surface itself has no normal, no refinement would do. */
    double smallest = most(sh->unit / 4, 64 * sh->rounding);
    for (int k = 0; k < 3; k++) {
        turn[k] = length[k] > smallest ? dot(corners[k]->normal, corners[(k + 1) % 3]->normal) : 1;
        worst = turn[k] < turn[worst] ? k : worst;
    }
    if (turn[worst] < sh->angle_cosine) {
        /* Along a line where the surface comes to rest, halves of a thin one would face any way once rounded. */
        double height = norm(corner_cross(corners[0], corners[1], corners[2])) / longest;
        *edge = worst;
        return height > 16 * sh->rounding ? TOO_BENT : TILTED;
    }
    /* A needle faces any way that its short edge happens to, and splitting it would only make more. */
    bool needle = least(least(length[0], length[1]), length[2]) < 16 * sh->rounding;
    return facing_of(corners[0], corners[1], corners[2]) >= LEAST_FACING ? SOUND
           : longest > smallest && !needle                               ? FOLDED
                                                                         : TILTED;
}

typedef struct {
    const shape *shape;
    const face *face;
    cell *cell;
    rect zone;
    LIST(uv) failed;
    size_t enough;
    float worst;
    bend worst_bend;
    int worst_diagonal;
} proof;

static float quad_error(const bend *b, const double step[2], int diagonal) {
    return bend_error(b, (float[]){(float)step[U], 0}, (float[]){0, (float)(diagonal ? -step[V] : step[V])}, 0);
}

static bool corners_pass(const proof *p, const rect *r, int diagonal) {
    corner_point c[4]; /* counter-clockwise */
    for (int k = 0; k < 4; k++)
        c[k].normal =
            surface_normal(p->face->mesh.surface, &p->zone, rect_point(r, k == 1 || k == 2, k >= 2), &c[k].point);
    int edge, d = diagonal;
    return judge_corners(p->shape, (const corner_point *[]){&c[d], &c[d + 1], &c[d + 2]}, &edge) == SOUND &&
           judge_corners(p->shape, (const corner_point *[]){&c[d + 2], &c[(d + 3) % 4], &c[d]}, &edge) == SOUND;
}

static void mark_diagonals(const cell *c, const int from[2], const int to[2]) {
    for (size_t i = (size_t)from[U]; i < (size_t)to[U]; i++)
        for (size_t at = i * (c->along[V].count - 1) + from[V], end = at + to[V] - from[V]; at < end; at++)
            c->diagonals[at / 8] |= 1 << at % 8;
}

static void prove(task *t, proof *p, const int from[2], const int to[2]) {
    const cell *c = p->cell;
    rect r = {{sample_at(&c->along[U], from[U]), sample_at(&c->along[V], from[V])},
              {sample_at(&c->along[U], to[U]), sample_at(&c->along[V], to[V])}};
    bend b = bend_over(&p->face->proxy, &r, c->step, &p->zone);
    double h = c->step[U], k = c->step[V], mean = b.middle[UU][2] * h * h + b.middle[VV][2] * k * k;
    /* The better diagonal is the one that bends less; where they are alike, the shorter. */
    int diagonal = fabs(b.middle[UV][2] * h * k) > 0.02 ? mean * b.middle[UV][2] > 0 : b.vx > 0.02F * b.vy;
    bool single = to[U] - from[U] == 1 && to[V] - from[V] == 1;
    float error = quad_error(&b, c->step, diagonal);
    if (single && !(error <= 1))
        error = leastf(bend_slab_error(&p->face->proxy, &b, &r, 0), error);
    bool regular = error <= 1 && bend_distortion(&b) < 0.6F &&
                   bend_turn(&b, (float[]){(float)h, (float)k}) < least(p->shape->angle, 1.2);
    if (regular || (single && error <= 1 && corners_pass(p, &r, diagonal))) {
        if (diagonal)
            mark_diagonals(c, from, to);
    } else if (single) {
        PUSH_TMP(t, p->failed, rect_point(&r, 0.5, 0.5));
        if (!(error <= p->worst)) {
            p->worst = error;
            p->worst_bend = b;
            p->worst_diagonal = diagonal;
        }
    } else {
        /* Two by two quads go straight to single ones; longer stretches are halved where the bounds are loosest. */
        int n[2] = {to[U] - from[U], to[V] - from[V]};
        int middle[2] = {n[U] > 1 && 2 * n[U] >= n[V] ? from[U] + n[U] / 2 : to[U],
                         n[V] > 1 && 2 * n[V] >= n[U] ? from[V] + n[V] / 2 : to[V]};
        for (int part = 0; part < 4 && p->failed.count < p->enough; part++) {
            int low[2] = {part & 1 ? middle[U] : from[U], part & 2 ? middle[V] : from[V]};
            int high[2] = {part & 1 ? to[U] : middle[U], part & 2 ? to[V] : middle[V]};
            if (low[U] < high[U] && low[V] < high[V])
                prove(t, p, low, high);
        }
    }
}

/* Adds points in whichever direction helps the worst quad most, until it would pass. */
static void make_finer(const proof *p) {
    cell *c = p->cell;
    float scale = p->worst / quad_error(&p->worst_bend, c->step, p->worst_diagonal);
    int count[2] = {c->along[U].count, c->along[V].count};
    for (int round = 0; round < 20; round++) {
        int more[2] = {1 + count[U] / 50, 1 + count[V] / 50};
        float gain[2], now = quad_error(&p->worst_bend, c->step, p->worst_diagonal);
        if (round && !(now * scale > 0.97F))
            break;
        for (int d = 0; d < 2; d++) {
            double step[2] = {c->step[U], c->step[V]};
            step[d] *= 0.98;
            gain[d] = now - quad_error(&p->worst_bend, step, p->worst_diagonal);
        }
        for (int d = 0; d < 2; d++)
            count[d] += gain[d] >= gain[!d] || !(p->worst > 1) ? more[d] : 0;
        cell_set_counts(c, count);
    }
    for (int d = 0; d < 2; d++)
        c->density[d] = mostf(c->density[d], (float)((1 - 1.0 / count[d]) / c->step[d]));
}

typedef struct {
    const shape *shape;
    face *face;
    LIST(uv) * failed; /* for each cell */
} proving;

static void prove_cell(task *t, void *argument, size_t index) {
    enum { TRIES = 4 };
    const proving *all = argument;
    cell *c = &all->face->cells.at[index];
    proof p = {
        .shape = all->shape, .face = all->face, .cell = c, .zone = zone_at(all->face, rect_point(&c->area, 0.5, 0.5))};
    for (int try = 1; c->along[U].count > 1 && c->along[V].count > 1; try++) {
        int quads[2] = {c->along[U].count - 1, c->along[V].count - 1};
        release(t, c->diagonals);
        c->diagonals = NEW(t, uint8_t, (size_t)quads[U] * quads[V] / 8 + 1);
        size_t few = (size_t)MIN(quads[U], quads[V]) * 3 / 4 + 1;
        few = MIN(few, 8);
        p.failed.count = 0;
        p.worst = 0;
        p.enough = try < TRIES ? 64 * few : SIZE_MAX;
        prove(t, &p, (int[]){0, 0}, quads);
        if (p.failed.count <= few || try == TRIES)
            break;
        make_finer(&p);
    }
    all->failed[index].count = p.failed.count;
    all->failed[index].at = p.failed.count ? duplicate(t, p.failed.at, p.failed.count, sizeof(uv)) : NULL;
    if (index % 64 == 0)
        progress(t, "planning", 0.3);
}

void prove_cells(task *t, const shape *sh, face *f) {
    proving all = {sh, f, NULL};
    all.failed = allocate(t, &t->scratch, f->cells.count, sizeof *all.failed, true);
    parallel_for(t, f->cells.count, prove_cell, &all);
    for (size_t i = 0; i < f->cells.count; i++) {
        for (size_t k = 0; k < all.failed[i].count; k++)
            PUSH_IN(t, f->lasting, f->avoided, all.failed[i].at[k]);
    }
}
