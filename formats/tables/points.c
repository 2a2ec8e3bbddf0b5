/* Tables with a point to a row, and how their sections are told apart. */
#include "formats/tables/tables.h"

#include <stdlib.h>

/* Without names, the columns are x, y and z, after a section's number if there are four. */
static void assume_columns(task *t, const reading *r, sheet_file *f, int needed) {
    int *c = f->column;
    c[X] = c[X] < 0 && c[Y] >= 0 && (c[Z] >= 0 || c[WATERLINE] >= 0) && (r->loft.mirror || c[WATERLINE] >= 0)
               ? c[STATION]
               : c[X];
    c[Z] = c[Z] < 0 ? c[WATERLINE] : c[Z];
    c[SECTION] = c[SECTION] < 0 ? c[STATION] : c[SECTION];
    int named = (c[X] >= 0) + (c[Y] >= 0) + (c[Z] >= 0);
    if (named == 2 && needed == 3 && c[SECTION] >= 0) { /* the station is the third coordinate */
        role missing = c[X] < 0 ? X : c[Y] < 0 ? Y : Z;
        c[missing] = c[SECTION];
        report(t, c[SECTION] == c[STATION] ? BATTEN_NOTE : BATTEN_WARNING,
               "no column is named %c, so it is taken from column %d, which names the sections", "xyz"[missing - X],
               c[SECTION] + 1);
        f->unit[missing] = f->unit[c[SECTION] == c[STATION] ? STATION : SECTION];
        return;
    }
    if (named >= needed)
        return;
    if (named || f->width < needed || f->width > needed + 1 || r->table.columns)
        reject_at(t, f->header ? f->header->line : f->first->line,
                  "the table has %d columns, of which %d are named as coordinates, and %d are needed; name them in a "
                  "header, or with --columns",
                  f->width, named, needed);
    c[SECTION] = f->width == 4 ? 0 : -1;
    for (int k = 0; k < MIN(f->width, 3); k++)
        c[X + k] = k + (f->width == 4);
    if (f->header)
        reject_at(t, f->header->line, "the header does not name the coordinates; name them, or use --columns");
}

point_rows read_point_rows(task *t, reading *r, sheet_file *f, int needed) {
    assume_columns(t, r, f, needed);
    vec scale = {column_scale(f, r, X, 0), column_scale(f, r, Y, 1), column_scale(f, r, Z, 2), 0};
    point_rows rows = {0};
    point_row own = {0};
    for (const table_row *row = f->first; row < f->end; row++) {
        own.after_break = own.after_break || row->after_gap || (!row->comment && is_label(f, row));
        if (is_label(f, row))
            continue;
        if (!f->header && !r->table.columns && row->count != f->width)
            reject_at(t, row->line, "this row has %d fields, and the others have %d", row->count, f->width);
        if (f->header && row->numbers > f->header->count)
            reject_at(t, row->line,
                      "this row has %d numbers, and the header has %d columns; is a decimal comma also the separator?",
                      row->numbers, f->header->count);
        for (int k = 0; k < 3; k++)
            own.point[k] = f->column[X + k] < 0 ? 0 : number_at(t, row, f->column[X + k]) * scale[k];
        if (!(norm(own.point) <= MAX_COORDINATE))
            reject_at(t, row->line, "the point is farther out than the limit of %g", MAX_COORDINATE);
        const field *key =
            f->column[SECTION] >= 0 && f->column[SECTION] < row->count ? &row->at[f->column[SECTION]] : NULL;
        if (key && *key->text) { /* a spreadsheet may name a section only on its first row */
            own.key = key->number ? "" : key->text;
            own.number = key->number ? key->value : 0;
        }
        own.row = row;
        PUSH_TMP(t, rows, own);
        own.after_break = false;
    }
    if (!rows.count)
        reject(t, "the file has no point");
    return rows;
}

static int compare_keys(const point_row *a, const point_row *b) {
    int order = strcasecmp(a->key ? a->key : "", b->key ? b->key : "");
    return order ? order : (a->number > b->number) - (a->number < b->number);
}

static int by_key(const void *a, const void *b) {
    const point_row *x = a, *y = b;
    return compare_keys(x, y) ? compare_keys(x, y) : x->row->line - y->row->line;
}

/* Sections follow in the order in which they first appear, even if their rows are mixed. */
static void group_by_key(point_rows *rows) {
    qsort(rows->at, rows->count, sizeof(point_row), by_key);
    int first_line = 0;
    for (size_t i = 0; i < rows->count; i++) {
        rows->at[i].after_break = !i || compare_keys(&rows->at[i - 1], &rows->at[i]);
        first_line = rows->at[i].after_break ? rows->at[i].row->line : first_line;
        rows->at[i].point[3] = first_line;
    }
    for (point_row *p = rows->at; p < rows->at + rows->count; p++) {
        p->key = NULL;
        p->number = p->point[3];
        p->point[3] = 0;
    }
    qsort(rows->at, rows->count, sizeof(point_row), by_key);
}

