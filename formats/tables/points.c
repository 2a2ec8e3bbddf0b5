/* Tables with a point to a row, and how their sections are told apart. */
#include "base/platform/sort.h"
#include "formats/tables/tables.h"

#include <stdlib.h>

/* On a hull the station is x, the waterline is z, and an offset is the half-breadth. */
static void take_hull_names(const reading *r, sheet_file *f) {
    int *c = f->column;
    bool has_height = c[Z] >= 0 || c[WATERLINE] >= 0;
    if (variant_of(f, X) == ANY_OFFSET && c[Y] < 0 && c[STATION] >= 0 && has_height)
        SWAP(c[X], c[Y]);
    if (c[X] < 0 && c[Y] >= 0 && has_height && (r->loft.options.mirror || f->is_hull))
        c[X] = c[STATION] >= 0 ? c[STATION] : c[POSITION];

    c[Z] = c[Z] < 0 ? c[WATERLINE] : c[Z];
    c[SECTION] = c[SECTION] < 0 ? c[STATION] : c[SECTION];
}

static role missing_coordinate(const sheet_file *f) {
    role missing = X;
    while (missing < Z && f->column[missing] >= 0)
        missing++;
    return missing;
}

/* Sections in a plane may have their place along the third axis where others have their names. */
static void take_third_coordinate(task *t, sheet_file *f) {
    int *c = f->column;
    role missing = missing_coordinate(f), from = SECTION;
    if (c[STATION] >= 0 || c[POSITION] >= 0)
        from = c[STATION] >= 0 ? STATION : POSITION;
    if (c[from] < 0 || variant_of(f, from) == INDEX || !field_at(f->first, c[from]) || !f->first->at[c[from]].number)
        return;

    c[missing] = c[from];
    report(t, from == SECTION ? BATTEN_WARNING : BATTEN_NOTE,
           "no column is named %s, so it is taken from column %d, which names the sections", role_names[missing],
           c[from] + 1);
}

static int named_coordinates(const sheet_file *f) {
    return (f->column[X] >= 0) + (f->column[Y] >= 0) + (f->column[Z] >= 0);
}

/* Without names, the columns are x, y and z, after a section's number if there are four. */
static void find_coordinates(task *t, const reading *r, sheet_file *f, int needed) {
    take_hull_names(r, f);
    if (named_coordinates(f) == 2 && needed == 3)
        take_third_coordinate(t, f);
    if (named_coordinates(f) >= needed)
        return;

    if (named_coordinates(f) || r->table.columns)
        reject_at(t, header_line(f),
                  "the table lacks the coordinate %s, and a column that only counts is no position; name it in the "
                  "header, or with --columns",
                  role_names[missing_coordinate(f)]);
    if (f->width < needed || f->width > needed + 1)
        reject_at(t, header_line(f),
                  "the table has %d columns, and %d coordinates are needed; name them in a header, or with --columns",
                  f->width, needed);
    if (f->header)
        reject_at(t, f->header->line, "the header does not name the coordinates; name them, or use --columns");

    f->column[SECTION] = f->width == 4 ? 0 : -1;
    for (int k = 0; k < MIN(f->width, 3); k++)
        f->column[X + k] = k + (f->width == 4);
}

static void use_coordinates(task *t, sheet_file *f, int needed) {
    if (needed == 3)
        use_column(f, SECTION, "section");
    for (role k = X; k <= Z; k++) {
        column *own = column_of(f, k);
        if (!own)
            continue;
        own->use = role_names[k];

        bool may_count = own->meaning.role == STATION || own->meaning.role == WATERLINE;
        if (may_count && merely_counts(f, k))
            report_at(t, header_line(f), BATTEN_WARNING,
                      "column %d is taken as %s, though it may only count; if so, --scale sets the distance",
                      f->column[k] + 1, role_names[k]);
        if (own->unit && !is_length(own->unit))
            report_at(t, header_line(f), BATTEN_WARNING,
                      "column %d is in %s, which is no length, so its numbers are taken as they stand",
                      f->column[k] + 1, unit_name(own->unit));
    }
}

static double coordinate_at(task *t, const reading *r, const sheet_file *f, const table_row *row, role k) {
    if (f->column[k] < 0)
        return 0;
    unit_id unit = column_of(f, k)->unit;
    return unit && !is_length(unit) ? number_at(t, row, f->column[k]) : length_at(t, r, f, row, k);
}

