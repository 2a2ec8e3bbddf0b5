#include "base/platform/sort.h"

#include <stdlib.h>
#include <string.h>

enum { SMALL_BYTES = 2048 };

typedef struct {
    size_t size;
    int (*compare)(const void *, const void *);
    char *spare;
} sorting;

/* Most items are numbers or addresses, and a copy of a fixed size is one instruction. */
static inline void copy_item(char *to, const char *from, size_t size) {
    if (size == 8)
        memcpy(to, from, 8);
    else
        memcpy(to, from, size);
}

static void sort_range(const sorting *s, char *items, size_t count) {
    if (count < 2)
        return;

    size_t size = s->size;
    char *right = items + count / 2 * size, *end = items + count * size;
    sort_range(s, items, count / 2);
    sort_range(s, right, count - count / 2);
    if (s->compare(right - size, right) <= 0)
        return;

    /* The left half steps aside. What is left of the right half at the end is already in its place. */
    const char *left = memcpy(s->spare, items, count / 2 * size);
    for (char *to = items; to < right; to += size) {
        if (right < end && s->compare(left, right) > 0) {
            copy_item(to, right, size);
            right += size;
        } else {
            copy_item(to, left, size);
            left += size;
        }
    }
}

void merge_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    _Alignas(max_align_t) char small[SMALL_BYTES];
    size_t bytes = count / 2 * size;
    char *large = bytes > sizeof small ? malloc(bytes) : NULL;

    if (bytes > sizeof small && !large)
        qsort(items, count, size, compare);
    else
        sort_range(&(sorting){size, compare, large ? large : small}, items, count);
    free(large);
}
