/* A cell's grid is halved again and again, until each part is either clear of all hindrances or a single point. */
#include "engine/plan/fill/blocks.h"

#define CLEARANCE 0.45 /* between a grid's points and the boundary, in steps */

/* A boundary segment, or with a == b a place to avoid, in the steps of a cell's grid. */
typedef struct {
    double a[2], b[2];
    bool is_wall;
} hindrance;

/* The points of a grid from `from` up to but not including `to`. */
typedef struct {
    int from[2], to[2];
} grid_range;

typedef struct {
    face_mesh *mesh;
    const cell *cell;
    LIST(hindrance) near; /* a stack of lists */
    bool all_inside;
    int walk_start; /* a node near the last place that was asked about */
} carving;

static bool is_inside(carving *c, uv p) {
    if (c->all_inside)
        return true;
    triangulation *m = &c->mesh->triangulation;
    int e = triangulation_locate(m, (int32_t[]){on_lattice(c->mesh, p, U), on_lattice(c->mesh, p, V)}, c->walk_start);
    c->walk_start = edge_start(m, e);
    return (edge_triangle(m, e)->state & (INSIDE | REVERSED)) == INSIDE;
}

static bool hinders(const hindrance *h, const grid_range *r) {
    double pad = h->is_wall ? CLEARANCE : 0, middle[2], half[2];
    for (int d = 0; d < 2; d++) {
        if (most(h->a[d], h->b[d]) < r->from[d] - pad || least(h->a[d], h->b[d]) > r->to[d] - 1 + pad)
            return false;
        half[d] = (r->to[d] - 1 - r->from[d]) / 2.0;
        middle[d] = r->from[d] + half[d];
    }

    double x = h->b[U] - h->a[U], y = h->b[V] - h->a[V], height = x * (middle[V] - h->a[V]) - y * (middle[U] - h->a[U]);
    return fabs(height) <= fabs(x) * half[V] + fabs(y) * half[U] + pad * sqrt(x * x + y * y);
}

static uv grid_point(const cell *c, int i, int j) {
    return (uv){{sample_at(&c->along[U], i), sample_at(&c->along[V], j)}};
}

static node *add_grid_node(task *t, const carving *c, int i, int j) {
    node *n = add_node(t, c->mesh, grid_point(c->cell, i, j));
    n->clear = true;
    return n;
}

/* Lists the block, and the nodes of its rim counter-clockwise. */
static void add_block(task *t, const carving *c, const grid_range *r) {
    const cell *own = c->cell;
    size_t stride = (size_t)own->along[V].count - 1;
    grid_block b = {.diagonals = own->diagonals, .first_quad = r->from[U] * stride + r->from[V], .quad_stride = stride};
    for (int d = 0; d < 2; d++)
        b.along[d] = (samples){sample_at(&own->along[d], r->from[d]), sample_at(&own->along[d], r->to[d] - 1),
                               r->to[d] - r->from[d]};

    int i = 0, j = 0, last[2] = {b.along[U].count - 1, b.along[V].count - 1};
    for (int k = 0; k < rim_length(&b); k++) {
        node *n = add_grid_node(t, c, r->from[U] + i, r->from[V] + j);
        bool in_whole_row = i == 0 || i == last[U];
        n->block = (int)c->mesh->blocks.count;
        n->rank = (i ? b.along[V].count + 2 * (i - 1) : 0) + (in_whole_row ? j : j > 0);

        if (j == 0 && i < last[U])
            i++;
        else if (i == last[U] && j < last[V])
            j++;
        else if (i > 0)
            i--;
        else
            j--;
    }
    PUSH_TMP(t, c->mesh->blocks, b);
}

