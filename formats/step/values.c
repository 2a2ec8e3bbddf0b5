/* Commas are skipped like spaces, so a cursor needs no state but its place. */
#include "formats/step/values.h"
#include "formats/io/decimal.h"
#include "formats/io/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* Past the entity's number and its equals sign. */
INLINE const char *body_of(const step_file *f, entity e) {
    const char *at = f->text + f->starts.at[e] + 1;
    while (is_digit(*at))
        at++;
    return skip_blanks(skip_blanks(at) + 1);
}

const char *kind_of_entity(const step_file *f, entity e, int *length) {
    const char *name = body_of(f, e), *end = name;
    scan_type(f, &end);
    *length = (int)MIN(end - name, 80);
    return name;
}

void reject_entity(const cursor *c, const char *format, ...) {
    char cause[300], what[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    int length;
    const step_file *f = c->file;
    const char *kind = kind_of_entity(f, c->entity, &length);
    snprintf(what, sizeof what, "#%" PRIu64 "%s%.*s", number_of(f, c->entity), length ? " " : "", length, kind);
    reject_in_file(c->task, line_at(f, f->starts.at[c->entity]), number_of(f, c->entity), what, cause);
}

step_type first_part_of(const step_file *f, entity e) {
    const char *at = skip_blanks(body_of(f, e) + 1);
    return type_of(f, e) == STEP_COMPLEX ? scan_type(f, &at) : type_of(f, e);
}

static noreturn void expected(const cursor *c, const char *what) {
    if (!*c->at)
        reject_entity(c, "the file ends within it");
    reject_entity(c, "it has \"%.12s\" where %s should be", c->at, what);
}

INLINE char peek(cursor *c) {
    c->at += *c->at == ',';
    while (*c->at == ',' || *c->at == '/' || (unsigned char)(*c->at - 1) < ' ') {
        const char *next = skip_blanks(c->at + (*c->at == ','));
        if (next == c->at)
            break;
        c->at = next;
    }
    return *c->at;
}

char peek_value(cursor *c) {
    return peek(c);
}

void enter_list(cursor *c) {
    if (peek(c) != '(')
        expected(c, "a list");
    c->at++;
}

bool more_in_list(cursor *c) {
    if (peek(c) != ')')
        return true;
    c->at++;
    return false;
}

cursor open_entity(task *t, const step_file *f, entity e) {
    cursor c = {t, f, e, body_of(f, e)};
    if (type_of(f, e) == STEP_UNKNOWN)
        scan_type(f, &c.at);
    else
        c.at += type_length(type_of(f, e));
    enter_list(&c);
    return c;
}

cursor open_item(task *t, const step_file *f, entity e) {
    cursor c = open_entity(t, f, e);
    if (c.at[0] == '\'' && c.at[1] == '\'' && c.at[2] != '\'')
        c.at += 2;
    else
        skip_values(&c, 1);
    return c;
}

cursor open_as(task *t, const step_file *f, entity e, step_type type) {
    cursor c = {t, f, e, NULL};
    if (type_of(f, e) == type)
        return open_item(t, f, e);
    if (!find_part(t, f, e, type, &c))
        reject_entity(&(cursor){t, f, e, NULL}, "it stands where a %s should be", type_name(type));
    return c;
}

bool find_part(task *t, const step_file *f, entity e, step_type type, cursor *found) {
    if (type_of(f, e) != type && type_of(f, e) != STEP_COMPLEX)
        return false;
    cursor c = open_entity(t, f, e);
    while (type_of(f, e) == STEP_COMPLEX) {
        if (!more_in_list(&c))
            return false;
        if (scan_type(f, &c.at) == type) {
            enter_list(&c);
            break;
        }
        skip_values(&c, 1);
    }
    *found = c;
    return true;
}

static bool ends_word(char c) {
    return c <= ' ' || c == ',' || c == '(' || c == ')' || c == ';' || c == '/';
}

/* A value may be wrapped in its type's name, so a name and the list after it are one value. */
void skip_values(cursor *c, int count) {
    for (size_t depth = 0; count;) {
        char first = peek(c);
        if (!first || first == ';' || (first == ')' && !depth))
            expected(c, "another attribute");

        bool is_name = (first | ' ') >= 'a' && (first | ' ') <= 'z';
        if (first == '\'') {
            c->at = skip_string(c->at);
        } else if (first == '(' || first == ')') {
            depth += first == '(' ? 1 : -1;
            c->at++;
        } else {
            for (c->at++; !ends_word(*c->at);)
                c->at++;
        }

        bool has_list_to_come = !depth && is_name && peek(c) == '(' && c->at[-1] != ',';
        count -= !depth && !has_list_to_come;
    }
}

INLINE uint64_t take_number_of_entity(cursor *c) {
    uint64_t number = 0;
    for (c->at++; is_digit(*c->at); c->at++)
        number = 10 * number + (uint64_t)(*c->at - '0');
    return number;
}

entity take_entity(cursor *c) {
    if (peek(c) != '#')
        expected(c, "a reference");
    uint64_t number = take_number_of_entity(c);
    entity found = entity_numbered(c->file, number);
    if (!found)
        reject_entity(c, "it refers to #%llu, which the file does not have", (unsigned long long)number);
    return found;
}

entity take_optional(cursor *c) {
    if (peek(c) != '$' && *c->at != '*')
        return take_entity(c);
    c->at++;
    return 0;
}

entity take_if_there(cursor *c) {
    if (peek(c) == '#')
        return entity_numbered(c->file, take_number_of_entity(c));
    skip_values(c, 1);
    return 0;
}

/* INF stands for a bound that is out of reach. */
static double take_unusual_real(cursor *c) {
    double sign = *c->at == '-' ? -1 : 1, value = 0;
    const char *name = c->at + (*c->at == '-' || *c->at == '+');
    if (!strncmp(name, "INF", 3)) {
        c->at = name + 3;
        return sign * HUGE_VAL;
    }

    cursor inner = *c;
    scan_type(c->file, &inner.at);
    if (inner.at == c->at || peek(&inner) != '(')
        expected(c, "a number");
    inner.at++;
    peek(&inner);
    if (!scan_decimal(&inner.at, &value) || more_in_list(&inner))
        expected(c, "a number");
    *c = inner;
    return value;
}

INLINE double next_real(cursor *c) {
    double value;
    peek(c);
    if (!scan_decimal(&c->at, &value))
        return take_unusual_real(c);
    if (*c->at > ' ' && *c->at != ',' && *c->at != ')' && *c->at != '/')
        expected(c, "the end of a number");
    return value;
}

double take_real(cursor *c) {
    return next_real(c);
}

size_t take_count(cursor *c) {
    double value = next_real(c);
    if (!(value >= 0 && value <= INT32_MAX))
        reject_entity(c, "it has %g where a count should be", value);
    return (size_t)value;
}

bool is_word(cursor *c, const char *word) {
    return peek(c) == '.' && !strncmp(c->at + 1, word, strlen(word)) && c->at[1 + strlen(word)] == '.';
}

bool take_flag(cursor *c) {
    bool is_false = peek(c) == '.' && (c->at[1] | ' ') == 'f';
    if (*c->at == '.' && c->at[1] && c->at[2] == '.')
        c->at += 3;
    else if (*c->at == '.' || *c->at == '$' || *c->at == '*')
        skip_values(c, 1);
    else
        expected(c, ".T. or .F.");
    return !is_false;
}

size_t take_reals(cursor *c, number_list *list) {
    size_t before = list->count;
    for (enter_list(c); more_in_list(c);)
        PUSH_TMP(c->task, *list, next_real(c));
    return list->count - before;
}

vec take_triple(cursor *c) {
    enter_list(c);
    double x = next_real(c), y = next_real(c), z = peek(c) == ')' ? 0 : next_real(c);
    if (more_in_list(c))
        expected(c, "the end of its coordinates");
    if (!(fabs(x) + fabs(y) + fabs(z) < HUGE_VAL))
        reject_entity(c, "its coordinates are not finite");
    return (vec){x, y, z, 0};
}

/* Returns false, without moving, unless there are so many hexadecimal digits. */
static bool scan_hexadecimal(const char **at, int digits, uint32_t *value) {
    char own[9] = "";
    if (strspn(strncpy(own, *at, (size_t)digits), "0123456789ABCDEFabcdef") < (size_t)digits)
        return false;
    *value = (uint32_t)strtoul(own, NULL, 16);
    *at += digits;
    return true;
}

/* The characters of \X2\ and \X4\, up to \X0\. */
static char *put_wide_run(const char **at, int digits, char *to) {
    for (uint32_t c, low; scan_hexadecimal(at, digits, &c);) {
        const char *ahead = *at;
        if (c >> 10 == 0x36 && scan_hexadecimal(&ahead, 4, &low) && low >> 10 == 0x37) {
            c = 0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff));
            *at = ahead;
        }
        to = put_character(to, c && c <= 0x10ffff && c >> 11 != 0x1b ? c : 0xfffd);
    }
    *at += strncmp(*at, "\\X0\\", 4) ? 0 : 4;
    return to;
}

