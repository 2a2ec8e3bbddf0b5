/* Cutting a table into fields, and finding its decimal mark. */
#include "formats/tables/table.h"
#include "base/limits.h"
#include "formats/io/decimal.h"
#include "formats/tables/separator.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* The bytes of an unusual space that starts here, or 0. */
static size_t odd_space_at(const char *c) {
    static const char *const spaces[] = {"\u00a0", "\u202f", "\u2009", "\u200b", "\ufeff"};
    if ((unsigned char)*c < 0x80)
        return *c == '\f';

    for (size_t i = 0; i < COUNT(spaces); i++)
        if (!strncmp(c, spaces[i], strlen(spaces[i])))
            return strlen(spaces[i]);
    return 0;
}

static void plain_spaces(char *text) {
    char *to = text;
    for (const char *c = text; *c;) {
        size_t odd = odd_space_at(c);
        *to++ = (char)(odd ? ' ' : *c);
        c += odd ? odd : 1;
    }
    *to = 0;
}

typedef struct {
    LIST(field) fields;
    LIST(table_row) rows;
    char separator;
} cutter;

static void add_field(task *t, cutter *c, char *text) {
    if (c->fields.count >= MAX_FILE_VALUES)
        fail(t, BATTEN_ERROR_LIMIT, "the table has more than %d fields", MAX_FILE_VALUES);
    PUSH_TMP(t, c->fields, {.text = text});
}

/* Whether a field is several numbers with spaces between, and not one with its thousands set apart. */
static bool is_several_numbers(const char *text, char separator) {
    if (!strpbrk(text, " \t") || text[strspn(text, "0123456789+-.,eEdD \t")])
        return false;
    bool grouped =
        separator != ' ' && strcspn(text, " .,") <= 3 + (size_t)(*text == '-') && text[strcspn(text, " .,")] == ' ';
    for (const char *c = text; grouped && (c = strchr(c, ' ')); c++)
        grouped = strspn(c + 1, "0123456789") == 3;
    return !grouped;
}

/* A per cent sign starts a comment only at the start of a line. */
static bool starts_remark(const char *at) {
    return *at != '%' && starts_comment(at);
}

static bool separates(const cutter *c, char mark) {
    return mark == c->separator || (c->separator == ' ' && mark == '\t');
}

/* Ends the field at `start` with a zero, in place, and takes its quotes off. Returns where the next starts, or NULL. */
static char *cut_field(const cutter *c, char *start, bool in_comment) {
    bool has_quotes = *start == '"', is_quoted = has_quotes;
    char *at = start + has_quotes, *to = start;
    for (; *at && (is_quoted || !separates(c, *at)); at++) {
        bool may_start_remark = !is_quoted && !in_comment && at > start && at[-1] == ' ';
        if (may_start_remark && starts_remark(at)) {
            *at = 0;
            break;
        }

        bool is_quote = has_quotes && *at == '"';
        if (is_quote && at[1] != '"')
            is_quoted = false;
        else
            *to++ = *(at += is_quote); /* two quotes stand for one */
    }

    char *next = *at ? at + 1 : NULL;
    while (to > start && (to[-1] == ' ' || to[-1] == '\t'))
        to--;
    *to = 0;
    return next;
}

static void cut_line(task *t, cutter *c, char *at, bool in_comment) {
    while (at) {
        char *start = at + strspn(at, c->separator == '\t' ? " " : " \t");
        if (!in_comment && starts_remark(start))
            return;

        bool has_quotes = *start == '"';
        at = cut_field(c, start, in_comment);
        start += strspn(start, " '");

        if (has_quotes || !is_several_numbers(start, c->separator))
            add_field(t, c, start);
        else
            for (char *rest, *word = strtok_r(start, " \t", &rest); word; word = strtok_r(NULL, " \t", &rest))
                add_field(t, c, word);
    }
}

/* The fields that read with only one decimal mark, and the first that reads with either. */
typedef struct {
    size_t commas, dots;
    const char *doubtful;
    int doubtful_line;
} marks;

static void weigh_field(marks *m, const char *text, int line) {
    double value;
    unit_id unit;
    bool as_dot = parse_quantity(text, '.', &value, &unit);
    bool as_comma = strchr(text, ',') && parse_quantity(text, ',', &value, &unit);

    m->dots += as_dot && !as_comma && !groups_thousands(text, '.');
    m->commas += as_comma && !as_dot;
    if (as_dot && as_comma && !m->doubtful) {
        m->doubtful = text;
        m->doubtful_line = line;
    }
}

static char find_decimal_mark(task *t, const cutter *c) {
    marks m = {0};
    const table_row *end = c->rows.at + c->rows.count;
    for (const table_row *row = c->rows.at; row < end && m.commas + m.dots < LINES_TO_JUDGE; row++)
        for (int i = 0; i < row->count && !row->comment; i++)
            if (strpbrk(row->at[i].text, ",."))
                weigh_field(&m, row->at[i].text, row->line);

    if (m.doubtful && !m.commas && !m.dots && c->separator != ';')
        reject_at(t, m.doubtful_line,
                  "the comma in \"%s\" may be a decimal mark or set thousands apart; save the numbers without "
                  "grouping, or with a point",
                  m.doubtful);
    return m.commas > m.dots || (m.doubtful && !m.dots) ? ',' : '.';
}

