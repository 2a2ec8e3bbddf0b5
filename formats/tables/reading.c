#include "formats/tables/reading.h"

#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

reading start_reading(task *t, batten_model *model, const batten_table_options *table,
                      const batten_loft_options *loft) {
    reading r = {
        .model = model, .loft = start_loft(t, loft), .units = model->units, .units_fixed = model->revision > 0};
    struct_read(&r.table, sizeof r.table, table);
    r.loft.true_twist = r.table.true_twist;

    const batten_table_options *o = &r.table;
    if ((unsigned)o->layout > BATTEN_LAYOUT_HEIGHTS)
        reject(t, "the layout is unknown");
    if (!(norm(load3(o->scale)) <= MAX_COORDINATE && least(o->chord, o->span) >= 0 &&
          o->chord + o->span <= MAX_COORDINATE))
        reject(t, "the scale, the chord and the span must be finite, and the last two positive");
    if (!(o->trailing_edge >= 0 && o->trailing_edge <= MAX_COORDINATE) || o->blades < 0 || o->blades > MAX_COPIES)
        reject(t, "the trailing edge's thickness may not be negative, and there may be up to %d blades", MAX_COPIES);
    if (!(o->base >= 0 && o->base <= MAX_COORDINATE))
        reject(t, "the base's depth must be positive and finite");
    return r;
}

