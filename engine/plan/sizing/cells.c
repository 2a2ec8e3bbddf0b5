/* Dividing a face into cells so that their grids have the fewest triangles.
 *
 * Each box of a lattice estimates how fine a grid it needs, for each of a range of aspect ratios. A union of boxes
 * needs the most of theirs, so dynamic programming finds the best of all ways to halve the face again and again. */
#include "engine/plan/sizing/cells.h"
#include "engine/plan/sizing/lattice.h"
#include "engine/plan/sizing/needs.h"

#include <string.h>

/* By how much each aspect widens the steps one way, and narrows them the other. Neighbours differ by 1.14 in the
 * middle. The outer ones reach far, for a box across a rounded corner, which needs thousands of times more steps one
 * way. */
static const by_aspect widenings = {{0.0003759F, 0.002116F, 0.008197F, 0.02344F, 0.05254F, 0.09724F, 0.1553F, 0.222F,
                                     0.2925F,    0.3642F,   0.4556F,   0.5194F,  0.5921F,  0.675F,   0.7695F, 0.8772F,
                                     1.0F,       1.14F,     1.3F,      1.482F,   1.689F,   1.925F,   2.195F,  2.746F,
                                     3.418F,     4.505F,    6.439F,    10.28F,   19.03F,   42.67F,   122.0F,  472.6F}};

/* A stretch of the lattice along one axis. Its halves come before it. */
typedef struct {
    int from, to, half[2];
    int borders;
    bool has_crease;
    float scale, length; /* of its steps; and its own, divided by that */
} stretch;

enum { WHOLE = 2 }; /* beside U and V, for the way that a rectangle is cut */

typedef struct {
    float cost, need;
    uint8_t aspect, cut;
} choice;

typedef struct {
    sizing *sizing;
    LIST(stretch) stretches[2];
    by_aspect steps[2]; /* the steps along u and v of a grid whose need is 1 */
    by_aspect *needs;   /* of each box */
    choice *choices;    /* for each pair of stretches */
    float crowding;
} chooser;

/* No cell reaches across a crease, so between two that are very close the aspects can be those of shorter steps. */
static float step_scale(const sizing *z, int d, int line) {
    const face *f = z->face;
    if (!f->crease_count[d])
        return 1;
    rect zone = zone_at(f, (uv){{z->lattice[d][line], z->lattice[d][line]}});
    return (float)least(1, 64 * (zone.high[d] - zone.low[d]) / (f->within.high[d] - f->within.low[d]));
}

static void measure_row(task *t, void *argument, size_t i) {
    (void)t;
    const chooser *c = argument;
    const sizing *z = c->sizing;
    for (int j = 0; j < z->lattice_size[V]; j++) {
        bend b = box_bend(z, (int)i, j);
        estimate e = estimate_of(&b, z->accuracy);
        size_t at = i * z->lattice_size[V] + j;
        z->curvature[at] = (vecf){b.mean[UU][2], b.mean[UV][2], b.mean[VV][2], 0};
        for (int k = 0; k < 3; k++)
            z->steepest[at][k] = normf(abs4(b.middle[k]) + b.spread[k]);
        z->steepest[at][3] = mostf(b.jump[U], b.jump[V]);
        find_needs(&e, c->steps, (float[]){step_scale(z, U, (int)i), step_scale(z, V, j)}, &c->needs[at]);
    }
}

/* A stretch with creases in it is cut at the middle one, so that no cell has any. */
static int add_stretch(task *t, chooser *c, int d, int from, int to) {
    const sizing *z = c->sizing;
    const face *f = z->face;
    const double *lines = z->lattice[d];
    rect first = zone_at(f, (uv){{lines[from], lines[from]}}), last = zone_at(f, (uv){{lines[to - 1], lines[to - 1]}});
    stretch s = {from, to, .half = {-1, -1}, .has_crease = last.low[d] > first.low[d]};
    s.scale = step_scale(z, d, from);
    s.length = (float)(lines[to] - lines[from]) / s.scale;
    s.borders = (first.low[d] == lines[from]) | (last.high[d] == lines[to]) << 1;

    if (to - from > 1) {
        int middle = (from + to) / 2;
        if (s.has_crease) {
            int low = interval_of(f->creases[d], f->crease_count[d], first.high[d]);
            int high = interval_of(f->creases[d], f->crease_count[d], last.low[d]);
            middle = interval_of(lines, z->lattice_size[d], f->creases[d][(low + high) / 2]);
        }
        s.half[0] = add_stretch(t, c, d, from, middle);
        s.half[1] = add_stretch(t, c, d, middle, to);
    }
    PUSH_TMP(t, c->stretches[d], s);
    return (int)c->stretches[d].count - 1;
}

