/* A task's state, and the one path by which it fails. */
#ifndef BASE_FAILURE_H
#define BASE_FAILURE_H

#include "base/platform/strings.h"
#include "base/platform/system.h"

#include <batten/core.h>
#include <setjmp.h>
#include <stdarg.h>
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

/* Runs `body` within a task, and returns false, with t->error set, if it failed. */
bool task_try(task *t, task_body *body, void *argument);
noreturn void fail(task *t, batten_status status, const char *format, ...) PRINTF(3);
noreturn void fail_again(task *t);
#define reject(t, ...) fail(t, BATTEN_ERROR_INPUT, __VA_ARGS__)
/* Fails if the caller cancels. */
void progress(task *t, const char *stage, double fraction);

/* Adds to the place that messages name, and returns what place_leave() goes back to. */
size_t place_enter(task *t, const char *format, ...) PRINTF(2);
void place_leave(task *t, size_t length);

/* The place, and then the message. */
void compose_message(const task *t, char *text, size_t size, const char *format, va_list arguments);

#endif
