/* Interpolating B-splines of any degree, by one banded system. With no inner knot this is the interpolating Bezier
 * curve, and at degree 3 the C2 spline. */
#ifndef GEOM_COLLOCATE_H
#define GEOM_COLLOCATE_H

#include "geom/rows.h"

/* As interpolate(), with the end tangents of `how`. */
term collocate(task *t, const batten_interpolation *how, int degree, const double *parameters, const rows *data,
               vec **control);

#endif
