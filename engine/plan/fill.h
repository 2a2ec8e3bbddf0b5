/* A face's triangulation while it is being made. Site i of it is node i of the face. */
#ifndef ENGINE_PLAN_FILL_H
#define ENGINE_PLAN_FILL_H

#include "engine/plan/shape.h"
#include "geom/triangulation.h"

typedef struct filling {
    const shape *shape;
    face *face;
    triangulation mesh;
    int boundary_end; /* the nodes before it are the frame's and the boundary's */
    int *following;   /* for each of those, the next in its loop */
    int *merged;      /* and the node that stands for it, where loops touch */
    float flat_metric[3];
} filling;

/* Lists a node, and its site, without putting it in. */
int add_node(task *t, filling *fl, node n);
void ask_for_split(task *t, filling *fl, int boundary_node);
/* The boundary node at which the segment between two nodes starts, or -1 if they are not neighbours on it. */
int segment_between(const filling *fl, int a, int b);
/* Triangulates the boundary. False if edges have to be split first, or the face failed. */
bool fill_boundary(task *t, filling *fl);
void refine(task *t, filling *fl);

#endif
