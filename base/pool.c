#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

static void *reallocate(const batten_hooks *hooks, void *memory, size_t bytes) {
    if (hooks->reallocate)
        return hooks->reallocate(hooks->user, memory, bytes);
    if (!bytes) {
        free(memory);
        return NULL;
    }

    char *result = realloc(memory, bytes);
    if (result && !memory && bytes >= 2 * (size_t)HUGE_PAGE)
        prefer_huge_pages(result, bytes);
    return result;
}

static size_t block_bytes(task *t, size_t count, size_t size) {
    if (size && count > (SIZE_MAX / 4) / size)
        fail(t, BATTEN_ERROR_MEMORY, "out of memory");
    return sizeof(block) + count * size;
}

static void link_block(pool *p, block *b) {
    b->previous = p->ring.previous;
    b->next = &p->ring;
    b->serial = ++p->ring.serial;
    b->previous->next = b->next->previous = b;
}

static void unlink_block(block *b) {
    b->previous->next = b->next;
    b->next->previous = b->previous;
}

static void free_block(const batten_hooks *hooks, block *b) {
    unlink_block(b);
    if (b->cleanup)
        b->cleanup(b + 1);
    reallocate(hooks, b, 0);
}

void *allocate(task *t, pool *from, size_t count, size_t size, bool zeroed) {
    size_t bytes = block_bytes(t, count, size);
    block *b = reallocate(&t->hooks, NULL, bytes);
    if (!b)
        fail(t, BATTEN_ERROR_MEMORY, "out of memory (asking for %zu bytes)", bytes);

    memset(b, 0, zeroed ? bytes : sizeof(block));
    link_block(from, b);
    return b + 1;
}

void *resize(task *t, pool *from, void *memory, size_t count, size_t size) {
    if (!memory)
        return allocate(t, from, count, size, false);
    size_t bytes = block_bytes(t, count, size);
    block *b = reallocate(&t->hooks, (block *)memory - 1, bytes);
    if (!b)
        fail(t, BATTEN_ERROR_MEMORY, "out of memory (asking for %zu bytes)", bytes);

    b->previous->next = b->next->previous = b;
    return b + 1;
}

void release(task *t, void *memory) {
    if (memory)
        free_block(&t->hooks, (block *)memory - 1);
}

void *duplicate(task *t, const void *memory, size_t count, size_t size) {
    return memory ? memcpy(allocate(t, t->keep, count, size, false), memory, count * size) : NULL;
}

char *duplicate_text(task *t, const char *text) {
    return text ? duplicate(t, text, strlen(text) + 1, 1) : NULL;
}

void *defer(task *t, pool *from, size_t size, void (*cleanup)(void *)) {
    block *memory = allocate(t, from, 1, size, true);
    memory[-1].cleanup = cleanup;
    return memory;
}

void *list_grow(task *t, pool *from, void *items, size_t *capacity, size_t wanted, size_t size) {
    size_t larger = wanted > *capacity * 2 + 8 ? wanted : *capacity * 2 + 8;
    items = resize(t, from, items, larger, size);
    *capacity = larger;
    return items;
}

static void release_after(pool *p, size_t mark) {
    for (block *b = p->ring.previous, *previous; b != &p->ring && b->serial > mark; b = previous) {
        previous = b->previous;
        free_block(&p->hooks, b);
    }
}

size_t scratch_mark(const task *t) {
    return t->scratch.ring.serial;
}
void scratch_release(task *t, size_t mark) {
    release_after(&t->scratch, mark);
}
void pool_clear(pool *p) {
    release_after(p, 0);
}
static void clear_child(void *p) {
    pool_clear(p);
}

void pool_start(pool *p, const batten_hooks *hooks) {
    p->ring = (block){&p->ring, &p->ring, 0, NULL};
    p->hooks = *hooks;
}

pool *pool_child(task *t, pool *parent) {
    pool *child = defer(t, parent, sizeof(pool), clear_child);
    pool_start(child, &t->hooks);
    return child;
}

pool *keep_briefly(task *t) {
    pool *outer = t->keep;
    t->keep = pool_child(t, &t->scratch);
    return outer;
}

void pool_adopt(pool *to, void *memory) {
    unlink_block((block *)memory - 1);
    link_block(to, (block *)memory - 1);
}

void pool_merge(pool *to, pool *from) {
    while (from->ring.next != &from->ring)
        pool_adopt(to, from->ring.next + 1);
}

void pool_detach(pool *child) {
    block *own = (block *)child - 1;
    unlink_block(own);
    own->previous = own->next = own;
}

void pool_destroy(pool *made) {
    batten_hooks hooks = made->hooks;
    free_block(&hooks, (block *)made - 1);
}
