#include "engine/model/findings.h"
#include "base/vec.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LOGGED_FINDINGS = 100 }; /* at once; a broken file can have one for each face */

const char *const finding_names[] = {"unreadable",     "damage",     "missing_file", "wrong_measure",
                                     "odd_measure",    "unplaced",   "syntax",       "no_units",
                                     "lost_detail",    "open_solid", "gap",          "face_in_pieces",
                                     "doubtful_sense", "miswound",   "nonmanifold",  "unproven"};

static bool is_fault(finding_kind kind) {
    return kind <= FOUND_WRONG_MEASURE || kind == FOUND_OPEN_SOLID || kind == FOUND_MISWOUND || kind == FOUND_UNPROVEN;
}

typedef struct {
    char text[1024];
    size_t length;
} sentence;

PRINTF(3) static void append(sentence *s, const char *separator, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char piece[sizeof s->text];
    vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);

    snprintf(s->text + s->length, sizeof s->text - s->length, "%s%.1000s", s->length ? separator : "", piece);
    s->length += strlen(s->text + s->length);
}

/* As in: pump.step:812: part "housing", body "lid", #4410: the cause */
static sentence message_of(const batten_diagnostic *f) {
    sentence s = {0}, what = {0};
    if (f->file)
        append(&s, "", f->line ? "%.300s:%zu" : "%.300s", f->file, f->line);
    if (f->part)
        append(&what, ", ", "part \"%.100s\"", f->part);
    if (f->body)
        append(&what, ", ", "body \"%.100s\"", f->body);
    if (f->entity)
        append(&what, ", ", "%s#%" PRIu64, f->surface ? "face " : "", f->entity);
    else if (f->surface)
        append(&what, ", ", "surfaces[%zu]", f->surface - 1);
    if (what.length)
        append(&s, ": ", "%s", what.text);
    append(&s, ": ", "%s", f->cause);
    hide_controls(s.text);
    return s;
}

static const char *copy_into(task *t, pool *in, const char *text) {
    return text ? memcpy(allocate(t, in, strlen(text) + 1, 1, false), text, strlen(text) + 1) : NULL;
}

const batten_diagnostic *add_finding(task *t, pool *in, finding_list *list, finding_kind kind, batten_diagnostic where,
                                     const char *format, ...) {
    char cause[800];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    batten_diagnostic made = where;
    made.size = sizeof made;
    made.kind = finding_names[kind];
    made.is_fault = is_fault(kind);
    made.part = copy_into(t, in, where.part);
    made.body = copy_into(t, in, where.body);
    made.file = copy_into(t, in, where.file);
    made.cause = copy_into(t, in, cause);
    sentence message = message_of(&made);
    made.message = copy_into(t, in, message.text);

    PUSH_IN(t, in, *list, made);
    return &list->at[list->count - 1];
}

void log_findings(task *t, const finding_list *list, size_t first) {
    size_t place = t->place_length, end = MIN(list->count, first + LOGGED_FINDINGS);
    t->place_length = 0; /* a finding has its own */
    for (size_t i = first; i < end; i++)
        report(t, BATTEN_WARNING, "%s", list->at[i].message);
    if (end < list->count)
        report(t, BATTEN_WARNING, "there are %zu more findings, which only their list has", list->count - end);
    t->place_length = place;
}

double rounded_up(double x) {
    double step = pow(10, floor(log10(x)) - 1);
    return x > 0 ? ceil(x / step * 1.001) * step : 0;
}
