/* Filling a face: the parts of its cells' grids that lie clear of its boundary become blocks, and the rest of it is
 * triangulated round them. */
#include "engine/plan/fill.h"

#define CLEARANCE 0.45 /* between a grid's points and the boundary, in steps */

/* The size of the second fundamental form, with a share of the cell's own steps so that it never degenerates. */
static void metric_at(const filling *fl, uv p, float metric[3]) {
    const face *f = fl->face;
    size_t at = lattice_box(f, p);
    const cell *c = &f->cells.at[f->cell_at[at]];
    float h = (float)c->step[U], k = (float)c->step[V];
    if (!c->along[U].count || !c->along[V].count) { /* its steps are only as long as the cell */
        h = leastf(1 / c->density[U], (float)(f->mesh.within.high[U] - f->mesh.within.low[U]));
        k = leastf(1 / c->density[V], (float)(f->mesh.within.high[V] - f->mesh.within.low[V]));
    }
    float a = f->curvature[at][UU] * h * h, m = f->curvature[at][UV] * h * k, b = f->curvature[at][VV] * k * k, det = fabsf(a * b - m * m);
    float inverse = 1 / sqrtf(a * a + 2 * m * m + b * b + 2 * det + 1e-9F), floor = 0.7F;
    float x = (float)(f->mesh.within.high[U] - f->mesh.within.low[U]) / h, y = (float)(f->mesh.within.high[V] - f->mesh.within.low[V]) / k;
    metric[0] = ((a * a + m * m + det) * inverse + floor) * x * x;
    metric[1] = m * (a + b) * inverse * x * y;
    metric[2] = ((b * b + m * m + det) * inverse + floor) * y * y;
}

static int32_t on_lattice(const face *f, int d, double at) {
    return (int32_t)((at - f->mesh.within.low[d]) / (f->mesh.within.high[d] - f->mesh.within.low[d]) * LATTICE_SIZE + 0.5);
}

int add_node(task *t, filling *fl, node n) {
    face *f = fl->face;
    site s = {.edge = -1, .metric = {fl->flat_metric[0], fl->flat_metric[1], fl->flat_metric[2]}};
    for (int d = 0; d < 2; d++) {
        double reach = KINK_REACH * (f->mesh.within.high[d] - f->mesh.within.low[d]);
        int zone = interval_of(f->zones[d].at, (int)f->zones[d].count - 1, n.at.at[d] + reach);
        s.on_line[d] = zone && n.at.at[d] - f->zones[d].at[zone] < reach;
        n.at.at[d] = s.on_line[d] ? f->zones[d].at[zone] : n.at.at[d];
        s.at[d] = on_lattice(f, d, n.at.at[d]);
    }
    if (f->cells.count)
        metric_at(fl, n.at, s.metric);
    PUSH(t, f->nodes, n);
    PUSH_TMP(t, fl->mesh.sites, s);
    return (int)f->nodes.count - 1;
}

/* A boundary segment, or with a == b a place to avoid, in the steps of a cell's grid. */
typedef struct {
    double a[2], b[2];
    bool wall;
} hindrance;

typedef struct {
    filling *filling;
    const cell *cell;
    LIST(grid_block) blocks;
    LIST(hindrance) near; /* a stack of lists */
    int last_inside;      /* a node to start walks from */
} carving;

static bool is_inside(carving *c, uv p) {
    filling *fl = c->filling;
    if (!fl->face->trimmed)
        return true;
    int e = triangulation_locate(&fl->mesh, (int32_t[]){on_lattice(fl->face, U, p.at[U]), on_lattice(fl->face, V, p.at[V])}, c->last_inside);
    c->last_inside = edge_start(&fl->mesh, e);
    return fl->mesh.triangles.at[e / 3].state & INSIDE;
}

static bool hinders(const hindrance *h, const int from[2], const int to[2]) {
    double pad = h->wall ? CLEARANCE : 0, x = h->b[U] - h->a[U], y = h->b[V] - h->a[V];
    for (int d = 0; d < 2; d++)
        if (most(h->a[d], h->b[d]) < from[d] - pad || least(h->a[d], h->b[d]) > to[d] - 1 + pad)
            return false;
    double height = x * ((from[V] + to[V] - 1) / 2.0 - h->a[V]) - y * ((from[U] + to[U] - 1) / 2.0 - h->a[U]);
    return fabs(height) <= (fabs(x) * (to[V] - 1 - from[V]) + fabs(y) * (to[U] - 1 - from[U])) / 2 + pad * hypot(x, y);
}

