/* One bound covers as many quads as it can. Where it fails they are halved, down to single quads. */
#include "engine/plan/sizing/quads.h"
#include "engine/plan/sizing/looks.h"

/* A grid's vertices are never repaired, so its triangles must be this many roundings high. */
#define LOWEST_QUAD 8
/* With tangents that vary by less than this share, and a normal that turns by less than this angle, no quad folds. */
#define MOST_DISTORTION 0.6F
#define MOST_TURN 1.2

typedef struct {
    const sizing *sizing;
    cell *cell;
    rect zone;
    LIST(uv) failed;
    size_t enough; /* failures, after which the rest is not looked at */
    float worst;
    bend worst_bend;
    int worst_diagonal;
} proof;

static float quad_error(const bend *b, const double step[2], int diagonal) {
    return bend_error(b, (float[]){(float)step[U], 0}, (float[]){0, (float)(diagonal ? -step[V] : step[V])});
}

/* The one that bends less; where they are alike, the shorter. */
static int better_diagonal(const bend *b, const double step[2]) {
    double h = step[U], k = step[V], mean = b->middle[UU][2] * h * h + b->middle[VV][2] * k * k;
    return fabs(b->middle[UV][2] * h * k) > 0.02 ? mean * b->middle[UV][2] > 0 : b->vx > 0.02F * b->vy;
}

/* Whether the bounds alone show that no edge of a quad is too long, and that the middle one is well shaped. */
static bool is_in_proportion(const accuracy *a, const bend *b, const float step[2], int diagonal) {
    vecf x = (vecf){b->ux, 0, 0, 0} * step[U], y = (vecf){b->vx, b->vy, 0, 0} * step[V];
    vecf x_drift = bend_drift(b, U) * step[U], y_drift = bend_drift(b, V) * step[V], across = diagonal ? x - y : x + y;
    float longest = mostf(normf(abs4(across) + x_drift + y_drift), mostf(normf(x + x_drift), normf(abs4(y) + y_drift)));

    float lengths[3] = {normf(x), normf(y), normf(across)},
          shortest = leastf(leastf(lengths[0], lengths[1]), lengths[2]);
    bool is_thin = x[0] * y[1] * shortest < LEAST_SINE * lengths[0] * lengths[1] * lengths[2];
    return longest * a->unit <= a->longest_edge && (!is_thin || shortest * a->unit < FINEST_STEP * a->longest_edge);
}

/* Whether the bounds alone show that every quad looks well. */
static bool is_regular(const proof *p, const bend *b, int diagonal) {
    const accuracy *a = p->sizing->accuracy;
    float step[2] = {(float)p->cell->step[U], (float)p->cell->step[V]}, distortion = bend_distortion(b);
    float width = b->ux * step[U], height = b->vy * step[V];
    float lowest = width * height / (width + height + fabsf(b->vx) * step[V]) * (1 - distortion);
    return distortion < MOST_DISTORTION && lowest * a->unit > LOWEST_QUAD * a->rounding &&
           bend_turn(b, step) < least(a->angle, MOST_TURN) &&
           (a->longest_edge == 0 || is_in_proportion(a, b, step, diagonal));
}

static bool looks_well(const proof *p, const rect *r, int diagonal) {
    const accuracy *a = p->sizing->accuracy;
    face_point around[4];
    for (int k = 0; k < 4; k++)
        around[k] = face_point_at(p->sizing->face, a, rect_point(r, k == 1 || k == 2, k >= 2), NULL);

    for (int first = diagonal; first < 4; first += 2) {
        const face_point *corners[3] = {&around[first], &around[(first + 1) % 4], &around[(first + 2) % 4]};
        vecf x = (corners[1]->point - corners[0]->point) / (float)a->unit;
        vecf y = (corners[2]->point - corners[1]->point) / (float)a->unit;
        bool too_low = !(normf(crossf(x, y)) * a->unit > LOWEST_QUAD * a->rounding * (normf(x) + normf(y)));
        int edge;
        if (too_low || judge_looks(a, corners, &edge) != UNBLEMISHED)
            return false;
        if (a->longest_edge > 0 && judge_proportions(a, corners, &edge) != WELL_SHAPED)
            return false;
    }
    return true;
}

static void mark_diagonals(const cell *c, const int from[2], const int to[2]) {
    for (size_t i = (size_t)from[U]; i < (size_t)to[U]; i++)
        for (size_t at = i * (c->along[V].count - 1) + from[V], end = at + to[V] - from[V]; at < end; at++)
            c->diagonals[at / 8] |= 1 << at % 8;
}

