/* Files of curves that are no loft's sections: rails, and a sweep's profile and path. All is scratch. */
#ifndef FORMATS_TABLES_CURVE_FILES_H
#define FORMATS_TABLES_CURVE_FILES_H

#include "formats/tables/reading.h"

/* Fails, and says what to do, if the file is of a kind that holds no table. */
char *read_text(task *t, const char *path);
INLINE bool is_json(const char *text) {
    return text[strspn(text, " \t\n")] == '{';
}
sheet_file sheet_without_totals(task *t, const char *path, table all, const char *columns);
/* Adds each curve of a model file to the list, and returns the first. */
const curve *read_model_curves(task *t, reading *r, const char *text, section_list *curves);
/* Adds them to the reading's loft. */
void read_rails(task *t, reading *r, const char *path);

#endif
