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

/* More about a task's last failure. */
typedef struct blame {
    size_t line; /* in a file, as is the entity; or 0 */
    uint64_t entity;
    size_t cause;  /* where the message goes on after its place */
    char what[64]; /* the entity, as its format names it */
} blame;

typedef struct task {
    pool *keep;   /* where NEW allocates: what the task makes */
    pool scratch; /* where TMP allocates: freed by scratch_release() or at the task's end */
    batten_hooks hooks;
    batten_error error;
    blame blame;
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
/* Blames an entity of a file. The message names it as `what`, after the line. */
noreturn void reject_in_file(task *t, size_t line, uint64_t entity, const char *what, const char *cause);
noreturn void fail_again(task *t);
#define reject(t, ...) fail(t, BATTEN_ERROR_INPUT, __VA_ARGS__)
/* Fails if the caller cancels. */
void progress(task *t, const char *stage, double fraction);

/* Adds to the place that messages name, and returns what place_leave() goes back to. */
size_t place_enter(task *t, const char *format, ...) PRINTF(2);
void place_leave(task *t, size_t length);

/* A file's own text must not steer a terminal. */
void hide_controls(char *text);
/* The place, and then the message. Returns where that starts. */
size_t compose_message(const task *t, char *text, size_t size, const char *format, va_list arguments);

#endif
