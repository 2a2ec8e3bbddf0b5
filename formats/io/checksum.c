/* Sixteen bytes at a time. */
#include "formats/io/checksum.h"

#include <string.h>

void checksum_start(checksum *c) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t value = byte;
        for (int bit = 0; bit < 8; bit++)
            value = value >> 1 ^ (value & 1 ? 0xedb88320U : 0);
        c->tables[0][byte] = value;
    }
    for (int k = 1; k < 16; k++)
        for (int byte = 0; byte < 256; byte++)
            c->tables[k][byte] = c->tables[k - 1][byte] >> 8 ^ c->tables[0][c->tables[k - 1][byte] & 0xff];
    c->value = 0;
}

void checksum_add(checksum *c, const char *bytes, size_t size) {
    uint32_t sum = ~c->value;
    for (; size >= 16; size -= 16, bytes += 16) {
        /* Only the first four bytes have to wait for the sum so far. */
        uint32_t first, rest = 0;
        memcpy(&first, bytes, sizeof first);
        for (int k = 4; k < 16; k++)
            rest ^= c->tables[15 - k][(unsigned char)bytes[k]];
        first ^= sum;
        sum = rest;
        for (int k = 0; k < 4; k++)
            sum ^= c->tables[15 - k][first >> 8 * k & 0xff];
    }
    for (; size; size--)
        sum = sum >> 8 ^ c->tables[0][(sum ^ (unsigned char)*bytes++) & 0xff];
    c->value = ~sum;
}
