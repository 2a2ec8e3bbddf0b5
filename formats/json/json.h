/* Reading JSON values, with errors that name their place. Everything that is returned is scratch. */
#ifndef FORMATS_JSON_H
#define FORMATS_JSON_H

#include "formats/json/parse.h"

/* Fails unless the value is an object whose keys are all in `known`, a list of words with a space after each. */
void check_keys(task *t, const json *object, const char *known);

/* Each takes an object's member. One that is missing gives NULL, 0 or false, unless it is required. */
const json *require(task *t, const json *object, const char *key);
const json *get_array(task *t, const json *object, const char *key);
const char *get_string(task *t, const json *object, const char *key);
bool get_flag(task *t, const json *object, const char *key);
double get_number(task *t, const json *object, const char *key);
/* The index of the member's word in `names`, or 0. */
int get_choice(task *t, const json *object, const char *key, const char *const *names, size_t count);
double *get_point(task *t, const json *object, const char *key);

/* Each takes a value, with the key to name in messages. */
size_t as_whole(task *t, const json *value, const char *key, size_t low, size_t high);
bool as_flag(task *t, const json *value, const char *key);
double *as_numbers(task *t, const json *value, const char *key, size_t *count);
double *as_points(task *t, const json *value, const char *key, size_t *count);
void as_point(task *t, const json *value, const char *key, double point[3]);

#endif
