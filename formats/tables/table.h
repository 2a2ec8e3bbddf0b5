/* Text as rows of fields, however a spreadsheet, a program or a person separated them. */
#ifndef FORMATS_TABLE_H
#define FORMATS_TABLE_H

#include "formats/tables/quantity.h"

typedef struct field {
    char *text; /* trimmed, and without its quotes; it may be empty */
    double value;
    bool number;
    uint8_t unit; /* a unit_id: that the cell states itself */
} field;

typedef struct table_row {
    field *at;
    int count; /* empty fields at the end are dropped */
    int numbers, filled;
    int line;
    bool after_gap; /* a blank line comes before it */
    bool comment;
} table_row;

typedef struct table {
    table_row *rows;
    size_t count;
} table;

/* Cuts up the text. The table is scratch. */
table table_parse(task *t, char *text);
/* The n-th field that is not empty, or NULL. */
const field *filled_field(const table_row *row, int n);
/* Whether a field is a dash or an x, which a table of offsets has where a line has no point. */
bool is_no_point(const field *f);
/* Fails, naming the line, unless the field is there and is a number. */
double number_at(task *t, const table_row *row, int column);

/* The row's field in a column, or NULL if that is empty. */
static inline const field *field_at(const table_row *row, int column) {
    return column >= 0 && column < row->count && *row->at[column].text ? &row->at[column] : NULL;
}

static inline bool is_numeric(const table_row *row) {
    return !row->comment && row->numbers && row->numbers == row->filled;
}

#endif
