/* The one reader of text. Whatever the encoding and the line ends were, text is UTF-8 with \n. */
#ifndef FORMATS_TEXT_H
#define FORMATS_TEXT_H

#include "formats/io/input.h"

/* The bytes of a valid character, or 0. */
size_t utf8_length(const char *text);
/* Writes one as UTF-8, and returns the place after it. */
char *put_character(char *at, uint32_t c);
/* The text itself if it is UTF-8, else a scratch copy in which the other bytes are taken as Windows-1252. */
char *from_code_page(task *t, char *bytes, size_t size);

/* These give scratch that ends with a zero byte. They leave the place to the caller. "-" is standard input. */
char *text_read(task *t, const char *path);
char *text_decode(task *t, const void *bytes, size_t size);
char *text_of_input(task *t, input *in);

/* Cuts the next line off, or returns NULL at the end. */
char *next_line(char **rest);
/* Reads a whole word as a finite decimal number. */
bool parse_number(const char *word, double *value);

#define reject_at(t, line, ...) (place_enter(t, ":%d", line), reject(t, __VA_ARGS__))
#define report_at(t, line, level, ...)                                                                                 \
    do {                                                                                                               \
        size_t place_ = place_enter(t, ":%d", line);                                                                   \
        report(t, level, __VA_ARGS__);                                                                                 \
        place_leave(t, place_);                                                                                        \
    } while (0)

#endif
