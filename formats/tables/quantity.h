/* A number as people write one in a cell: with its thousands set apart, as a fraction, or with a unit. */
#ifndef FORMATS_TABLES_QUANTITY_H
#define FORMATS_TABLES_QUANTITY_H

#include "formats/io/text.h"

/* The lengths are in the order of units_of_length. */
typedef enum unit_id {
    NO_UNIT,
    UNIT_MM,
    UNIT_UM,
    UNIT_CM,
    UNIT_M,
    UNIT_KM,
    UNIT_IN,
    UNIT_FT,
    UNIT_DEGREE,
    UNIT_RADIAN,
    UNIT_PERCENT
} unit_id;

static inline bool is_length(unit_id unit) {
    return unit >= UNIT_MM && unit <= UNIT_FT;
}
static inline bool is_angle(unit_id unit) {
    return unit == UNIT_DEGREE || unit == UNIT_RADIAN;
}

const char *unit_name(unit_id unit);
unit_id unit_named(const char *word, size_t length);
/* The unit that ends a label, as in "x (mm)". Sets *start, if given, to where it starts, or to the label's end. */
unit_id unit_ending(const char *label, const char **start);

/* Whether `mark` sets thousands apart in a number, as the comma does in 1,234,567.8. */
bool groups_thousands(const char *text, char mark);
/* Reads the whole text. Feet with inches, as in 2'-6" and 2-6-0, come out in inches. */
bool parse_quantity(const char *text, char decimal_mark, double *value, unit_id *unit);

#endif
