/* The C1 spline whose control points lie on the curve: each span is the polynomial through its ends and evenly placed
 * inner points. One span has all of them given, and equal derivatives at the joints fix one in each other span. */
#ifndef GEOM_LAGRANGE_H
#define GEOM_LAGRANGE_H

#include "geom/rows.h"

/* As interpolate(), through the inner points of `how`. */
term lagrange_spline(task *t, const batten_interpolation *how, const double *parameters, const rows *data,
                     vec **control);

#endif