point_rows read_point_rows(task *t, reading *r, sheet_file *f, int needed) {
    find_coordinates(t, r, f, needed);
    settle_units(t, r, f, X);
    use_coordinates(t, f, needed);
    account_for_columns(t, r, f);

    vec scale = user_scale(r);
    point_rows rows = {0};
    point_row own = {0};
    for (const table_row *row = f->first; row < f->end; row++) {
        own.after_break = own.after_break || row->after_gap || (!row->comment && is_label(f, row));
        if (is_label(f, row))
            continue;
        if (!f->header && !r->table.columns && row->count != f->width)
            reject_at(t, row->line, "this row has %d fields, and the others have %d", row->count, f->width);
        check_row_fits(t, f, row);

        for (int k = 0; k < 3; k++)
            own.point[k] = coordinate_at(t, r, f, row, X + k) * scale[k];
        if (!(norm(own.point) <= MAX_COORDINATE))
            reject_at(t, row->line, "the point is farther out than the limit of %g", MAX_COORDINATE);

        const field *key = field_at(row, f->column[SECTION]);
        if (key) { /* a spreadsheet may name a section only on its first row */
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
    merge_sort(rows->at, rows->count, sizeof(point_row), by_key);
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
    merge_sort(rows->at, rows->count, sizeof(point_row), by_key);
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

/* Blank lines between most of the rows are only double spacing. */
static bool has_breaks(const point_rows *rows) {
    size_t breaks = 0;
    for (size_t i = 1; i < rows->count; i++)
        breaks += rows->at[i].after_break;
    return breaks && 2 * (breaks + 1) <= rows->count;
}

/* The axis on which the points keep to the fewest levels, as sections in parallel planes do. */
typedef struct {
    int axis;     /* -1 if there is none */
    size_t count; /* of levels */
    double near;  /* points are on one level */
} levels;

static levels find_levels(const point_rows *rows, size_t fewest, size_t shortest) {
    box all = EMPTY_BOX;
    for (size_t i = 0; i < rows->count; i++)
        box_add(&all, rows->at[i].point);

    levels best = {.axis = -1, .near = 1e-6 * box_diagonal(&all)};
    for (int axis = 0; axis < 3; axis++) {
        size_t own = count_levels(rows, axis, best.near, shortest);
        if (own >= fewest && (best.axis < 0 || own < best.count)) {
            best.axis = axis;
            best.count = own;
        }
    }
    return best;
}

/* Whether there are several levels, and a blank line before each. */
static bool breaks_agree(const point_rows *rows, const levels *l) {
    for (size_t i = 1; i < rows->count; i++)
        if (changes(rows, i, l->axis, l->near) && !rows->at[i].after_break)
            return false;
    return l->count > 1;
}

/* `whole` is for a file among several, which is one section unless it shows otherwise. */
static void group_by_place(task *t, point_rows *rows, bool whole) {
    bool is_broken = has_breaks(rows);
    levels l = find_levels(rows, whole ? 1 : 2, is_broken || whole ? 3 : 2);
    if (is_broken && (l.axis < 0 || breaks_agree(rows, &l)))
        return;

    if (l.axis < 0 && !whole)
        reject(t,
               "its %zu points make one section, or cannot be told apart into more; add a section column or blank "
               "lines between the sections, or give a file for each",
               rows->count);
    for (size_t i = 1; i < rows->count; i++)
        rows->at[i].after_break = !whole && changes(rows, i, l.axis, l.near);
}

static int by_height(const void *a, const void *b) {
    double x = (*(const vec *)a)[2], y = (*(const vec *)b)[2];
    return (x > y) - (x < y);
}

static void add_points(task *t, reading *r, vec *points, size_t count) {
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

    r->sections.at[r->sections.count - 1].bounded = true;
    r->loft.usual_method = BATTEN_MONOTONE;
}

/* Whether a hull's sections are its stations, and blank lines do not part sections of another kind. */
static bool are_stations(const sheet_file *f, const point_rows *rows) {
    for (size_t i = 2; i < rows->count && !f->is_hull; i++) {
        const point_row *p = &rows->at[i];
        if (p->after_break && !p[-1].after_break && p[-1].point[0] != p[-2].point[0])
            return false;
    }
    return true;
}

/* Whether the points of the first section lie in a plane y = constant, as a wing's do and a hull's do not. */
static bool starts_along_mirror(const point_rows *rows) {
    const point_row *p = rows->at;
    return rows->count > 3 && p[0].point[1] == p[1].point[1] && p[0].point[1] == p[2].point[1] &&
           p[0].point[0] != p[1].point[0] && p[1].point[2] != p[2].point[2];
}

static void group_sections(task *t, const sheet_file *f, point_rows *rows, bool hull, bool whole) {
    bool by_x = hull && f->column[SECTION] < 0 && are_stations(f, rows);
    for (size_t i = 0; by_x && i < rows->count; i++)
        rows->at[i].number = rows->at[i].point[0];

    if (by_x || f->column[SECTION] >= 0)
        group_by_key(rows);
    else
        group_by_place(t, rows, whole);
}

static void add_station_of_rows(task *t, reading *r, const sheet_file *f, const point_row *rows, size_t count) {
    vec *points = TMP_RAW(t, vec, count);
    for (size_t i = 0; i < count; i++)
        points[i] = rows[i].point;
    if (f->is_hull)
        merge_sort(points, count, sizeof *points, by_height);

    add_station(t, r, points, count);
    release(t, points);
}

/* Each of `lines` is where one of the sections from `first` on starts. */
static void check_closed_sections(task *t, const reading *r, size_t first, const int_list *lines) {
    for (size_t k = 0; k < lines->count; k++)
        if (r->sections.at[first + k].count == 2)
            reject_at(t, lines->at[k], "section %zu has 2 points; a closed section needs at least 3", first + k + 1);
}

void read_sections(task *t, reading *r, sheet_file *f, bool whole) {
    point_rows rows = read_point_rows(t, r, f, 3);
    bool hull = f->is_hull || (r->loft.options.mirror && !starts_along_mirror(&rows));
    group_sections(t, f, &rows, hull, whole);

    size_t before = r->sections.count;
    bool any_is_closed = false;
    int_list lines = {0};
    for (size_t start = 0, end = 1; end <= rows.count; end++) {
        if (end < rows.count && !rows.at[end].after_break)
            continue;

        if (hull)
            add_station_of_rows(t, r, f, rows.at + start, end - start);
        else
            add_outlines(t, f, rows.at + start, end - start, &r->sections);
        while (before + lines.count < r->sections.count)
            PUSH_TMP(t, lines, rows.at[start].row->line);
        any_is_closed |= looks_closed(&r->sections.at[r->sections.count - 1]);
        start = end;
    }

    if (any_is_closed && !hull && r->loft.options.sections != BATTEN_SECTIONS_OPEN)
        check_closed_sections(t, r, before, &lines);
    if (lines.count == rows.count && lines.count > 1)
        reject_at(
            t, rows.at->row->line,
            "column %d differs on every row, so it does not name sections; say what the columns are with --columns",
            f->column[SECTION] + 1);
}

/* Whether the points go on across a blank line before row i as they would without it. */
static bool is_stray_break(const point_rows *rows, size_t i) {
    vec step = rows->at[i].point - rows->at[i - 1].point;
    int neighbours = 0;
    for (size_t k = i - 1; k <= i + 1; k += 2) {
        if (!k || k == rows->count)
            continue;
        vec beside = rows->at[k].point - rows->at[k - 1].point;
        if (norm(step) > 2 * norm(beside) || angle_between(step, beside) > 45 * RADIANS)
            return false;
        neighbours++;
    }
    return neighbours > 0;
}

void read_lines(task *t, reading *r, sheet_file *f, int needed, section_list *lines) {
    use_column(f, SECTION, "name");
    point_rows rows = read_point_rows(t, r, f, needed);
    if (f->column[SECTION] >= 0)
        group_by_key(&rows);

    /* Rows that each stand alone are numbered, or double-spaced. */
    size_t breaks = 0;
    for (size_t i = 1; i < rows.count; i++)
        breaks += rows.at[i].after_break;
    bool is_one_line = breaks + 1 == rows.count;

    for (size_t i = 1; i < rows.count && f->column[SECTION] < 0; i++)
        rows.at[i].after_break = rows.at[i].after_break && !is_stray_break(&rows, i);

    for (size_t start = 0, i = 1; i <= rows.count; i++)
        if (i == rows.count || (rows.at[i].after_break && !is_one_line)) {
            add_outlines(t, f, rows.at + start, i - start, lines);
            start = i;
        }
}
