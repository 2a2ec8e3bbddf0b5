#include "apps/viewer/state.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

void tell(viewer *v, bool is_error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(v->message, sizeof v->message, format, arguments);
    va_end(arguments);
    v->is_error = is_error;

    /* A name from a file must not steer the terminal. */
    for (char *c = v->message; *c; c++)
        if ((unsigned char)*c < ' ' && *c != '\n')
            *c = ' ';
    if (is_error || !v->command.quiet)
        fprintf(stderr, "%s%s\n", is_error ? "batten: " : "", v->message);
}

void redraw(viewer *v) {
    v->picture++;
}

void redraw_moving(viewer *v) {
    v->moved_at = seconds_now();
    redraw(v);
}

bool is_edited(const viewer *v) {
    return v->edits.done != v->edits.saved;
}

bool has_engine(const viewer *v) {
    return v->errand.kind != PREPARING && v->errand.kind != SURVEYING;
}

const char *part_name(const viewer *v, size_t part) {
    const char *name = part ? batten_model_part(v->document.model, part - 1)->name : "no part";
    return name ? name : "unnamed";
}

const char *face_kind_name(batten_face_kind kind) {
    static const char *const names[] = {"nothing", "plane", "cylinder",  "cone",
                                        "sphere",  "torus", "free-form", "section"};
    return names[kind];
}

double measured_distance(const viewer *v) {
    const double *a = v->inspection.picks[0].point, *b = v->inspection.picks[1].point;
    return hypot(hypot(b[0] - a[0], b[1] - a[1]), b[2] - a[2]);
}
