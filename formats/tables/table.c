/* Finding a table's separator and its decimal mark, and cutting it into fields. */
#include "formats/tables/table.h"
#include "base/limits.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { LINES_TO_JUDGE = 2000 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Spaces of every width become plain ones. */
static void plain_spaces(char *text) {
    char *to = text;
    for (const char *c = text; *c; c++) {
        size_t wide = (unsigned char)*c < 0x80   ? *c == '\f'
                      : !strncmp(c, "\u00a0", 2) ? 2
                      : !strncmp(c, "\u202f", 3) || !strncmp(c, "\u2009", 3) || !strncmp(c, "\u200b", 3) ||
                              !strncmp(c, "\ufeff", 3)
                          ? 3
                          : 0;
        *to++ = (char)(wide ? ' ' : *c);
        c += wide ? wide - 1 : 0;
    }
    *to = 0;
}

/* A spreadsheet's #N/A is a bad value, and not a comment. */
static bool starts_comment(const char *c) {
    static const char *const errors[] = {"#N/A", "#DIV/0", "#REF!", "#VALUE!", "#NUM!", "#NAME?", "#NULL!"};
    for (size_t i = 0; *c == '#' && i < COUNT(errors); i++)
        if (!strncmp(c, errors[i], strlen(errors[i])))
            return false;
    return *c == '#' || *c == '!' || *c == '%' || (c[0] == '/' && c[1] == '/');
}

typedef struct {
    size_t semicolons, tabs, bars, commas, spaced_decimals, others;
} votes;

static void vote(votes *v, const char *line, const char *end) {
    size_t digits = 0, letters = 0, commas = 0, inner = 0, words = 0, dots = 0, in_word = 0, most_in_word = 0,
           units = 0;
    bool quoted = false, semicolon = false, tab = false, bar = false;
    line += strspn(line, " ");
    for (const char *c = line; c < end && !((c == line || c[-1] == ' ') && starts_comment(c)); c++) {
        bool starts_field = c == line || strchr(",;|\t \"", c[-1]); /* elsewhere a quote may mean inches */
        quoted = *c == '"' ? !quoted && starts_field : quoted;
        digits += is_digit(*c);
        letters += isalpha((unsigned char)*c) != 0;
        if (quoted)
            continue;
        semicolon = semicolon || *c == ';';
        bar = bar || *c == '|';
        tab = tab || (*c == '\t' && c > line && c + 1 < end && c[-1] != ',' && c[1] != ',');
        dots += *c == '.' || *c == '/';
        commas += *c == ',';
        inner += *c == ',' && c > line && is_digit(c[-1]) && is_digit(c[1]);
        words += *c != ' ' && (c == line || c[-1] == ' ');
        units += c > line + 1 && c[-1] == ' ' && is_digit(c[-2]) && unit_named(c, strcspn(c, ",\n")) &&
                 c[strcspn(c, ",\n")] == ',';
        in_word = *c == ' ' ? 0 : in_word + (*c == ',');
        most_in_word = in_word > most_in_word ? in_word : most_in_word;
    }
    if (!digits || letters > 4 * digits)
        return;
    bool decimals = commas && inner == commas && words > 1 && !dots && !units && most_in_word == 1;
    ++*(semicolon  ? &v->semicolons
        : bar      ? &v->bars
        : tab      ? &v->tabs
        : decimals ? &v->spaced_decimals
        : commas   ? &v->commas
                   : &v->others);
}

static char find_separator(const char *text) {
    if (!strncasecmp(text, "sep=", 4) && text[4] && strchr(",;\t|", text[4]))
        return text[4];
    votes v = {0};
    for (int n = 0; *text && n < LINES_TO_JUDGE; n++) {
        const char *end = strchrnul(text, '\n');
        vote(&v, text, end);
        text = end + (*end != 0);
    }
    size_t best = v.spaced_decimals + v.others / 4;
    char separator = ' ';
    const size_t counts[] = {v.commas, v.tabs, v.bars, v.semicolons};
    for (size_t i = 0; i < COUNT(counts); i++)
        if (counts[i] && counts[i] >= best) {
            best = counts[i];
            separator = ",\t|;"[i];
        }
    return separator;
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

static void cut_line(task *t, cutter *c, char *at, bool comment) {
    const char *blanks = c->separator == '\t' ? " " : " \t";
    for (bool more = true; more;) {
        at += strspn(at, blanks);
        if (!comment && starts_comment(at) && *at != '%')
            return;
        char *start = at, *to = at;
        bool quoted = *at == '"', was_quoted = quoted;
        for (at += quoted; *at && (quoted || (*at != c->separator && !(c->separator == ' ' && *at == '\t'))); at++) {
            if (!quoted && !comment && at > start && at[-1] == ' ' && *at != '%' && starts_comment(at))
                *at-- = 0;
            else if (was_quoted && *at == '"' && at[1] != '"')
                quoted = false;
            else
                *to++ = *(at += was_quoted && *at == '"');
        }
        more = *at++ != 0;
        while (to > start && (to[-1] == ' ' || to[-1] == '\t'))
            to--;
        *to = 0;
        start += strspn(start, " '");
        if (was_quoted || !is_several_numbers(start, c->separator))
            add_field(t, c, start);
        else
            for (char *rest, *word = strtok_r(start, " \t", &rest); word; word = strtok_r(NULL, " \t", &rest))
                add_field(t, c, word);
    }
}

static char find_decimal_mark(task *t, const cutter *c) {
    const table_row *doubtful = NULL;
    const char *example = NULL;
    size_t commas = 0, dots = 0;
    for (const table_row *row = c->rows.at; row < c->rows.at + c->rows.count && commas + dots < LINES_TO_JUDGE; row++)
        for (int i = 0; i < row->count && !row->comment; i++) {
            const char *text = row->at[i].text;
            double value;
            unit_id unit;
            if (!strpbrk(text, ",."))
                continue;
            bool as_dot = parse_quantity(text, '.', &value, &unit),
                 as_comma = strchr(text, ',') && parse_quantity(text, ',', &value, &unit);
            dots += as_dot && !as_comma && !groups_thousands(text, '.');
            commas += as_comma && !as_dot;
            if (as_dot && as_comma && !doubtful) {
                doubtful = row;
                example = text;
            }
        }
    if (doubtful && !commas && !dots && c->separator != ';')
        reject_at(t, doubtful->line,
                  "the comma in \"%s\" may be a decimal mark or set thousands apart; save the numbers without "
                  "grouping, or with a point",
                  example);
    return commas > dots || (doubtful && !dots) ? ',' : '.';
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
        bool starts_remark =
            unit == UNIT_PERCENT && i + 1 < row->count && !own[1].number && strncasecmp(own[1].text, "naca", 4) != 0;

        if (unit && !starts_remark) {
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
