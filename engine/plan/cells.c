/* Dividing a face into cells so that their grids have the fewest triangles.
 *
 * Each box of a lattice estimates how fine a grid it needs, for each of a range of aspect ratios. A union of boxes
 * needs the most of theirs, so dynamic programming finds the best of all ways to halve the face again and again.
 * Nothing here has to be right for the tolerance to hold. */
#include "engine/plan/shape.h"

#include <string.h>

enum { ASPECTS = 32, MOST_BOXES = 65536, MOST_PARTS = 16 };
#define JOINED_QUADS 2.0 /* the most that a box of several pieces should need */
#define ASPECT_STEP 1.14 /* between neighbours; it widens the steps one way and narrows them the other */

typedef struct {
    float at[ASPECTS];
} lanes;

/* A stretch of the lattice along one axis. Its halves come before it. */
typedef struct {
    int from, to, half[2];
    int borders;
    bool kinked;
} stretch;

typedef struct {
    float cost, need;
    uint8_t aspect, cut; /* cut is 0 if it stays whole, else 1 + the direction */
} choice;

typedef struct {
    const shape *shape;
    face *face;
    LIST(stretch) stretches[2];
    lanes steps[2]; /* the steps along u and v of a grid whose need is 1 */
    lanes *needs;   /* of each box */
    choice *choices;
    float crowding; /* how much the strips between cells count against splitting them */
} chooser;

size_t lattice_box(const face *f, uv p) {
    return (size_t)interval_of(f->lattice[U], f->lattice_size[U], p.at[U]) * f->lattice_size[V] +
           interval_of(f->lattice[V], f->lattice_size[V], p.at[V]);
}

rect zone_at(const face *f, uv p) {
    rect r;
    for (int d = 0; d < 2; d++) {
        const double *ends = f->zones[d].at + interval_of(f->zones[d].at, (int)f->zones[d].count - 1, p.at[d]);
        r.low[d] = ends[0];
        r.high[d] = ends[1];
    }
    return r;
}

static bend box_bend(const face *f, int i, int j) {
    rect r = {{f->lattice[U][i], f->lattice[V][j]}, {f->lattice[U][i + 1], f->lattice[V][j + 1]}};
    return bend_over(&f->proxy, &r, (double[]){0, 0}, &r);
}

/* What a box's need depends on, for a unit step. */
typedef struct {
    float normal[3], spread[3], tangential[3], slide[2][3], turn[3], length[2];
} estimate;

static estimate estimate_of(const shape *sh, const bend *b) {
    estimate e;
    float ux = mostf(b->ux, 1e-6F), vy = mostf(b->vy, 1e-6F), lean = b->vx / ux, scale = (float)(1 / sh->angle);
    for (int k = 0; k < 3; k++) {
        vecf m = max4(abs4(b->middle[k]), b->spread[k] * 0.4F);
        e.normal[k] = b->middle[k][2];
        e.spread[k] = b->spread[k][2];
        e.tangential[k] = sqrtf(m[0] * m[0] + m[1] * m[1]);
        e.slide[V][k] = fabsf(m[1]) / vy;
        e.slide[U][k] = fabsf(m[0]) / ux + fabsf(lean) * e.slide[V][k];
    }
    float nu[2] = {e.normal[UU] / ux * scale, (e.normal[UV] - lean * e.normal[UU]) / vy * scale};
    float nv[2] = {e.normal[UV] / ux * scale, (e.normal[VV] - lean * e.normal[UV]) / vy * scale};
    e.turn[UU] = nu[0] * nu[0] + nu[1] * nu[1];
    e.turn[UV] = fabsf(nu[0] * nv[0] + nu[1] * nv[1]);
    e.turn[VV] = nv[0] * nv[0] + nv[1] * nv[1];
    e.length[U] = ux;
    e.length[V] = sqrtf(vy * vy + b->vx * b->vx);
    return e;
}

