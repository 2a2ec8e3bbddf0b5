/* A hash table from 64-bit keys to numbers, with room for as many keys as it was made for. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include "base/task.h"
#include "base/vec.h"

#include <string.h>

typedef struct hash_slot {
    uint64_t key;
    int value; /* -1 in an empty slot */
} hash_slot;

typedef struct hash_table {
    hash_slot *slots;
    size_t mask;
} hash_table;

/* Scratch. */
static inline hash_table hash_make(task *t, size_t most_keys) {
    size_t size = 8;
    while (2 * size < 3 * most_keys)
        size *= 2;
    return (hash_table){memset(TMP_RAW(t, hash_slot, size), 0xff, size * sizeof(hash_slot)), size - 1};
}

INLINE size_t hash_of(uint64_t key) {
    return (size_t)((key ^ key >> 32) * 0x9e3779b97f4a7c15U >> 32);
}

/* Equal points have the same key, and others hardly ever. */
INLINE uint64_t position_key(vec p) {
    uint64_t bits[4], key = 0;
    p += 0.0; /* which makes -0 into 0 */
    memcpy(bits, &p, sizeof bits);
    for (int k = 0; k < 3; k++) {
        key = (key ^ bits[k] ^ bits[k] >> 32) * 0x9e3779b97f4a7c15U;
        key ^= key >> 29;
    }
    return key;
}

/* Of the segment between two positions, whichever way it runs. Its highest bit is set. */
INLINE uint64_t segment_key(uint64_t from, uint64_t to) {
    return (MIN(from, to) * 0xbf58476d1ce4e5b9U + MAX(from, to)) | 1ULL << 63;
}

/* The key's value, which is -1 until the caller sets it to something that is not negative. */
INLINE int *hash_entry(const hash_table *in, uint64_t key) {
    for (size_t at = hash_of(key);; at++) {
        hash_slot *slot = &in->slots[at & in->mask];
        if (slot->value < 0 || slot->key == key) {
            slot->key = key;
            return &slot->value;
        }
    }
}

/* A table with more room in the place of one, which may be all zeros. */
static inline hash_table hash_grown(task *t, const hash_table *old, size_t most_keys) {
    hash_table made = hash_make(t, most_keys);
    for (size_t i = 0; old->slots && i <= old->mask; i++)
        if (old->slots[i].value >= 0)
            *hash_entry(&made, old->slots[i].key) = old->slots[i].value;
    release(t, old->slots);
    return made;
}

/* The key's value, or -1. Any number of threads may ask at once. */
INLINE int hash_find(const hash_table *in, uint64_t key) {
    size_t at = hash_of(key);
    while (in->slots[at & in->mask].value >= 0 && in->slots[at & in->mask].key != key)
        at++;
    return in->slots[at & in->mask].value;
}

#endif