/* The steps across a cell, with its number of points rounded up. */
INLINE float whole_steps(float wanted, float at_borders) {
    float points = (float)(int)(leastf(wanted, 1e9F) - at_borders + 0.999F);
    return mostf(points, at_borders > 0 ? 0 : 1) + at_borders;
}

WIDEST static choice best_whole_cell(const by_aspect *restrict need, const by_aspect *restrict steps,
                                     const float length[2], const int borders[2], float crowding) {
    float su = border_steps(borders[U]), sv = border_steps(borders[V]);
    int32_t best = INT32_MAX;
    for (int r = 0; r < ASPECTS; r++) {
        float u = length[U] * need->at[r] / steps[U].at[r], v = length[V] * need->at[r] / steps[V].at[r];
        float nu = whole_steps(u, su), nv = whole_steps(v, sv);
        float cost = nu * nv + crowding * (nu * (1 - sv) + nv * (1 - su)) + 0.02F * mostf(u, 1) * mostf(v, 1);

        /* Positive floats sort as integers, and the last bits carry the aspect. */
        int32_t bits;
        memcpy(&bits, &cost, sizeof bits);
        bits = (bits & -ASPECTS) | r;
        best = MIN(best, bits);
    }

    choice c = {.need = need->at[best & (ASPECTS - 1)], .aspect = (uint8_t)(best & (ASPECTS - 1)), .cut = WHOLE};
    memcpy(&c.cost, &best, sizeof best);
    return c;
}

INLINE void take_larger(by_aspect *to, const by_aspect *a, const by_aspect *b) {
    for (int r = 0; r < ASPECTS; r++)
        to->at[r] = mostf(a->at[r], b->at[r]);
}

/* Solves one stretch along u against every stretch along v, and leaves the needs of each in `needs`. `spare` has room
 * for as many again at each level below. */
static void solve(chooser *c, int index, by_aspect *needs, by_aspect *spare) {
    const sizing *z = c->sizing;
    const stretch *u = &c->stretches[U].at[index];
    size_t count = c->stretches[V].count;
    bool has_halves = u->half[0] >= 0;
    if (has_halves) {
        solve(c, u->half[0], needs, spare);
        solve(c, u->half[1], spare, spare + count);
    }

    choice *row = c->choices + index * count;
    for (size_t k = 0; k < count; k++) {
        const stretch *v = &c->stretches[V].at[k];
        if (has_halves)
            take_larger(&needs[k], &needs[k], &spare[k]);
        else if (v->half[0] >= 0)
            take_larger(&needs[k], &needs[v->half[0]], &needs[v->half[1]]);
        else
            needs[k] = c->needs[(size_t)u->from * z->lattice_size[V] + v->from];
        row[k] = best_whole_cell(&needs[k], c->steps, (float[]){u->length, v->length}, (int[]){u->borders, v->borders},
                                 c->crowding);

        float halved[2] = {INFINITY, INFINITY};
        if (has_halves)
            halved[U] = c->choices[u->half[0] * count + k].cost + c->choices[u->half[1] * count + k].cost;
        if (v->half[0] >= 0)
            halved[V] = row[v->half[0]].cost + row[v->half[1]].cost;
        bool must_cut = u->has_crease || v->has_crease;
        int d = must_cut ? !u->has_crease : halved[V] < halved[U];
        if (must_cut || halved[d] < row[k].cost * 0.999F)
            row[k] = (choice){.cost = halved[d], .cut = (uint8_t)d};
    }
}

/* How many rows of needs solve() holds at once. */
static size_t rows_held(const chooser *c, int index) {
    const int *half = c->stretches[U].at[index].half;
    if (half[0] < 0)
        return 1;
    size_t first = rows_held(c, half[0]), second = 1 + rows_held(c, half[1]);
    return MAX(first, second);
}

static void collect_cells(task *t, const chooser *c, const int index[2]) {
    sizing *z = c->sizing;
    const stretch *own[2] = {&c->stretches[U].at[index[U]], &c->stretches[V].at[index[V]]};
    choice chosen = c->choices[index[U] * c->stretches[V].count + index[V]];
    if (chosen.cut != WHOLE) {
        for (int half = 0; half < 2; half++) {
            int inner[2] = {index[U], index[V]};
            inner[chosen.cut] = own[chosen.cut]->half[half];
            collect_cells(t, c, inner);
        }
        return;
    }

    cell made = {0};
    int count[2];
    for (int d = 0; d < 2; d++) {
        made.area.low[d] = z->lattice[d][own[d]->from];
        made.area.high[d] = z->lattice[d][own[d]->to];
        made.borders[d] = own[d]->borders;
        made.density[d] = chosen.need / (c->steps[d].at[chosen.aspect] * own[d]->scale);
        float wanted = (float)(made.area.high[d] - made.area.low[d]) * made.density[d];
        count[d] = (int)(whole_steps(wanted, border_steps(made.borders[d])) - border_steps(made.borders[d]));
    }
    cell_set_counts(&made, count);

    z->expected += 2 * (count[U] + 0.5) * (count[V] + 0.5);
    for (int i = own[U]->from; i < own[U]->to; i++)
        for (int j = own[V]->from; j < own[V]->to; j++)
            z->cell_at[(size_t)i * z->lattice_size[V] + j] = (int)z->cells.count;
    RESERVE_IN(t, t->keep, z->cells, z->cells.count + 1);
    z->cells.at[z->cells.count++] = made;
}

