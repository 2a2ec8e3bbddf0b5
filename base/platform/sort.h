/* Each C library's qsort orders equal items in its own way, and that of Windows takes quadratic time on a grid's rows.
 */
#ifndef BASE_PLATFORM_SORT_H
#define BASE_PLATFORM_SORT_H

#include <stddef.h>

/* As qsort, but equal items keep their order, unless there is no memory for a copy of half of them. */
void merge_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

#endif
