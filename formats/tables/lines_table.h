/* A boatbuilder's table: the height and the width of named lines, such as the sheer and a chine, at each station. */
#ifndef FORMATS_TABLES_LINES_TABLE_H
#define FORMATS_TABLES_LINES_TABLE_H

#include "formats/tables/reading.h"

enum { MOST_HULL_LINES = 200 };

typedef struct hull_line {
    char name[2 * WORD_SIZE];
    double *heights, *widths; /* NaN where it has no point */
} hull_line;

/* In the model's units. */
typedef struct lines_table {
    size_t station_count;
    double *positions;
    LIST(hull_line) lines; /* in the table's order */
} lines_table;

/* The stations may be its columns or its rows. Returns false if it has no two such lines. */
bool parse_lines_table(task *t, reading *r, const table *all, lines_table *out);

#endif
