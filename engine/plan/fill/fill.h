/* The planner's fourth stage: filling a face with triangles, from its own sizing and its edges' samples alone. */
#ifndef ENGINE_PLAN_FILL_FILL_H
#define ENGINE_PLAN_FILL_FILL_H

#include "engine/plan/fill/outline.h"

/* A vertex of a face that is in no block. */
typedef struct face_vertex {
    vecf point, normal;
    float at[2];
    int side;   /* -1 inside the face */
    int sample; /* of the side's edge, or -1 for the corner at the side's start */
} face_vertex;

typedef struct filled_face {
    void *memory; /* of all the arrays */
    /* If there are any of these, nothing else is set: the face should be filled again once they are halved. */
    edge_segment *too_coarse;
    size_t too_coarse_count;

    face_vertex *vertices;
    size_t vertex_count;
    grid_block *blocks;
    size_t block_count, rim_count;
    /* Counter-clockwise in (u, v). The vertices of the blocks' rims are numbered on from the face's own, block by
     * block, and in each row by row. */
    uint32_t (*triangles)[3];
    size_t triangle_count;
    bool has_slivers;

    /* Its samples run round it the other way than its true loops do, as they may if it has next to no area. */
    bool is_inverted;
    double gap;      /* the most by which a shared vertex lies off it */
    double distance; /* that is proven, both ways, between its triangles and itself */
} filled_face;

filled_face fill_face(task *t, const shape *sh, const sizing *z, const sampled_edge *edges, bool may_ask_for_looks);

#endif