static void prove_range(task *t, proof *p, const int from[2], const int to[2]) {
    const cell *c = p->cell;
    rect r = {{sample_at(&c->along[U], from[U]), sample_at(&c->along[V], from[V])},
              {sample_at(&c->along[U], to[U]), sample_at(&c->along[V], to[V])}};
    bend b = bend_over(&p->sizing->proxy, &r, c->step, &p->zone);
    int diagonal = better_diagonal(&b, c->step), n[2] = {to[U] - from[U], to[V] - from[V]};
    bool single = n[U] == 1 && n[V] == 1;
    float error = quad_error(&b, c->step, diagonal);
    if (single && !(error <= 1))
        error = leastf(bend_slab_error(&p->sizing->proxy, &b, &r), error);

    if (error <= 1 && (is_regular(p, &b, diagonal) || (single && looks_well(p, &r, diagonal)))) {
        if (diagonal)
            mark_diagonals(c, from, to);
        return;
    }
    if (single) {
        PUSH_TMP(t, p->failed, rect_point(&r, 0.5, 0.5));
        if (!(error <= p->worst)) {
            p->worst = error;
            p->worst_bend = b;
            p->worst_diagonal = diagonal;
        }
        return;
    }

    /* A range that is more than twice as long as it is wide is halved only along its length. */
    int middle[2];
    for (int d = 0; d < 2; d++)
        middle[d] = n[d] > 1 && 2 * n[d] >= n[!d] ? from[d] + n[d] / 2 : to[d];
    for (int part = 0; part < 4 && p->failed.count < p->enough; part++) {
        int low[2] = {part & 1 ? middle[U] : from[U], part & 2 ? middle[V] : from[V]};
        int high[2] = {part & 1 ? to[U] : middle[U], part & 2 ? to[V] : middle[V]};
        if (low[U] < high[U] && low[V] < high[V])
            prove_range(t, p, low, high);
    }
}

/* Adds points in whichever direction helps the worst quad most, until it would pass. */
static void make_finer(const proof *p) {
    enum { MOST_STEPS = 20 };
    cell *c = p->cell;
    float scale = p->worst / quad_error(&p->worst_bend, c->step, p->worst_diagonal);
    int count[2] = {c->along[U].count, c->along[V].count};
    for (int round = 0; round < MOST_STEPS; round++) {
        float gain[2], now = quad_error(&p->worst_bend, c->step, p->worst_diagonal);
        if (round && !(now * scale > 0.97F))
            break;
        for (int d = 0; d < 2; d++) {
            double step[2] = {c->step[U], c->step[V]};
            step[d] *= 0.98;
            gain[d] = now - quad_error(&p->worst_bend, step, p->worst_diagonal);
        }

        bool failed_for_looks = !(p->worst > 1);
        for (int d = 0; d < 2; d++)
            count[d] += gain[d] >= gain[!d] || failed_for_looks ? 1 + count[d] / 50 : 0;
        cell_set_counts(c, count);
    }

    for (int d = 0; d < 2; d++)
        c->density[d] = mostf(c->density[d], (float)((1 - 1.0 / count[d]) / c->step[d]));
}

static void prove_cell(task *t, void *argument, size_t index) {
    enum { TRIES = 4, MOST_LEFT = 8 };
    const sizing *z = argument;
    cell *c = &z->cells.at[index];
    if (c->along[U].count < 2 || c->along[V].count < 2)
        return;

    proof p = {.sizing = z, .cell = c, .zone = zone_at(z->face, rect_point(&c->area, 0.5, 0.5))};
    for (int try = 1;; try++) {
        int quads[2] = {c->along[U].count - 1, c->along[V].count - 1};
        release(t, c->diagonals);
        c->diagonals = NEW(t, uint8_t, (size_t)quads[U] * quads[V] / 8 + 1);

        /* Refining a few quads by themselves costs less than another row would. */
        size_t few = MIN((size_t)MIN(quads[U], quads[V]) * 3 / 4 + 1, MOST_LEFT);
        p.failed.count = 0;
        p.worst = 0;
        p.enough = try < TRIES ? 64 * few : SIZE_MAX;
        prove_range(t, &p, (int[]){0, 0}, quads);
        if (p.failed.count <= few || try == TRIES)
            break;
        make_finer(&p);
    }

    c->unproven_count = p.failed.count;
    c->unproven = p.failed.count ? duplicate(t, p.failed.at, p.failed.count, sizeof(uv)) : NULL;
    if (index % 64 == 0)
        progress(t, "planning", 0.3);
}

void prove_quads(task *t, sizing *z) {
    enum { TRIANGLES_WORTH_SHARING = 500 };
    parallel_if(t, z->expected > TRIANGLES_WORTH_SHARING, z->cells.count, prove_cell, z);
}
