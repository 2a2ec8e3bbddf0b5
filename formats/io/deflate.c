/* RFC 1951, with its fixed codes and the latest match alone. stb's packer needs the whole stream in memory. */
#include "formats/io/deflate.h"
#include "base/vec.h"

#include <stdint.h>
#include <string.h>

enum { SHORTEST_MATCH = 4, LONGEST_MATCH = 257, WINDOW = 32768, HASH_BITS = 13, END_OF_BLOCK = 256 };

typedef struct {
    char *at;
    uint64_t bits;
    int count;
} bit_writer;

INLINE void put_bits(bit_writer *w, uint32_t bits, int count) {
    w->bits |= (uint64_t)bits << w->count;
    w->count += count;
    memcpy(w->at, &w->bits, sizeof w->bits);
    w->at += w->count / 8;
    w->bits >>= w->count & ~7;
    w->count &= 7;
}

/* A Huffman code goes from its highest bit down. */
INLINE void put_code(bit_writer *w, uint32_t code, int length) {
    code = (code & 0x5555) << 1 | (code >> 1 & 0x5555);
    code = (code & 0x3333) << 2 | (code >> 2 & 0x3333);
    code = (code & 0x0f0f) << 4 | (code >> 4 & 0x0f0f);
    put_bits(w, ((code & 0xff) << 8 | code >> 8) >> (16 - length), length);
}

INLINE void put_symbol(bit_writer *w, uint32_t symbol) {
    if (symbol < 144)
        put_code(w, 0x30 + symbol, 8);
    else if (symbol < 256)
        put_code(w, 0x190 + symbol - 144, 9);
    else if (symbol < 280)
        put_code(w, symbol - 256, 7);
    else
        put_code(w, 0xc0 + symbol - 280, 8);
}

/* Lengths have four codes for each power of two, and distances two. Extra bits give the rest. */
INLINE void put_match(bit_writer *w, uint32_t length, uint32_t distance) {
    length -= 3;
    int extra = length < 8 ? 0 : 29 - __builtin_clz(length);
    put_symbol(w, 257 + 4 * (uint32_t)extra + (length >> extra));
    put_bits(w, length & ((1U << extra) - 1), extra);

    distance -= 1;
    extra = distance < 4 ? 0 : 30 - __builtin_clz(distance);
    put_code(w, 2 * (uint32_t)extra + (distance >> extra), 5);
    put_bits(w, distance & ((1U << extra) - 1), extra);
}

size_t deflate_piece(const char *bytes, size_t size, char *packed) {
    const uint32_t fixed_codes = 2, stored = 0;
    uint32_t latest[1 << HASH_BITS] = {0};
    bit_writer w = {packed, 0, 0};
    put_bits(&w, fixed_codes, 3);

    for (size_t at = 0, length; at < size; at += length) {
        size_t from = at, room = MIN(size - at, LONGEST_MATCH);
        if (room >= SHORTEST_MATCH) {
            uint32_t word;
            memcpy(&word, bytes + at, sizeof word);
            uint32_t *slot = &latest[word * 0x9e3779b1U >> (32 - HASH_BITS)];
            from = at - *slot <= WINDOW ? *slot : at;
            *slot = (uint32_t)at;
        }

        for (length = 0; from < at && length < room && bytes[from + length] == bytes[at + length];)
            length++;
        if (length >= SHORTEST_MATCH) {
            put_match(&w, (uint32_t)length, (uint32_t)(at - from));
        } else {
            put_symbol(&w, (unsigned char)bytes[at]);
            length = 1;
        }
    }

    /* An empty stored block ends on a whole byte. */
    put_symbol(&w, END_OF_BLOCK);
    put_bits(&w, stored, 3);
    put_bits(&w, 0, -w.count & 7);
    put_bits(&w, 0xffff0000, 32);
    return (size_t)(w.at - packed);
}
