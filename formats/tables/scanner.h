/* Words of text whose lines mean little, as a program writes a grid. The text is left as it is. */
#ifndef FORMATS_TABLES_SCANNER_H
#define FORMATS_TABLES_SCANNER_H

#include <stdbool.h>
#include <string.h>

typedef struct scanner {
    const char *rest;
    const char *breaks; /* the characters between words, the line's end among them */
    int line;           /* of the last word; start at 1 */
    char word[80];      /* the start of a longer one */
} scanner;

/* Returns false at the end. */
static inline bool scan_word(scanner *s) {
    size_t gap = strspn(s->rest, s->breaks), length = strcspn(s->rest + gap, s->breaks);
    for (size_t i = 0; i < gap && length; i++)
        s->line += s->rest[i] == '\n';

    size_t kept = length < sizeof s->word ? length : sizeof s->word - 1;
    memcpy(s->word, s->rest + gap, kept);
    s->word[kept] = 0;
    s->rest += gap + length;
    return length > 0;
}

#endif
