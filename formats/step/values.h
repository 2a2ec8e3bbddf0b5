/* Reading an entity's attributes, one after another. Each fault names the line and the entity. */
#ifndef FORMATS_STEP_VALUES_H
#define FORMATS_STEP_VALUES_H

#include "formats/step/file.h"

typedef struct cursor {
    task *task;
    const step_file *file;
    entity entity;
    const char *at;
} cursor;

/* The name of its type, as the file has it. A complex entity has none. */
const char *kind_of_entity(const step_file *f, entity e, int *length);
/* The type of a simple entity, or of a complex one's first part. */
step_type first_part_of(const step_file *f, entity e);
noreturn void reject_entity(const cursor *c, const char *format, ...) PRINTF(2);

/* At the first attribute. */
cursor open_entity(task *t, const step_file *f, entity e);
/* After the name, which items and representations start with. */
cursor open_item(task *t, const step_file *f, entity e);
/* The same, but it fails unless the entity is of this type. */
cursor open_as(task *t, const step_file *f, entity e, step_type type);
/* At the attributes of one part of a complex entity, or of a simple one of that type. Returns false if there is none.
 */
bool find_part(task *t, const step_file *f, entity e, step_type type, cursor *found);

void skip_values(cursor *c, int count);
/* The first character of the next value, or ')' at the end of a list. */
char peek_value(cursor *c);
void enter_list(cursor *c);
/* Leaves the list, and returns false, at its end. */
bool more_in_list(cursor *c);

entity take_entity(cursor *c);
/* 0 for $ and *. */
entity take_optional(cursor *c);
/* The same, and also 0 if the file lacks it, or if the value is of another kind. */
entity take_if_there(cursor *c);
double take_real(cursor *c);
size_t take_count(cursor *c);
/* Only .F. is false. */
bool take_flag(cursor *c);
/* Whether an enumeration's value is this word, without moving on. */
bool is_word(cursor *c, const char *word);
/* As UTF-8, or NULL if it is absent or empty. Scratch. */
const char *take_text(cursor *c);
/* The same, and also NULL for the word that stands for no name. */
const char *take_name(cursor *c);
/* Appends a list of numbers, and returns how many there were. */
size_t take_reals(cursor *c, number_list *list);
/* A list of two or three numbers. */
vec take_triple(cursor *c);

#endif
