/* A STEP file (ISO 10303-21), indexed. An entity is decoded only when a shape reaches it. All is scratch. */
#ifndef FORMATS_STEP_FILE_H
#define FORMATS_STEP_FILE_H

#include "base/hash.h"
#include "formats/io/guess_page.h"
#include "formats/io/input.h"
#include "formats/step/types.h"

/* Entities are numbered from 1, in the file's order. 0 is none. */
typedef uint32_t entity;

enum { TYPE_SLOTS = 1024 };

typedef struct step_file {
    const char *text; /* without its line ends */
    size_t size;
    LIST(uint32_t) line_starts;
    LIST(uint32_t) starts; /* of each entity: its # */
    LIST(uint8_t) types;

    /* From the numbers that the file gives them: an array if those are dense enough, else a table. */
    entity *by_number;
    uint64_t highest_number;
    hash_table sparse;

    uint8_t type_slots[TYPE_SLOTS];
    bool is_whole;        /* it reaches its last line */
    size_t first_stray;   /* 1 + the place of the first text between entities that is none, or 0 */
    size_t first_zeros;   /* the same for zero bytes before its end, which is how a disk loses a block */
    LIST(entity) unended; /* that lack their semicolons */
    code_page page;
    bool is_from_open_cascade;
} step_file;

bool looks_like_step(const char *start);

/* Takes the line ends out of the input. */
void index_step_file(task *t, input *in, step_file *f);

INLINE entity entity_count(const step_file *f) {
    return (entity)f->starts.count;
}
INLINE step_type type_of(const step_file *f, entity e) {
    return f->types.at[e];
}
/* 0 if the file has none of that number. */
entity entity_numbered(const step_file *f, uint64_t number);
uint64_t number_of(const step_file *f, entity e);
size_t line_at(const step_file *f, size_t offset);

/* Past spaces and comments. */
INLINE const char *skip_blanks(const char *at) {
    for (;; at++) {
        if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            at = end ? end + 1 : at + strlen(at) - 1;
        } else if (!*at || (unsigned char)*at > ' ') {
            return at;
        }
    }
}
/* From a string's opening quote, to past its closing one or to the end of the text. */
const char *skip_string(const char *at);
/* Moves past a name. */
step_type scan_type(const step_file *f, const char **at);
const char *type_name(step_type type);
size_t type_length(step_type type);

#endif