INLINE float cube_root(float x) {
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    bits = (int32_t)((float)bits * (1.0F / 3)) + 0x2a510680;
    memcpy(&x, &bits, sizeof bits);
    return x;
}

/* By how much the steps must shrink for geom/bend.h's bounds, and the angle, to pass. */
WIDEST static void find_needs(estimate e, const lanes *restrict steps, float smallest, lanes *restrict out) {
    for (int r = 0; r < ASPECTS; r++) {
        float h = steps[U].at[r], k = steps[V].at[r], hh = h * h, hk = h * k, kk = k * k;
        float a = e.normal[UU] * hh, c = e.normal[VV] * kk, m = fabsf(e.normal[UV]) * hk,
              way = a + c < 0 ? -1.0F : 1.0F;
        float ra = e.spread[UU] * hh + e.spread[UV] * hk, rc = e.spread[VV] * kk + e.spread[UV] * hk;
        float x = way * a + ra, y = way * c + rc, z = x + y - 2 * m, top = mostf(mostf(x, y), mostf(z, 1e-12F)),
              excess = (x + y + z) / top - 2;
        float normal =
            mostf(top * (1 + mostf(excess, 0) * excess / 3), mostf(mostf(2 * ra - x, 2 * rc - y), 2 * (ra + rc) - z)) /
            8;
        float ta = e.tangential[UU] * hh, tb = e.tangential[UV] * hk, tc = e.tangential[VV] * kk;
        float du = (e.slide[U][UU] * hh + e.slide[U][UV] * hk + e.slide[U][VV] * kk) / (12 * h);
        float dv = (e.slide[V][UU] * hh + e.slide[V][UV] * hk + e.slide[V][VV] * kk) / (12 * k);
        float aside = (ta + tb) * du + (tb + tc) * dv, lifted = (fabsf(a) + m) * du + (m + fabsf(c)) * dv;
        float first = mostf(sqrtf(normal), cube_root(aside + lifted)), inverse = 1 / first;
        float up = (normal + lifted * inverse) * inverse * inverse, along = aside * inverse * inverse * inverse;
        float sliding = first * sqrtf(sqrtf(up * up + along * along));
        float thick = m / 2 + (fabsf(a) + fabsf(c) + e.spread[UU] * hh + e.spread[VV] * kk) / 8, sag = (ta + tc) / 8,
              plain = sag + tb / 4;
        float need = leastf(sliding, sqrtf(sqrtf(leastf(thick * thick + sag * sag, normal * normal + plain * plain))));
        float turning = leastf(sqrtf(e.turn[UU] * hh + 2 * e.turn[UV] * hk + e.turn[VV] * kk),
                               (e.length[U] * h + e.length[V] * k) / smallest);
        out->at[r] = mostf(turning, need) * 1.02F;
    }
}

static void measure_row(task *t, void *argument, size_t i) {
    (void)t;
    const chooser *c = argument;
    const face *f = c->face;
    for (int j = 0; j < f->lattice_size[V]; j++) {
        bend b = box_bend(f, (int)i, j);
        size_t at = i * f->lattice_size[V] + j;
        f->curvature[at] = (vecf){b.middle[UU][2], b.middle[UV][2], b.middle[VV][2], 0};
        find_needs(estimate_of(c->shape, &b), c->steps, 0.25F, &c->needs[at]);
    }
}

/* Lattice lines: the face's bounds and its pieces' breaks, with each gap between them in so many parts. A gap of no
 * parts joins the next. */
static void set_lattice(task *t, face *f, int d, const int *parts) {
    const double *breaks = f->proxy.breaks[d];
    LIST(double) lines = {0};
    PUSH(t, lines, f->mesh.within.low[d]);
    for (int i = 0; i < f->proxy.count[d]; i++) {
        double from = lines.at[lines.count - 1],
               to = i + 1 < f->proxy.count[d] ? breaks[i + 1] : f->mesh.within.high[d];
        for (int k = 1, n = parts ? parts[i] : 1; k <= n; k++)
            PUSH(t, lines, mix(from, to, (double)k / n));
    }
    release(t, f->lattice[d]);
    f->lattice[d] = lines.at;
    f->lattice_size[d] = (int)lines.count - 1;
}