static uv grid_point(const cell *c, int i, int j) { return (uv){{sample_at(&c->along[U], i), sample_at(&c->along[V], j)}}; }

/* Counter-clockwise round a block, from its first vertex. */
static int rim_length(const grid_block *b) { return 2 * (b->along[U].count + b->along[V].count - 2); }

static void add_block(task *t, carving *c, const int from[2], const int to[2]) {
    const cell *own = c->cell;
    size_t stride = (size_t)own->along[V].count - 1;
    grid_block b = {.diagonals = own->diagonals, .first_quad = from[U] * stride + from[V], .quad_stride = stride};
    for (int d = 0; d < 2; d++)
        b.along[d] = (samples){sample_at(&own->along[d], from[d]), sample_at(&own->along[d], to[d] - 1), to[d] - from[d]};
    int i = 0, j = 0, last[2] = {b.along[U].count - 1, b.along[V].count - 1};
    for (int k = 0; k < rim_length(&b); k++) {
        add_node(t, c->filling, (node){grid_point(own, from[U] + i, from[V] + j), 0, -1, i * b.along[V].count + j, (int)c->blocks.count});
        if (j == 0 && i < last[U])
            i++;
        else if (i == last[U] && j < last[V])
            j++;
        else if (i > 0)
            i--;
        else
            j--;
    }
    PUSH(t, c->blocks, b);
}

/* Places the grid's points from `from` up to `to`, given the hindrances that reach its parent. */
static void carve(task *t, carving *c, const int from[2], const int to[2], size_t first, size_t end) {
    size_t own = c->near.count;
    for (size_t i = first; i < end; i++)
        if (hinders(&c->near.at[i], from, to))
            PUSH_TMP(t, c->near, c->near.at[i]);
    size_t own_end = c->near.count;
    int size[2] = {to[U] - from[U], to[V] - from[V]}, d = size[V] > size[U];
    if (own == own_end && is_inside(c, grid_point(c->cell, from[U], from[V]))) {
        if (size[U] > 1 && size[V] > 1)
            add_block(t, c, from, to);
        else
            for (int k = 0; k < size[d]; k++)
                add_node(t, c->filling, (node){grid_point(c->cell, from[U] + (d ? 0 : k), from[V] + (d ? k : 0)), 0, -1, 0, -1});
    } else if (own < own_end && size[d] > 1) {
        const hindrance *h = &c->near.at[(own + own_end) / 2];
        int middle[2][2] = {{to[U], to[V]}, {from[U], from[V]}};
        middle[0][d] = middle[1][d] = h->wall ? from[d] + size[d] / 2 : (int)clamp(ceil(h->a[d]), from[d] + 1, to[d] - 1);
        carve(t, c, from, middle[0], own, own_end);
        carve(t, c, middle[1], to, own, own_end);
    }
    c->near.count = own;
}

static void add_hindrance(task *t, carving *c, uv a, uv b, bool wall) {
    hindrance h = {.wall = wall};
    for (int d = 0; d < 2; d++) {
        h.a[d] = (a.at[d] - c->cell->along[d].first) / c->cell->step[d];
        h.b[d] = (b.at[d] - c->cell->along[d].first) / c->cell->step[d];
    }
    if (hinders(&h, (int[]){0, 0}, (int[]){c->cell->along[U].count, c->cell->along[V].count}))
        PUSH_TMP(t, c->near, h);
}

static void place_cells(task *t, filling *fl) {
    face *f = fl->face;
    carving c = {.filling = fl};
    /* The places to avoid, as a list for each cell. */
    int *heads = TMP(t, int, f->cells.count), *later = TMP(t, int, f->avoided.count + 1);
    for (size_t i = 0; i < f->avoided.count; i++) {
        int *head = &heads[f->cell_at[lattice_box(f, f->avoided.at[i])]];
        later[i + 1] = *head;
        *head = (int)i + 1;
    }
    for (size_t index = 0; index < f->cells.count; index++) {
        const cell *own = c.cell = &f->cells.at[index];
        if (!own->along[U].count || !own->along[V].count)
            continue;
        c.near.count = 0;
        for (int i = heads[index]; i; i = later[i])
            add_hindrance(t, &c, f->avoided.at[i - 1], f->avoided.at[i - 1], false);
        for (int i = FRAME_POINTS; f->trimmed && i < fl->boundary_end; i++)
            add_hindrance(t, &c, f->nodes.at[i].at, f->nodes.at[fl->following[i]].at, true);
        carve(t, &c, (int[]){0, 0}, (int[]){own->along[U].count, own->along[V].count}, 0, c.near.count);
    }
    f->mesh.blocks = c.blocks.at;
    f->mesh.block_count = c.blocks.count;
}

