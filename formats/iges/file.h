/* An IGES file in its fixed text form: its directory, and each entity's parameters. All is scratch. */
#ifndef FORMATS_IGES_FILE_H
#define FORMATS_IGES_FILE_H

#include "base/vec.h"
#include "formats/io/guess_page.h"
#include "formats/io/input.h"

/* A directory entry. Entities are numbered from 1; the file's pointer to entity k is 2k - 1. */
typedef struct iges_entity {
    int type, form, matrix, color; /* the last two as the file has them */
    size_t first_line, line;       /* of its parameters, and of this entry in the file */
    bool is_hidden;
    int dependence, use;
    char label[9];
} iges_entity;

typedef struct iges_file {
    LIST(iges_entity) entities;
    LIST(char) parameters; /* their lines, joined */
    LIST(size_t) line_starts;
    size_t first_parameter_line;
    char delimiter, terminator;
    double unit; /* in millimetres */
    bool is_whole, has_names, lacks_units;
    size_t first_gap; /* the line at which the lines' own numbers jump, or 0 */
    code_page page;
} iges_file;

bool looks_like_iges(const char *start, size_t size);
void index_iges_file(task *t, const input *in, iges_file *f);

/* An entity's parameters, one after another. A missing one is 0. */
typedef struct iges_cursor {
    task *task;
    const iges_file *file;
    uint32_t entity;
    const char *at, *end;
} iges_cursor;

noreturn void reject_iges(const iges_cursor *c, const char *format, ...) PRINTF(2);

/* After its type. */
iges_cursor open_parameters(task *t, const iges_file *f, uint32_t e);
double next_number(iges_cursor *c);
void skip_numbers(iges_cursor *c, size_t count);
vec next_point(iges_cursor *c);
/* A count of things that follow, so that the rest of the parameters could hold them. */
size_t next_count(iges_cursor *c);
/* 0 for none. */
uint32_t next_optional(iges_cursor *c);
uint32_t next_pointer(iges_cursor *c);
/* As UTF-8, or NULL. */
const char *next_string(iges_cursor *c);
/* The name among the properties that follow an entity's own parameters, else its label, else NULL. */
const char *next_name(iges_cursor *c);
double *next_numbers(iges_cursor *c, size_t count);

/* The entity that a pointer in the directory stands for, or 0. */
INLINE uint32_t entity_at(const iges_file *f, double pointer) {
    return pointer >= 1 && pointer < 2 * (double)f->entities.count - 2 ? ((uint32_t)pointer + 1) / 2 : 0;
}
INLINE int iges_type(const iges_file *f, uint32_t e) {
    return f->entities.at[e].type;
}

#endif
