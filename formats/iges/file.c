/* Lines have 80 bytes, with their section's letter in column 73. Some files have no line ends, and some have lines
 * that are a little short or long, so the letter is looked for from the end. */
#include "formats/iges/file.h"
#include "formats/io/decimal.h"
#include "formats/io/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LINE = 80, CONTENT = 72, PARAMETER_COLUMNS = 64, FIELD = 8 };
enum { NAME_TYPE = 406, NAME_FORM = 15 };

typedef struct {
    const char *text;
    size_t length; /* before its letter */
    char section;
    size_t number; /* in its section, as it says itself */
} iges_line;

static iges_line take_line(const char **at, const char *end) {
    iges_line line = {.text = *at};
    size_t room = (size_t)(end - *at), length = 0;
    while (length < MIN(room, 2 * LINE) && (*at)[length] != '\n' && (*at)[length] != '\r')
        length = length == 0 && room > LINE && !memchr(*at, '\n', LINE) && !memchr(*at, '\r', LINE) ? LINE : length + 1;
    length = length >= 2 * LINE - 1 ? LINE : length;
    for (*at += length; *at < end && (**at == '\n' || **at == '\r');)
        ++*at;

    size_t whole = length;
    while (length && (is_digit(line.text[length - 1]) || (unsigned char)line.text[length - 1] <= ' '))
        length--;
    if (length && strchr("SGDPTC", line.text[length - 1])) {
        line.section = line.text[length - 1];
        line.length = length - 1;
        for (size_t k = length; k < MIN(whole, length + FIELD); k++)
            line.number = is_digit(line.text[k]) ? 10 * line.number + (size_t)(line.text[k] - '0') : line.number;
    }
    return line;
}

bool looks_like_iges(const char *start, size_t size) {
    const char *end = start + size;
    start += size < 3 || strncmp(start, "\xef\xbb\xbf", 3) != 0 ? 0 : 3;
    iges_line first = take_line(&start, end), second = take_line(&start, end);
    bool numbered = first.length >= CONTENT - 2 && second.length >= CONTENT - 2;
    return numbered && first.section && strchr("SGC", first.section) && second.section && strchr("SGD", second.section);
}

static int field_of(const iges_line *line, size_t number) {
    int value = 0, sign = 1;
    for (size_t k = (number - 1) * FIELD; k < MIN(number * FIELD, line->length); k++) {
        sign = line->text[k] == '-' ? -1 : sign;
        value = is_digit(line->text[k]) ? 10 * value + line->text[k] - '0' : value;
    }
    return sign * value;
}

/* The status is four pairs of digits, in which a space is a zero. */
static int status_of(const iges_line *line, size_t pair) {
    size_t at = 8 * FIELD + 2 * pair + 1;
    return at < line->length && is_digit(line->text[at]) ? line->text[at] - '0' : 0;
}

static iges_entity read_entry(const iges_line *first, const iges_line *second, size_t line_number) {
    iges_entity e = {field_of(first, 1),
                     field_of(second, 5),
                     field_of(first, 7),
                     field_of(second, 3),
                     (size_t)MAX(field_of(first, 2), 0),
                     line_number,
                     status_of(first, 0) == 1,
                     status_of(first, 1),
                     status_of(first, 2),
                     ""};
    for (size_t k = 7 * FIELD, length = 0; k < MIN(8 * FIELD, second->length); k++)
        if (second->text[k] > ' ')
            e.label[length++] = second->text[k];
    return e;
}

/* Column 65 should be empty, and some writers let a delimiter spill into it. */
static void add_parameter_line(task *t, iges_file *f, const iges_line *line) {
    size_t length = line->length < FIELD ? 0 : line->length - FIELD;
    length += line->length > length && line->text[length] != ' ' && line->text[length + 1] == ' ';
    PUSH_TMP(t, f->line_starts, f->parameters.count);
    RESERVE_IN(t, &t->scratch, f->parameters, f->parameters.count + length + INPUT_PADDING);
    memcpy(f->parameters.at + f->parameters.count, line->text, length);
    f->parameters.count += length;
}

static void read_delimiters(iges_file *f, iges_cursor *c) {
    char *const own[2] = {&f->delimiter, &f->terminator};
    for (int k = 0; k < 2; k++) {
        c->at += strspn(c->at, " ");
        if (c->end - c->at > 2 && !strncmp(c->at, "1H", 2)) {
            *own[k] = c->at[2];
            c->at += 3;
        }
        c->at += strspn(c->at, " ");
        c->at += c->at < c->end && *c->at == f->delimiter;
    }
}

