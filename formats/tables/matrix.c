/* Matrices: a hull's half-breadths by station and waterline, and heights over a grid. */
#include "formats/tables/tables.h"
#include "formats/tables/terrain.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct {
    size_t count[2]; /* rows, and columns */
    double *axes[2]; /* NULL if the table has none */
    double *values;  /* NaN where a field is empty */
    const char *corner, *first_label;
} matrix;

/* The unit of a matrix: its corner's, or its last label's, or the one that its cells agree on. */
static unit_id settle_unit(reading *r, const sheet_file *f, const matrix *m) {
    unit_id unit = unit_ending(m->corner, NULL);
    if (!is_length(unit))
        unit = unit_ending(m->first_label, NULL);

    bool is_stated = is_length(unit);
    unit = is_stated ? unit : NO_UNIT;
    for (const table_row *row = f->first; row < f->end && !is_stated; row++)
        for (const field *cell = row->at; cell < row->at + row->count && !row->comment; cell++) {
            if (is_length(cell->unit) && unit && cell->unit != unit) {
                r->units_fixed = true;
                return NO_UNIT;
            }
            unit = is_length(cell->unit) ? cell->unit : unit;
        }
    offer_unit(r, unit);
    return unit;
}

/* In the model's units. `usual` is the unit of a cell that states none. */
static double length_of(task *t, const reading *r, const table_row *row, int column, double value, unit_id usual) {
    const field *cell = &row->at[column];
    unit_id unit = cell->number ? cell->unit : unit_ending(cell->text, NULL);
    if (unit && !is_length(unit))
        reject_at(t, row->line, "column %d is in %s, and a length is wanted there", column + 1, unit_name(unit));
    return in_model_units(r, value, unit ? unit : usual);
}

/* A number, perhaps within a label such as "WL 0.5" or "z=1,5 m". */
static bool label_value(const field *f, double *value) {
    char word[40];
    const char *at = f->text + strcspn(f->text, "0123456789");
    at -= at > f->text && at[-1] == '.' && (at - 1 == f->text || !isalpha((unsigned char)at[-2]));
    at -= at > f->text && at[-1] == '-' && (at - 1 == f->text || !isalpha((unsigned char)at[-2]));
    size_t length = *at ? MIN(1 + strspn(at + 1, "0123456789.,"), sizeof word - 1) : 0;
    for (size_t k = 0; k < length; k++)
        word[k] = (char)(at[k] == ',' ? '.' : at[k]);
    word[length] = 0;
    *value = f->value;
    return f->number || (at - f->text < 16 && !strpbrk(at + length, "0123456789") && parse_number(word, value));
}

static double axis_value(task *t, const reading *r, const table_row *row, int column, unit_id usual) {
    double value;
    if (column >= row->count || !label_value(&row->at[column], &value))
        reject_at(t, row->line,
                  "\"%.40s\" in column %d is not a number; a matrix needs the position of each row and column, such as "
                  "2.5 or \"WL 2.5\"",
                  column < row->count ? row->at[column].text : "", column + 1);
    return length_of(t, r, row, column, value, usual);
}

static void check_axis(task *t, const double *axis, size_t count, int line, const char *what) {
    for (size_t k = 1; axis && k < count; k++)
        if (!((axis[k] - axis[k - 1]) * (axis[1] - axis[0]) > 0))
            reject_at(t, line, "the %s' positions must rise or fall, and %g follows %g", what, axis[k], axis[k - 1]);
}

/* Whether the first row is like the second, and both start with a name. */
static bool rows_are_named(const sheet_file *f) {
    const table_row *first = f->first, *second = first + 1;
    return second < f->end && *first->at->text && *second->at->text && !second->at->number &&
           first->count == second->count;
}

/* The row that has the columns' positions. Heights need none, and a hull must have one. */
static const table_row *find_top(const sheet_file *f, bool hull) {
    const table_row *first = f->first, *above = first > f->table.rows ? first - 1 : NULL;
    bool lacks_corner = first + 1 < f->end && first->count == first[1].count - 1;
    if (!first->at->number || lacks_corner) {
        if (!above || !rows_are_named(f))
            return first;
        return hull ? above : NULL;
    }
    if (!hull)
        return NULL;

    double value;
    bool is_above = above && above->count >= f->width - 1 && label_value(&above->at[above->count - 1], &value);
    return is_above ? above : first;
}

/* Where a matrix lies in its table. */
typedef struct {
    const table_row *top, *first;
    int width, skip; /* fields in a row, and those before its values */
    bool hull;       /* rows may be short, or have gaps */
    unit_id unit;
} matrix_frame;

