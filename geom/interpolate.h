/* Interpolation. Every method turns rows of data at given parameters into the control rows of one B-spline, so the
 * same code makes a curve (rows of one point), each direction of a grid, and the generatrix of a loft. */
#ifndef GEOM_INTERPOLATE_H
#define GEOM_INTERPOLATE_H

#include "geom/rows.h"

extern const char *const method_names[BATTEN_MONOTONE + 1], *const spacing_names[BATTEN_PROJECTED + 1];

/* Checks what can be checked before the parameters are known. `noun` names a row in messages. */
void check_interpolation(task *t, const batten_interpolation *how, size_t count, const char *noun);
/* The parameters of the rows, one more if closed, from 0 to 1: the mean over the columns that are not one point. */
double *space_rows(task *t, const batten_interpolation *how, batten_spacing fallback, const rows *data,
                   const char *noun);
/* Returns the spline, and its control rows in *control. Both are kept. */
term interpolate(task *t, const batten_interpolation *how, const double *parameters, const rows *data, vec **control);
/* The derivative at the point `node` (0, 1 or 2) of the parabola through three points with steps h0 and h1. */
vec parabola_slope(vec a, vec b, vec c, double h0, double h1, int node);

/* The slope that keeps each coordinate within the range of its neighbours, at a row of one column. */
vec monotone_slope_at(const double *parameters, const rows *data, bool closed, size_t row, size_t column);
/* The cubic with a given slope at each point of the data, as interpolate() returns it. */
term spline_of_slopes(task *t, const double *parameters, const rows *data, bool closed, const vec *slopes,
                      vec **control);

curve curve_through(task *t, const batten_interpolation *how, const double *points, size_t count);
surface surface_through(task *t, const batten_interpolation *u, const batten_interpolation *v, const double *points,
                        const size_t count[2]);
surface surface_loft(task *t, const batten_interpolation *generatrix, const curve *guides, size_t count);
/* The combined fit of planar points. */
curve curve_fit(task *t, const double *points, size_t count, int degree, bool through_all);

#endif
