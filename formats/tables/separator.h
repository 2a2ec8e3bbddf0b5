/* Finding what separates a table's fields: each of its first lines has a vote. */
#ifndef FORMATS_TABLES_SEPARATOR_H
#define FORMATS_TABLES_SEPARATOR_H

#include "formats/tables/quantity.h"

enum { LINES_TO_JUDGE = 2000 };

bool starts_comment(const char *text);
/* One of , ; | and the tab, or a space for any run of blanks. */
char find_separator(const char *text);

#endif
