/* B-splines as CAD files state them. Everything that is made here is scratch. */
#ifndef FORMATS_CAD_SPLINES_H
#define FORMATS_CAD_SPLINES_H

#include "base/task.h"
#include "base/vec.h"
#include <batten/model.h>

/* Checks the counts, and drops the knots that repeat more often than they can, with their control points. */
void tidy_spline_curve(task *t, batten_curve *c);
void tidy_spline_surface(task *t, batten_surface *s);

/* The part of a tidy spline between two of its parameters, in rising order. Ends beyond its range are left alone. */
batten_curve spline_curve_part(task *t, const batten_curve *c, double from, double to);
batten_surface spline_surface_part(task *t, const batten_surface *s, int d, double from, double to);

#endif
