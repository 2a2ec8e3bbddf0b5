/* The rows of one section may hold an outline and its holes. Each sign that a new outline starts is tried in turn, and
 * is believed if all the outlines that it gives, but one, are holes. */
#include "engine/loft/holes.h"
#include "formats/tables/tables.h"

/* The other signs are a change in a column, by its number. */
enum { NO_SIGN = -3, BLANK_LINE, BACK_AT_START };

static bool starts_outline(int sign, const point_row *start, const point_row *row) {
    if (sign == BLANK_LINE)
        return row->row->after_gap;
    if (sign == BACK_AT_START)
        return row - start > 3 && norm(row[-1].point - start->point) <= 1e-6 * norm(start[1].point - start->point);

    const field *own = sign == NO_SIGN ? NULL : field_at(row->row, sign),
                *first = own ? field_at(start->row, sign) : NULL;
    return first && strcmp(own->text, first->text) != 0;
}

/* It is empty if an outline is too short to be one. */
static section_list outlines_by(task *t, int sign, const point_row *rows, size_t count) {
    section_list outlines = {0};
    double *points = TMP_RAW(t, double, 3 * count);
    for (size_t start = 0, i = 0; i < count; i++) {
        store3(points + 3 * i, rows[i].point);
        if (i + 1 < count && !starts_outline(sign, rows + start, rows + i + 1))
            continue;
        bool is_whole = !start && i + 1 == count;
        if (sign != NO_SIGN && (is_whole || i + 1 - start < 3))
            return (section_list){0};
        PUSH_TMP(t, outlines, section_of_points(t, points + 3 * start, i + 1 - start));
        start = i + 1;
    }
    release(t, points);
    return outlines;
}

static bool are_nested(task *t, const section_list *outlines) {
    const int *hosts = hosts_of_outlines(t, outlines->at, outlines->count);
    size_t outermost = 0;
    for (size_t i = 0; i < outlines->count; i++)
        outermost += hosts[i] < 0;
    return outermost == 1;
}

void add_outlines(task *t, const sheet_file *f, const point_row *rows, size_t count, section_list *outlines) {
    section_list found = {0};
    for (int sign = BLANK_LINE; sign < f->width && !found.count; sign++) {
        if (sign >= 0 && (sign == f->column[X] || sign == f->column[Y] || sign == f->column[Z]))
            continue;
        size_t mark = scratch_mark(t);
        found = outlines_by(t, sign, rows, count);
        if (!are_nested(t, &found)) {
            found.count = 0;
            scratch_release(t, mark);
        }
    }

    if (!found.count)
        found = outlines_by(t, NO_SIGN, rows, count);
    for (size_t i = 0; i < found.count; i++)
        PUSH_TMP(t, *outlines, found.at[i]);
}
