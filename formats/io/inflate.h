/* The deflate format of RFC 1951. */
#ifndef FORMATS_IO_INFLATE_H
#define FORMATS_IO_INFLATE_H

#include <stdbool.h>
#include <stddef.h>

/* False unless the stream holds exactly `size` bytes. Both sizes are below 2 GiB, and 8 more bytes can be read. */
bool inflate_into(char *bytes, size_t size, const char *packed, size_t packed_size);

#endif
