/* The readers of each kind of table. They add sections to the reading, or surfaces to its model. */
#ifndef FORMATS_TABLES_TABLES_H
#define FORMATS_TABLES_TABLES_H

#include "formats/tables/reading.h"

typedef struct point_row {
    vec point;
    const char *key; /* of its section, or NULL */
    double number;   /* the same, if it is one */
    const table_row *row;
    bool after_break;
} point_row;

typedef LIST(point_row) point_rows;
point_rows read_point_rows(task *t, reading *r, sheet_file *f, int needed);
/* Adds the file's sections; `whole` if it may be just one. */
void read_sections(task *t, reading *r, sheet_file *f, bool whole);
/* Adds the file's curves, which only blank lines or a column of names set apart, or their being holes. */
void read_lines(task *t, reading *r, sheet_file *f, int needed, section_list *lines);
/* Adds rows that are one outline, or an outline and its holes. */
void add_outlines(task *t, const sheet_file *f, const point_row *rows, size_t count, section_list *outlines);
/* Adds a hull's station, without the waterlines that pass under or over it. */
void add_station(task *t, reading *r, vec *points, size_t count);

void read_stations(task *t, reading *r, sheet_file *f, const char *const *foils, size_t foil_count);
void read_offsets(task *t, reading *r, const sheet_file *f);
void read_heights(task *t, reading *r, const sheet_file *f);

/* These return false, and leave the table or the text as it is, if it is not of their kind. */
bool read_chines(task *t, reading *r, const table *all);
bool read_esri_grid(task *t, reading *r, const char *text);
bool read_plot3d(task *t, reading *r, const char *path, const char *text);

#endif