static void choose_cells(task *t, sizing *z, size_t faces_in_part) {
    enum { BOXES_WORTH_SHARING = 64 };
    survey first_look = choose_lattice(t, z, faces_in_part);
    chooser c = {.sizing = z, .crowding = first_look.crowding};
    for (int d = 0; d < 2; d++) {
        double middle = (z->face->within.high[d] - z->face->within.low[d]) / most(first_look.steps[d], 1);
        for (int r = 0; r < ASPECTS; r++)
            c.steps[d].at[r] = d == U ? (float)middle * widenings.at[r] : (float)middle / widenings.at[r];
    }

    size_t rows = (size_t)z->lattice_size[U], boxes = rows * z->lattice_size[V];
    z->curvature = NEW_RAW(t, vecf, 2 * boxes);
    z->steepest = z->curvature + boxes;
    z->cell_at = NEW_RAW(t, int, boxes);
    c.needs = TMP_RAW(t, by_aspect, boxes);
    parallel_if(t, boxes >= BOXES_WORTH_SHARING, rows, measure_row, &c);

    int roots[2] = {add_stretch(t, &c, U, 0, z->lattice_size[U]), add_stretch(t, &c, V, 0, z->lattice_size[V])};
    size_t count = c.stretches[V].count;
    c.choices = TMP_RAW(t, choice, c.stretches[U].count * count);
    by_aspect *needs = TMP_RAW(t, by_aspect, count * rows_held(&c, roots[U]));
    solve(&c, roots[U], needs, needs + count);
    collect_cells(t, &c, roots);
}

static vecf plane_metric(const face *f, double size) {
    const vec *net = f->surface->net;
    vec x = (net[2] - net[0]) * ((f->within.high[U] - f->within.low[U]) / size);
    vec y = (net[1] - net[0]) * ((f->within.high[V] - f->within.low[V]) / size);
    return narrow((vec){dot(x, x), dot(x, y), dot(y, y), 0});
}

/* Only the turn round a cone counts, so its whole length weighs as much as a small part of one step round it. */
static vecf cone_metric(const face *f, const accuracy *a) {
    const revolved *r = f->revolved;
    double step = round_step(f, a, r->radius[1] > 0 ? f->within.high[U] : f->within.low[U]);
    double steps = fabs(r->sweep) * (f->within.high[V] - f->within.low[V]) / step, length = least(0.1, steps);
    return narrow((vec){length * length, 0, steps * steps, 0});
}

/* Whether a longest edge puts so many points into a plane or a cone that a grid is quicker than listing them. */
static bool is_worth_a_grid(const face *f, const accuracy *a) {
    const double fewest_steps = 24;
    uv middle = rect_point(&f->within, 0.5, 0.5);
    tangents at = surface_tangents(f->surface, &f->within, middle);
    double steps[2];
    for (int d = 0; d < 2; d++)
        steps[d] = norm(at.by[d]) * (f->within.high[d] - f->within.low[d]) / a->longest_edge;
    return least(steps[U], steps[V]) > fewest_steps / 4 && steps[U] * steps[V] > fewest_steps * fewest_steps;
}

sizing size_face(task *t, const shape *sh, const face *f) {
    sizing z = {.face = f, .accuracy = &sh->accuracy};
    if (f->kind == PLANE || f->kind == CONE) {
        z.metric = f->kind == PLANE ? plane_metric(f, sh->accuracy.size) : cone_metric(f, &sh->accuracy);
        if (sh->accuracy.longest_edge == 0 || !is_worth_a_grid(f, &sh->accuracy))
            return z;
    }

    size_t mark = scratch_mark(t);
    pool *outer = t->keep;
    t->keep = z.memory = pool_child(t, outer);
    z.proxy = proxy_make(t, f->surface, &f->within, sh->accuracy.unit);
    choose_cells(t, &z, f->trimmed ? 1 : sh->body.faces.count);
    t->keep = outer;
    scratch_release(t, mark);
    return z;
}
