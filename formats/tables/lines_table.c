#include "formats/tables/lines_table.h"

#include <stdio.h>

typedef enum { NO_AXIS, STATIONS, LENGTHS, HEIGHTS, WIDTHS, AXES } axis;

static const char *const axis_words[AXES] = {
    [STATIONS] = " station stations sta stn ",
    [LENGTHS] = " length lengths position positions distance x ",
    [HEIGHTS] = " height heights ht z ",
    [WIDTHS] = " width widths breadth breadths halfbreadth halfbreadths halfwidth halfwidths beam hb y "};
static const char filler_words[] = " half of at the to from above below base baseline centerline centreline cl ";
/* These lie in the centre plane if the table gives them no width. */
static const char centre_lines[] = " keel bottom profile fairbody centre center stem ";

/* A row of the table, or a column if the stations are its rows. */
typedef struct {
    axis axis;
    char name[2 * WORD_SIZE];
    unit_id unit;
    const table_row *row; /* of its first cell */
    int column;
    bool is_used;
} series;

typedef struct {
    LIST(series) all;
    size_t length;
    const table_row **rows; /* of the stations, or NULL if those are columns */
} series_list;

static void take_label(series *s, const char *label) {
    const char *end;
    unit_id unit = unit_ending(label, &end);
    s->unit = is_length(unit) ? unit : s->unit;

    words w = words_of(label, (size_t)(end - label));
    for (int i = 0; i < w.count; i++) {
        axis named = WIDTHS;
        while (named && !is_listed(w.at[i], axis_words[named]))
            named--;
        size_t length = strlen(s->name);
        s->axis = MAX(s->axis, named);
        if (!named && !is_listed(w.at[i], filler_words))
            snprintf(s->name + length, sizeof s->name - length, "%s%s", length ? " " : "", w.at[i]);
    }
}

static bool is_value(const field *f) {
    return f->number || is_no_point(f);
}

/* A row's first value, or its count. An x in the first column names an axis. */
static int first_value(const table_row *row) {
    int i = row->at->number ? 0 : 1;
    while (i < row->count && !is_value(&row->at[i]))
        i++;
    return i;
}

/* A word for an axis holds for the rows below it too. */
static series_list list_rows(task *t, const table *all) {
    const table_row *end = all->rows + all->count;
    int leftmost = INT32_MAX;
    for (const table_row *row = all->rows; row < end; row++)
        if (!row->comment && row->numbers >= 2 && first_value(row))
            leftmost = MIN(leftmost, first_value(row));

    series_list list = {0};
    series group = {0};
    for (const table_row *row = all->rows; row < end && list.all.count <= 3 * (size_t)MOST_HULL_LINES; row++) {
        series own = {.row = row};
        for (int i = 0; i < first_value(row) && !row->comment; i++)
            if (*row->at[i].text && (i < leftmost || row->numbers < 2 || !i || *row->at[i - 1].text)) {
                take_label(&own, row->at[i].text);
                own.column = i + 1;
            }
        own.column = MAX(own.column, leftmost);
        group = own.axis ? own : group;
        if (row->comment || !row->numbers || (!own.axis && !*own.name))
            continue;

        own.axis = group.axis;
        own.unit = own.unit ? own.unit : group.unit;
        list.length = MAX(list.length, (size_t)MAX(row->count - own.column, 0));
        PUSH_TMP(t, list.all, own);
    }
    return list;
}

static series_list list_columns(task *t, const table *all) {
    series_list list = {0};
    const table_row *first = all->rows, *end = first + all->count;
    while (first < end && (first->comment || first->numbers < 3))
        first++;
    if (first == all->rows || first == end || first[-1].count < 4 || first[-1].count > 3 * MOST_HULL_LINES)
        return list;

    /* A row above the names may have each axis over the first of its columns. */
    const table_row *names = first - 1, *above = names > all->rows && names[-1].filled > 1 ? names - 1 : NULL;
    const char *heading = "";
    for (int i = 0; i < names->count; i++) {
        series own = {.row = first, .column = i};
        heading = above && !above->comment && field_at(above, i) ? above->at[i].text : heading;
        take_label(&own, heading);
        take_label(&own, names->at[i].text);
        PUSH_TMP(t, list.all, own);
    }

    list.rows = TMP_RAW(t, const table_row *, (size_t)(end - first));
    for (const table_row *row = first; row < end; row++)
        if (!row->comment && row->numbers >= 2)
            list.rows[list.length++] = row;
    return list;
}

static series *find_series(const series_list *list, axis wanted, const char *name) {
    for (series *s = list->all.at; s < list->all.at + list->all.count; s++)
        if (s->axis == wanted && (!name || !strcmp(s->name, name)))
            return s;
    return NULL;
}

static bool is_hull_line(const series_list *list, const series *s) {
    return s->axis == HEIGHTS && *s->name && find_series(list, HEIGHTS, s->name) == s &&
           (find_series(list, WIDTHS, s->name) || is_listed(s->name, centre_lines));
}

static size_t count_lines(const series_list *list) {
    size_t count = 0;
    for (size_t i = 0; i < list->all.count; i++)
        count += is_hull_line(list, &list->all.at[i]);
    return count;
}

static const field *cell_of(const series_list *list, const series *s, size_t station) {
    return list->rows ? field_at(list->rows[station], s->column) : field_at(s->row, s->column + (int)station);
}

