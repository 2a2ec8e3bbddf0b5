/* A plan: where a mesh's samples go, and its triangles. It holds parameters, and no vertex.
 *
 * Most triangles lie in blocks: even grids that are stored as their sizes. The rest, between the blocks and the
 * boundaries, are listed. */
#ifndef ENGINE_PLAN_PLAN_H
#define ENGINE_PLAN_PLAN_H

#include "compute/job.h"
#include "engine/model/model.h"

typedef struct grid_block {
    samples along[2];
    /* A bit for each quad, set if it is cut from (i + 1, j) to (i, j + 1); NULL if none is. */
    const uint8_t *diagonals;
    size_t first_quad, quad_stride;
    uint32_t first_vertex;
} grid_block;

/* A vertex that is in no block. */
typedef struct loose_vertex {
    uv at;
    uint32_t face;
    uint32_t position; /* the vertex whose position it takes: itself, unless it is the other side of a crease */
} loose_vertex;

typedef struct mesh_face {
    const surface *surface; /* that the samples are on */
    const surface *stated;  /* the model's own, if the one above is a simpler one of the same shape */
    rect within;
    bool flip, cap;
    uint32_t source;
    grid_block *blocks;
    size_t block_count;
    /* Counter-clockwise in (u, v). A number from `loose_count` up is that of a vertex on a block's rim. */
    uint32_t (*triangles)[3];
    size_t triangle_count;
} mesh_face;

typedef struct tip {
    uint32_t vertex;
    float normal[3];
} tip;

/* The mesh of one part. Vertices are numbered: the loose ones that have positions of their own, the other loose
 * ones, then the blocks'. */
typedef struct body {
    size_t part;
    mesh_face *faces;
    size_t face_count;
    loose_vertex *loose;
    size_t loose_count, distinct_count;
    LIST(uint32_t) rims; /* the vertex that each rim number stands for, in rising order */
    LIST(tip) tips;      /* points of cones and cusps, with the mean of the normals round them */
    uint64_t vertices, triangles, open_edges, failed_faces;
    double gap;
} body;

typedef struct plan {
    LIST(body) bodies;
    double tolerance;
    uint64_t lost_faces; /* of parts of which nothing could be meshed */
} plan;

INLINE size_t block_vertices(const grid_block *b) {
    return (size_t)b->along[U].count * b->along[V].count;
}
INLINE size_t block_triangles(const grid_block *b) {
    return 2 * ((size_t)b->along[U].count - 1) * (b->along[V].count - 1);
}

plan plan_grids(task *t, const batten_model *model, const size_t grid[2]);
/* The angle is in radians, or 0. */
plan plan_within(task *t, const batten_model *model, double tolerance, double angle);

#endif
