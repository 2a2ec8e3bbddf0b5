/* Files that batten knows and does not read. Each refusal names the format, and what to export in its place. */
#ifndef FORMATS_FOREIGN_H
#define FORMATS_FOREIGN_H

#include "formats/io/input.h"

void refuse_by_name(task *t, const char *name);
/* Looks at the bytes that have arrived. */
void refuse_by_content(task *t, const input *in);
/* The list has a space after each extension. */
bool has_extension(const char *name, const char *list);

#endif
