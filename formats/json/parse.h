/* JSON as a tree of values. It also takes what people type and RFC 8259 forbids: comments, and a comma after the last
 * entry. */
#ifndef FORMATS_JSON_PARSE_H
#define FORMATS_JSON_PARSE_H

#include "base/task.h"

typedef enum json_kind {
    JSON_NULL,
    JSON_FALSE,
    JSON_TRUE,
    JSON_NUMBER,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT
} json_kind;

typedef struct json {
    json_kind kind;
    uint32_t count; /* of an array's items, or of an object's members */
    union {
        double number;
        const char *string;
        const struct json *items; /* each of an object's members is two: its key, and its value */
    };
} json;

/* Scratch. A failure adds the line and the column to the task's place. */
const json *parse_json(task *t, const char *text);

/* All of these take NULL, and a value of another kind, and then give NULL, 0 or false. */
static inline bool json_is(const json *value, json_kind kind) {
    return value && value->kind == kind;
}
static inline double json_number(const json *value) {
    return json_is(value, JSON_NUMBER) ? value->number : 0;
}
static inline const char *json_string(const json *value) {
    return json_is(value, JSON_STRING) ? value->string : NULL;
}
static inline size_t json_length(const json *array) {
    return json_is(array, JSON_ARRAY) ? array->count : 0;
}
static inline const json *json_item(const json *array, size_t index) {
    return index < json_length(array) ? &array->items[index] : NULL;
}
const json *json_member(const json *object, const char *key);

#endif
