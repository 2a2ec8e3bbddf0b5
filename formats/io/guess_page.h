/* Telling which code page a CAD file's names are in, where they are not in UTF-8. No file says. */
#ifndef FORMATS_IO_GUESS_PAGE_H
#define FORMATS_IO_GUESS_PAGE_H

#include "base/platform/code_pages.h"
#include "base/task.h"

/* From all of the text on from its first byte beyond ASCII, which must end with a zero. */
code_page guess_code_page(const char *text, size_t size);

/* The text itself if it is UTF-8, else a scratch copy. Where it does not fit that page, it is taken as Windows-1252. */
char *from_guessed_page(task *t, code_page page, char *bytes, size_t size);

#endif