static matrix_frame frame_of(const sheet_file *f, bool hull) {
    matrix_frame m = {.top = find_top(f, hull), .width = f->width, .hull = hull};
    m.first = f->first + (m.top == f->first);
    m.skip = m.top || !m.first->at->number;
    if (!hull)
        return m;

    for (const table_row *row = m.first; row < f->end; row++)
        if (!is_label(f, row))
            m.width = MAX(m.width, MIN(row->count, m.top->count + 1));
    m.width = MAX(m.width, m.top->count);
    return m;
}

static void add_row(task *t, const reading *r, const matrix_frame *frame, const table_row *row, matrix *m) {
    if (frame->hull ? row->count > frame->width : row->count != frame->width)
        reject_at(t, row->line,
                  "this row has %d fields, and the others have %d; the file is neither a matrix nor a table of points",
                  row->count, frame->width);
    if (frame->top)
        m->axes[0][m->count[0]] = axis_value(t, r, row, 0, frame->unit);

    double *value = m->values + m->count[0]++ * m->count[1];
    for (int j = frame->skip; j < frame->width; j++, value++) {
        bool is_gap = frame->hull && (!field_at(row, j) || is_no_point(&row->at[j]));
        *value = is_gap ? NAN : length_of(t, r, row, j, number_at(t, row, j), frame->unit);
        if (frame->hull && *value < 0)
            reject_at(t, row->line, "the half-breadth in column %d is negative", j + 1);
    }
}

static matrix read_matrix(task *t, reading *r, const sheet_file *f, bool hull) {
    matrix_frame frame = frame_of(f, hull);
    const table_row *top = frame.top;
    size_t rows = (size_t)(f->end - frame.first);
    if ((double)rows * frame.width > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "the matrix has more than %d values", MAX_POINTS);

    matrix m = {.count = {0, (size_t)(frame.width - frame.skip)},
                .corner = top ? top->at->text : "",
                .first_label = top ? top->at[top->count - 1].text : ""};
    frame.unit = settle_unit(r, f, &m);
    m.values = TMP_RAW(t, double, rows *m.count[1]);

    if (top) {
        bool has_corner = top->count >= frame.width;
        m.axes[0] = TMP_RAW(t, double, rows);
        m.axes[1] = TMP_RAW(t, double, m.count[1]);
        for (int j = 0; j < (int)m.count[1]; j++)
            m.axes[1][j] = axis_value(t, r, top, j + has_corner, frame.unit);
    }
    for (const table_row *row = frame.first; row < f->end; row++)
        if (!is_label(f, row))
            add_row(t, r, &frame, row, &m);

    if (MIN(m.count[0], m.count[1]) < 2)
        reject(t, "a matrix needs at least 2 rows and 2 columns of values, and this has %zu and %zu", m.count[0],
               m.count[1]);
    check_axis(t, m.axes[0], m.count[0], frame.first->line, "rows");
    check_axis(t, m.axes[1], m.count[1], top ? top->line : 0, "columns");
    return m;
}

static bool starts_with(const char *text, const char *words) {
    char name[16];
    plain_name(text, name, sizeof name);
    for (; *words; words = strchr(words, ' ') + 1)
        if (!strncmp(name, words, strcspn(words, " ")))
            return true;
    return false;
}

void read_offsets(task *t, reading *r, const sheet_file *f) {
    matrix m = read_matrix(t, r, f, true);
    int stations = starts_with(m.corner, "water wl z height ") || starts_with(m.first_label, "st x ");
    say_understood(r, "half-breadths at %zu stations, in %s, and %zu waterlines", m.count[stations],
                   stations ? "columns" : "rows", m.count[!stations]);
    if (meaning_of(m.corner).variant == INDEX && r->table.scale[0] == 0)
        reject_at(t, f->first->line,
                  "\"%.40s\" only counts, so the table lacks a coordinate; give the positions, or their distance with "
                  "--scale",
                  m.corner);

    vec scale = user_scale(r), *points = TMP_RAW(t, vec, m.count[!stations]);
    for (size_t i = 0; i < m.count[stations]; i++) {
        size_t count = 0;
        for (size_t j = 0; j < m.count[!stations]; j++) {
            double y = m.values[stations ? j * m.count[1] + i : i * m.count[1] + j];
            if (!isnan(y))
                points[count++] = (vec){m.axes[stations][i], y, m.axes[!stations][j], 0} * scale;
        }
        if (count)
            add_station(t, r, points, count);
    }
}

void read_heights(task *t, reading *r, const sheet_file *f) {
    matrix m = read_matrix(t, r, f, false);
    say_understood(r, "heights in %zu rows, along y, and %zu columns, along x", m.count[0], m.count[1]);
    add_terrain(t, r, &(terrain){{m.count[1], m.count[0]}, {m.axes[1], m.axes[0]}, m.values, BATTEN_METHOD_DEFAULT});
}
