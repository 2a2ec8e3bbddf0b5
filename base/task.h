/* A task is one call into the library: its memory, its hooks, and the one path by which it fails.
 *
 * fail() jumps back to task_try(), so code between the two checks no results. Whatever needs releasing is therefore
 * either memory from a pool or registered with defer(). */
#ifndef BASE_TASK_H
#define BASE_TASK_H

#include "base/pool.h"

/* Runs `body` in the C locale. On success *made (if asked for) owns what it allocated with NEW. */
bool task_run_on(int threads, const batten_hooks *hooks, task_body *body, void *argument, pool **made,
                 batten_error *error);
#define task_run(...) task_run_on(0, __VA_ARGS__)
void report(task *t, batten_level level, const char *format, ...) PRINTF(3);
/* Runs `body`, and holds its reports back until `first`, which it may fill in, has been reported as a note. */
void report_after(task *t, const char *first, task_body *body, void *argument);
/* Warns of the error that task_try() caught, and of what follows from it. */
void warn_of_error(task *t, const char *consequence);
/* Calls body for 0 to count - 1 on the task's threads. Each call's scratch is released after it. Loops nest. */
void parallel_for(task *t, size_t count, void (*body)(task *t, void *argument, size_t index), void *argument);
/* The same, but on this thread alone unless the work is `worth_sharing`. */
void parallel_if(task *t, bool worth_sharing, size_t count, void (*body)(task *t, void *argument, size_t index),
                 void *argument);

/* Copies between two versions of a struct that starts with its size; what the source lacks is zero. */
void struct_read(void *ours, size_t size, const void *theirs);
void struct_write(void *theirs, const void *ours, size_t size);
#define STRUCT_READ(type, name, theirs)                                                                                \
    type name;                                                                                                         \
    struct_read(&(name), sizeof(name), theirs)

#endif