void say_understood(reading *r, const char *format, ...) {
    char clause[SUMMARY_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(clause, sizeof clause, format, arguments);
    va_end(arguments);

    size_t length = strlen(r->understood);
    if (!strstr(r->understood, clause)) /* several files may say the same */
        snprintf(r->understood + length, sizeof r->understood - length, "%s%.600s", length ? "; " : "", clause);
}

void offer_unit(reading *r, unit_id unit) {
    if (!r->units_fixed && is_length(unit)) {
        r->units = (int)unit - UNIT_MM;
        r->units_fixed = true;
    }
}

double in_model_units(const reading *r, double length, unit_id unit) {
    int own = (int)unit - UNIT_MM;
    if (!is_length(unit) || own == r->units)
        return length;
    return length * units_of_length[own].metres / units_of_length[r->units].metres;
}

vec user_scale(const reading *r) {
    vec scale = {0};
    for (int k = 0; k < 3; k++)
        scale[k] = r->table.scale[k] != 0 ? r->table.scale[k] : 1;
    return scale;
}

/* The unit that a column's cells state, if they agree. */
static unit_id unit_of_cells(const sheet_file *f, int i, bool *disagree) {
    unit_id found = NO_UNIT;
    for (const table_row *row = f->first; row < f->end; row++) {
        unit_id own = !row->comment && i < row->count ? row->at[i].unit : NO_UNIT;
        if (own && found && own != found) {
            *disagree = *disagree || is_length(own);
            return NO_UNIT;
        }
        found = own ? own : found;
    }
    return found;
}

/* A bare number among cells with a unit has theirs. That is worth a word if the rest of the table has another. */
static void warn_of_bare_cell(task *t, const sheet_file *f, int i) {
    for (const table_row *row = f->first; row < f->end; row++) {
        const field *cell = row->comment ? NULL : field_at(row, i);
        if (cell && cell->number && !cell->unit && cell->value != 0) {
            unit_id unit = f->columns[i].unit;
            report_at(t, row->line, BATTEN_WARNING, "%.40s in column %d has no unit, and is taken in %s", cell->text,
                      i + 1, unit ? unit_name(unit) : "the model's units");
            return;
        }
    }
}

/* The first length that the header states, with the leading column before the others. */
static unit_id length_in_header(const sheet_file *f, role lead) {
    unit_id unit = f->column[lead] >= 0 ? column_of(f, lead)->unit : NO_UNIT;
    for (role k = X; k < ROLES && !is_length(unit); k++)
        if (column_of(f, k) && k != FOIL)
            unit = column_of(f, k)->unit;
    return unit;
}

/* Gives a column without a unit the one that its cells agree on. Returns whether the cells state lengths. */
static bool take_unit_of_cells(sheet_file *f, role k, bool *is_mixed) {
    column *own = column_of(f, k);
    if (own->unit)
        return false;

    unit_id agreed = unit_of_cells(f, f->column[k], is_mixed);
    bool may_mix_with_shares = agreed == UNIT_PERCENT && (k == PIVOT || k == THICKNESS);
    if (!may_mix_with_shares)
        own->unit = agreed;
    return *is_mixed || is_length(agreed);
}

void settle_units(task *t, reading *r, sheet_file *f, role lead) {
    unit_id in_header = length_in_header(f, lead), in_cells = NO_UNIT;
    bool disagree = false, is_in_cells[ROLES] = {false};
    for (role k = X; k < ROLES; k++) {
        if (!column_of(f, k) || k == FOIL)
            continue;

        bool is_mixed = false;
        is_in_cells[k] = take_unit_of_cells(f, k, &is_mixed);
        disagree |= is_mixed;

        unit_id own = column_of(f, k)->unit;
        if (is_length(own)) {
            disagree |= in_cells && own != in_cells;
            in_cells = own;
        }
    }

    /* Cells in several units have no claim to the model's. */
    if (is_length(in_header))
        f->length_unit = in_header;
    else if (!disagree)
        f->length_unit = in_cells;
    offer_unit(r, f->length_unit);
    r->units_fixed |= disagree;

    for (role k = X; k < ROLES; k++)
        if (is_in_cells[k] && (disagree || column_of(f, k)->unit != f->length_unit))
            warn_of_bare_cell(t, f, f->column[k]);
}

unit_id unit_at(const sheet_file *f, const table_row *row, role r) {
    const field *cell = field_at(row, f->column[r]);
    return cell && cell->unit ? cell->unit : column_of(f, r)->unit;
}

double length_at(task *t, const reading *r, const sheet_file *f, const table_row *row, role column) {
    double value = number_at(t, row, f->column[column]);
    unit_id unit = unit_at(f, row, column);
    if (unit && !is_length(unit))
        reject_at(t, row->line, "column %d is in %s, and a length is wanted there", f->column[column] + 1,
                  unit_name(unit));
    return in_model_units(r, value, unit ? unit : f->length_unit);
}

void use_column(const sheet_file *f, role r, const char *use) {
    if (f->column[r] >= 0)
        column_of(f, r)->use = use;
}

static bool has_values(const sheet_file *f, int i) {
    for (const table_row *row = f->first; row < f->end; row++)
        if (field_at(row, i) && !is_label(f, row))
            return true;
    return false;
}

typedef struct {
    char text[600];
    int count;
} column_list;

static void list_column(column_list *list, const column *own, int i) {
    char entry[100];
    int length =
        own->name ? snprintf(entry, sizeof entry, "\"%.40s\"", own->name) : snprintf(entry, sizeof entry, "%d", i + 1);
    if (own->use && own->name && !strcasecmp(own->name, own->use))
        snprintf(entry, sizeof entry, "%s", own->use);
    else if (own->use)
        snprintf(entry + length, sizeof entry - (size_t)length, " as %s", own->use);

    size_t filled = strlen(list->text);
    snprintf(list->text + filled, sizeof list->text - filled, "%s%s", list->count++ ? ", " : "", entry);
}

void account_for_columns(task *t, reading *r, const sheet_file *f) {
    enum { FULL = 480 };
    column_list used = {0}, unused = {0};
    for (int i = 0; i < f->column_count; i++) {
        const column *own = &f->columns[i];
        if (own->use)
            list_column(&used, own, i);
        else if (!own->is_skipped && has_values(f, i))
            list_column(&unused, own, i);

        if (unused.count && (i + 1 == f->column_count || strlen(unused.text) > FULL)) {
            report_at(t, header_line(f), BATTEN_WARNING,
                      "%s %s %s not used; --columns can give each a meaning, or skip it",
                      unused.count > 1 ? "the columns" : "the column", unused.text, unused.count > 1 ? "are" : "is");
            unused = (column_list){0};
        }
    }
    say_understood(r, "columns %s", used.text);
}

bool merely_counts(const sheet_file *f, role r) {
    double low = INFINITY, high = -INFINITY, last = NAN;
    for (const table_row *row = f->first; row < f->end; row++) {
        const field *cell = is_label(f, row) ? NULL : field_at(row, f->column[r]);
        if (!cell || !cell->number)
            continue;
        bool skips_a_number = cell->value > high + 1 && !isnan(last);
        if (unit_at(f, row, r) || cell->value != floor(cell->value) || skips_a_number)
            return false;

        last = cell->value;
        low = least(low, last);
        high = most(high, last);
    }
    return (low == 0 || low == 1) && high >= low + 2;
}
