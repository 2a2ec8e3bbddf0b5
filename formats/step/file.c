/* One pass takes out the line ends, which mean nothing even within a token. A second finds where each entity starts. */
#include "formats/step/file.h"
#include "formats/io/decimal.h"

#include <strings.h>

#define STEP_TYPE_NAME(name) {#name, sizeof #name - 1},
static const struct {
    const char *text;
    size_t length;
} type_names[] = {{"entity", 0}, {"complex entity", 0}, STEP_TYPES(STEP_TYPE_NAME)};

enum { BYTES_BETWEEN_REPORTS = 1 << 24, LONGEST_NUMBER = 18 };

const char *type_name(step_type type) {
    return type_names[type].text;
}

size_t type_length(step_type type) {
    return type_names[type].length;
}

typedef signed char bytes16 __attribute__((vector_size(16), aligned(1), may_alias));

/* The place of the first byte that is set, or 16. */
INLINE int first_set(bytes16 mask) {
#ifdef __SSE2__
    typedef char plain_bytes __attribute__((vector_size(16)));
    return __builtin_ctz((unsigned)__builtin_ia32_pmovmskb128((plain_bytes)mask) | 1U << 16);
#else
    uint64_t halves[2];
    memcpy(halves, &mask, sizeof halves);
    if (halves[0])
        return __builtin_ctzll(halves[0]) / 8;
    return halves[1] ? 8 + __builtin_ctzll(halves[1]) / 8 : 16;
#endif
}

/* The first quote, or the end of the text. */
INLINE const char *find_quote(const char *at) {
    for (;; at += 16) {
        bytes16 own = *(const bytes16 *)at;
        int first = first_set((own == '\'') | (own == 0));
        if (first < 16)
            return at + first;
    }
}

static bool ends_value(char c) {
    return c == ',' || c == ')';
}

/* After \S\ a quote is data, which some writers double and others do not. A folder's name may end that way too. */
static bool is_shifted_quote(const char *start, const char *quote) {
    bool is_shifted = quote - start > 3 && quote[-1] == '\\' && quote[-2] == 'S' && quote[-3] == '\\';
    bool is_doubled = quote[1] == '\'' && !ends_value(quote[2]);
    return is_shifted && !is_doubled && !ends_value(quote[1]);
}

const char *skip_string(const char *at) {
    for (const char *start = at;;) {
        at = find_quote(at + 1);
        if (!*at)
            return at;
        if (!is_shifted_quote(start, at) && *++at != '\'')
            return at;
    }
}

INLINE size_t slot_of_name(const char *name, size_t length) {
    const unsigned char *c = (const unsigned char *)name;
    return hash_of((uint64_t)(c[0] & 31) << 24 | (uint64_t)(c[length / 2] & 31) << 16 |
                   (uint64_t)(c[length - 1] & 31) << 8 | length);
}

INLINE size_t name_length(const char *name) {
    for (size_t length = 0;; length += 16) {
        bytes16 own = *(const bytes16 *)(name + length);
        int first = first_set((own < '0') | (own == ';'));
        if (first < 16)
            return length + (size_t)first;
    }
}

step_type scan_type(const step_file *f, const char **at) {
    const char *name = *at;
    size_t length = name_length(name);
    *at += length;
    for (size_t slot = length ? slot_of_name(name, length) : 0; length && f->type_slots[slot % TYPE_SLOTS]; slot++) {
        step_type type = f->type_slots[slot % TYPE_SLOTS];
        const char *known = type_names[type].text;
        if (type_names[type].length == length && (!memcmp(name, known, length) || !strncasecmp(name, known, length)))
            return type;
    }
    return STEP_UNKNOWN;
}

static void list_types(step_file *f) {
    for (int type = STEP_COMPLEX + 1; type < STEP_TYPE_COUNT; type++) {
        size_t slot = slot_of_name(type_names[type].text, type_names[type].length);
        while (f->type_slots[slot % TYPE_SLOTS])
            slot++;
        f->type_slots[slot % TYPE_SLOTS] = (uint8_t)type;
    }
}

bool looks_like_step(const char *start) {
    start = skip_blanks(start + (strncmp(start, "\xef\xbb\xbf", 3) ? 0 : 3));
    return !strncmp(start, "ISO-10303-21", 12);
}

/* `seen` gathers the bits of the bytes that it looks at. */
INLINE const char *find_line_end(const char *at, bytes16 *seen) {
    for (;; at += 16) {
        bytes16 own = *(const bytes16 *)at;
        *seen |= own;
        int first = first_set((own == '\n') | (own == '\r') | (own == 0));
        if (first < 16)
            return at + first;
    }
}

