#include "formats/json/parse.h"
#include "base/platform/sort.h"
#include "base/vec.h"
#include "formats/io/decimal.h"
#include "formats/io/text.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NESTING = 2048, BLOCK_BYTES = 1 << 16 };

typedef struct {
    task *task;
    const char *text, *at;
    LIST(json) open; /* the items of the lists and objects that have not ended */

    /* Most lists are a point's three numbers, so they share blocks of memory. */
    char *block;
    size_t block_left;
} parser;

static void enter_place(const parser *p, const char *at) {
    size_t line = 1, column = 1;
    for (const char *c = p->text; c < at; c++) {
        line += *c == '\n';
        column = *c == '\n' ? 1 : column + ((*c & 0xc0) != 0x80);
    }
    place_enter(p->task, ":%zu:%zu", line, column);
}

static noreturn void refuse(const parser *p, const char *at, const char *cause) {
    enum { MOST_QUOTED = 20 };
    size_t length = 0;
    while (length < MOST_QUOTED && at[length] && at[length] != '\n')
        length += MAX(utf8_length(at + length), 1);

    enter_place(p, at);
    if (!*at)
        reject(p->task, "this is not valid JSON: %s at the end of the file", cause);
    reject(p->task, "this is not valid JSON: %s near '%.*s'", cause, (int)length, at);
}

static void *take_memory(parser *p, size_t bytes) {
    bytes = (bytes + sizeof(double) - 1) / sizeof(double) * sizeof(double);
    if (bytes > BLOCK_BYTES / 4)
        return TMP_RAW(p->task, char, bytes);
    if (bytes > p->block_left || !p->block)
        p->block = TMP_RAW(p->task, char, p->block_left = BLOCK_BYTES);

    p->block_left -= bytes;
    return p->block + p->block_left;
}

static void skip_space(parser *p) {
    for (;;) {
        while (*p->at == ' ' || *p->at == '\n' || *p->at == '\t' || *p->at == '\r')
            p->at++;

        if (*p->at == '#' || (p->at[0] == '/' && p->at[1] == '/')) {
            p->at += strcspn(p->at, "\n");
        } else if (p->at[0] == '/' && p->at[1] == '*') {
            const char *end = strstr(p->at + 2, "*/");
            if (!end)
                refuse(p, p->at, "a comment does not end");
            p->at = end + 2;
        } else {
            return;
        }
    }
}

static bool take_mark(parser *p, char mark) {
    skip_space(p);
    bool is_there = *p->at == mark;
    p->at += is_there;
    return is_there;
}

static const char *after_digits(const parser *p, const char *at) {
    if (!is_digit(*at))
        refuse(p, p->at, "a number lacks a digit");
    while (is_digit(*at))
        at++;
    return at;
}

/* By the C library, since a saved model must come back to its last bit. */
static json read_number(parser *p) {
    const char *first = p->at + (*p->at == '-'), *end = after_digits(p, first);
    if (*first == '0' && end > first + 1)
        refuse(p, p->at, "a number starts with 0");
    if (*end == '.')
        end = after_digits(p, end + 1);
    if (*end == 'e' || *end == 'E')
        end = after_digits(p, end + 1 + (end[1] == '+' || end[1] == '-'));

    double number = strtod(p->at, NULL);
    if (!isfinite(number))
        refuse(p, p->at, "a number is too large");
    p->at = end;
    return (json){JSON_NUMBER, .number = number};
}

/* Takes \u and four hexadecimal digits. */
static uint32_t read_code_unit(parser *p) {
    char digits[5] = "";
    if (strncmp(p->at, "\\u", 2) != 0 || strspn(strncpy(digits, p->at + 2, 4), "0123456789abcdefABCDEF") != 4)
        refuse(p, p->at, "an escape is wrong");
    p->at += 6;
    return (uint32_t)strtoul(digits, NULL, 16);
}

static uint32_t read_escape(parser *p) {
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *start = p->at, *letter = strchr(letters, p->at[1]);
    if (letter && *letter) {
        p->at += 2;
        return (uint32_t)meanings[letter - letters];
    }

    enum { HIGH_HALF = 0xd800, LOW_HALF = 0xdc00, HALF_BITS = 0x3ff };
    uint32_t code = read_code_unit(p), low = (code & ~HALF_BITS) == HIGH_HALF ? read_code_unit(p) : 0;
    if ((low & ~HALF_BITS) == LOW_HALF)
        return 0x10000 + ((code & HALF_BITS) << 10 | (low & HALF_BITS));
    if (!code || (code >= HIGH_HALF && code <= (LOW_HALF | HALF_BITS)))
        refuse(p, start, "an escape is no character");
    return code;
}