static bool changes(const point_rows *rows, size_t i, int axis, double near) {
    return fabs(rows->at[i].point[axis] - rows->at[i - 1].point[axis]) > near;
}

/* How many sections there are if each keeps this coordinate, or 0 if any but an end would be too short. */
static size_t count_levels(const point_rows *rows, int axis, double near, size_t shortest) {
    size_t levels = 1;
    for (size_t i = 1, start = 0; i < rows->count; i++)
        if (changes(rows, i, axis, near)) {
            if (start && i - start < shortest)
                return 0;
            levels++;
            start = i;
        }
    return 2 * levels <= rows->count ? levels : 0;
}

static void group_by_place(task *t, point_rows *rows, bool whole) {
    box all = EMPTY_BOX;
    size_t breaks = 0, levels = 0;
    for (size_t i = 0; i < rows->count; i++) {
        box_add(&all, rows->at[i].point);
        breaks += i && rows->at[i].after_break;
    }
    breaks = 2 * (breaks + 1) > rows->count ? 0 : breaks; /* the file is just double-spaced */
    double near = 1e-6 * box_diagonal(&all);
    int axis = -1;
    for (int k = 0; k < 3; k++) {
        size_t own = count_levels(rows, k, near, breaks || whole ? 3 : 2);
        if (own > 1 - (size_t)whole && (axis < 0 || own < levels)) {
            axis = k;
            levels = own;
        }
    }
    bool by_breaks = breaks && (axis < 0 || levels > 1);
    for (size_t i = 1; axis >= 0 && i < rows->count; i++)
        by_breaks = by_breaks && (rows->at[i].after_break || !changes(rows, i, axis, near));
    if (by_breaks)
        return;
    if (axis < 0 && !whole)
        reject(t,
               "its %zu points make one section, or cannot be told apart into more; add a section column or blank "
               "lines between the sections, or give a file for each",
               rows->count);
    for (size_t i = 1; i < rows->count; i++)
        rows->at[i].after_break = axis >= 0 && !whole && changes(rows, i, axis, near);
}

static int by_height(const void *a, const void *b) {
    double x = (*(const vec *)a)[2], y = (*(const vec *)b)[2];
    return (x > y) - (x < y);
}

static void add_points(task *t, reading *r, const vec *points, size_t count) {
    double *plain = TMP_RAW(t, double, 3 * count);
    for (size_t i = 0; i < count; i++)
        store3(plain + 3 * i, points[i]);
    PUSH_TMP(t, r->sections, section_of_points(t, plain, count));
    release(t, plain);
}

void add_station(task *t, reading *r, vec *points, size_t count) {
    size_t from = 0, to = count;
    while (from < count && points[from][1] == 0)
        from++;
    while (to > from && points[to - 1][1] == 0)
        to--;
    if (from == count)
        add_points(t, r, points, count);
    else
        add_points(t, r, points + from - (from > 0), to + (to < count) - from + (from > 0));
}

void read_sections(task *t, reading *r, sheet_file *f, bool whole) {
    point_rows rows = read_point_rows(t, r, f, 3);
    bool hull = r->loft.mirror || f->column[WATERLINE] >= 0, upright = hull && f->column[SECTION] < 0;
    for (size_t i = 2; upright && i < rows.count; i++) /* stations, unless blank lines part sections of another kind */
        upright = !(rows.at[i].after_break && !rows.at[i - 1].after_break &&
                    rows.at[i - 1].point[0] != rows.at[i - 2].point[0] && f->column[WATERLINE] < 0);
    for (size_t i = 0; upright && i < rows.count; i++)
        rows.at[i].number = rows.at[i].point[0];
    if (upright || f->column[SECTION] >= 0)
        group_by_key(&rows);
    else
        group_by_place(t, &rows, whole);
    vec *points = TMP_RAW(t, vec, rows.count);
    size_t before = r->sections.count, fullest = 0;
    LIST(int) lines = {0};
    for (size_t i = 0, count = 0; i < rows.count; i++) {
        points[count++] = rows.at[i].point;
        if (i + 1 < rows.count && !rows.at[i + 1].after_break)
            continue;
        if (f->column[WATERLINE] >= 0)
            qsort(points, count, sizeof *points, by_height);
        hull ? add_station(t, r, points, count) : add_points(t, r, points, count);
        PUSH_TMP(t, lines, rows.at[i + 1 - count].row->line);
        fullest = looks_closed(&r->sections.at[r->sections.count - 1]) ? MAX(fullest, count) : fullest;
        count = 0;
    }
    for (size_t k = 0; k < lines.count && fullest && !hull && r->loft.sections != BATTEN_SECTIONS_OPEN; k++)
        if (r->sections.at[before + k].count == 2)
            reject_at(t, lines.at[k], "section %zu has 2 points; a closed section needs at least 3", before + k + 1);
    if (lines.count == rows.count && lines.count > 1)
        reject_at(
            t, rows.at->row->line,
            "column %d differs on every row, so it does not name sections; say what the columns are with --columns",
            f->column[SECTION] + 1);
    if (hull && !r->generatrix.method)
        r->generatrix.method = BATTEN_MONOTONE;
}