/* Where the pieces are finer than the mesh, a box takes several. Kinks stay on lattice lines. */
static void join_small_gaps(const face *f, int d, const double *quads, int *parts) {
    const double *zones = f->zones[d].at, *lines = f->lattice[d];
    double joined = 0;
    for (int i = 0; f->lattice_size[d] > 8 && i + 1 < f->lattice_size[d]; i++) {
        joined += quads[i];
        if (joined + quads[i + 1] < JOINED_QUADS &&
            zones[interval_of(zones, (int)f->zones[d].count - 1, lines[i + 1])] != lines[i + 1])
            parts[i] = 0, parts[i + 1] = 1;
        else
            joined = 0;
    }
}

/* A first look at each piece sets the lattice, to about a box for two quads each way, and the middle aspect. */
static void choose_lattice(task *t, chooser *c) {
    face *f = c->face;
    double *quads[2], total[2] = {0, 0};
    for (int d = 0; d < 2; d++) {
        set_lattice(t, f, d, NULL);
        quads[d] = TMP(t, double, f->lattice_size[d]);
    }
    int stride = 1 + MIN(MIN(f->lattice_size[U], f->lattice_size[V]) / 4, 3); /* among many, some diagonals will do */
    for (int i = 0; i < f->lattice_size[U]; i++)
        for (int j = i % stride; j < f->lattice_size[V]; j += stride) {
            bend b = box_bend(f, i, j);
            estimate e = estimate_of(c->shape, &b);
            float size[2] = {2 * b.reach[U], 2 * b.reach[V]}, twist = fabsf(e.normal[UV]) * size[U] * size[V];
            for (int d = 0; d < 2; d++) {
                float curve = (fabsf(e.normal[2 * d]) + e.spread[2 * d] + e.tangential[2 * d] / 4) * size[d] * size[d];
                double *own = &quads[d][d ? j : i];
                *own = most(*own, most(sqrtf((curve + twist) / 6),
                                       leastf(sqrtf(e.turn[2 * d]) * size[d], (float)(4 / c->shape->angle))));
            }
        }
    for (int d = 0; d < 2; d++)
        for (int i = 0; i < f->lattice_size[d]; i++)
            total[d] += quads[d][i];
    /* In a large mesh, listed triangles cost more time and memory than smaller cells save. */
    c->crowding = (float)(0.25 + sqrt(total[U] * total[V] * sqrt((double)c->shape->faces.count) / 36000));
    double room = sqrt((double)MOST_BOXES / f->lattice_size[U] / f->lattice_size[V]);
    for (int d = 0; d < 2; d++) {
        const basis *b = &f->mesh.surface->along[d];
        int *parts = TMP(t, int, f->lattice_size[d]);
        /* Along an arc about an axis, nothing changes. */
        bool even = b->term_count == 2 && b->terms[1].kind == TERM_ARC;
        for (int i = 0; i < f->lattice_size[d]; i++) {
            parts[i] = (int)clamp(ceil(quads[d][i] / (even ? 4 : 1.7 + 0.8 * c->crowding)),
                                  b->width > 2 && !even && quads[d][i] > 0.7 ? 2 : 1, clamp(room, 1, MOST_PARTS));
        }
        join_small_gaps(f, d, quads[d], parts);
        set_lattice(t, f, d, parts);
    }
    for (int r = 0; r < ASPECTS; r++)
        for (int d = 0; d < 2; d++) {
            double step = (f->mesh.within.high[d] - f->mesh.within.low[d]) / most(total[d], 1);
            c->steps[d].at[r] = (float)(r ? c->steps[d].at[r - 1] * (d ? 1 / ASPECT_STEP : ASPECT_STEP)
                                          : step * pow(ASPECT_STEP, (d ? 0.5 : -0.5) * ASPECTS));
        }
}