static void read_global(task *t, void *argument) {
    static const struct {
        const char *name;
        double millimetres;
    } units[] = {{"IN", 25.4}, {"INCH", 25.4}, {"MM", 1},       {"", 1},       {"FT", 304.8}, {"MI", 1609344},
                 {"M", 1000},  {"KM", 1e6},    {"MIL", 0.0254}, {"UM", 0.001}, {"CM", 10},    {"UIN", 2.54e-5}};
    iges_cursor *c = argument;
    iges_file *f = (iges_file *)c->file;
    c->task = t;
    read_delimiters(f, c);
    for (int field = 3; field < 13; field++)
        next_string(c);

    double scale = next_number(c), flag = next_number(c);
    const char *name = next_string(c);
    size_t chosen = flag >= 1 && flag <= 11 ? (size_t)flag : 0;
    for (size_t i = 0; i < COUNT(units) && name && (flag == 3 || flag == 0); i++)
        chosen = strcasecmp(name, units[i].name) ? chosen : i;
    f->unit = units[chosen].millimetres / (scale > 1e-9 && scale < 1e9 ? scale : 1);
    f->lacks_units = flag == 0 && !name;
}

/* Some writers do not number their lines, so only a jump from a line that was in step counts. `count` is of the lines
 * that its section has had. */
static bool is_after_gap(const iges_line *before, const iges_line *line, size_t count) {
    bool is_listed = line->section == 'D' || line->section == 'P';
    return is_listed && line->section == before->section && before->number == count && line->number > count + 1;
}

/* Few files have any byte beyond ASCII, so eight are looked at at once. */
static code_page page_of(const char *text, size_t size) {
    uint64_t seen = 0;
    for (size_t i = 0; i < size; i += sizeof seen) {
        uint64_t own;
        memcpy(&own, text + i, sizeof own);
        seen |= own;
    }
    return seen & 0x8080808080808080U ? guess_code_page(text, size) : WINDOWS_1252;
}

void index_iges_file(task *t, const input *in, iges_file *f) {
    *f = (iges_file){.delimiter = ',', .terminator = ';', .unit = 25.4};
    LIST(char) global = {0};
    RESERVE_IN(t, &t->scratch, global, INPUT_PADDING);
    RESERVE_IN(t, &t->scratch, f->parameters, in->size / LINE * (PARAMETER_COLUMNS + 1) + INPUT_PADDING);
    PUSH_TMP(t, f->entities, {0});

    iges_line pending = {0}, before = {0};
    const char *at = in->bytes + (strncmp(in->bytes, "\xef\xbb\xbf", 3) ? 0 : 3), *end = in->bytes + in->size;
    for (size_t number = 1, in_section = 0; at < end && !f->is_whole; number++) {
        iges_line line = take_line(&at, end);
        if (!f->first_gap && is_after_gap(&before, &line, in_section))
            f->first_gap = number;
        in_section = line.section == before.section ? in_section + 1 : line.section ? 1 : in_section;
        before = line.section ? line : before;

        if (line.section == 'G') {
            RESERVE_IN(t, &t->scratch, global, global.count + line.length + INPUT_PADDING);
            memcpy(global.at + global.count, line.text, line.length);
            global.count += line.length;
        } else if (line.section == 'D') {
            if (pending.text)
                PUSH_TMP(t, f->entities, read_entry(&pending, &line, number - 1));
            f->has_names |= f->entities.at[f->entities.count - 1].type == NAME_TYPE;
            pending = pending.text ? (iges_line){0} : line;
        } else if (line.section == 'P') {
            f->first_parameter_line = f->line_starts.count ? f->first_parameter_line : number;
            add_parameter_line(t, f, &line);
        } else if (line.section == 'C' || (!line.section && at < end && line.text[strspn(line.text, " ")] > ' ')) {
            place_enter(t, ":%zu", number);
            reject(t, line.section ? "this is IGES in its compressed form, which batten does not read"
                                   : "this line has no section's letter in column 73");
        }
        f->is_whole = line.section == 'T';
        if (number % (1 << 18) == 0)
            progress(t, "reading", 0.2 + 0.2 * (double)(at - in->bytes) / (double)in->size);
    }
    memset(f->parameters.at + f->parameters.count, 0, INPUT_PADDING);
    memset(global.at + global.count, 0, INPUT_PADDING);
    f->page = page_of(f->parameters.at, f->parameters.count);
    read_global(t, &(iges_cursor){t, f, 0, global.at, global.at + global.count});
}

void reject_iges(const iges_cursor *c, const char *format, ...) {
    char cause[300];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!c->entity)
        reject(c->task, "its global section: %s", cause);

    char what[64];
    const iges_entity *own = &c->file->entities.at[c->entity];
    snprintf(what, sizeof what, "entity %u of type %d", 2 * c->entity - 1, own->type);
    reject_in_file(c->task, own->line, 2 * (uint64_t)c->entity - 1, what, cause);
}

iges_cursor open_parameters(task *t, const iges_file *f, uint32_t e) {
    size_t line = f->entities.at[e].first_line;
    iges_cursor c = {t, f, e, NULL, f->parameters.at + f->parameters.count};
    if (line < 1 || line > f->line_starts.count)
        reject_iges(&c, "its parameters are missing from the file");
    c.at = f->parameters.at + f->line_starts.at[line - 1];
    if (next_number(&c) != iges_type(f, e))
        reject_iges(&c, "its parameters, on line %zu, are those of another type", f->first_parameter_line + line - 1);
    return c;
}

