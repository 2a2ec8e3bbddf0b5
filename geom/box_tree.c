/* A k-d tree's order keeps near centres together, so the nodes simply halve that order. */
#include "geom/box_tree.h"
#include "geom/nearby.h"

enum { LEAF_BOXES = 4 };

static void bound_node(box_tree *tree, size_t node, size_t first, size_t end) {
    box *own = &tree->bounds[node];
    *own = EMPTY_BOX;
    if (end - first <= LEAF_BOXES) {
        for (size_t i = first; i < end; i++)
            box_merge(own, &tree->boxes[tree->order[i]]);
        return;
    }

    size_t middle = (first + end) / 2;
    bound_node(tree, 2 * node, first, middle);
    bound_node(tree, 2 * node + 1, middle, end);
    box_merge(own, &tree->bounds[2 * node]);
    box_merge(own, &tree->bounds[2 * node + 1]);
}

box_tree box_tree_make(task *t, const box *boxes, size_t count) {
    box_tree tree = {boxes, TMP_RAW(t, int, count), TMP_RAW(t, box, count + 2), count};
    size_t mark = scratch_mark(t);
    vec *centers = TMP_RAW(t, vec, count);
    for (size_t i = 0; i < count; i++) {
        centers[i] = (boxes[i].low + boxes[i].high) / 2;
        centers[i][3] = (double)i;
    }
    nearby_make(t, centers, count);
    for (size_t i = 0; i < count; i++)
        tree.order[i] = (int)centers[i][3];
    scratch_release(t, mark);

    bound_node(&tree, 1, 0, count);
    return tree;
}

static void search_node(task *t, const box_tree *tree, size_t node, size_t first, size_t end, const box *near,
                        int_list *found) {
    if (!boxes_meet(&tree->bounds[node], near))
        return;
    if (end - first > LEAF_BOXES) {
        search_node(t, tree, 2 * node, first, (first + end) / 2, near, found);
        search_node(t, tree, 2 * node + 1, (first + end) / 2, end, near, found);
        return;
    }

    for (size_t i = first; i < end; i++)
        if (boxes_meet(&tree->boxes[tree->order[i]], near))
            PUSH_TMP(t, *found, tree->order[i]);
}

void box_tree_find(task *t, const box_tree *tree, const box *near, int_list *found) {
    found->count = 0;
    search_node(t, tree, 1, 0, tree->count, near, found);
}
