/* What the methods of interpolation share: rows of data, and splines with a joint at each. */
#ifndef GEOM_ROWS_H
#define GEOM_ROWS_H

#include "geom/surface.h"

#include <batten/model.h>

typedef struct rows {
    vec *at;
    size_t count, length;
    size_t places; /* the first so many of a row are places, to which a tangent applies */
} rows;

/* `to` has room for all the points. */
rows transposed(const rows *from, vec *to);

/* The clamped spline with each of `spans + 1` parameters as a knot of multiplicity `times`. */
term spline_with_joints(task *t, int degree, int times, const double *parameters, size_t spans);

#endif