/*
 * Beside decimal commas, "2.931" is either a thousand times its look or a slip of the mark. It is believed to be
 * grouped only where another number of the table is plainly large.
 */
static void refuse_mixed_marks(task *t, const cutter *c) {
    const double plainly_large = 100;
    const table_row *doubtful = NULL;
    const char *example = NULL;

    for (const table_row *row = c->rows.at; row < c->rows.at + c->rows.count; row++)
        for (const field *f = row->at; f < row->at + row->count && !row->comment; f++) {
            bool reads_two_ways = f->number && groups_thousands(f->text, '.') && !strchr(f->text, ',');
            if (f->number && !reads_two_ways && fabs(f->value) >= plainly_large)
                return;
            if (reads_two_ways && !doubtful) {
                doubtful = row;
                example = f->text;
            }
        }

    if (doubtful)
        reject_at(t, doubtful->line,
                  "other numbers have a decimal comma, so the point in \"%s\" may be a decimal mark or set thousands "
                  "apart; use one mark, without grouping",
                  example);
}

static void cut_rows(task *t, cutter *c, char *text) {
    bool gap = false;
    int number = 0;
    for (char *line; (line = next_line(&text));) {
        char *first = line + strspn(line, " \t\"");
        bool comment = starts_comment(first) || !strncasecmp(first, "sep=", 4);
        size_t before = c->fields.count;
        cut_line(t, c, comment ? first + strspn(first, "#!%/") : line, comment);
        while (c->fields.count > before && !*c->fields.at[c->fields.count - 1].text)
            c->fields.count--;

        number++;
        if (c->fields.count > before)
            PUSH_TMP(t, c->rows,
                     {.count = (int)(c->fields.count - before), .line = number, .after_gap = gap, .comment = comment});
        gap = comment ? gap : c->fields.count == before;
    }

    /* The fields have stopped moving. */
    for (size_t i = 0, first = 0; i < c->rows.count; first += (size_t)c->rows.at[i++].count)
        c->rows.at[i].at = c->fields.at + first;
}

/* Where spaces part the fields, they also cut "20 cm" and "NACA 2412" in two. */
static void rejoin_words(table_row *row) {
    int kept = 0;
    for (int i = 0; i < row->count; i++) {
        field *own = &row->at[i], *before = kept ? &row->at[kept - 1] : NULL;
        bool follows_number = before && before->number && !before->unit && !own->number;
        unit_id unit = follows_number ? unit_named(own->text, strlen(own->text)) : NO_UNIT;
        bool is_remark =
            unit == UNIT_PERCENT && i + 1 < row->count && !own[1].number && strncasecmp(own[1].text, "naca", 4) != 0;

        if (unit && !is_remark) {
            before->unit = (uint8_t)unit;
        } else if (before && is_digit(*own->text) && !strcasecmp(before->text, "NACA")) {
            before->text[4] = ' ';
            memmove(before->text + 5, own->text, strlen(own->text) + 1);
        } else {
            row->at[kept++] = *own;
        }
    }
    row->count = kept;
}

table table_parse(task *t, char *text) {
    plain_spaces(text);
    cutter c = {.separator = find_separator(text)};
    cut_rows(t, &c, text);
    if (!c.rows.count)
        reject(t, "the file has no data");

    char decimal = find_decimal_mark(t, &c);
    for (table_row *row = c.rows.at; row < c.rows.at + c.rows.count; row++) {
        for (field *f = row->at; f < row->at + row->count; f++) {
            unit_id unit;
            f->number = parse_quantity(f->text, decimal, &f->value, &unit);
            f->unit = (uint8_t)unit;
        }
        if (c.separator == ' ')
            rejoin_words(row);

        for (const field *f = row->at; f < row->at + row->count; f++) {
            row->numbers += f->number;
            row->filled += *f->text != 0;
        }
    }

    if (decimal == ',')
        refuse_mixed_marks(t, &c);
    return (table){c.rows.at, c.rows.count};
}

const field *filled_field(const table_row *row, int n) {
    for (int i = 0; i < row->count; i++)
        if (*row->at[i].text && !n--)
            return &row->at[i];
    return NULL;
}

bool is_no_point(const field *f) {
    const char *text = f->text;
    return *text &&
           (!text[strspn(text, "-")] || !strcasecmp(text, "x") || !strcmp(text, "\u2013") || !strcmp(text, "\u2014"));
}

double number_at(task *t, const table_row *row, int column) {
    if (column >= row->count || !*row->at[column].text)
        reject_at(t, row->line, "column %d has no value", column + 1);
    if (!row->at[column].number)
        reject_at(t, row->line, "\"%.40s\" in column %d is not a finite number", row->at[column].text, column + 1);
    return row->at[column].value;
}
