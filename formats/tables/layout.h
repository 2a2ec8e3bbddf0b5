/* Telling the kinds of table apart, by their headers and their shapes. */
#ifndef FORMATS_TABLES_LAYOUT_H
#define FORMATS_TABLES_LAYOUT_H

#include "formats/tables/reading.h"

/* The one that the user named, or else the likeliest. */
batten_layout layout_of(const reading *r, const sheet_file *f);

#endif
