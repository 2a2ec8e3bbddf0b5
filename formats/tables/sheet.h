/* A file's table with its header: where the data are, and the meaning and unit of each column. All is scratch. */
#ifndef FORMATS_TABLES_SHEET_H
#define FORMATS_TABLES_SHEET_H

#include "formats/tables/names.h"
#include "formats/tables/table.h"

typedef struct column {
    const char *name; /* NULL if it has none */
    meaning meaning;
    unit_id unit;
    const char *use; /* what it was taken for */
    bool is_skipped; /* by the user's own list */
} column;

typedef struct sheet_file {
    const char *path;
    table table;
    const table_row *header, *first, *end; /* the data run from `first` to `end` */
    int width;                             /* of most of its rows */
    column *columns;
    int column_count;
    int column[ROLES];   /* or -1 */
    unit_id length_unit; /* of the lengths that state none */
    bool aerodyn, is_hull;
} sheet_file;

/* `columns` is the user's list of their roles, or NULL. */
sheet_file sheet_of(task *t, const char *path, table all, const char *columns);
/* A line of text among the data, such as a section's title, that has no value where one is wanted. */
bool is_label(const sheet_file *f, const table_row *row);
/* Whether it has two columns, and the first turns back, as an airfoil's x does and a wing's positions never do. */
bool looks_like_outline(const sheet_file *f);
/* Fails if a row has more numbers than the header has names. */
void check_row_fits(task *t, const sheet_file *f, const table_row *row);
/* Of the header, or else of the first row. */
int header_line(const sheet_file *f);

/* Makes comments of a spreadsheet's rows of totals, and cuts off a last column of them. */
void drop_totals(task *t, sheet_file *f);

static inline column *column_of(const sheet_file *f, role r) {
    return f->column[r] < 0 ? NULL : &f->columns[f->column[r]];
}
static inline variant variant_of(const sheet_file *f, role r) {
    return f->column[r] < 0 ? USUAL : column_of(f, r)->meaning.variant;
}

#endif
