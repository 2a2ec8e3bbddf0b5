/* Packing a stream in pieces that do not depend on each other, so that threads can share the work. */
#ifndef FORMATS_IO_DEFLATE_H
#define FORMATS_IO_DEFLATE_H

#include <stddef.h>

/* What follows the last piece. */
#define DEFLATE_END "\x03\x00"

static inline size_t most_deflated(size_t size) {
    return size + size / 8 + 16;
}

/* Returns the size of the piece. */
size_t deflate_piece(const char *bytes, size_t size, char *packed);

#endif