/* Fixes each block's rim, and leaves its inside out. False if something is in the way of one. */
static bool cut_out_blocks(filling *fl, const int *placed) {
    face *f = fl->face;
    for (int first = fl->boundary_end; first < (int)f->nodes.count; first++) {
        if (f->nodes.at[first].block < 0)
            continue;
        const grid_block *b = &f->mesh.blocks[f->nodes.at[first].block];
        int length = rim_length(b);
        for (int k = 0; k < length; k++) {
            int from = first + k, to = first + (k + 1) % length;
            if (placed[from - fl->boundary_end] != from || placed[to - fl->boundary_end] != to || triangulation_fix(&fl->mesh, from, to, false).a >= 0) {
                f->failure = "its spans differ too much in size for its grids to be told apart";
                return false;
            }
        }
        triangulation_cut_out(&fl->mesh, triangulation_find(&fl->mesh, first, first + 1));
        first += length - 1;
    }
    return true;
}

static void list_triangles(task *t, filling *fl) {
    face *f = fl->face;
    size_t count = 0;
    for (size_t k = 0; k < fl->mesh.triangles.count; k++)
        count += fl->mesh.triangles.at[k].state & INSIDE;
    f->mesh.triangles = allocate(t, t->keep, count, sizeof *f->mesh.triangles, false);
    for (size_t k = 0; k < fl->mesh.triangles.count; k++) {
        const triangle *own = &fl->mesh.triangles.at[k];
        bool kept = own->state & INSIDE;
        for (int i = 0; i < 3 && kept; i++) { /* a triangle with an edge on a pole has no area */
            point_key key = f->nodes.at[own->point[i]].key;
            kept = !key || key != f->nodes.at[own->point[(i + 1) % 3]].key;
            f->mesh.triangles[f->mesh.triangle_count][i] = (uint32_t)own->point[i];
        }
        f->mesh.triangle_count += kept;
    }
}

void fill_face(task *t, const shape *sh, face *f) {
    size_t mark = scratch_mark(t);
    pool *outer = t->keep;
    pool_clear(t->keep = f->memory);
    f->nodes = (__typeof__(f->nodes)){0};
    f->splits = (__typeof__(f->splits)){0};
    f->mesh.triangle_count = f->mesh.block_count = 0;
    f->pending = f->unproven = false;
    filling fl = {.shape = sh, .face = f};
    if (f->flat) {
        tangents at = surface_tangents(f->mesh.surface, NULL, rect_point(&f->mesh.within, 0.5, 0.5));
        vec x = at.by[U] * ((f->mesh.within.high[U] - f->mesh.within.low[U]) / sh->size), y = at.by[V] * ((f->mesh.within.high[V] - f->mesh.within.low[V]) / sh->size);
        fl.flat_metric[0] = (float)dot(x, x), fl.flat_metric[1] = (float)dot(x, y), fl.flat_metric[2] = (float)dot(y, y);
    }
    size_t expected = 16;
    for (int i = 0; i < f->side_count; i++)
        expected += (size_t)segments_of(sh, sides_of(sh, f) + i);
    for (size_t i = 0; i < f->cells.count; i++)
        expected += 3 * (size_t)(f->cells.at[i].along[U].count + f->cells.at[i].along[V].count);
    triangulation_start(t, &fl.mesh, expected);
    RESERVE_IN(t, t->keep, f->nodes, expected);
    for (int k = 0; k < FRAME_POINTS; k++)
        PUSH(t, f->nodes, {.side = -1, .block = -1});
    if (fill_boundary(t, &fl)) {
        if (f->nodes.count > 64 && f->cells.count)
            triangulation_relax(&fl.mesh);
        place_cells(t, &fl);
        int *placed = TMP(t, int, f->nodes.count - fl.boundary_end);
        triangulation_insert_all(&fl.mesh, fl.boundary_end, (int)f->nodes.count, placed);
        if (cut_out_blocks(&fl, placed)) {
            triangulation_relax(&fl.mesh);
            refine(t, &fl);
            list_triangles(t, &fl);
        }
    }
    t->keep = outer;
    scratch_release(t, mark);
}
