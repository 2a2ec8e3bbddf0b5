/* A face's triangulation while it is being made. Site i of the triangulation is node i. */
#ifndef ENGINE_PLAN_FILL_FACE_MESH_H
#define ENGINE_PLAN_FILL_FACE_MESH_H

#include "engine/plan/sizing/proof.h"
#include "geom/triangulation.h"

/* An even grid of quads, which the evaluators fill in. */
typedef struct grid_block {
    samples along[2];
    /* A bit for each quad, set if it is cut from (i + 1, j) to (i, j + 1); NULL if none is. */
    const uint8_t *diagonals;
    size_t first_quad, quad_stride;
    uint32_t first_vertex;
} grid_block;

INLINE size_t block_vertices(const grid_block *b) {
    return (size_t)b->along[U].count * b->along[V].count;
}
INLINE size_t block_triangles(const grid_block *b) {
    return 2 * ((size_t)b->along[U].count - 1) * (b->along[V].count - 1);
}
/* The vertices round its border, which listed triangles share. */
INLINE int rim_length(const grid_block *b) {
    return 2 * (b->along[U].count + b->along[V].count - 2);
}

typedef struct node {
    face_point on;
    int side, sample; /* on the boundary: the side that leaves it, and its sample of that side's edge; else -1 */
    int corner;       /* if it is at one, as all of a pole's nodes are; else -1 */
    int block, rank;  /* on a block's rim: the block, and its place among the rim's vertices row by row; else -1 */
    bool on_pole;
    bool clear; /* of the boundary, as a grid's points are */
} node;

/* A triangle's states, beside those of geom/triangulation.h. */
enum {
    REVERSED = FIRST_FREE_STATE,    /* the loop runs round it the wrong way, so it faces the other way too */
    UNPROVEN = 2 * FIRST_FREE_STATE /* it failed its proof, and could not be split */
};

typedef struct face_mesh {
    const shape *shape;
    const face *face;
    const sizing *sizing;
    triangulation triangulation;
    LIST(node) nodes;
    double lattice_scale[2];
    double
        longest_step[2]; /* where the face meets itself, two points could be joined both ways round by longer edges */
    LIST(grid_block) blocks; /* one that was opened has no samples */
} face_mesh;

/* Its memory is scratch. */
void face_mesh_start(task *t, face_mesh *mesh, const shape *sh, const sizing *z, size_t expected_nodes);

INLINE int32_t on_lattice(const face_mesh *mesh, uv p, int d) {
    return (int32_t)((p.at[d] - mesh->face->within.low[d]) * mesh->lattice_scale[d] + 0.5);
}

/* Lists an inner node and its site, without putting it into the triangulation or evaluating it. */
node *add_node(task *t, face_mesh *mesh, uv at);

INLINE void evaluate_node(const face_mesh *mesh, node *n) {
    n->on = face_point_at(mesh->face, &mesh->shape->accuracy, n->on.at, NULL);
}

/* Whether two nodes are one point of the mesh. */
INLINE bool is_one_corner(const node *a, const node *b) {
    return a->corner >= 0 && a->corner == b->corner;
}

#endif
