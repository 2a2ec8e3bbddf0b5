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

/* The key's value, or -1. Any number of threads may ask at once. */
INLINE int hash_find(const hash_table *in, uint64_t key) {
    size_t at = hash_of(key);
    while (in->slots[at & in->mask].value >= 0 && in->slots[at & in->mask].key != key)
        at++;
    return in->slots[at & in->mask].value;
}

#endif
