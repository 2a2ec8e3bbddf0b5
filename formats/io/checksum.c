/* Eight bytes at a time. */
#include "formats/io/checksum.h"

#include <string.h>

void checksum_start(checksum *c) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t value = byte;
        for (int bit = 0; bit < 8; bit++)
            value = value >> 1 ^ (value & 1 ? 0xedb88320U : 0);
        c->tables[0][byte] = value;
    }
    for (int k = 1; k < 8; k++)
        for (int byte = 0; byte < 256; byte++)
            c->tables[k][byte] = c->tables[k - 1][byte] >> 8 ^ c->tables[0][c->tables[k - 1][byte] & 0xff];
    c->value = 0;
}

void checksum_add(checksum *c, const char *bytes, size_t size) {
    uint32_t sum = ~c->value;
    for (; size >= 8; size -= 8, bytes += 8) {
        uint64_t word;
        memcpy(&word, bytes, sizeof word);
        word ^= sum;
        sum = 0;
        for (int k = 0; k < 8; k++)
            sum ^= c->tables[7 - k][word >> 8 * k & 0xff];
    }
    for (; size; size--)
        sum = sum >> 8 ^ c->tables[0][(sum ^ (unsigned char)*bytes++) & 0xff];
    c->value = ~sum;
}
