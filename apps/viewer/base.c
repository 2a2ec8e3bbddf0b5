#include "apps/viewer/base.h"

#include <stdarg.h>
#include <stdlib.h>

void give_up(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("batten: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs("\n", stderr);
    _Exit(FAILED); /* a job may still be running */
}

void *new_array(size_t count, size_t size) {
    void *items = calloc(count + 1, size);
    if (!items)
        give_up("out of memory");
    return items;
}

void *grow_array(void *items, size_t count, size_t size) {
    bool is_full = (count & (count - 1)) == 0; /* the room doubles */
    if (is_full && !(items = realloc(items, (2 * count + 1) * size)))
        give_up("out of memory");
    return items;
}
