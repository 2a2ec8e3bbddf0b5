/* The plan of one body's mesh.
 *
 * Most triangles of a dense mesh lie in blocks: even grids that are stored as their sizes, and that the evaluators fill
 * in. The rest, between the blocks and the boundaries, are listed, and so are their vertices. */
#ifndef ENGINE_PLAN_FINISH_BODY_PLAN_H
#define ENGINE_PLAN_FINISH_BODY_PLAN_H

#include "engine/plan/fill/face_mesh.h"

/* A vertex that is in no block. */
typedef struct loose_vertex {
    batten_vertex vertex;
    float at[2];
    uint32_t face;
    uint32_t position; /* the vertex whose position it has: itself, unless it is the other side of a crease */
} loose_vertex;

typedef struct mesh_face {
    const surface *surface; /* that the samples are on; NULL if it was given as triangles */
    const surface *stated;  /* the model's own, if the one above is a simpler one of the same shape */
    rect within;
    bool flip, cap;
    bool is_plane;
    const revolved *revolved; /* of a cone or a torus */
    uint32_t source;
    grid_block *blocks;
    size_t block_count;
    /* Counter-clockwise from outside. A number from `loose_count` up is that of a vertex on a block's rim. */
    uint32_t (*triangles)[3];
    size_t triangle_count;
} mesh_face;

typedef struct unproven_face {
    uint32_t source;
    double distance;
} unproven_face;

/* Vertices are numbered: the loose ones that have positions of their own, the other loose ones, then the blocks'. */
typedef struct body_plan {
    pool *memory;
    const struct part_plan *part;
    const body *body; /* NULL for a grid, which has one plan for each part */
    mesh_face *faces;
    size_t face_count;
    loose_vertex *loose;
    size_t loose_count, distinct_count;
    uint32_t *rims; /* the vertex that each rim number stands for, in rising order */
    size_t rim_count;
    uint64_t vertices, triangles, open_edges, nonmanifold_edges, miswound_edges;
    uint32_t nonmanifold_source, miswound_source; /* a face on one of those */
    const unproven_face *unproven;
    uint64_t unproven_faces;
    double distance; /* that holds for every face: the tolerance, unless some are unproven */
    double gap;      /* the most by which the model's own faces miss each other */
} body_plan;

/* A part's bodies follow each other in a plan. */
typedef struct part_plan {
    pool *memory; /* that holds all of it, so that it can be planned again by itself */
    part part;
    size_t first_body, body_count;
    uint64_t vertices, triangles; /* at one placement */
} part_plan;

INLINE bool is_watertight(const body_plan *b) {
    return !b->open_edges && !b->miswound_edges;
}

INLINE bool has_own_position(const body_plan *b, size_t vertex) {
    return vertex < b->distinct_count || vertex >= b->loose_count;
}

/* A vertex's number among those that have positions of their own. */
INLINE uint32_t position_number(const body_plan *b, uint32_t vertex) {
    return vertex < b->loose_count ? b->loose[vertex].position
                                   : vertex - (uint32_t)(b->loose_count - b->distinct_count);
}

#endif