static int add_stretch(task *t, chooser *c, int d, int from, int to) {
    const face *f = c->face;
    const double *lines = f->lattice[d], *zones = f->zones[d].at;
    int count = (int)f->zones[d].count - 1, first = interval_of(zones, count, lines[from]),
        last = interval_of(zones, count, lines[to - 1]);
    stretch s = {from, to, {-1, -1}, (zones[first] == lines[from]) | (zones[last + 1] == lines[to]) << 1, last > first};
    if (to - from > 1) {
        int middle = s.kinked ? interval_of(lines, f->lattice_size[d], zones[(first + last + 1) / 2]) : (from + to) / 2;
        s.half[0] = add_stretch(t, c, d, from, middle);
        s.half[1] = add_stretch(t, c, d, middle, to);
    }
    PUSH_TMP(t, c->stretches[d], s);
    return (int)c->stretches[d].count - 1;
}

INLINE float border_share(int borders) {
    return 0.5F * (float)((borders & 1) + (borders >> 1));
}
/* The steps across a cell, with its number of points rounded up. */
INLINE float whole_steps(float wanted, float share) {
    return mostf((float)(int)(leastf(wanted, 1e9F) - share + 0.999F), share > 0 ? 0 : 1) + share;
}

WIDEST static choice whole_cell(const lanes *restrict need, const lanes *restrict steps, const float length[2],
                                const int borders[2], float crowding) {
    float su = border_share(borders[U]), sv = border_share(borders[V]);
    int32_t best = INT32_MAX;
    for (int r = 0; r < ASPECTS; r++) {
        float u = length[U] * need->at[r] / steps[U].at[r], v = length[V] * need->at[r] / steps[V].at[r];
        float nu = whole_steps(u, su), nv = whole_steps(v, sv);
        float cost = nu * nv + crowding * (nu * (1 - sv) + nv * (1 - su)) + 0.02F * mostf(u, 1) * mostf(v, 1);
        int32_t bits; /* positive floats sort as integers, and the last bits carry the aspect */
        memcpy(&bits, &cost, sizeof bits);
        bits = (bits & -ASPECTS) | r;
        best = MIN(best, bits);
    }
    choice c = {.need = need->at[best % ASPECTS], .aspect = (uint8_t)(best % ASPECTS)};
    memcpy(&c.cost, &best, sizeof best);
    return c;
}

INLINE void lanes_most(lanes *to, const lanes *a, const lanes *b) {
    for (int r = 0; r < ASPECTS; r++)
        to->at[r] = mostf(a->at[r], b->at[r]);
}

/* Solves one stretch along u against every stretch along v, and leaves the needs of each in `needs`. */
static void solve(task *t, chooser *c, int index, lanes *needs) {
    const face *f = c->face;
    const stretch *u = &c->stretches[U].at[index];
    size_t count = c->stretches[V].count, mark = scratch_mark(t);
    lanes *other = u->half[0] < 0 ? NULL : TMP_RAW(t, lanes, count);
    if (other) {
        solve(t, c, u->half[0], needs);
        solve(t, c, u->half[1], other);
    }
    choice *row = c->choices + index * count;
    for (size_t k = 0; k < count; k++) {
        const stretch *v = &c->stretches[V].at[k];
        if (other)
            lanes_most(&needs[k], &needs[k], &other[k]);
        else if (v->half[0] >= 0)
            lanes_most(&needs[k], &needs[v->half[0]], &needs[v->half[1]]);
        else
            needs[k] = c->needs[(size_t)u->from * f->lattice_size[V] + v->from];
        float length[2] = {(float)(f->lattice[U][u->to] - f->lattice[U][u->from]),
                           (float)(f->lattice[V][v->to] - f->lattice[V][v->from])};
        row[k] = whole_cell(&needs[k], c->steps, length, (int[]){u->borders, v->borders}, c->crowding);
        float halved[2] = {other ? c->choices[u->half[0] * count + k].cost + c->choices[u->half[1] * count + k].cost
                                 : INFINITY,
                           v->half[0] >= 0 ? row[v->half[0]].cost + row[v->half[1]].cost : INFINITY};
        int d = u->kinked || v->kinked ? !u->kinked : halved[V] < halved[U];
        if (u->kinked || v->kinked || halved[d] < row[k].cost * 0.999F)
            row[k] = (choice){.cost = halved[d], .cut = (uint8_t)(1 + d)};
    }
    scratch_release(t, mark);
}

