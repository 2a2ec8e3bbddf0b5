/* Running a task, and its reports. */
#include "base/task.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *batten_version(void) {
    return BATTEN_VERSION;
}

void struct_read(void *ours, size_t size, const void *theirs) {
    memset(ours, 0, size);
    if (theirs) {
        size_t given = *(const size_t *)theirs;
        memcpy(ours, theirs, given < size ? given : size);
    }
    *(size_t *)ours = size;
}

void struct_write(void *theirs, const void *ours, size_t size) {
    size_t given = theirs ? *(size_t *)theirs : 0;
    if (given > sizeof(size_t))
        memcpy((size_t *)theirs + 1, (const size_t *)ours + 1, (given < size ? given : size) - sizeof(size_t));
}

typedef struct {
    task_body *body;
    void *argument;
    pool *made;
} outermost;

static void run_outermost(task *t, void *argument) {
    outermost *call = argument;
    t->keep = call->made = pool_child(t, &t->scratch);
    call->body(t, call->argument);
}

bool task_run_on(int threads, const batten_hooks *hooks, task_body *body, void *argument, pool **made,
                 batten_error *error) {
    task t = {.threads = threads, .helpers = &(int){0}};
    struct_read(&t.hooks, sizeof t.hooks, hooks);
    pool_start(&t.scratch, &t.hooks);

    void *callers_locale = enter_plain_locale();
    outermost call = {body, argument, NULL};
    bool done = task_try(&t, run_outermost, &call);
    if (done && made) {
        pool_detach(call.made);
        *made = call.made;
    }
    pool_clear(&t.scratch);
    leave_plain_locale(callers_locale);

    if (error && !done) {
        *error = t.error;
    } else if (error) {
        error->status = BATTEN_OK;
        error->message[0] = 0;
    }
    return done;
}

typedef struct held_reports {
    pool *memory;
    LIST(struct {
        batten_level level;
        char *text;
    })
    list;
} held_reports;

static void deliver(task *t, batten_level level, const char *text) {
    if (!t->held) {
        t->hooks.log(t->hooks.user, level, text);
        return;
    }
    char *copy = allocate(t, t->held->memory, strlen(text) + 1, 1, false);
    PUSH_IN(t, t->held->memory, t->held->list, {level, memcpy(copy, text, strlen(text) + 1)});
}

void report_after(task *t, const char *first, task_body *body, void *argument) {
    held_reports held = {.memory = pool_child(t, &t->scratch)}, *outer = t->held;
    t->held = &held;
    bool succeeded = task_try(t, body, argument);
    t->held = outer;

    if (succeeded && *first)
        report(t, BATTEN_NOTE, "%s", first);
    for (size_t i = 0; i < held.list.count; i++)
        deliver(t, held.list.at[i].level, held.list.at[i].text);
    if (!succeeded)
        fail_again(t);
}

void report(task *t, batten_level level, const char *format, ...) {
    if (!t->hooks.log || t->helper)
        return;
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    compose_message(t, text, sizeof text, format, arguments);
    va_end(arguments);
    deliver(t, level, text);
}

void warn_of_error(task *t, const char *consequence) {
    size_t place = t->place_length;
    t->place_length = 0; /* the error has its own */
    report(t, BATTEN_WARNING, "%.900s; %s", t->error.message, consequence);
    t->place_length = place;
}