static json read_string(parser *p) {
    const char *start = p->at++, *end = p->at;
    for (; *end != '"'; end += *end == '\\' && end[1] ? 2 : 1)
        if ((unsigned char)*end < ' ')
            refuse(p, start, "a string does not end on its line");

    char *string = take_memory(p, (size_t)(end - p->at) + 1), *to = string;
    while (p->at < end)
        if (*p->at == '\\')
            to = put_character(to, read_escape(p));
        else
            *to++ = *p->at++;
    *to = 0;
    p->at++;
    return (json){JSON_STRING, .string = string};
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void check_keys_differ(const parser *p, const json *object) {
    const char **keys = TMP_RAW(p->task, const char *, object->count);
    for (size_t i = 0; i < object->count; i++)
        keys[i] = object->items[2 * i].string;
    merge_sort(keys, object->count, sizeof *keys, by_text);

    for (size_t i = 1; i < object->count; i++)
        if (!strcmp(keys[i - 1], keys[i])) {
            enter_place(p, p->at - 1);
            reject(p->task, "this is not valid JSON: the object that ends here has the key \"%.60s\" twice", keys[i]);
        }
    release(p->task, keys);
}

static json read_value(parser *p, int depth);

static void read_key(parser *p) {
    if (*p->at != '"')
        refuse(p, p->at, "a key in double quotes, or '}', is expected");
    PUSH_TMP(p->task, p->open, read_string(p));
    if (!take_mark(p, ':'))
        refuse(p, p->at, "':' is expected");
}

static json read_container(parser *p, json_kind kind, int depth) {
    if (depth == MOST_NESTING) {
        enter_place(p, p->at);
        fail(p->task, BATTEN_ERROR_LIMIT, "lists and objects are nested deeper than the limit of %d", MOST_NESTING);
    }

    char closer = kind == JSON_OBJECT ? '}' : ']';
    size_t first = p->open.count;
    json made = {.kind = kind};
    for (p->at++; !take_mark(p, closer); made.count++) {
        if (kind == JSON_OBJECT)
            read_key(p);
        PUSH_TMP(p->task, p->open, read_value(p, depth + 1));
        if (!take_mark(p, ',') && *p->at != closer)
            refuse(p, p->at, kind == JSON_OBJECT ? "',' or '}' is expected" : "',' or ']' is expected");
    }

    size_t bytes = (p->open.count - first) * sizeof(json);
    made.items = bytes ? memcpy(take_memory(p, bytes), p->open.at + first, bytes) : NULL;
    p->open.count = first;
    if (kind == JSON_OBJECT)
        check_keys_differ(p, &made);
    return made;
}

static json read_value(parser *p, int depth) {
    skip_space(p);
    if (*p->at == '-' || is_digit(*p->at))
        return read_number(p);
    if (*p->at == '"')
        return read_string(p);
    if (*p->at == '[' || *p->at == '{')
        return read_container(p, *p->at == '[' ? JSON_ARRAY : JSON_OBJECT, depth);

    static const char *const words[] = {[JSON_NULL] = "null", [JSON_FALSE] = "false", [JSON_TRUE] = "true"};
    for (json_kind kind = 0; kind < COUNT(words); kind++)
        if (!strncmp(p->at, words[kind], strlen(words[kind]))) {
            p->at += strlen(words[kind]);
            return (json){.kind = kind};
        }
    refuse(p, p->at, "a value is expected");
}

const json *parse_json(task *t, const char *text) {
    parser p = {t, text, .at = text};
    json *root = TMP_RAW(t, json, 1);
    *root = read_value(&p, 0);

    skip_space(&p);
    if (*p.at)
        refuse(&p, p.at, "the end of the file is expected");
    release(t, p.open.at);
    return root;
}

const json *json_member(const json *object, const char *key) {
    for (size_t i = 0; json_is(object, JSON_OBJECT) && i < object->count; i++)
        if (!strcmp(object->items[2 * i].string, key))
            return &object->items[2 * i + 1];
    return NULL;
}
