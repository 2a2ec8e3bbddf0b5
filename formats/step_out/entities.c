#include "formats/step_out/entities.h"
#include "formats/io/text.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ITEMS_IN_LINE = 8 }; /* some readers limit a line's length */

/* A real has a point and a capital E, and as many digits as give it back. */
static void put_real(step_writer *w, double x) {
    char digits[40];
    snprintf(digits, sizeof digits, "%.15G", x + 0.0);
    if (strtod(digits, NULL) != x)
        snprintf(digits, sizeof digits, "%.17G", x);

    size_t mantissa = strcspn(digits, "E");
    put_bytes(w->task, w->output, digits, mantissa);
    if (!strchr(digits, '.'))
        put_bytes(w->task, w->output, ".", 1);
    put_bytes(w->task, w->output, digits + mantissa, strlen(digits + mantissa));
}

static uint32_t character_at(const char *text, size_t length) {
    const uint32_t replacement = 0xfffd;
    uint32_t c = (unsigned char)*text & (length > 1 ? 0xff >> (length + 1) : 0xff);
    for (size_t k = 1; k < length; k++)
        c = c << 6 | ((unsigned char)text[k] & 0x3f);
    return length ? c : replacement;
}

/* All that is not plain ASCII is given by its code. So is a backslash, and a quote that some readers would take for
 * the end of the text though it is doubled. */
static void put_string(step_writer *w, const char *text) {
    put_bytes(w->task, w->output, "'", 1);
    for (size_t length; text && *text; text += MAX(length, 1)) {
        length = utf8_length(text);
        uint32_t c = character_at(text, length);
        if (c == '\'' && !strchr(" ,)", text[1]))
            put_bytes(w->task, w->output, "''", 2);
        else if (c >= ' ' && c <= '~' && c != '\\' && c != '\'')
            put_bytes(w->task, w->output, text, 1);
        else
            put_text(w->task, w->output, c > 0xffff ? "\\X4\\%08X\\X0\\" : "\\X2\\%04X\\X0\\", c);
    }
    put_bytes(w->task, w->output, "'", 1);
}

static void put_comma(step_writer *w, size_t index) {
    if (index)
        put_bytes(w->task, w->output, ",\n", index % ITEMS_IN_LINE ? 1 : 2);
}

static void put_references(step_writer *w, const int_list *list) {
    put_bytes(w->task, w->output, "(", 1);
    for (size_t i = 0; i < list->count; i++) {
        put_comma(w, i);
        put_text(w->task, w->output, "#%d", list->at[i]);
    }
    put_bytes(w->task, w->output, ")", 1);
}

static void put_formatted(step_writer *w, const char *format, va_list arguments) {
    for (;; format++) {
        size_t plain = strcspn(format, "#@?^%&~");
        put_bytes(w->task, w->output, format, plain);
        format += plain;
        if (*format == '#' || *format == '^')
            put_text(w->task, w->output, *format == '#' ? "#%d" : "%d", va_arg(arguments, int));
        else if (*format == '@')
            put_references(w, va_arg(arguments, const int_list *));
        else if (*format == '?')
            put_bytes(w->task, w->output, va_arg(arguments, int) ? ".T." : ".F.", 3);
        else if (*format == '%')
            put_real(w, va_arg(arguments, double));
        else if (*format == '&')
            put_string(w, va_arg(arguments, const char *));
        else if (*format == '~')
            put_text(w->task, w->output, "%s", va_arg(arguments, const char *));
        else
            return;
    }
}

void put_step(step_writer *w, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    put_formatted(w, format, arguments);
    va_end(arguments);
}

static int start_entity(step_writer *w) {
    if (w->last == INT_MAX)
        fail(w->task, BATTEN_ERROR_LIMIT, "the file would have more than %d entities", INT_MAX);
    put_step(w, "#=", ++w->last);
    return w->last;
}

int add_entity(step_writer *w, const char *format, ...) {
    int number = start_entity(w);
    va_list arguments;
    va_start(arguments, format);
    put_formatted(w, format, arguments);
    va_end(arguments);
    put_step(w, ";\n");
    return number;
}

