/* A face's triangulation while it is being made. Site i of it is node i of the face. */
#ifndef ENGINE_PLAN_FILL_H
#define ENGINE_PLAN_FILL_H

#include "engine/plan/shape.h"
#include "geom/triangulation.h"

typedef struct filling {
    const shape *shape;
    face *face;
    triangulation mesh;
    int boundary_end; /* the nodes before it are the frame's, and those that the boundary had at first */
    int *merged;      /* for each of those, the node that stands for it, where loops touch */
    int pass;         /* of refining */
    point_key poles[2];
    bool doubles;               /* the face meets itself, at a seam or a pole */
    bool tangled;               /* some of them were merged or moved */
    LIST(corner_point) corners; /* for the nodes that have been evaluated */
    LIST(grid_block) blocks;    /* one that was opened has no samples */
    vecf flat_metric;
} filling;

int32_t on_lattice(const face *f, int d, double at);
/* Lists a node, and its site, without putting it in. */
int add_node(task *t, filling *fl, node n);
void ask_for_split(task *t, filling *fl, int at, double share);
/* The boundary node at which the segment between two nodes starts, or -1 if they are not neighbours on it. */
int segment_between(const filling *fl, int a, int b);
/* Triangulates the boundary. False if edges have to be split first, or the face failed. */
bool fill_boundary(task *t, filling *fl);
/* Puts in the samples that its edges have gained. False if the face has to be filled afresh. */
bool extend_boundary(task *t, filling *fl);
/* These two return false if the face failed. */
bool place_blocks(task *t, filling *fl);
/* Replaces the block behind a half-edge of its rim with smaller ones that leave out the quad there. */
bool open_block(task *t, filling *fl, int edge);

enum { ACROSS_KINK = TILTED + 1, DOUBLED, EDGE_TOO_FAR };

typedef struct {
    int triangle;
    uint8_t flaw, edge, direction;
    double line;  /* the kink that it crosses */
    double share; /* of the way along the edge at which to split it; 0 for the middle */
} verdict;

/* Returns its flaw, and says in the verdict which edge is at fault. */
int judge_triangle(const filling *fl, verdict *v);
bool is_forbidden(const shape *sh, point_key a, point_key b);
double edge_length(const filling *fl, const triangle *own, int edge);
void refine(task *t, filling *fl);

#endif
