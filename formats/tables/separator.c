#include "formats/tables/separator.h"
#include "base/vec.h"
#include "formats/io/decimal.h"

#include <ctype.h>

/* A spreadsheet's #N/A is a bad value, and not a comment. */
bool starts_comment(const char *c) {
    static const char *const errors[] = {"#N/A", "#DIV/0", "#REF!", "#VALUE!", "#NUM!", "#NAME?", "#NULL!"};
    for (size_t i = 0; *c == '#' && i < COUNT(errors); i++)
        if (!strncmp(c, errors[i], strlen(errors[i])))
            return false;
    return *c == '#' || *c == '!' || *c == '%' || (c[0] == '/' && c[1] == '/');
}

typedef enum { NO_MARK, DECIMAL_COMMAS, COMMAS, TABS, BARS, SEMICOLONS, VOTES, ABSTAINS = VOTES } vote;

/* What a line has. Only digits and letters count within quotes. */
typedef struct {
    size_t digits, letters, words;
    size_t commas, commas_between_digits, commas_in_word, most_commas_in_word;
    bool has_semicolon, has_bar, has_tab;
    bool has_point;             /* or a fraction's stroke */
    bool has_unit_before_comma; /* as in "1,2 mm,3 mm" */
} census;

static void count_character(census *n, const char *line, const char *c, const char *end) {
    bool is_inner = c > line && c + 1 < end;
    n->has_semicolon |= *c == ';';
    n->has_bar |= *c == '|';
    n->has_tab |= *c == '\t' && is_inner && c[-1] != ',' && c[1] != ',';
    n->has_point |= *c == '.' || *c == '/';

    if (*c == ',') {
        n->commas++;
        n->commas_between_digits += is_inner && is_digit(c[-1]) && is_digit(c[1]);
        n->commas_in_word++;
        n->most_commas_in_word = MAX(n->most_commas_in_word, n->commas_in_word);
    }
    if (*c == ' ')
        n->commas_in_word = 0;
    else
        n->words += c == line || c[-1] == ' ';
}

static bool starts_unit_before_comma(const char *line, const char *c) {
    bool follows_number = c > line + 1 && c[-1] == ' ' && is_digit(c[-2]);
    size_t length = follows_number ? strcspn(c, ",\n") : 0;
    return follows_number && c[length] == ',' && unit_named(c, length);
}

static census take_census(const char *line, const char *end) {
    census n = {0};
    bool is_quoted = false;
    for (const char *c = line; c < end; c++) {
        bool starts_word = c == line || c[-1] == ' ';
        if (starts_word && starts_comment(c))
            break;

        bool starts_field = c == line || strchr(",;|\t \"", c[-1]); /* elsewhere a quote may mean inches */
        if (*c == '"')
            is_quoted = !is_quoted && starts_field;

        n.digits += is_digit(*c);
        n.letters += isalpha((unsigned char)*c) != 0;
        if (!is_quoted) {
            count_character(&n, line, c, end);
            n.has_unit_before_comma |= starts_unit_before_comma(line, c);
        }
    }
    return n;
}

/* The rarer a mark is in other uses, the more it says. */
static vote vote_of(const census *n) {
    bool is_prose = !n->digits || n->letters > 4 * n->digits;
    if (is_prose)
        return ABSTAINS;
    if (n->has_semicolon)
        return SEMICOLONS;
    if (n->has_bar)
        return BARS;
    if (n->has_tab)
        return TABS;
    if (!n->commas)
        return NO_MARK;

    /* As in "1,5 2,25 3". */
    bool are_within_numbers = n->commas_between_digits == n->commas && n->most_commas_in_word == 1;
    bool are_decimal = are_within_numbers && n->words > 1 && !n->has_point && !n->has_unit_before_comma;
    return are_decimal ? DECIMAL_COMMAS : COMMAS;
}

char find_separator(const char *text) {
    if (!strncasecmp(text, "sep=", 4) && text[4] && strchr(",;\t|", text[4]))
        return text[4];

    size_t votes[VOTES + 1] = {0};
    for (int n = 0; *text && n < LINES_TO_JUDGE; n++) {
        const char *end = strchrnul(text, '\n');
        census line = take_census(text + strspn(text, " "), end);
        votes[vote_of(&line)]++;
        text = end + (*end != 0);
    }

    /* A title or a count has no separator either, so such lines say little. */
    static const char marks[VOTES] = {[COMMAS] = ',', [TABS] = '\t', [BARS] = '|', [SEMICOLONS] = ';'};
    size_t best = votes[DECIMAL_COMMAS] + votes[NO_MARK] / 4;
    char separator = ' ';
    for (vote v = COMMAS; v < VOTES; v++)
        if (votes[v] && votes[v] >= best) {
            best = votes[v];
            separator = marks[v];
        }
    return separator;
}
