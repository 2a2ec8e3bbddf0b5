/* Sorting numbers and joining sets. */
#include "base/vec.h"
#include "base/platform/sort.h"

#include <stdlib.h>

static int compare_doubles(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

size_t sort_distinct(double *values, size_t count, double apart) {
    size_t ordered = 1, kept = 0;
    while (ordered < count && values[ordered - 1] <= values[ordered])
        ordered++;
    if (ordered < count)
        merge_sort(values, count, sizeof *values, compare_doubles);
    for (size_t i = 0; i < count; i++)
        if (!kept || values[i] - values[kept - 1] > apart)
            values[kept++] = values[i];
    return kept;
}

int set_find(int *parent, int member) {
    while (parent[member] != member)
        member = parent[member] = parent[parent[member]];
    return member;
}

void set_join(int *parent, int a, int b) {
    a = set_find(parent, a);
    b = set_find(parent, b);
    parent[MAX(a, b)] = MIN(a, b);
}
