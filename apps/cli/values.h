/* Taking an option's value. Each of these prints the fault and exits, if there is one. */
#ifndef APPS_CLI_VALUES_H
#define APPS_CLI_VALUES_H

#include "apps/cli/command.h"

typedef struct parser {
    command *command;
    char **rest;       /* of the arguments */
    const char *name;  /* of the option */
    size_t length;     /* of that */
    const char *value; /* after =, or one that was put back; NULL once it is taken */
} parser;

typedef struct number_range {
    const char *description;
    double low, high;
    bool is_whole;
} number_range;

/* Whether this is the option, which belongs to a set of verbs. */
bool is_option(const parser *p, const char *name, int verbs);
const char *take_value(parser *p);
/* From `fewest` to `most` numbers with one of `marks` between them. Returns how many there were. */
int take_numbers(parser *p, double *out, int fewest, int most, const char *marks, number_range range);
double take_number(parser *p, const char *description, double low, double high);
double take_whole(parser *p, const char *description, double low, double high);
double take_positive(parser *p);
/* The number of a word in a list, in which a space follows each. */
int word_in(const parser *p, const char *word, size_t length, const char *list);
int take_choice(parser *p, const char *list);

#endif