/* Places a range of the grid, given the hindrances from `first` up to `end`, which reach its parent. */
static void carve(task *t, carving *c, const grid_range *r, size_t first, size_t end) {
    size_t own = c->near.count;
    for (size_t i = first; i < end; i++)
        if (hinders(&c->near.at[i], r))
            PUSH_TMP(t, c->near, c->near.at[i]);
    size_t own_end = c->near.count;
    int size[2] = {r->to[U] - r->from[U], r->to[V] - r->from[V]}, d = size[V] > size[U];

    if (own == own_end && is_inside(c, grid_point(c->cell, r->from[U], r->from[V]))) {
        if (size[!d] > 1)
            add_block(t, c, r);
        for (int k = 0; size[!d] == 1 && k < size[d]; k++)
            add_grid_node(t, c, r->from[U] + k * (d == U), r->from[V] + k * (d == V));
    } else if (own < own_end && size[d] > 1) {
        /* A quad to avoid is got rid of by one cut through it. */
        const hindrance *h = &c->near.at[(own + own_end) / 2];
        grid_range low = *r, high = *r;
        low.to[d] = high.from[d] =
            h->is_wall ? r->from[d] + size[d] / 2 : (int)clamp(ceil(h->a[d]), r->from[d] + 1, r->to[d] - 1);
        carve(t, c, &low, own, own_end);
        carve(t, c, &high, own, own_end);
    }
    c->near.count = own;
}

static void add_hindrance(task *t, carving *c, uv a, uv b, bool is_wall) {
    const cell *own = c->cell;
    hindrance h = {.is_wall = is_wall};
    for (int d = 0; d < 2; d++) {
        if (most(a.at[d], b.at[d]) < own->area.low[d] || least(a.at[d], b.at[d]) > own->area.high[d])
            return;
        h.a[d] = (a.at[d] - own->along[d].first) / own->step[d];
        h.b[d] = (b.at[d] - own->along[d].first) / own->step[d];
    }
    if (hinders(&h, &(grid_range){{0, 0}, {own->along[U].count, own->along[V].count}}))
        PUSH_TMP(t, c->near, h);
}

/* Fixes a rim whose nodes went to these places. False, with nothing fixed, if the lattice is too coarse to hold it. */
static bool fix_rim(face_mesh *mesh, int first, const int *placed, int length) {
    triangulation *m = &mesh->triangulation;
    for (int k = 0; k < length; k++) {
        const node *there = placed[k] < 0 ? NULL : &mesh->nodes.at[placed[k]];
        bool is_free = placed[k] == first + k || (there && there->clear && there->block < 0);
        if (!is_free || placed[k] == placed[(k + 1) % length])
            return false;
    }

    for (int k = 0; k < length; k++)
        if (triangulation_fix(m, placed[k], placed[(k + 1) % length]).a >= 0) {
            while (k--)
                triangulation_set_flags(m, triangulation_find(m, placed[k], placed[k + 1]), 0);
            return false;
        }
    return true;
}

/* Puts in the nodes from `start` on, and leaves the inside of each new block out. A block whose rim cannot be fixed is
 * given up, and its place is refined like any other. */
static void insert_grid_nodes(task *t, face_mesh *mesh, int start) {
    triangulation *m = &mesh->triangulation;
    int *placed = TMP_RAW(t, int, mesh->nodes.count - start);
    triangulation_insert_all(m, start, (int)mesh->nodes.count, placed);

    for (int first = start, length; first < (int)mesh->nodes.count; first += length) {
        int block = mesh->nodes.at[first].block;
        const int *rim = placed + first - start;
        length = block < 0 ? 1 : rim_length(&mesh->blocks.at[block]);
        if (block < 0)
            continue;

        /* A node that is there already was on the rim of the block that this one is a part of. */
        bool is_fixed = fix_rim(mesh, first, rim, length);
        for (int k = 0; k < length; k++) {
            node *listed = &mesh->nodes.at[first + k], *there = is_fixed ? &mesh->nodes.at[rim[k]] : listed;
            listed->block = -1;
            there->block = is_fixed ? block : -1;
            there->rank = listed->rank;
        }
        if (is_fixed)
            triangulation_cut_out(m, triangulation_find(m, rim[0], rim[1]));
        else
            mesh->blocks.at[block].along[U].count = 0;
    }
    release(t, placed);
}

