/* Finding a table's header and data, and giving each role to a column. */
#include "formats/tables/sheet.h"
#include "base/vec.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_PREAMBLE = 200, MOST_COLUMNS = 1000 }; /* a wider table is a matrix, whose columns have no roles */

static int known_names(const table_row *row) {
    unsigned seen = 0;
    for (int i = 0; i < MIN(row->count, MOST_COLUMNS); i++)
        seen |= 1U << meaning_of(row->at[i].text).role;
    return __builtin_popcount(seen & ~1U);
}

static bool is_data(const table_row *row) {
    return !row->comment && row->numbers >= 2 && 2 * row->numbers >= row->filled;
}

static const table_row *find_header(const table *all) {
    const table_row *header = NULL;
    int run = 0, best = 1;
    for (const table_row *row = all->rows; row < all->rows + MIN(all->count, MOST_PREAMBLE) && run < 3; row++) {
        run = is_data(row) ? run + 1 : 0;
        int names = row->numbers ? 0 : known_names(row);
        bool is_mostly_names = 3 * names >= row->filled - (row->filled > 8 ? row->filled / 2 : 0);
        bool is_among_data = header && header + 1 < row && is_data(row - 1);
        if (names > best && is_mostly_names && !is_among_data) {
            header = row;
            best = names;
        }
    }
    return header;
}

static void find_data(task *t, sheet_file *f) {
    for (f->first = f->header ? f->header + 1 : f->table.rows; f->first < f->end; f->first++) {
        bool fits_header = f->header && !f->first->comment && f->first->numbers && f->first->count >= f->header->count;
        if (fits_header || is_data(f->first))
            break;
    }
    if (f->first == f->end)
        reject_at(t, f->end[-1].line, "the file has no row of numbers");

    int lead = 0; /* Boyer and Moore's majority vote */
    for (const table_row *row = f->first; row < f->first + MIN(f->end - f->first, MOST_PREAMBLE); row++)
        if (is_data(row) || row == f->first) {
            f->width = lead > 0 ? f->width : row->count;
            lead += row->count == f->width ? 1 : -1;
        }
}

/* Whether spaces cut this field off the name before it, as they do in "x (mm)". */
static bool is_stray_unit(const sheet_file *f, int i) {
    const char *text = f->header->at[i].text;
    return i && f->header->count > f->width && (*text == '(' || *text == '[' || unit_named(text, strlen(text)));
}

bool looks_like_outline(const sheet_file *f) {
    int rises = 0, falls = 0;
    for (const table_row *row = f->first + 1; row < f->end && f->width == 2; row++)
        if (is_numeric(row) && is_numeric(row - 1)) {
            rises += row->at->value > row[-1].at->value;
            falls += row->at->value < row[-1].at->value;
        }
    return rises > 1 && falls > 1;
}

/* An airfoil's title may have any words. It is a header only if it has as many as there are columns. */
static bool is_title(const sheet_file *f) {
    int names = 0;
    for (int i = 0; i < f->header->count; i++)
        names += !is_stray_unit(f, i);

    bool names_coordinates = meaning_of(f->header->at->text).role == X;
    return names > 2 && !names_coordinates && looks_like_outline(f);
}

static void name_columns(sheet_file *f) {
    const table_row *h = f->header, *units = h + 1 < f->first && !h[1].numbers ? h + 1 : NULL;
    for (int i = 0, count = 0; i < h->count && count < f->column_count; i++) {
        const char *text = h->at[i].text;
        if (is_stray_unit(f, i)) {
            f->columns[count - 1].unit = unit_ending(text, NULL);
            continue;
        }

        const field *below = units ? field_at(units, count) : NULL;
        unit_id unit = below ? unit_ending(below->text, NULL) : NO_UNIT;
        f->columns[count++] =
            (column){*text ? text : NULL, meaning_of(text), .unit = unit ? unit : unit_ending(text, NULL)};
        f->aerodyn = f->aerodyn || !strcasecmp(text, "BlSpn");
    }
}

