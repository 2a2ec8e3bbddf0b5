/* A face's trim loops, as shaders/frame.glsl tests them. Over the face's rectangle, scaled to the unit square:
 *
 *   the rectangle's corner and its inverse size, and the cells along each side of a grid
 *   two bits for each cell: outside, inside, or crossed by a loop
 *   for each row of cells where its list starts, and where the last ends
 *   the lists, of the arcs that reach into each row
 *   the arcs: quadratic Bezier curves that rise in v */
#include "engine/frame/scene.h"

#include <string.h>

typedef struct {
    float p[3][2];
} arc;

typedef struct {
    const shape *shape;
    const side *side;
    rect frame;
    double error;
    LIST(arc) arcs;
    vec last;
} tracing;

static vec traced(const tracing *c, double s) {
    uv p = side_uv(c->shape, c->side, s);
    return (vec){(p.at[U] - c->frame.low[U]) / (c->frame.high[U] - c->frame.low[U]),
                 (p.at[V] - c->frame.low[V]) / (c->frame.high[V] - c->frame.low[V]), 0, 0};
}

static void add_arc(task *t, tracing *c, vec control, vec to) {
    vecf ends[2] = {narrow(c->last), narrow(to)};
    int low = ends[1][1] < ends[0][1];
    float middle = (float)clamp(control[1], ends[low][1], ends[!low][1]);
    PUSH_TMP(t, c->arcs, {{{ends[low][0], ends[low][1]}, {(float)control[0], middle}, {ends[!low][0], ends[!low][1]}}});
    c->last = to;
}

static void trace(task *t, tracing *c, double from, double to, int depth) {
    vec a = traced(c, from), b = traced(c, to), control = traced(c, (from + to) / 2) * 2 - (a + b) / 2;
    control[1] = clamp(control[1], least(a[1], b[1]), most(a[1], b[1]));
    double miss = 0;
    for (int k = 1; k < 4; k++) {
        double s = k / 4.0;
        miss = most(miss, norm(a * ((1 - s) * (1 - s)) + control * (2 * s * (1 - s)) + b * (s * s) -
                               traced(c, mix(from, to, s))));
    }
    if (miss > c->error && depth < 12) {
        trace(t, c, from, (from + to) / 2, depth + 1);
        trace(t, c, (from + to) / 2, to, depth + 1);
    } else {
        add_arc(t, c, control, b);
    }
}

static void trace_loops(task *t, tracing *c, const face *f) {
    for (c->side = sides_of(c->shape, f); c->side < sides_of(c->shape, f) + f->side_count; c->side++) {
        number_list probes = side_probes(t, c->shape, c->side, 1);
        c->last = traced(c, 0);
        for (size_t k = 1; k < probes.count; k++)
            trace(t, c, probes.at[k - 1], probes.at[k], 0);
        tracing next = *c;
        next.side = &c->shape->sides.at[c->side->next];
        vec start = traced(&next, 0);
        if (norm(start - c->last) > 0)
            add_arc(t, c, (start + c->last) / 2, start);
    }
}

static int cell_of(double x, int side) {
    return (int)clamp(x * side, 0, side - 1);
}

static double arc_u(const arc *a, double v) {
    double b = a->p[1][1] - a->p[0][1], rise = clamp(v, a->p[0][1], a->p[2][1]) - a->p[0][1];
    double s = rise / (b + sqrt(most(b * b + (a->p[2][1] - a->p[1][1] - b) * rise, 0)) + 1e-30);
    return (1 - s) * (1 - s) * a->p[0][0] + 2 * s * (1 - s) * a->p[1][0] + s * s * a->p[2][0];
}

/* Lists the arcs of a row, as their numbers for now, and classes its cells. */
static void write_row(task *t, scene *s, const tracing *c, size_t start, int side, int row) {
    bool crossed[128] = {0}, flips[128] = {0};
    double middle = (row + 0.5) / side;
    for (const arc *a = c->arcs.at; a < c->arcs.at + c->arcs.count; a++) {
        if (cell_of(a->p[0][1] - 1e-6, side) > row || cell_of(a->p[2][1] + 1e-6, side) < row)
            continue;
        double low = least(least(a->p[0][0], a->p[1][0]), a->p[2][0]),
               high = most(most(a->p[0][0], a->p[1][0]), a->p[2][0]);
        for (int k = cell_of(low - 1e-6, side); k <= cell_of(high + 1e-6, side); k++)
            crossed[k] = true;
        if (a->p[0][1] <= middle && middle < a->p[2][1])
            flips[cell_of(arc_u(a, middle), side)] ^= true;
        if (a->p[0][1] < a->p[2][1])
            PUSH(t, s->trims, (uint32_t)(a - c->arcs.at));
    }
    bool inside = false;
    for (int k = 0, cell = row * side; k < side; inside ^= flips[k++], cell++)
        s->trims.at[start + TRIM_HEADER + cell / 16] |= (crossed[k] ? CELL_CROSSED
                                                         : inside   ? CELL_INSIDE
                                                                    : 0)
                                                        << 2 * (cell % 16);
}

static bool cuts_nothing(const shape *sh, const face *f) {
    bool whole = f->side_count == 4;
    for (const side *own = sides_of(sh, f); whole && own < sides_of(sh, f) + 4; own++)
        for (int d = 0; d < 2; d++)
            whole = whole && !own->curve && least(fabs(own->ends[0].at[d]), fabs(own->ends[0].at[d] - 1)) < 1e-7;
    return whole;
}

uint32_t write_trims(task *t, scene *s, const shape *sh, const face *f) {
    if (cuts_nothing(sh, f))
        return 0;
    size_t mark = scratch_mark(t), start = s->trims.count;
    tracing c = {.shape = sh, .frame = f->within};
    tangents at = surface_tangents(f->surface, NULL, rect_point(&c.frame, 0.5, 0.5));
    c.error = clamp(
        2e-7 * s->size /
            (norm(at.by[U]) * (c.frame.high[U] - c.frame.low[U]) + norm(at.by[V]) * (c.frame.high[V] - c.frame.low[V])),
        2e-7, 1e-4);
    trace_loops(t, &c, f);
    int side = c.arcs.count > 2000 ? 128 : c.arcs.count > 200 ? 64 : 32;
    size_t rows = start + TRIM_HEADER + (size_t)side * side / 16, lists = rows + side + 1;
    while (s->trims.count < lists)
        PUSH(t, s->trims, 0);
    memcpy(s->trims.at + start,
           (vecf[]){narrow((vec){c.frame.low[U], c.frame.low[V], 1 / (c.frame.high[U] - c.frame.low[U]),
                                 1 / (c.frame.high[V] - c.frame.low[V])})},
           sizeof(vecf));
    s->trims.at[start + 4] = (uint32_t)side;
    for (int row = 0; row <= side; row++) {
        s->trims.at[rows + row] = (uint32_t)s->trims.count;
        if (row < side)
            write_row(t, s, &c, start, side, row);
    }
    for (size_t k = lists; k < s->trims.count; k++)
        s->trims.at[k] = (uint32_t)s->trims.count + 6 * s->trims.at[k];
    RESERVE_IN(t, t->keep, s->trims, s->trims.count + 6 * c.arcs.count);
    memcpy(s->trims.at + s->trims.count, c.arcs.at, c.arcs.count * sizeof(arc));
    s->trims.count += 6 * c.arcs.count;
    scratch_release(t, mark);
    return (uint32_t)start;
}