void cell_set_counts(cell *c, const int count[2]) {
    for (int d = 0; d < 2; d++) {
        c->step[d] = (c->area.high[d] - c->area.low[d]) / ((double)count[d] + border_share(c->borders[d]));
        double first = c->area.low[d] + c->step[d] * (c->borders[d] & 1 ? 1 : 0.5);
        c->along[d] = (samples){first, first + c->step[d] * (count[d] - 1), count[d]};
    }
}

static void collect(task *t, const chooser *c, const int index[2]) {
    face *f = c->face;
    const stretch *own[2] = {&c->stretches[U].at[index[U]], &c->stretches[V].at[index[V]]};
    choice chosen = c->choices[index[U] * c->stretches[V].count + index[V]];
    for (int half = 0; chosen.cut && half < 2; half++)
        collect(t, c,
                chosen.cut == 1 + U ? (int[]){own[U]->half[half], index[V]} : (int[]){index[U], own[V]->half[half]});
    if (chosen.cut)
        return;
    cell made = {0};
    int count[2];
    for (int d = 0; d < 2; d++) {
        made.area.low[d] = f->lattice[d][own[d]->from];
        made.area.high[d] = f->lattice[d][own[d]->to];
        made.borders[d] = own[d]->borders;
        made.density[d] = chosen.need / c->steps[d].at[chosen.aspect];
        float share = border_share(made.borders[d]);
        count[d] =
            (int)lroundf(whole_steps((float)(made.area.high[d] - made.area.low[d]) * made.density[d], share) - share);
    }
    cell_set_counts(&made, count);
    f->expected += 2 * (count[U] + 0.5) * (count[V] + 0.5);
    for (int i = own[U]->from; i < own[U]->to; i++)
        for (int j = own[V]->from; j < own[V]->to; j++)
            f->cell_at[(size_t)i * f->lattice_size[V] + j] = (int)f->cells.count;
    PUSH(t, f->cells, made);
}

void make_proxy(task *t, const shape *sh, face *f) {
    pool *outer = t->keep;
    t->keep = f->lasting;
    f->proxy = proxy_make(t, f->mesh.surface, &f->mesh.within, sh->unit);
    t->keep = outer;
}

void choose_cells(task *t, const shape *sh, face *f) {
    size_t mark = scratch_mark(t);
    chooser c = {.shape = sh, .face = f};
    make_proxy(t, sh, f);
    choose_lattice(t, &c);
    size_t boxes = (size_t)f->lattice_size[U] * f->lattice_size[V];
    f->curvature = NEW_RAW(t, vecf, boxes);
    f->cell_at = NEW_RAW(t, int, boxes);
    c.needs = TMP_RAW(t, lanes, boxes);
    parallel_for(t, (size_t)f->lattice_size[U], measure_row, &c);
    int roots[2] = {add_stretch(t, &c, U, 0, f->lattice_size[U]), add_stretch(t, &c, V, 0, f->lattice_size[V])};
    c.choices = TMP_RAW(t, choice, c.stretches[U].count * c.stretches[V].count);
    solve(t, &c, roots[U], TMP_RAW(t, lanes, c.stretches[V].count));
    collect(t, &c, roots);
    scratch_release(t, mark);
}
