/* What the grid cases on the CPU and on a device share. */
#ifndef APPS_BENCH_CONTEST_H
#define APPS_BENCH_CONTEST_H

#include "apps/bench/bench.h"

typedef struct contest {
    const nets *nets;
    batten_model *model;
    size_t count, grid; /* of all vertices, and of those along a surface's side */
    double size;
    batten_vertex *out, *reference;
    batten_engine *engine;
    batten_mesh *mesh;
} contest;

/* Gives the contest a fresh mesh of its model. */
void plan_grid(contest *c);
/* Gives up unless the vertices are the CPU path's. */
void compare_vertices(const contest *c, const char *name, const batten_vertex *got);

#endif
