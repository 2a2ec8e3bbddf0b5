/* Counting a mesh's open, miswound and non-manifold edges as a slicer would: by joining equal 32-bit positions. */
#ifndef ENGINE_PLAN_FINISH_CENSUS_H
#define ENGINE_PLAN_FINISH_CENSUS_H

#include "engine/plan/finish/listed.h"

/* Scratch. */
typedef struct census {
    uint64_t open_edges, nonmanifold_edges;
    uint64_t miswound_edges; /* an even number of triangles, of which more pass along it one way than the other */
    uint32_t miswound_triangle;
    /* The triangles on each non-manifold edge, as 3 * triangle + the corner that the edge leaves, and then -1. */
    LIST(int64_t) crowds;
} census;

/* An edge that ends on a block's rim is not counted: it lies inside one face's triangulation. */
census take_census(task *t, const listed_mesh *mesh);

#endif
