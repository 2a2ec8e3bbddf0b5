/* A bounding-volume hierarchy, for finding the boxes that meet another. */
#ifndef GEOM_BOX_TREE_H
#define GEOM_BOX_TREE_H

#include "base/task.h"
#include "base/vec.h"

typedef struct box_tree {
    const box *boxes;
    int *order;  /* of the boxes, so that each node has a range of them */
    box *bounds; /* of the nodes: the root is 1, and node n has the children 2n and 2n + 1 */
    size_t count;
} box_tree;

/* It refers to the boxes. Scratch. */
box_tree box_tree_make(task *t, const box *boxes, size_t count);
/* Replaces the list, which is scratch, with the indices of the boxes that meet this one. */
void box_tree_find(task *t, const box_tree *tree, const box *near, int_list *found);

#endif