typedef struct {
    const face_mesh *mesh;
    size_t first;
} evaluation;

enum { NODES_AT_ONCE = 256 };

static void evaluate_some(task *t, void *argument, size_t group) {
    (void)t;
    const evaluation *e = argument;
    size_t first = e->first + group * NODES_AT_ONCE;
    for (size_t i = first; i < MIN(first + NODES_AT_ONCE, e->mesh->nodes.count); i++)
        evaluate_node(e->mesh, &e->mesh->nodes.at[i]);
}

static void finish_nodes(task *t, face_mesh *mesh, size_t start) {
    if (mesh->nodes.count == start)
        return;
    insert_grid_nodes(t, mesh, (int)start);
    parallel_for(t, (mesh->nodes.count - start + NODES_AT_ONCE - 1) / NODES_AT_ONCE, evaluate_some,
                 &(evaluation){mesh, start});
}

void place_blocks(task *t, face_mesh *mesh, const outline *boundary) {
    const sizing *z = mesh->sizing;
    size_t start = mesh->nodes.count;
    carving c = {.mesh = mesh, .all_inside = !mesh->face->trimmed};
    for (c.cell = z->cells.at; c.cell < z->cells.at + z->cells.count; c.cell++) {
        grid_range whole = {{0, 0}, {c.cell->along[U].count, c.cell->along[V].count}};
        if (!whole.to[U] || !whole.to[V])
            continue;

        c.near.count = 0;
        for (size_t i = 0; i < c.cell->unproven_count; i++)
            add_hindrance(t, &c, c.cell->unproven[i], c.cell->unproven[i], false);
        for (size_t i = 0; mesh->face->trimmed && i < boundary->segments.count; i++) {
            const boundary_segment *s = &boundary->segments.at[i];
            add_hindrance(t, &c, mesh->nodes.at[s->from].on.at, mesh->nodes.at[s->to].on.at, true);
        }
        carve(t, &c, &whole, 0, c.near.count);
    }
    finish_nodes(t, mesh, start);
    if (z->cells.count)
        triangulation_relax(&mesh->triangulation);
}

void open_block(task *t, face_mesh *mesh, int edge) {
    triangulation *m = &mesh->triangulation;
    const node a = mesh->nodes.at[edge_start(m, edge)], b = mesh->nodes.at[edge_end(m, edge)];
    uv quad = uv_mix(a.on.at, b.on.at, 0.5);
    carving c = {.mesh = mesh, .cell = cell_under(mesh->sizing, quad), .all_inside = true};

    /* The block lies to the right of the edge. */
    double steps[2] = {(b.on.at.at[U] - a.on.at.at[U]) / c.cell->step[U],
                       (b.on.at.at[V] - a.on.at.at[V]) / c.cell->step[V]};
    quad.at[U] += steps[V] * c.cell->step[U] / 2;
    quad.at[V] -= steps[U] * c.cell->step[V] / 2;

    grid_range whole;
    for (int d = 0; d < 2; d++) {
        samples *along = &mesh->blocks.at[a.block].along[d];
        whole.from[d] = (int)lround((along->first - c.cell->along[d].first) / c.cell->step[d]);
        whole.to[d] = whole.from[d] + along->count;
        along->count = 0;
    }

    /* Round the rim, from the inside. */
    int inner = edge_twin(m, edge), around = inner;
    do {
        mesh->nodes.at[edge_start(m, around)].block = -1;
        for (around = next_edge(around); !edge_flags(m, around);)
            around = next_edge(edge_twin(m, around));
    } while (around != inner);
    triangulation_take_in(m, inner);

    size_t start = mesh->nodes.count;
    add_hindrance(t, &c, quad, quad, false);
    carve(t, &c, &whole, 0, c.near.count);
    release(t, c.near.at);
    finish_nodes(t, mesh, start);
}