int add_point(step_writer *w, const vec *point) {
    return add_entity(w, "CARTESIAN_POINT('',(%,%,%))", (*point)[0], (*point)[1], (*point)[2]);
}

int add_direction(step_writer *w, const vec *direction) {
    vec along = unit(*direction);
    return add_entity(w, "DIRECTION('',(%,%,%))", along[0], along[1], along[2]);
}

int add_frame(step_writer *w, const vec *origin, const vec *z, const vec *x) {
    int point = add_point(w, origin), axis = add_direction(w, z), reference = add_direction(w, x);
    return add_entity(w, "AXIS2_PLACEMENT_3D('',#,#,#)", point, axis, reference);
}

/* Lists each distinct knot, or how often it is repeated. */
static void put_knots(step_writer *w, const number_list *knots, bool multiplicities) {
    put_step(w, "(");
    for (size_t i = 0, first = 0, listed = 0; i < knots->count; i++) {
        if (i + 1 < knots->count && knots->at[i + 1] == knots->at[i])
            continue;
        put_comma(w, listed++);
        if (multiplicities)
            put_step(w, "^", (int)(i + 1 - first));
        else
            put_real(w, knots->at[i]);
        first = i + 1;
    }
    put_step(w, "),");
}

/* The weights if `first_point` is 0, and else the points, whose numbers run on from it. */
static void put_net(step_writer *w, const nurbs *n, int first_point) {
    bool is_surface = n->along[V].degree > 0;
    size_t count = n->along[U].count * n->along[V].count, row = is_surface ? n->along[V].count : count;
    put_step(w, is_surface ? "((" : "(");
    for (size_t i = 0; i < count; i++) {
        if (i && i % row == 0)
            put_step(w, "),\n(");
        put_comma(w, i % row);
        if (first_point)
            put_step(w, "#", first_point + (int)i);
        else
            put_real(w, n->net[i][3]);
    }
    put_step(w, is_surface ? "))" : ")");
}

static void put_form(step_writer *w, const nurbs *n, int first_point) {
    bool is_surface = n->along[V].degree > 0;
    put_step(w, is_surface ? "^,^," : "^,", n->along[U].degree, n->along[V].degree);
    put_net(w, n, first_point);
    put_step(w, is_surface ? ",.UNSPECIFIED.,.F.,.F.,.F." : ",.UNSPECIFIED.,.F.,.F.");
}

static void put_knot_vectors(step_writer *w, const nurbs *n) {
    for (int pass = 0; pass < 2; pass++)
        for (int d = 0; d < 2 && n->along[d].degree; d++)
            put_knots(w, &n->along[d].knots, !pass);
    put_step(w, ".UNSPECIFIED.)");
}

int add_nurbs(step_writer *w, const nurbs *n, const motion *m) {
    const char *kind = n->along[V].degree ? "SURFACE" : "CURVE";
    int first_point = w->last + 1;
    bool is_rational = false;
    for (size_t i = 0; i < n->along[U].count * n->along[V].count; i++) {
        vec point = moved(m, n->net[i] / n->net[i][3]);
        add_point(w, &point);
        is_rational = is_rational || fabs(n->net[i][3] / n->net[0][3] - 1) > 1e-12;
    }

    int number = start_entity(w);
    if (!is_rational) {
        put_step(w, "B_SPLINE_~_WITH_KNOTS('',", kind);
        put_form(w, n, first_point);
        put_step(w, ",");
        put_knot_vectors(w, n);
        put_step(w, ";\n");
        return number;
    }

    /* The parts of a complex entity go in the order of their names. */
    put_step(w, "(BOUNDED_~() B_SPLINE_~(", kind, kind);
    put_form(w, n, first_point);
    put_step(w, ") B_SPLINE_~_WITH_KNOTS(", kind);
    put_knot_vectors(w, n);
    put_step(w, "~ GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_~(", n->along[V].degree ? "" : " CURVE()", kind);
    put_net(w, n, 0);
    put_step(w, ") REPRESENTATION_ITEM('')~);\n", n->along[V].degree ? " SURFACE()" : "");
    return number;
}
