/* Tables that describe a surface: points, airfoils, wing stations, hull offsets and heights. All is scratch. */
#ifndef FORMATS_TABLES_TABLES_H
#define FORMATS_TABLES_TABLES_H

#include "engine/loft/loft.h"
#include "formats/readers.h"

typedef enum role { IGNORED, X, Y, Z, SECTION, STATION, WATERLINE, CHORD, TWIST, POSITION, PIVOT, FOIL, ROLES } role;

/* A file's table, with what its header says. */
typedef struct sheet_file {
    const char *path;
    table table;
    const table_row *header, *first, *end; /* the data run from `first` to `end` */
    int width;                             /* of most of its rows */
    int column[ROLES];                     /* or -1 */
    double unit[ROLES];                    /* in metres, or 0; for the twist, in degrees */
    bool aerodyn;
} sheet_file;

typedef LIST(section) section_list;

/* What is being read from one or more files. */
typedef struct reading {
    batten_model *model;
    batten_table_options table;
    batten_loft_options loft;
    batten_interpolation generatrix;
    int units;                  /* that the model will have */
    bool units_fixed, may_open; /* it may open the files that a table names */
    section_list sections;
} reading;

sheet_file sheet_parse(task *t, const reading *r, const char *path, char *text);
/* What a column's numbers are multiplied by: its unit in the model's, and the scale along `axis`. */
double column_scale(const sheet_file *f, reading *r, role column, int axis);
/* A line of text among the data, such as a section's title, that has no value where one is wanted. */
bool is_label(const sheet_file *f, const table_row *row);
/* The unit that is the last word of a name, as `unit` above has it. */
double unit_in(const char *text);
/* Lower-case letters and digits alone. */
void plain_name(const char *text, char *name, size_t size);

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
/* Adds a hull's station, without the waterlines that pass under or over it. */
void add_station(task *t, reading *r, vec *points, size_t count);
void read_offsets(task *t, reading *r, const sheet_file *f);
void read_heights(task *t, reading *r, const sheet_file *f);

/* At unit chord, from the trailing edge over the top and back. */
typedef struct airfoil {
    section outline;
    vec reference; /* that its file states, if the fourth number is 1 */
} airfoil;

airfoil read_airfoil(task *t, const table *all);
/* False if the name is not one of NACA's four- or five-digit sections. */
bool naca_airfoil(task *t, const char *name, airfoil *foil);
/* Chord along X and span along Y, with the nose turned up about the pivot, which goes to `at`. */
void add_wing_section(task *t, reading *r, const airfoil *foil, double chord, double twist, vec pivot, vec at);
void read_stations(task *t, reading *r, const sheet_file *f, const char *const *foils, size_t foil_count);

#endif
