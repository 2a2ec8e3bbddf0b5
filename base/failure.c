#include "base/failure.h"

#include <stdio.h>

bool task_try(task *t, task_body *body, void *argument) {
    jmp_buf landing, *outer = t->landing;
    pool *keep = t->keep;
    size_t place = t->place_length;
    t->landing = &landing;

    if (setjmp(landing)) {
        t->landing = outer;
        t->keep = keep;
        place_leave(t, place);
        return false;
    }

    body(t, argument);
    t->landing = outer;
    return true;
}

void hide_controls(char *text) {
    for (; *text; text++)
        if ((unsigned char)*text < ' ')
            *text = '?';
}

size_t compose_message(const task *t, char *text, size_t size, const char *format, va_list arguments) {
    size_t length = t->place_length;
    while (length && (t->place[length - 1] == ' ' || t->place[length - 1] == ':'))
        length--;

    int used = snprintf(text, size, "%.*s%s", (int)length, t->place, length ? ": " : "");
    vsnprintf(text + used, size - (size_t)used, format, arguments);
    hide_controls(text);
    return (size_t)used;
}

void fail(task *t, batten_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    batten_error error = {.status = status};
    t->blame = (blame){.cause = compose_message(t, error.message, sizeof error.message, format, arguments)};
    va_end(arguments);
    t->error = error;
    fail_again(t);
}

void reject_in_file(task *t, size_t line, uint64_t entity, const char *what, const char *cause) {
    t->error = (batten_error){.status = BATTEN_ERROR_INPUT};
    int used = snprintf(t->error.message, sizeof t->error.message, "%.500s:%zu: %.100s: ", t->place, line, what);
    snprintf(t->error.message + used, sizeof t->error.message - (size_t)used, "%.300s", cause);
    hide_controls(t->error.message);
    t->blame = (blame){line, entity, (size_t)used, ""};
    snprintf(t->blame.what, sizeof t->blame.what, "%s", what);
    fail_again(t);
}

void fail_again(task *t) {
    longjmp(*t->landing, 1);
}

void progress(task *t, const char *stage, double fraction) {
    if (t->hooks.progress && !t->helper && !t->hooks.progress(t->hooks.user, stage, fraction))
        fail(t, BATTEN_ERROR_CANCELLED, "cancelled");
}

size_t place_enter(task *t, const char *format, ...) {
    size_t before = t->place_length;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(t->place + before, sizeof t->place - before, format, arguments);
    va_end(arguments);
    t->place_length += strlen(t->place + before);
    return before;
}

void place_leave(task *t, size_t length) {
    t->place[t->place_length = length] = 0;
}
