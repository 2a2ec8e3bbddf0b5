/* Typed access to JSON. */
#include "formats/json/json.h"
#include "base/vec.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static void forget(void *root) {
    json_decref(*(json_t **)root);
}

/* Blanks what people type and JSON forbids: comments, and a comma after the last entry. Lines and columns stay. */
static char *without_comments(task *t, const char *text) {
    char *plain = memcpy(TMP_RAW(t, char, strlen(text) + 1), text, strlen(text) + 1), *comma = NULL, before = '[';
    for (char *c = plain; *c; c++) {
        char *end = *c == '#' || (c[0] == '/' && c[1] == '/') ? strchrnul(c, '\n') : NULL;
        if (c[0] == '/' && c[1] == '*') {
            if (!(end = strstr(c + 2, "*/")))
                break;
            end += 2;
        }
        for (char *blank = c; end && blank < end; blank++)
            *blank = *blank == '\n' ? '\n' : ' ';
        if (isspace((unsigned char)*c))
            continue;
        if (comma && (*c == ']' || *c == '}'))
            *comma = ' ';
        comma = *c == ',' && before != '[' && before != '{' ? c : NULL;
        before = *c;
        for (bool quoted = *c == '"'; quoted && c[1];) {
            quoted = *++c != '"';
            c += *c == '\\' && c[1];
        }
    }
    return plain;
}

json_t *parse_json(task *t, const char *text) {
    enum { FLAGS = JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES };
    json_t **root = defer(t, &t->scratch, sizeof(json_t *), forget);
    json_error_t error;
    *root = json_loads(text, FLAGS, &error);
    if (!*root && (json_error_code(&error) == json_error_invalid_syntax ||
                   json_error_code(&error) == json_error_end_of_input_expected))
        *root = json_loads(without_comments(t, text), FLAGS, &error);
    if (*root)
        return *root;
    enum json_error_code code = json_error_code(&error);
    place_enter(t, ":%d:%d", error.line, error.column);
    if (code == json_error_stack_overflow)
        fail(t, BATTEN_ERROR_LIMIT, "lists and objects are nested deeper than the limit of %d", JSON_PARSER_MAX_DEPTH);
    if (code == json_error_out_of_memory || !*error.text)
        fail(t, BATTEN_ERROR_MEMORY, "out of memory");
    reject(t, "this is not valid JSON: %s", error.text);
}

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

void check_keys(task *t, json_t *object, const char *known) {
    if (!json_is_object(object))
        reject(t, "this must be an object, in { }");
    for (void *member = json_object_iter(object); member; member = json_object_iter_next(object, member)) {
        const char *key = json_object_iter_key(member), *at = known;
        size_t length = strlen(key);
        while (*at && (strcspn(at, " ") != length || strncmp(at, key, length) != 0))
            at = strchr(at, ' ') + 1;
        if (!*at)
            reject_word(t, "key", key, known);
    }
}

json_t *require(task *t, const json_t *object, const char *key) {
    json_t *value = json_object_get(object, key);
    if (!value)
        reject(t, "the key \"%s\" is missing", key);
    return value;
}

json_t *get_array(task *t, const json_t *object, const char *key) {
    json_t *value = json_object_get(object, key);
    if (value && !json_is_array(value))
        reject(t, "%s must be a list, in [ ]", key);
    return value;
}

const char *get_string(task *t, const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    if (value && !json_is_string(value))
        reject(t, "%s must be a string", key);
    return json_string_value(value);
}

bool as_flag(task *t, const json_t *value, const char *key) {
    if (value && !json_is_boolean(value))
        reject(t, "%s must be true or false", key);
    return json_is_true(value);
}

bool get_flag(task *t, const json_t *object, const char *key) {
    return as_flag(t, json_object_get(object, key), key);
}

double get_number(task *t, const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    if (value && !json_is_number(value))
        reject(t, "%s must be a number", key);
    return json_number_value(value);
}

int get_choice(task *t, const json_t *object, const char *key, const char *const *names, size_t count) {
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

size_t as_whole(task *t, const json_t *value, const char *key, size_t low, size_t high) {
    double x = json_number_value(value);
    if (value && !json_is_number(value))
        reject(t, "%s must be a whole number", key);
    if (value && (x != floor(x) || x < (double)low || x > (double)high))
        fail(t, x > (double)high ? BATTEN_ERROR_LIMIT : BATTEN_ERROR_INPUT,
             "%s is %.15g; it must be a whole number from %zu to %zu", key, x, low, high);
    return (size_t)x;
}

double *as_numbers(task *t, const json_t *value, const char *key, size_t *count) {
    *count = json_array_size(value);
    if (value && !json_is_array(value))
        reject(t, "%s must be a list of numbers", key);
    double *numbers = value ? TMP_RAW(t, double, *count) : NULL;
    for (size_t i = 0; numbers && i < *count; i++) {
        if (!json_is_number(json_array_get(value, i)))
            reject(t, "%s[%zu] must be a number", key, i);
        numbers[i] = json_number_value(json_array_get(value, i));
    }
    return numbers;
}

static bool read_point(const json_t *value, double point[3]) {
    size_t count = json_array_size(value);
    bool good = count == 2 || count == 3;
    for (size_t k = 0; k < 3; k++) {
        good = good && (k >= count || json_is_number(json_array_get(value, k)));
        point[k] = json_number_value(json_array_get(value, k));
    }
    return good;
}

void as_point(task *t, const json_t *value, const char *key, double point[3]) {
    if (!read_point(value, point))
        reject(t, "%s must be a list of two or three numbers", key);
}

double *get_point(task *t, const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    double *point = value ? TMP_RAW(t, double, 3) : NULL;
    if (value)
        as_point(t, value, key, point);
    return point;
}

double *as_points(task *t, const json_t *value, const char *key, size_t *count) {
    *count = json_array_size(value);
    if (value && !json_is_array(value))
        reject(t, "%s must be a list of points", key);
    double *points = value ? TMP_RAW(t, double, 3 * *count) : NULL;
    for (size_t i = 0; points && i < *count; i++)
        if (!read_point(json_array_get(value, i), points + 3 * i))
            reject(t, "%s[%zu] must be a list of two or three numbers", key, i);
    return points;
}
