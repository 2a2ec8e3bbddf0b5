/* What is being read from one or more tables, and how a column's numbers become the model's. */
#ifndef FORMATS_TABLES_READING_H
#define FORMATS_TABLES_READING_H

#include "engine/loft/loft.h"
#include "formats/readers.h"
#include "formats/tables/sheet.h"

typedef struct reading {
    batten_model *model;
    batten_table_options table;
    loft_request loft;
    section_list sections;
    int units;                     /* that the model will have */
    bool units_fixed;              /* by an earlier file, or by what the model has already */
    bool follows_file;             /* a path or sections have been read, and this file goes with them */
    bool has_base;                 /* terrain was made a solid */
    bool may_open;                 /* the files that a table names */
    char understood[SUMMARY_SIZE]; /* the part of the first line that the readers write */
} reading;

/* Checks the options, of which either may be NULL. */
reading start_reading(task *t, batten_model *model, const batten_table_options *table, const batten_loft_options *loft);

/* Adds a clause to the first line. */
void say_understood(reading *r, const char *format, ...) PRINTF(2);

/* The model takes the first unit that a file states. */
void offer_unit(reading *r, unit_id unit);
/* A length in the model's units, which it is in already if it has no unit. */
double in_model_units(const reading *r, double length, unit_id unit);
/* The user's factors for x, y and z. */
vec user_scale(const reading *r);

/* Gives the columns the units that their cells agree on, and offers the table's own: that of `lead`, if it has one. */
void settle_units(task *t, reading *r, sheet_file *f, role lead);
/* Of a row's cell in a role's column. */
unit_id unit_at(const sheet_file *f, const table_row *row, role r);
/* Fails if the cell states a unit that is no length. */
double length_at(task *t, const reading *r, const sheet_file *f, const table_row *row, role column);

/* Notes what a role's column is taken for, if there is one. */
void use_column(const sheet_file *f, role r, const char *use);
/* Says which column was taken for what, and warns of the others. */
void account_for_columns(task *t, reading *r, const sheet_file *f);
/* Whether a column that is to be a position has only 0, 1, 2 and so on, or the same from 1. */
bool merely_counts(const sheet_file *f, role r);

#endif
