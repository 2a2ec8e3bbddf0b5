/* What the names of columns mean. */
#ifndef FORMATS_TABLES_NAMES_H
#define FORMATS_TABLES_NAMES_H

#include "formats/tables/quantity.h"

typedef enum role {
    IGNORED,
    X,
    Y,
    Z,
    SECTION,
    STATION,
    WATERLINE,
    CHORD,
    TWIST,
    POSITION,
    PIVOT,
    FOIL,
    DIHEDRAL,
    THICKNESS,
    ROLES
} role;

extern const char *const role_names[ROLES];

/* How a column's numbers differ from those that its role usually has. */
typedef enum variant {
    USUAL,
    NEGATED,      /* washout */
    OF_RADIUS,    /* r/R and c/R, or a share of a wing's half span */
    OF_DIAMETER,  /* c/D */
    OF_CHORD,     /* t/c */
    ANY_OFFSET,   /* along x on a wing, and a half-breadth on a hull */
    SECTION_ROLL, /* a dihedral that turns the section and does not move it */
    INDEX         /* it counts rows, sections or waterlines, and places nothing */
} variant;

/* Of two columns with one role, the surer name wins. */
typedef enum certainty { UNKNOWN_NAME, BY_A_WORD, BY_ITS_START, BY_ITS_NAME } certainty;

typedef struct meaning {
    role role;
    variant variant;
    certainty certainty;
    bool is_of_hull; /* the name has the word "waterline" */
} meaning;

meaning meaning_of(const char *label);

enum { MOST_WORDS = 8, WORD_SIZE = 24 };

typedef struct words {
    char at[MOST_WORDS][WORD_SIZE];
    int count;
} words;

/* In lower case, cut at everything but letters and digits, and where a capital follows a small letter. */
words words_of(const char *text, size_t length);
/* The list has a space before and after each word. */
bool is_listed(const char *word, const char *list);
/* Lower-case letters and digits alone. */
void plain_name(const char *text, char *name, size_t size);

#endif
