/* Forcing segments into a triangulation, even where they cross, touch or overlap. Each becomes a path of fixed edges.
 */
#ifndef GEOM_CONSTRAINTS_H
#define GEOM_CONSTRAINTS_H

#include "geom/triangulation.h"

/* The segment between two points goes by way of a third. */
typedef struct detour {
    int low, high, via;
} detour;

/* Zero to start with. Its memory is scratch. */
typedef struct constraints {
    detour *table; /* hashed by the two ends; `high` is 0 in an empty slot */
    size_t capacity, count;
    int_list pending; /* pairs of points */
} constraints;

/* Where two segments cross, this adds a site to the triangulation. */
void constrain_segment(task *t, triangulation *m, constraints *c, int a, int b);

/* Replaces `path` with the points of a constrained segment, from a to b. Later segments can change it. */
void constrained_path(task *t, const constraints *c, int a, int b, int_list *path);

#endif