static void take_listed_roles(task *t, sheet_file *f, const char *list) {
    for (int i = 0; i < f->column_count; i++)
        f->columns[i].meaning = meaning_of("");

    bool is_taken[ROLES] = {false};
    for (int i = 0; *list; i++) {
        char name[64];
        size_t length = strcspn(list, ",");
        snprintf(name, sizeof name, "%.*s", (int)MIN(length, 40), list);
        list += length + (list[length] != 0);

        meaning own = meaning_of(name);
        bool skips = !name[strspn(name, "-_ ")] || !strncmp(name, "skip", 4);
        if (!own.role && !skips)
            reject(t,
                   "the column \"%s\" is unknown; use x, y, z, section, station, waterline, position, chord, twist, "
                   "pivot, airfoil, dihedral, thickness or -",
                   name);
        if (own.role && is_taken[own.role])
            reject(t, "the column \"%s\" is named twice", name);
        if (own.role && i >= f->column_count)
            reject_at(t, f->first->line, "the column \"%s\" would be number %d, and the table has %d", name, i + 1,
                      f->column_count);
        is_taken[own.role] = true;

        if (i < f->column_count) {
            unit_id unit = unit_ending(name, NULL);
            f->columns[i] = (column){f->columns[i].name, own, unit ? unit : f->columns[i].unit, .is_skipped = skips};
        }
    }
}

static void give_roles(task *t, sheet_file *f) {
    for (int i = 0; i < f->column_count; i++) {
        meaning own = f->columns[i].meaning;
        const column *rival = column_of(f, own.role);
        f->is_hull = f->is_hull || own.is_of_hull;

        bool may_have_role = own.role && (own.variant != INDEX || own.role == SECTION);
        if (may_have_role && (!rival || own.certainty > rival->meaning.certainty))
            f->column[own.role] = i;
    }

    for (int i = 0; i < f->column_count; i++) {
        meaning own = f->columns[i].meaning;
        bool is_coordinate = own.role >= X && own.role <= Z && own.variant != INDEX;
        if (is_coordinate && i != f->column[own.role] && own.certainty == column_of(f, own.role)->meaning.certainty)
            reject_at(t, header_line(f), "columns %d and %d both seem to be %s; say which is which with --columns",
                      f->column[own.role] + 1, i + 1, role_names[own.role]);
    }
}

/* AeroDyn's blade files state how many rows count. */
static void take_stated_count(sheet_file *f) {
    for (const table_row *row = f->table.rows; row < f->first; row++)
        if (row->count > 1 && row->at->number && !strncasecmp(row->at[1].text, "NumBlNds", 8) && row->at->value > 0 &&
            row->at->value < (double)(f->end - f->first))
            f->end = f->first + (size_t)row->at->value;
}

sheet_file sheet_of(task *t, const char *path, table all, const char *columns) {
    sheet_file f = {.path = path, .table = all, .header = find_header(&all), .end = all.rows + all.count};
    memset(f.column, -1, sizeof f.column);
    find_data(t, &f);
    if (f.header && is_title(&f))
        f.header = NULL;
    take_stated_count(&f);

    f.column_count = f.header ? f.header->count : 0;
    for (const table_row *row = f.first; row < f.end; row++)
        f.column_count = is_data(row) || row == f.first ? MAX(f.column_count, row->count) : f.column_count;
    f.column_count = MIN(f.column_count, MOST_COLUMNS);
    f.columns = TMP(t, column, f.column_count);

    if (f.header)
        name_columns(&f);
    if (columns)
        take_listed_roles(t, &f, columns);
    give_roles(t, &f);
    return f;
}

bool is_label(const sheet_file *f, const table_row *row) {
    if (row->comment)
        return true;
    const field *first = filled_field(row, 0);
    if (first->number || !isalpha((unsigned char)*first->text))
        return !row->numbers && !strpbrk(first->text, "0123456789") && row->filled < f->width;

    if (row->numbers == 1 && row->filled == f->width && f->width == 2) /* "Section 2", but not "NaN 2" */
        return meaning_of(first->text).role != IGNORED;
    return !row->numbers || (row->numbers == 1 && (row->filled == 2 || row->filled > f->width));
}

void check_row_fits(task *t, const sheet_file *f, const table_row *row) {
    if (f->header && row->numbers > f->header->count)
        reject_at(t, row->line,
                  "this row has %d numbers, and the header has %d columns; is a decimal comma also the separator?",
                  row->numbers, f->header->count);
}

int header_line(const sheet_file *f) {
    return f->header ? f->header->line : f->first->line;
}
