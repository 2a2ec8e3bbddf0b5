/* The generatrix of a loft. It is interpolate(), but for the method monotone, whose limits are not linear in the
 * data: points that are limited one by one may pass through each other. */
#ifndef GEOM_BLEND_H
#define GEOM_BLEND_H

#include "geom/interpolate.h"

/* A row of the data has a guide's control points. */
term blend_guides(task *t, const batten_interpolation *how, const double *parameters, const rows *data, vec **control);

#endif
