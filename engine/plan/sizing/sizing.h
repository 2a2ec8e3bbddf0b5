/* How large a face's triangles should be at each place. This is the one answer that edges, grids and refinement all
 * work from. It is an estimate: nothing in it has to be right for the tolerance to hold. */
#ifndef ENGINE_PLAN_SIZING_SIZING_H
#define ENGINE_PLAN_SIZING_SIZING_H

#include "compute/job.h"
#include "engine/plan/shape.h"
#include "geom/bend.h"

/* A rectangle of a face that has one even grid. */
typedef struct cell {
    rect area;
    int borders[2];   /* bit 0 or 1 is set if its low or high side is on the boundary or a crease */
    float density[2]; /* the steps that it wants for each unit of u and v */
    samples along[2]; /* its grid, which keeps half a step from other cells and a whole one from borders */
    double step[2];

    /* These are set when its quads are proven. */
    uint8_t *diagonals; /* a bit for each quad, set if it is cut from (i + 1, j) to (i, j + 1) */
    uv *unproven;       /* the middles of the quads that failed */
    size_t unproven_count;
} cell;

/* With a longest edge: the most that a step one way may be longer than a step the other way. */
#define LONGEST_ASPECT 1.9F

/* Planes and cones have no proxy, lattice or cells, unless a longest edge calls for many points inside them. */
typedef struct sizing {
    const face *face;
    const accuracy *accuracy;
    vecf metric; /* of a plane or a cone */

    pool *memory; /* of the rest, but for what proving the quads makes */
    proxy proxy;
    double *lattice[2]; /* the lines on which cells were chosen */
    int lattice_size[2];
    int *cell_at;    /* for each lattice box */
    vecf *curvature; /* for each lattice box: the second fundamental form */
    /* For each lattice box: bounds on the lengths of the second derivatives, and on the first ones' jumps. */
    vecf *steepest;
    LIST(cell) cells;
    double expected; /* triangles */
} sizing;

INLINE size_t lattice_box(const sizing *z, uv p) {
    return (size_t)interval_of(z->lattice[U], z->lattice_size[U], p.at[U]) * z->lattice_size[V] +
           interval_of(z->lattice[V], z->lattice_size[V], p.at[V]);
}
INLINE const cell *cell_under(const sizing *z, uv p) {
    return &z->cells.at[z->cell_at[lattice_box(z, p)]];
}

/* How many steps a cell has beyond one for each point of its grid. */
INLINE float border_steps(int borders) {
    return 0.5F * (float)((borders & 1) + (borders >> 1));
}
void cell_set_counts(cell *c, const int count[2]);

/* The quadratic form, on the face's rectangle scaled to a unit square, in which good triangles at p are equilateral. */
vecf metric_at(const sizing *z, uv p);
/* The angle that one step round a cone may take there. */
double round_step(const face *f, const accuracy *a, double u);
/* With a longest edge: how long a segment of the boundary may be there, for the triangle on it to be well shaped. */
double longest_at(const sizing *z, uv p);
/* How many steps of the cell's grid a straight way in (u, v) takes. */
double grid_steps(const sizing *z, uv from, uv to);

#endif
