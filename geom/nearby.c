/* The tree is implicit: the middle of each stretch of points divides it. */
#include "geom/nearby.h"

enum { LEAF = 8 };

/* Hoare's selection. */
static void put_median(vec *p, ptrdiff_t count, int axis) {
    for (ptrdiff_t low = 0, high = count - 1, middle = count / 2; low < high;) {
        double a = p[low][axis], b = p[high][axis], pivot = clamp(p[middle][axis], least(a, b), most(a, b));
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (p[i][axis] < pivot)
                i++;
            while (p[j][axis] > pivot)
                j--;
            if (i <= j) {
                SWAP(p[i], p[j]);
                i++, j--;
            }
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
}

static void divide(nearby *tree, size_t first, size_t count) {
    if (count <= LEAF)
        return;
    box all = EMPTY_BOX;
    for (size_t i = 0; i < count; i += 1 + count / 61)
        box_add(&all, tree->points[first + i]);
    vec size = all.high - all.low;
    int axis = size[0] >= most(size[1], size[2]) ? 0 : size[1] >= size[2] ? 1 : 2;
    put_median(tree->points + first, (ptrdiff_t)count, axis);
    tree->axes[first + count / 2] = (unsigned char)axis;
    divide(tree, first, count / 2);
    divide(tree, first + count / 2 + 1, count - count / 2 - 1);
}

nearby nearby_make(task *t, vec *points, size_t count) {
    nearby tree = {points, TMP(t, unsigned char, count), count};
    divide(&tree, 0, count);
    return tree;
}

static void search(task *t, const nearby *tree, const box *b, size_t first, size_t count, int_list *found) {
    size_t middle = first + count / 2;
    for (size_t i = count > LEAF ? middle : first; i < (count > LEAF ? middle + 1 : first + count); i++) {
        vec p = tree->points[i];
        if (p[0] >= b->low[0] && p[0] <= b->high[0] && p[1] >= b->low[1] && p[1] <= b->high[1] && p[2] >= b->low[2] &&
            p[2] <= b->high[2])
            PUSH_TMP(t, *found, (int)i);
    }
    if (count <= LEAF)
        return;
    int axis = tree->axes[middle];
    if (b->low[axis] <= tree->points[middle][axis])
        search(t, tree, b, first, count / 2, found);
    if (b->high[axis] >= tree->points[middle][axis])
        search(t, tree, b, middle + 1, count - count / 2 - 1, found);
}

void nearby_find(task *t, const nearby *tree, box within, int_list *found) {
    found->count = 0;
    search(t, tree, &within, 0, tree->count, found);
}
