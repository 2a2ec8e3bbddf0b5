/* CRC-32, as gzip and zip have it. */
#ifndef FORMATS_IO_CHECKSUM_H
#define FORMATS_IO_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

typedef struct checksum {
    uint32_t tables[16][256]; /* table k is for a byte that k others follow */
    uint32_t value;           /* of the bytes so far */
} checksum;

void checksum_start(checksum *c);
void checksum_add(checksum *c, const char *bytes, size_t size);

#endif
