/* Blocks: the parts of a face's grids that lie clear of its boundary, and of the quads that could not be proven. */
#include "engine/plan/fill.h"

#define CLEARANCE 0.45 /* between a grid's points and the boundary, in steps */

/* A boundary segment, or with a == b a place to avoid, in the steps of a cell's grid. */
typedef struct {
    double a[2], b[2];
    bool wall;
} hindrance;

typedef struct {
    filling *filling;
    const cell *cell;
    LIST(hindrance) near; /* a stack of lists */
    bool within_block;
    int last_inside; /* a node to start walks from */
} carving;

static bool is_inside(carving *c, uv p) {
    filling *fl = c->filling;
    if (!fl->face->trimmed || c->within_block)
        return true;
    int e = triangulation_locate(
        &fl->mesh, (int32_t[]){on_lattice(fl->face, U, p.at[U]), on_lattice(fl->face, V, p.at[V])}, c->last_inside);
    c->last_inside = edge_start(&fl->mesh, e);
    return edge_triangle(&fl->mesh, e)->state & INSIDE;
}

static bool hinders(const hindrance *h, const int from[2], const int to[2]) {
    double pad = h->wall ? CLEARANCE : 0, x = h->b[U] - h->a[U], y = h->b[V] - h->a[V];
    for (int d = 0; d < 2; d++)
        if (most(h->a[d], h->b[d]) < from[d] - pad || least(h->a[d], h->b[d]) > to[d] - 1 + pad)
            return false;
    double height = x * ((from[V] + to[V] - 1) / 2.0 - h->a[V]) - y * ((from[U] + to[U] - 1) / 2.0 - h->a[U]);
    return fabs(height) <= (fabs(x) * (to[V] - 1 - from[V]) + fabs(y) * (to[U] - 1 - from[U])) / 2 + pad * hypot(x, y);
}

static uv grid_point(const cell *c, int i, int j) {
    return (uv){{sample_at(&c->along[U], i), sample_at(&c->along[V], j)}};
}

/* Counter-clockwise round a block, from its first vertex. */
static int rim_length(const grid_block *b) {
    return 2 * (b->along[U].count + b->along[V].count - 2);
}

static void add_block(task *t, carving *c, const int from[2], const int to[2]) {
    const cell *own = c->cell;
    size_t stride = (size_t)own->along[V].count - 1;
    grid_block b = {.diagonals = own->diagonals, .first_quad = from[U] * stride + from[V], .quad_stride = stride};
    for (int d = 0; d < 2; d++)
        b.along[d] =
            (samples){sample_at(&own->along[d], from[d]), sample_at(&own->along[d], to[d] - 1), to[d] - from[d]};
    int i = 0, j = 0, last[2] = {b.along[U].count - 1, b.along[V].count - 1};
    for (int k = 0; k < rim_length(&b); k++) {
        add_node(t, c->filling,
                 (node){grid_point(own, from[U] + i, from[V] + j), .side = -1, .station = i * b.along[V].count + j,
                        .block = (int)c->filling->blocks.count});
        if (j == 0 && i < last[U])
            i++;
        else if (i == last[U] && j < last[V])
            j++;
        else if (i > 0)
            i--;
        else
            j--;
    }
    PUSH(t, c->filling->blocks, b);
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
                add_node(
                    t, c->filling,
                    (node){grid_point(c->cell, from[U] + (d ? 0 : k), from[V] + (d ? k : 0)), .side = -1, .block = -1});
    } else if (own < own_end && size[d] > 1) {
        const hindrance *h = &c->near.at[(own + own_end) / 2];
        int middle[2][2] = {{to[U], to[V]}, {from[U], from[V]}};
        middle[0][d] = middle[1][d] =
            h->wall ? from[d] + size[d] / 2 : (int)clamp(ceil(h->a[d]), from[d] + 1, to[d] - 1);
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
            add_hindrance(t, &c, f->nodes.at[i].at, f->nodes.at[f->nodes.at[i].next].at, true);
        carve(t, &c, (int[]){0, 0}, (int[]){own->along[U].count, own->along[V].count}, 0, c.near.count);
    }
}

/* Puts in the nodes from `start` on, fixes each new block's rim, and leaves its inside out. */
static bool cut_out_blocks(task *t, filling *fl, int start) {
    face *f = fl->face;
    int *placed = TMP(t, int, f->nodes.count - start);
    triangulation_insert_all(&fl->mesh, start, (int)f->nodes.count, placed);
    f->mesh.blocks = fl->blocks.at;
    f->mesh.block_count = fl->blocks.count;
    for (int first = start; first < (int)f->nodes.count; first++) {
        if (f->nodes.at[first].block < 0)
            continue;
        int length = rim_length(&fl->blocks.at[f->nodes.at[first].block]), *rim = placed + first - start;
        for (int k = 0; k < length; k++) {
            int from = rim[k], to = rim[(k + 1) % length];
            if (from < 0 || to < 0 || from == to || f->nodes.at[from].side >= 0 ||
                (from != first + k && f->nodes.at[from].block >= 0) ||
                triangulation_fix(&fl->mesh, from, to, false).a >= 0) {
                f->failure = "its spans differ too much in size for its grids to be told apart";
                return false;
            }
            if (from != first + k) { /* it was on the rim of the block that this one is a part of */
                f->nodes.at[from] = f->nodes.at[first + k];
                f->nodes.at[first + k].block = -1;
            }
        }
        triangulation_cut_out(&fl->mesh, triangulation_find(&fl->mesh, rim[0], rim[1]));
        first += length - 1;
    }
    release(t, placed);
    return true;
}

bool place_blocks(task *t, filling *fl) {
    place_cells(t, fl);
    return cut_out_blocks(t, fl, fl->boundary_end);
}

bool open_block(task *t, filling *fl, int edge) {
    face *f = fl->face;
    const node a = f->nodes.at[edge_start(&fl->mesh, edge)], b = f->nodes.at[edge_start(&fl->mesh, next_edge(edge))];
    uv middle = uv_mix(a.at, b.at, 0.5);
    carving c = {.filling = fl, .cell = cell_under(f, middle), .within_block = true};
    int across = a.at.at[U] == b.at.at[U] ? U : V, from[2], to[2],
        start = (int)f->nodes.count; /* the block lies to the right of the edge */
    middle.at[across] += c.cell->step[across] / 2 * ((b.at.at[!across] > a.at.at[!across]) == (across == U) ? 1 : -1);
    PUSH_IN(t, f->lasting, f->avoided, middle);
    for (int d = 0; d < 2; d++) {
        samples *along = &fl->blocks.at[a.block].along[d];
        from[d] = (int)lround((along->first - c.cell->along[d].first) / c.cell->step[d]);
        to[d] = from[d] + along->count;
        along->count = 0;
    }
    for (node *own = f->nodes.at; own < f->nodes.at + start; own++)
        own->block = own->block == a.block ? -1 : own->block;
    triangulation_take_in(&fl->mesh, edge_twin(&fl->mesh, edge));
    add_hindrance(t, &c, middle, middle, false);
    carve(t, &c, from, to, 0, c.near.count);
    release(t, c.near.at);
    return cut_out_blocks(t, fl, start);
}
