/* What faces and edges are, in the terms of a drawing: planes, cylinders, lines and circles, with their sizes. */
#ifndef ENGINE_BREP_FIGURES_H
#define ENGINE_BREP_FIGURES_H

#include "engine/brep/body.h"

#include <batten/brep.h>

/* Sets the kind, and the fields from `is_concave` to `half_angle`. */
void describe_face_kind(const face *f, batten_face_info *info);

/* The line or the circle that some points along a curve lie on to within `slack`, if any. It has no length. */
batten_edge_curve recognise_curve(const vec *points, size_t count, double slack);

#endif
