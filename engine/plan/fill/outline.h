/* A face's outline: the triangulation of its boundary alone. This is where its topology is settled.
 *
 * What stays true from here on: the inside triangles and the fillers together are bounded by exactly the segments of
 * the face's shared edges, whether or not its loops cross, touch or double back. */
#ifndef ENGINE_PLAN_FILL_OUTLINE_H
#define ENGINE_PLAN_FILL_OUTLINE_H

#include "engine/plan/edges/edges.h"
#include "engine/plan/fill/face_mesh.h"

/* The stretch of an edge from one sample to the next. */
typedef struct edge_segment {
    int edge, segment;
} edge_segment;

typedef struct boundary_segment {
    int from, to; /* nodes */
    int side, segment;
    const station *bounds;
} boundary_segment;

/* Scratch. */
typedef struct outline {
    LIST(boundary_segment) segments; /* in the order of the sides; segment i starts at node FRAME_POINTS + i */
    bool *on_left;                   /* for each of the face's sides: whether the face lies to its left */
    bool may_ask_for_looks;
    bool is_tangled; /* its loops cross or touch */
    /* Triples of nodes. Where a segment had to bend round another, these triangles join it to the path that it took. */
    int_list fillers;
    /* Segments that come nearer to the rest of the boundary than to their own side. They should be halved. */
    LIST(edge_segment) too_coarse;
} outline;

/* Starts the mesh. */
outline draw_outline(task *t, face_mesh *mesh, const shape *sh, const sizing *z, const sampled_edge *edges);

/* Whether half-edge e is a segment that sags too much for a triangle from it to this point to lie flat. If halving it
 * would help, it is listed as too coarse. */
bool blame_segment(task *t, const face_mesh *mesh, int e, vecf point, outline *o);

#endif
