/* Writing the entities of a STEP file, and the simplest of them. Each function returns its entity's number. */
#ifndef FORMATS_STEP_OUT_ENTITIES_H
#define FORMATS_STEP_OUT_ENTITIES_H

#include "formats/io/output.h"
#include "geom/nurbs.h"

enum { HIGHEST_STEP_DEGREE = 25 }; /* that Open CASCADE reads */

typedef struct step_writer {
    task *task;
    output *output;
    int last; /* entity's number */
} step_writer;

/* Writes text in which these stand for arguments:
 *
 *   #  an entity's number      @  an int_list of those, in brackets      ?  a bool      ^  an int
 *   %  a double                &  a string, which is quoted, or NULL for an empty one       ~  a keyword
 */
void put_step(step_writer *w, const char *format, ...);
/* The same as a whole entity. */
int add_entity(step_writer *w, const char *format, ...);

int add_point(step_writer *w, const vec *point);
int add_direction(step_writer *w, const vec *direction);
int add_frame(step_writer *w, const vec *origin, const vec *z, const vec *x);
/* Of a curve or a surface, moved. */
int add_nurbs(step_writer *w, const nurbs *n, const motion *m);

#endif
