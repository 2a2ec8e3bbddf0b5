/* Curves that are defined by others, and have to be fitted. All is scratch. */
#ifndef FORMATS_CAD_DERIVED_H
#define FORMATS_CAD_DERIVED_H

#include "formats/cad/curves.h"

/* Takes a point of a surface's parameters to space. */
typedef void surface_map(const void *surface, const vec *parameters, vec *point);

/* A curve that is given in a surface's parameters, in space. */
cad_curve lifted_curve(task *t, const cad_curve *flat, surface_map *map, const void *surface);

/* Each point is moved along the normal times the tangent, by a distance that goes from the first to the second. */
cad_curve offset_curve(task *t, const cad_curve *base, const vec *normal, const double distances[2]);

#endif
