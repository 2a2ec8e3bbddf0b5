/* Typed access to JSON. */
#include "formats/json/json.h"
#include "base/vec.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 40 };

/* Edits from one word to the other, where a swap of neighbours is one. */
static int edit_distance(const char *a, const char *b, int length) {
    int d[LONGEST_WORD + 1][LONGEST_WORD + 1], n = (int)strnlen(a, LONGEST_WORD), last = 0;
    for (int i = 0; i <= n; i++)
        for (int j = 0; j <= length; j++) {
            last = i + j;
            if (i && j)
                last = MIN(MIN(d[i - 1][j], d[i][j - 1]) + 1,
                           d[i - 1][j - 1] + (tolower((unsigned char)a[i - 1]) != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                last = MIN(last, d[i - 2][j - 2] + 1);
            d[i][j] = last;
        }
    return last;
}

static noreturn void reject_word(task *t, const char *what, const char *word, const char *known) {
    const char *nearest = known;
    for (int best = INT32_MAX, length, at = 0; (length = (int)strcspn(known + at, " ")); at += length + 1) {
        int distance = edit_distance(word, known + at, length);
        nearest = distance < best ? known + at : nearest;
        best = MIN(best, distance);
    }

    reject(t, "the %s \"%.60s\" is unknown; did you mean \"%.*s\"? (known here: %.*s)", what, word,
           (int)strcspn(nearest, " "), nearest, (int)strlen(known) - 1, known);
}

void check_keys(task *t, const json *object, const char *known) {
    if (!json_is(object, JSON_OBJECT))
        reject(t, "this must be an object, in { }");

    for (size_t i = 0; i < object->count; i++) {
        const char *key = object->items[2 * i].string, *at = known;
        size_t length = strlen(key);
        while (*at && (strcspn(at, " ") != length || strncmp(at, key, length) != 0))
            at = strchr(at, ' ') + 1;
        if (!*at)
            reject_word(t, "key", key, known);
    }
}

const json *require(task *t, const json *object, const char *key) {
    const json *value = json_member(object, key);
    if (!value)
        reject(t, "the key \"%s\" is missing", key);
    return value;
}

const json *get_array(task *t, const json *object, const char *key) {
    const json *value = json_member(object, key);
    if (value && !json_is(value, JSON_ARRAY))
        reject(t, "%s must be a list, in [ ]", key);
    return value;
}

const char *get_string(task *t, const json *object, const char *key) {
    const json *value = json_member(object, key);
    if (value && !json_is(value, JSON_STRING))
        reject(t, "%s must be a string", key);
    return json_string(value);
}

bool as_flag(task *t, const json *value, const char *key) {
    if (value && !json_is(value, JSON_TRUE) && !json_is(value, JSON_FALSE))
        reject(t, "%s must be true or false", key);
    return json_is(value, JSON_TRUE);
}

bool get_flag(task *t, const json *object, const char *key) {
    return as_flag(t, json_member(object, key), key);
}

double get_number(task *t, const json *object, const char *key) {
    const json *value = json_member(object, key);
    if (value && !json_is(value, JSON_NUMBER))
        reject(t, "%s must be a number", key);
    return json_number(value);
}

int get_choice(task *t, const json *object, const char *key, const char *const *names, size_t count) {
    const char *word = get_string(t, object, key);
    char known[256] = "";
    for (size_t i = 0; word && i < count; i++) {
        if (*names[i] && !strcasecmp(word, names[i]))
            return (int)i;
        if (*names[i])
            snprintf(known + strlen(known), sizeof known - strlen(known), "%s ", names[i]);
    }

    if (word)
        reject_word(t, key, word, known);
    return 0;
}

size_t as_whole(task *t, const json *value, const char *key, size_t low, size_t high) {
    double x = json_number(value);
    if (value && !json_is(value, JSON_NUMBER))
        reject(t, "%s must be a whole number", key);
    if (value && (x != floor(x) || x < (double)low || x > (double)high))
        fail(t, x > (double)high ? BATTEN_ERROR_LIMIT : BATTEN_ERROR_INPUT,
             "%s is %.15g; it must be a whole number from %zu to %zu", key, x, low, high);
    return (size_t)x;
}

double *as_numbers(task *t, const json *value, const char *key, size_t *count) {
    *count = json_length(value);
    if (value && !json_is(value, JSON_ARRAY))
        reject(t, "%s must be a list of numbers", key);

    double *numbers = value ? TMP_RAW(t, double, *count) : NULL;
    for (size_t i = 0; numbers && i < *count; i++) {
        if (!json_is(json_item(value, i), JSON_NUMBER))
            reject(t, "%s[%zu] must be a number", key, i);
        numbers[i] = json_number(json_item(value, i));
    }
    return numbers;
}

static bool read_point(const json *value, double point[3]) {
    size_t count = json_length(value);
    bool good = count == 2 || count == 3;
    for (size_t k = 0; k < 3; k++) {
        good = good && (k >= count || json_is(json_item(value, k), JSON_NUMBER));
        point[k] = json_number(json_item(value, k));
    }
    return good;
}

void as_point(task *t, const json *value, const char *key, double point[3]) {
    if (!read_point(value, point))
        reject(t, "%s must be a list of two or three numbers", key);
}

double *get_point(task *t, const json *object, const char *key) {
    const json *value = json_member(object, key);
    double *point = value ? TMP_RAW(t, double, 3) : NULL;
    if (value)
        as_point(t, value, key, point);
    return point;
}

double *as_points(task *t, const json *value, const char *key, size_t *count) {
    *count = json_length(value);
    if (value && !json_is(value, JSON_ARRAY))
        reject(t, "%s must be a list of points", key);

    double *points = value ? TMP_RAW(t, double, 3 * *count) : NULL;
    for (size_t i = 0; points && i < *count; i++)
        if (!read_point(json_item(value, i), points + 3 * i))
            reject(t, "%s[%zu] must be a list of two or three numbers", key, i);
    return points;
}