/* The upper half of ISO 8859, of which \PA\ chooses part 1, and so on. Cyrillic and Greek follow Unicode's order. */
static uint32_t upper_half(char part, uint32_t code) {
    if (part == 'E' && code > 0xa0)
        return code + 0x360;
    return part == 'G' && code > 0xb7 ? code + 0x2d0 : code;
}

/* Moves past one of a string's escapes, or one plain byte. `part` is that of ISO 8859 which is in force. */
static char *put_unescaped(const char **text, const char *end, char *part, char *to) {
    const char *at = *text, *digits = at + 3;
    uint32_t code;
    if (!strncmp(at, "\\X2\\", 4) || !strncmp(at, "\\X4\\", 4)) {
        *text += 4;
        return put_wide_run(text, at[2] == '2' ? 4 : 8, to);
    }
    if (!strncmp(at, "\\X\\", 3) && scan_hexadecimal(&digits, 2, &code)) {
        *text = digits;
        return put_character(to, code ? code : 0xfffd);
    }
    if (at + 3 < end && !strncmp(at, "\\S\\", 3)) {
        *text += 4 + (at[3] == '\'' && at + 4 < end && at[4] == '\'');
        return put_character(to, upper_half(*part, (uint32_t)(at[3] & 0x7f) + 128));
    }
    if (at + 3 < end && !strncmp(at, "\\P", 2) && at[3] == '\\') {
        *text += 4;
        *part = at[2];
        return to;
    }

    bool is_doubled = (*at == '\'' || *at == '\\') && at[1] == *at;
    *text += 1 + is_doubled;
    *to = *at;
    return to + 1;
}

const char *take_text(cursor *c) {
    const char *at = peek(c) == '\'' ? c->at + 1 : NULL;
    skip_values(c, 1);
    const char *end = at ? skip_string(at - 1) - 1 : NULL;
    if (!at || end <= at)
        return NULL;

    /* The code page comes first, since the second byte of a Japanese character may be a backslash. */
    size_t size = (size_t)(end - at);
    char *raw = memcpy(TMP(c->task, char, size + 16), at, size);
    at = from_guessed_page(c->task, c->file->page, raw, size);
    end = at + strlen(at);

    char *text = TMP_RAW(c->task, char, (size_t)(end - at) + 4), *to = text, part = 'A';
    while (at < end)
        to = put_unescaped(&at, end, &part, to);
    *to = 0;
    release(c->task, raw);
    return text[strspn(text, " ")] ? text : NULL;
}

const char *take_name(cursor *c) {
    const char *name = take_text(c);
    return name && strcasecmp(name, "NONE") != 0 ? name : NULL;
}
