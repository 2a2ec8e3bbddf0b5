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

static const table_row *find_top(const sheet_file *f, bool wanted) {
    const table_row *first = f->first, *above = first > f->table.rows ? first - 1 : NULL;
    if (!first->at->number || (first + 1 < f->end && first->count == first[1].count - 1))
        return first + 1 < f->end && !first[1].at->number && *first[1].at->text && *first->at->text &&
                       first->count == first[1].count && above
                   ? (wanted ? above : NULL)
                   : first;
    double value;
    return !wanted                                                                                      ? NULL
           : above && above->count >= f->width - 1 && label_value(&above->at[above->count - 1], &value) ? above
                                                                                                        : first;
}

static matrix read_matrix(task *t, reading *r, const sheet_file *f, bool hull) {
    const table_row *top = find_top(f, hull), *first = top == f->first ? top + 1 : f->first;
    int skip = top || !first->at->number, width = f->width;
    for (const table_row *row = first; hull && row < f->end; row++)
        width = is_label(f, row) ? width : MAX(width, MIN(row->count, top->count + 1));
    width = hull ? MAX(width, top->count) : width;
    matrix m = {.count = {0, (size_t)(width - skip)},
                .corner = top ? top->at->text : "",
                .first_label = top ? top->at[top->count - 1].text : ""};
    if ((double)(f->end - first) * width > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "the matrix has more than %d values", MAX_POINTS);

    unit_id unit = settle_unit(r, f, &m);
    m.values = TMP_RAW(t, double, (size_t)(f->end - first) * m.count[1]);
    m.axes[0] = top ? TMP_RAW(t, double, (size_t)(f->end - first)) : NULL;
    m.axes[1] = top ? TMP_RAW(t, double, m.count[1]) : NULL;
    for (int j = 0; top && j < (int)m.count[1]; j++)
        m.axes[1][j] = axis_value(t, r, top, j + (top->count >= width), unit);

    for (const table_row *row = first; row < f->end; row++) {
        if (is_label(f, row))
            continue;
        if (hull ? row->count > width : row->count != width)
            reject_at(
                t, row->line,
                "this row has %d fields, and the others have %d; the file is neither a matrix nor a table of points",
                row->count, width);
        if (top)
            m.axes[0][m.count[0]] = axis_value(t, r, row, 0, unit);
        for (int j = skip; j < width; j++) {
            bool empty = hull && (!field_at(row, j) || is_no_point(&row->at[j]));
            double value = empty ? NAN : length_of(t, r, row, j, number_at(t, row, j), unit);
            m.values[m.count[0] * m.count[1] + j - skip] = value;
            if (hull && value < 0)
                reject_at(t, row->line, "the half-breadth in column %d is negative", j + 1);
        }
        m.count[0]++;
    }

    if (MIN(m.count[0], m.count[1]) < 2)
        reject(t, "a matrix needs at least 2 rows and 2 columns of values, and this has %zu and %zu", m.count[0],
               m.count[1]);
    check_axis(t, m.axes[0], m.count[0], first->line, "rows");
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