/* The first unit that a label or a cell states. */
static unit_id find_unit(const series_list *list) {
    for (const series *s = list->all.at; s < list->all.at + list->all.count; s++)
        for (size_t i = 0; i < list->length && s->axis >= HEIGHTS; i++) {
            const field *cell = cell_of(list, s, i);
            unit_id unit = cell && cell->unit ? cell->unit : s->unit;
            if (is_length(unit))
                return unit;
        }
    return NO_UNIT;
}

static double *read_series(task *t, const reading *r, const series_list *list, series *s, unit_id usual) {
    double *values = TMP(t, double, list->length);
    for (size_t i = 0; s && i < list->length; i++) {
        const field *cell = cell_of(list, s, i);
        const table_row *row = list->rows ? list->rows[i] : s->row;
        values[i] = NAN;
        s->is_used = true;
        if (!cell || is_no_point(cell))
            continue;

        int column = (int)(cell - row->at);
        unit_id unit = s->unit ? s->unit : usual;
        values[i] = in_model_units(r, number_at(t, row, column), cell->unit ? cell->unit : unit);
        if ((cell->unit && !is_length(cell->unit)) || (s->axis == WIDTHS && values[i] < 0))
            reject_at(t, row->line, "\"%.40s\" in column %d is no %s", cell->text, column + 1,
                      s->axis == WIDTHS ? "half-breadth" : "length");
    }
    return values;
}

static double widest(const lines_table *lines) {
    double width = 0;
    for (size_t k = 0; k < lines->lines.count; k++)
        for (size_t i = 0; i < lines->station_count; i++)
            width = most(lines->lines.at[k].widths[i], width);
    return width;
}

static void read_positions(task *t, const reading *r, const series_list *list, unit_id usual, lines_table *out) {
    series *s = find_series(list, LENGTHS, NULL);
    s = s ? s : find_series(list, STATIONS, NULL);
    if (!s)
        reject_at(t, list->all.at->row->line,
                  "the table lacks the coordinate x; add the stations' positions, labelled station or length");
    double *x = out->positions = read_series(t, r, list, s, usual);

    bool states_unit = s->unit != NO_UNIT, counts = true;
    for (size_t i = 0; i < list->length; i++) {
        int line = list->rows ? list->rows[i]->line : s->row->line;
        if (isnan(x[i]) || (i && !((x[i] - x[i - 1]) * (x[1] - x[0]) > 0)))
            reject_at(t, line, "station %zu needs a position, and those must keep rising or keep falling", i + 1);
        states_unit = states_unit || cell_of(list, s, i)->unit;
        counts = counts && (!i || fabs(cell_of(list, s, i)->value - cell_of(list, s, i - 1)->value) == 1);
    }

    /* Beside feet, inches and eighths, a bare number may be feet or inches. No boat is shorter than it is wide. */
    if (usual == UNIT_IN && !states_unit) {
        bool are_feet = fabs(x[list->length - 1] - x[0]) < 2 * widest(out);
        for (size_t i = 0; i < list->length && are_feet; i++)
            x[i] *= 12;
        report_at(t, s->row->line, BATTEN_NOTE, "the stations' positions state no unit, and are taken as %s",
                  are_feet ? "feet" : "inches");
    }
    if (counts && !states_unit && s->axis == STATIONS && list->length > 2 && r->table.scale[0] == 0)
        report_at(t, s->row->line, BATTEN_WARNING,
                  "the stations' numbers are taken as their positions; if they only count, --scale D,1,1 sets their "
                  "distance");
}

/* Heights with no widths beside widths with no heights are most likely one line, spelled in two ways. */
static void account_for_series(task *t, const series_list *list) {
    const series *lone[AXES] = {NULL};
    for (const series *s = list->all.at; s < list->all.at + list->all.count; s++) {
        bool matters = s->axis >= HEIGHTS || (list->rows && !s->axis);
        if (s->is_used || !matters)
            continue;
        lone[s->axis] = s;
        if (lone[HEIGHTS] && lone[WIDTHS])
            reject_at(t, s->row->line,
                      "\"%s\" has only heights, and \"%s\" only widths; a line needs both, under one name",
                      lone[HEIGHTS]->name, lone[WIDTHS]->name);
        report_at(t, s->row->line, BATTEN_WARNING,
                  "\"%s\" is not used; a line needs both heights and widths, once each", s->name);
    }
}

bool parse_lines_table(task *t, reading *r, const table *all, lines_table *out) {
    series_list list = list_rows(t, all);
    if (count_lines(&list) < 2)
        list = list_columns(t, all);
    if (count_lines(&list) < 2)
        return false;
    if (count_lines(&list) > MOST_HULL_LINES || list.all.count > 3 * (size_t)MOST_HULL_LINES)
        fail(t, BATTEN_ERROR_LIMIT, "the hull has more than %d lines", MOST_HULL_LINES);
    if (list.length < 2)
        reject_at(t, list.all.at->row->line, "a hull needs at least 2 stations");

    unit_id unit = find_unit(&list);
    offer_unit(r, unit);
    *out = (lines_table){.station_count = list.length};
    for (series *s = list.all.at; s < list.all.at + list.all.count; s++)
        if (is_hull_line(&list, s)) {
            hull_line own = {.heights = read_series(t, r, &list, s, unit),
                             .widths = read_series(t, r, &list, find_series(&list, WIDTHS, s->name), unit)};
            memcpy(own.name, s->name, sizeof own.name);
            PUSH_TMP(t, out->lines, own);
        }
    read_positions(t, r, &list, unit, out);

    account_for_series(t, &list);
    return true;
}
