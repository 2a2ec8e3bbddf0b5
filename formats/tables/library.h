/* Finding the airfoils that a table of stations names. */
#ifndef FORMATS_TABLES_LIBRARY_H
#define FORMATS_TABLES_LIBRARY_H

#include "formats/tables/airfoil.h"

typedef struct airfoil_library {
    const char *table;        /* its path */
    const char *const *given; /* the airfoils that came with it */
    size_t given_count;
    bool may_open;
    LIST(struct {
        const char *name;
        airfoil foil;
    })
    known;
} airfoil_library;

/* By a file's name, a NACA name, or a number. The name must last as long as the library. */
airfoil find_airfoil(task *t, airfoil_library *library, int line, const char *name);

#endif