/* Zero bytes go too, so that the text ends only at its end. */
static void join_lines(task *t, input *in, step_file *f) {
    bytes16 seen = {0};
    char *to = in->bytes;
    const char *end = in->bytes + in->size;
    RESERVE_IN(t, &t->scratch, f->line_starts, in->size / 48 + 1);
    for (const char *from = in->bytes; from < end;) {
        const char *stop = find_line_end(from, &seen);
        memmove(to, from, (size_t)(stop - from));
        to += stop - from;
        from = stop + 1 + (stop[0] == '\r' && stop[1] == '\n');
        if (!*stop && stop + 1 < end && !stop[1] && !f->first_zeros)
            f->first_zeros = (size_t)(to - in->bytes) + 1;

        /* Empty lines are counted only while that takes less memory than the text. */
        if (*stop && f->line_starts.count < (size_t)(from - in->bytes) / 4 + 1024)
            PUSH_TMP(t, f->line_starts, (uint32_t)(to - in->bytes));
    }
    memset(to, 0, INPUT_PADDING);
    f->text = in->bytes;
    f->size = (size_t)(to - in->bytes);
    if (first_set(seen < 0) < 16)
        f->page = guess_code_page(f->text, f->size);
}

size_t line_at(const step_file *f, size_t offset) {
    size_t low = 0, high = f->line_starts.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (f->line_starts.at[middle] <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low + 1;
}

INLINE const char *find_punctuation(const char *at) {
    for (;; at += 16) {
        bytes16 own = *(const bytes16 *)at;
        int first = first_set((own == ';') | (own == '\'') | (own == '/') | (own == '=') | (own == 0));
        if (first < 16)
            return at + first;
    }
}

/* Past the semicolon that ends a statement. An equals sign after a number shows that the next has begun without one. */
INLINE const char *skip_statement(const char *at, bool *is_ended) {
    for (const char *start = at;;) {
        at = find_punctuation(at);
        if (*at == '\'') {
            at = skip_string(at);
        } else if (*at == '/') {
            at = at[1] == '*' ? skip_blanks(at) : at + 1;
        } else if (*at == '=') {
            const char *number = at++;
            while (number > start && (number[-1] == ' ' || is_digit(number[-1])))
                number--;
            *is_ended = !(number > start + 1 && number[-1] == '#');
            if (!*is_ended)
                return number - 1;
        } else {
            return at + (*at != 0);
        }
    }
}

INLINE uint64_t scan_number(const char **at) {
    uint64_t number = 0;
    for (int k = 0; k < LONGEST_NUMBER && is_digit(**at); k++)
        number = 10 * number + (uint64_t)(*(*at)++ - '0');
    return number;
}

static void find_entities(task *t, step_file *f) {
    RESERVE_IN(t, &t->scratch, f->starts, f->size / 48 + 1);
    RESERVE_IN(t, &t->scratch, f->types, f->size / 48 + 1);
    PUSH_TMP(t, f->starts, 0);
    PUSH_TMP(t, f->types, STEP_UNKNOWN);

    bool in_data = false, is_ended = true;
    const char *reported = f->text;
    for (const char *at = skip_blanks(f->text); *at; at = skip_blanks(skip_statement(at, &is_ended))) {
        if (!is_ended && in_data)
            PUSH_TMP(t, f->unended, entity_count(f) - 1);
        is_ended = true;

        const char *start = at;
        uint64_t number = 0;
        if (*at == '#') {
            at++;
            number = scan_number(&at);
            at = skip_blanks(at);
        }
        if (*start == '#' && *at == '=') {
            at = skip_blanks(at + 1);
            f->highest_number = MAX(f->highest_number, number);
            PUSH_TMP(t, f->starts, (uint32_t)(start - f->text));
            PUSH_TMP(t, f->types, *at == '(' ? STEP_COMPLEX : scan_type(f, &at));
            in_data = true;
        } else if (!strncmp(at, "END-ISO-10303-21", 16)) {
            f->is_whole = true;
            f->first_zeros = f->first_zeros > (size_t)(at - f->text) ? 0 : f->first_zeros;
            return;
        } else if (!strncmp(at, "ENDSEC", 6)) {
            in_data = false;
        } else if (in_data && !f->first_stray) {
            f->first_stray = (size_t)(start - f->text) + 1;
        }

        if (start - reported > BYTES_BETWEEN_REPORTS) {
            progress(t, "reading", 0.2 + 0.2 * (double)(start - f->text) / (double)f->size);
            reported = start;
        }
    }
}

void index_step_file(task *t, input *in, step_file *f) {
    *f = (step_file){0};
    list_types(f);
    join_lines(t, in, f);
    find_entities(t, f);
    f->is_from_open_cascade = entity_count(f) > 1 && memmem(f->text, f->starts.at[1], "Open CASCADE", 12);

    if (f->highest_number < 16 * (uint64_t)entity_count(f) + 4096 && f->highest_number < f->size / 4 + 4096)
        f->by_number = TMP(t, entity, f->highest_number + 1);
    else
        f->sparse = hash_make(t, entity_count(f));
    for (entity e = 1; e < entity_count(f); e++) {
        if (f->by_number)
            f->by_number[number_of(f, e)] = e;
        else
            *hash_entry(&f->sparse, number_of(f, e)) = (int)e;
    }
}

uint64_t number_of(const step_file *f, entity e) {
    const char *at = f->text + f->starts.at[e] + 1;
    return scan_number(&at);
}

entity entity_numbered(const step_file *f, uint64_t number) {
    if (f->by_number)
        return number <= f->highest_number ? f->by_number[number] : 0;
    return (entity)MAX(hash_find(&f->sparse, number), 0);
}
