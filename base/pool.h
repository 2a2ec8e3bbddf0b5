/* Pools: allocations on a ring, so that they can be freed one by one or all at once. */
#ifndef BASE_POOL_H
#define BASE_POOL_H

#include "base/failure.h"

void *allocate(task *t, pool *from, size_t count, size_t size, bool zeroed);
/* Only the thread that is using the memory's pool may resize or release it. */
void *resize(task *t, pool *from, void *memory, size_t count, size_t size);
void release(task *t, void *memory);
#define NEW(t, type, count) ((type *)allocate(t, (t)->keep, count, sizeof(type), true))
#define TMP(t, type, count) ((type *)allocate(t, &(t)->scratch, count, sizeof(type), true))
#define NEW_RAW(t, type, count) ((type *)allocate(t, (t)->keep, count, sizeof(type), false))
#define TMP_RAW(t, type, count) ((type *)allocate(t, &(t)->scratch, count, sizeof(type), false))
/* A kept copy, or NULL of NULL. */
void *duplicate(task *t, const void *memory, size_t count, size_t size);
char *duplicate_text(task *t, const char *text);
/* Zeroed memory whose address is given to `cleanup` just before it is freed. */
void *defer(task *t, pool *from, size_t size, void (*cleanup)(void *));

size_t scratch_mark(const task *t);
void scratch_release(task *t, size_t mark);

/* A pool that is freed with `parent`, or earlier by release(). */
pool *pool_child(task *t, pool *parent);
/* Makes NEW allocate what lasts only as long as the scratch of now. Returns the pool to set t->keep back to. */
pool *keep_briefly(task *t);
void pool_clear(pool *p);
/* Moves one allocation, such as a child pool, to another pool. */
void pool_adopt(pool *to, void *memory);
/* Puts a child pool on a ring of its own, so that it lasts until it is destroyed. */
void pool_detach(pool *child);
void pool_destroy(pool *made);
void pool_start(pool *p, const batten_hooks *hooks);
void pool_merge(pool *to, pool *from);

/* A growing array. PUSH keeps it; PUSH_TMP makes it scratch, of the scope in which it first grew. */
#define LIST(type)                                                                                                     \
    struct {                                                                                                           \
        type *at;                                                                                                      \
        size_t count, capacity;                                                                                        \
    }
typedef LIST(int) int_list;
typedef LIST(double) number_list;
void *list_grow(task *t, pool *from, void *items, size_t *capacity, size_t wanted, size_t size);
#define RESERVE_IN(t, from, list, wanted)                                                                              \
    ((wanted) > (list).capacity                                                                                        \
         ? (void)((list).at = list_grow(t, from, (list).at, &(list).capacity, wanted, sizeof(__typeof__(*(list).at)))) \
         : (void)0)
#define PUSH_IN(t, from, list, ...)                                                                                    \
    do {                                                                                                               \
        __typeof__(*(list).at) pushed_ = __VA_ARGS__;                                                                  \
        RESERVE_IN(t, from, list, (list).count + 1);                                                                   \
        (list).at[(list).count++] = pushed_;                                                                           \
    } while (0)
#define PUSH(t, list, ...) PUSH_IN(t, (t)->keep, list, __VA_ARGS__)
#define PUSH_TMP(t, list, ...) PUSH_IN(t, &(t)->scratch, list, __VA_ARGS__)

#endif
