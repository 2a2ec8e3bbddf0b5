/* Planes and extrusions are meshed by their shape, whatever their parameters do along the straight directions. */
#ifndef ENGINE_BREP_SIMPLIFY_H
#define ENGINE_BREP_SIMPLIFY_H

#include "geom/surface.h"

/* A surface within `slack` of this one with straight parameter lines, if there is one; else this one. */
const surface *simplest_surface(task *t, const surface *s, double slack);

#endif