INLINE void skip_spaces(iges_cursor *c) {
    while (*c->at == ' ')
        c->at++;
}

/* The terminator is never passed, so every parameter after it is 0. */
INLINE void end_parameter(iges_cursor *c) {
    skip_spaces(c);
    if (*c->at == c->file->delimiter && c->at < c->end)
        c->at++;
    else if (c->at >= c->end && c->entity && !c->file->is_whole)
        reject_iges(c, "the file ends within it");
    else if (*c->at != c->file->terminator && c->at < c->end)
        reject_iges(c, "it has \"%.12s\" where a number should be", c->at);
}

double next_number(iges_cursor *c) {
    double value = 0;
    skip_spaces(c);
    if (scan_decimal(&c->at, &value) && !isfinite(value))
        reject_iges(c, "it has a number that is not finite");
    end_parameter(c);
    return value;
}

void skip_numbers(iges_cursor *c, size_t count) {
    while (count--)
        next_number(c);
}

vec next_point(iges_cursor *c) {
    double x = next_number(c), y = next_number(c);
    return (vec){x, y, next_number(c), 0};
}

size_t next_count(iges_cursor *c) {
    double count = next_number(c);
    if (!(count >= 0 && count <= (double)(c->end - c->at) + 64))
        reject_iges(c, "it has the count %g, which is more than the file holds", count);
    return (size_t)count;
}

uint32_t next_optional(iges_cursor *c) {
    double pointer = next_number(c);
    uint32_t e = entity_at(c->file, pointer);
    if (pointer != 0 && !e)
        reject_iges(c, "it refers to entity %g, which the file does not have", pointer);
    return e;
}

uint32_t next_pointer(iges_cursor *c) {
    uint32_t e = next_optional(c);
    if (!e)
        reject_iges(c, "it lacks a reference to another entity");
    return e;
}

/* Writers miscount. A string that no delimiter follows ends at the last one that it holds, if it has any. */
static size_t true_length(const iges_cursor *c, size_t stated) {
    size_t length = MIN(stated, (size_t)(c->end - c->at));
    char follower = c->at[length + strspn(c->at + length, " ")];
    if (follower == c->file->delimiter || follower == c->file->terminator)
        return length;

    size_t shorter = length;
    while (shorter && c->at[shorter - 1] != c->file->delimiter)
        shorter--;
    return shorter ? shorter - 1 : length;
}

const char *next_string(iges_cursor *c) {
    skip_spaces(c);
    size_t digits = strspn(c->at, "0123456789"), length = 0;
    char *text = NULL;
    if (digits && digits < 9 && c->at[digits] == 'H') {
        for (; digits--; c->at++)
            length = 10 * length + (size_t)(*c->at - '0');
        c->at++;
        length = true_length(c, length);
        text = memcpy(TMP(c->task, char, length + 1), c->at, length);
        c->at += length;
    }

    /* Whatever is left of the field is skipped. */
    while (c->at < c->end && *c->at != c->file->delimiter && *c->at != c->file->terminator)
        c->at++;
    end_parameter(c);
    return text && *text ? from_guessed_page(c->task, c->file->page, text, strlen(text)) : NULL;
}

typedef struct {
    iges_cursor cursor;
    const char *name;
} name_search;

/* First come the associativities, and then the properties. */
static void find_name(task *t, void *argument) {
    name_search *s = argument;
    const iges_file *f = s->cursor.file;
    skip_numbers(&s->cursor, next_count(&s->cursor));
    for (size_t count = next_count(&s->cursor); count-- && !s->name;) {
        uint32_t property = next_optional(&s->cursor);
        if (iges_type(f, property) != NAME_TYPE || f->entities.at[property].form != NAME_FORM)
            continue;
        iges_cursor c = open_parameters(t, f, property);
        next_number(&c);
        s->name = next_string(&c);
    }
}

/* Writers leave other things after the parameters too, so what makes no sense there is no fault. */
const char *next_name(iges_cursor *c) {
    name_search s = {*c, NULL};
    if (c->at && c->file->has_names && !task_try(c->task, find_name, &s) && c->task->error.status != BATTEN_ERROR_INPUT)
        fail_again(c->task);
    const char *label = c->file->entities.at[c->entity].label;
    return s.name || !*label ? s.name : from_guessed_page(c->task, c->file->page, (char *)label, strlen(label));
}

double *next_numbers(iges_cursor *c, size_t count) {
    if (count > (size_t)(c->end - c->at))
        reject_iges(c, "it has %zu numbers, which is more than the file holds", count);
    double *numbers = TMP_RAW(c->task, double, count);
    for (size_t i = 0; i < count; i++) {
        if (c->at[strspn(c->at, " ")] == c->file->terminator && i + 1 < count)
            reject_iges(c, "it has fewer numbers than it states");
        numbers[i] = next_number(c);
    }
    return numbers;
}
