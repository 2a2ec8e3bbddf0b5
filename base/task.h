/* A task is one call into the library: its memory, its hooks, and the one path by which it fails.
 *
 * fail() jumps back to task_try(), so code between the two checks no results. Whatever needs releasing is therefore
 * either memory from a pool or registered with defer(). */
#ifndef BASE_TASK_H
#define BASE_TASK_H

#include "base/platform/strings.h"
#include "base/platform/system.h"

#include <batten/core.h>
#include <setjmp.h>
#include <stdnoreturn.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef struct block {
    struct block *previous, *next;
    size_t serial;
    void (*cleanup)(void *);
} block;

/* Allocations that are freed together, the latest first. A pool must not move. */
typedef struct pool {
    block ring;
    batten_hooks hooks;
} pool;

typedef struct task {
    pool *keep;   /* where NEW allocates: what the task makes */
    pool scratch; /* where TMP allocates: freed by scratch_release() or at the task's end */
    batten_hooks hooks;
    batten_error error;
    jmp_buf *landing;
    int threads;               /* that it may use; 0 for one on each core */
    int *helpers;              /* how many other threads are at work for it */
    struct held_reports *held; /* see report_after() */
    bool helper;               /* runs on another thread than the caller's, so calls no hook but the allocator */
    size_t place_length;
    char place[512]; /* the start of each message */
} task;

typedef void task_body(task *t, void *argument);

/* Runs `body` in the C locale. On success *made (if asked for) owns what it allocated with NEW. */
bool task_run_on(int threads, const batten_hooks *hooks, task_body *body, void *argument, pool **made,
                 batten_error *error);
#define task_run(...) task_run_on(0, __VA_ARGS__)
/* Runs `body` within a task, and returns false, with t->error set, if it failed. */
bool task_try(task *t, task_body *body, void *argument);
noreturn void fail(task *t, batten_status status, const char *format, ...) PRINTF(3);
noreturn void fail_again(task *t);
#define reject(t, ...) fail(t, BATTEN_ERROR_INPUT, __VA_ARGS__)
void report(task *t, batten_level level, const char *format, ...) PRINTF(3);
/* Runs `body`, and holds its reports back until `first`, which it may fill in, has been reported as a note. */
void report_after(task *t, const char *first, task_body *body, void *argument);
/* Warns of the error that task_try() caught, and of what follows from it. */
void warn_of_error(task *t, const char *consequence);
/* Fails if the caller cancels. */
void progress(task *t, const char *stage, double fraction);

/* Adds to the place that messages name, and returns what place_leave() goes back to. */
size_t place_enter(task *t, const char *format, ...) PRINTF(2);
void place_leave(task *t, size_t length);

/* Calls body for 0 to count - 1 on the task's threads. Each call's scratch is released after it. Loops nest. */
void parallel_for(task *t, size_t count, void (*body)(task *t, void *argument, size_t index), void *argument);
/* The same, but on this thread alone unless the work is `worth_sharing`. */
void parallel_if(task *t, bool worth_sharing, size_t count, void (*body)(task *t, void *argument, size_t index),
                 void *argument);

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

/* Copies between two versions of a struct that starts with its size; what the source lacks is zero. */
void struct_read(void *ours, size_t size, const void *theirs);
void struct_write(void *theirs, const void *ours, size_t size);
#define STRUCT_READ(type, name, theirs)                                                                                \
    type name;                                                                                                         \
    struct_read(&(name), sizeof(name), theirs)

#endif
