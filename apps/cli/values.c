#include "apps/cli/values.h"

#include <math.h>
#include <stdlib.h>

bool is_option(const parser *p, const char *name, int verbs) {
    if (strlen(name) != p->length || strncmp(p->name, name, p->length) != 0)
        return false;
    if (!(verbs >> p->command->verb & 1))
        wrong_usage(p->command, "%s is not an option of %s", name, verb_names[p->command->verb]);
    return true;
}

const char *take_value(parser *p) {
    const char *value = p->value;
    p->value = NULL;
    if (!value && *p->rest)
        value = *p->rest++;

    if (!value || !*value)
        wrong_usage(p->command, "%.*s needs a value", (int)p->length, p->name);
    return value;
}

static bool parse_in_range(const char *text, size_t length, const number_range *range, double *x) {
    char word[64], *end;
    snprintf(word, sizeof word, "%.*s", (int)length, text);
    *x = strtod(word, &end);

    bool is_number = end > word && !*end && length < sizeof word;
    return is_number && *x >= range->low && *x <= range->high && (!range->is_whole || *x == floor(*x));
}

int take_numbers(parser *p, double *out, int fewest, int most, const char *marks, number_range range) {
    const char *value = take_value(p), *at = value;
    for (int count = 1; count <= most; count++) {
        size_t length = strcspn(at, marks);
        bool is_last = !at[length];
        if (!parse_in_range(at, length, &range, out++) || (is_last && count < fewest))
            break;
        if (is_last)
            return count;
        at += length + 1;
    }
    wrong_usage(p->command, "%.*s is \"%s\"; it must be %s", (int)p->length, p->name, value, range.description);
}

double take_number(parser *p, const char *description, double low, double high) {
    double x;
    take_numbers(p, &x, 1, 1, "", (number_range){description, low, high, false});
    return x;
}

double take_whole(parser *p, const char *description, double low, double high) {
    double x;
    take_numbers(p, &x, 1, 1, "", (number_range){description, low, high, true});
    return x;
}

double take_positive(parser *p) {
    return take_number(p, "a positive number", 1e-300, 1e15);
}

int word_in(const parser *p, const char *word, size_t length, const char *list) {
    int index = 0;
    for (const char *at = list; *at; at = strchr(at, ' ') + 1, index++)
        if (strcspn(at, " ") == length && !strncasecmp(at, word, length))
            return index;
    wrong_usage(p->command, "%.*s is \"%.*s\"; it must be one of: %s", (int)p->length, p->name, (int)length, word,
                list);
}

int take_choice(parser *p, const char *list) {
    const char *word = take_value(p);
    return word_in(p, word, strlen(word), list);
}
