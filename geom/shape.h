/* Comparing the inflections of a surface's iso-lines with those of its net's rows. A curve is a surface of one row. */
#ifndef GEOM_SHAPE_H
#define GEOM_SHAPE_H

#include "geom/surface.h"
#include <batten/check.h>

/* The rows that run along one direction, as polygons. */
typedef struct family {
    const surface *surface;
    int along;
    vec *points; /* [row][length] */
    int rows, length;
    vec normal;         /* of the plane that they lie closest to */
    signed char *turns; /* [row][length]: the sign at each vertex, in that plane */
    int *inflections;   /* of each row */
} family;

typedef LIST(batten_finding) oscillation_list;

surface curve_as_surface(task *t, const curve *c);
/* Scratch. It has no rows if the other direction is not a plain spline. */
family family_of(task *t, const surface *s, int along);
/* Adds the family's findings, which are kept. */
batten_verdict family_check(task *t, const family *f, oscillation_list *findings);

#endif
