/* A k-d tree, for finding the points in a box. */
#ifndef GEOM_NEARBY_H
#define GEOM_NEARBY_H

#include "base/task.h"
#include "base/vec.h"

/* Each point carries a number as its fourth coordinate. */
typedef struct nearby {
    vec *points;
    unsigned char *axes;
    size_t count;
} nearby;

/* Reorders the points. The tree is scratch. */
nearby nearby_make(task *t, vec *points, size_t count);
/* Replaces the list with the places, in `points`, of those in the box. */
void nearby_find(task *t, const nearby *tree, box within, int_list *found);

#endif
