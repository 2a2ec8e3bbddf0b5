/* A face's trim loops, as shaders/frame.glsl tests them. Over the face's rectangle, scaled to the unit square:
 *
 *   the rectangle's corner and its inverse size, and the cells along each side of a grid
 *   a word for each cell: outside, inside, or where its run starts
 *   the runs. Cells that loops cross, side by side in a row, have one: twice its number of arcs, plus 1 if the cell
 *     after it is inside, and then where each of those arcs starts.
 *   the arcs: quadratic Bezier curves that rise in v */
#include "engine/frame/trims.h"

#include <string.h>

typedef struct {
    float p[3][2];
} arc;

enum { ARC_WORDS = sizeof(arc) / sizeof(uint32_t) };

typedef struct {
    const body *body;
    const side *side;
    rect frame;
    double error;
    LIST(arc) arcs;
    vec last;
} tracing;

static vec traced(const tracing *c, double s) {
    uv p = side_uv(c->body, c->side, s);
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
    for (c->side = sides_of(c->body, f); c->side < sides_of(c->body, f) + f->side_count; c->side++) {
        number_list probes = side_probes(t, c->body, c->side, 1);
        c->last = traced(c, 0);
        for (size_t k = 1; k < probes.count; k++)
            trace(t, c, probes.at[k - 1], probes.at[k], 0);
        tracing next = *c;
        next.side = &c->body->sides.at[c->side->next];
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

#define MARGIN 1e-6

enum { FEWEST_CELLS = 8, MOST_CELLS = 1024 }; /* along a side */

typedef struct {
    const arc *arcs;
    size_t first_cell, first_arc; /* in the scene's words */
    int side;
} trim_grid;

static void cells_under(const arc *a, int side, int cells[2]) {
    cells[0] = cell_of(least(least(a->p[0][0], a->p[1][0]), a->p[2][0]) - MARGIN, side);
    cells[1] = cell_of(most(most(a->p[0][0], a->p[1][0]), a->p[2][0]) + MARGIN, side);
}

/* `reaching` has the arcs that reach into the row. Each lies within one run, so a ray from a point of that run has met
 * all of them that it will by the run's end. */
static void write_row(task *t, scene *s, const trim_grid *g, int row, const int_list *reaching) {
    bool crossed[MOST_CELLS + 1] = {0}, flips[MOST_CELLS] = {0};
    int first_in[MOST_CELLS], *next = TMP_RAW(t, int, reaching->count);
    memset(first_in, -1, sizeof first_in);
    double middle = (row + 0.5) / g->side;
    for (int i = 0; i < (int)reaching->count; i++) {
        const arc *a = &g->arcs[reaching->at[i]];
        int cells[2];
        cells_under(a, g->side, cells);
        memset(crossed + cells[0], true, (size_t)cells[1] - cells[0] + 1);
        if (a->p[0][1] <= middle && middle < a->p[2][1])
            flips[cell_of(arc_u(a, middle), g->side)] ^= true;
        if (a->p[0][1] < a->p[2][1]) {
            next[i] = first_in[cells[0]];
            first_in[cells[0]] = i;
        }
    }

    bool is_inside = false;
    size_t run = 0;
    for (int k = 0; k < g->side; k++) {
        if (crossed[k] && !run) {
            run = s->trims.count;
            PUSH(t, s->trims, 0);
        }
        for (int i = first_in[k]; i >= 0; i = next[i])
            PUSH(t, s->trims, (uint32_t)(g->first_arc + ARC_WORDS * (size_t)reaching->at[i]));

        is_inside ^= flips[k];
        s->trims.at[g->first_cell + (size_t)row * g->side + k] = crossed[k] ? (uint32_t)run : is_inside;
        if (run && !crossed[k + 1]) {
            s->trims.at[run] = (uint32_t)(2 * (s->trims.count - run - 1) + is_inside);
            run = 0;
        }
    }
}

static void write_grid(task *t, scene *s, const tracing *c) {
    int side = (int)clamp(2 * sqrt((double)c->arcs.count), FEWEST_CELLS, MOST_CELLS);
    const rect *r = &c->frame;
    vecf place = narrow((vec){r->low[U], r->low[V], 1 / (r->high[U] - r->low[U]), 1 / (r->high[V] - r->low[V])});
    size_t start = s->trims.count;
    trim_grid g = {c->arcs.at, start + TRIM_HEADER, start + TRIM_HEADER + (size_t)side * side, side};

    RESERVE_IN(t, t->keep, s->trims, g.first_arc + ARC_WORDS * c->arcs.count);
    s->trims.count = g.first_arc + ARC_WORDS * c->arcs.count;
    memcpy(s->trims.at + start, &place, sizeof place);
    s->trims.at[start + 4] = (uint32_t)side;
    memcpy(s->trims.at + g.first_arc, g.arcs, c->arcs.count * sizeof(arc));

    int_list *rows = TMP(t, int_list, side);
    for (int i = 0; i < (int)c->arcs.count; i++)
        for (int row = cell_of(g.arcs[i].p[0][1] - MARGIN, side); row <= cell_of(g.arcs[i].p[2][1] + MARGIN, side);
             row++)
            PUSH_TMP(t, rows[row], i);
    for (int row = 0; row < side; row++)
        write_row(t, s, &g, row, &rows[row]);
}

static bool cuts_nothing(const body *bd, const face *f) {
    bool whole = f->side_count == 4;
    for (const side *own = sides_of(bd, f); whole && own < sides_of(bd, f) + 4; own++)
        for (int d = 0; d < 2; d++)
            whole = whole && !own->curve && least(fabs(own->ends[0].at[d]), fabs(own->ends[0].at[d] - 1)) < 1e-7;
    return whole;
}

uint32_t write_trims(task *t, scene *s, const body *bd, const face *f) {
    if (cuts_nothing(bd, f))
        return 0;
    size_t mark = scratch_mark(t), start = s->trims.count;
    tracing c = {.body = bd, .frame = f->within};
    tangents at = surface_tangents(f->surface, NULL, rect_point(&c.frame, 0.5, 0.5));
    c.error = clamp(
        2e-7 * s->size /
            (norm(at.by[U]) * (c.frame.high[U] - c.frame.low[U]) + norm(at.by[V]) * (c.frame.high[V] - c.frame.low[V])),
        2e-7, 1e-4);
    trace_loops(t, &c, f);
    write_grid(t, s, &c);
    scratch_release(t, mark);
    return (uint32_t)start;
}
