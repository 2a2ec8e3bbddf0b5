/* Splitting a face's triangles until each is proven, and improving their looks within a budget. */
#ifndef ENGINE_PLAN_FILL_REFINE_H
#define ENGINE_PLAN_FILL_REFINE_H

#include "engine/plan/fill/outline.h"

/* Returns the distance, in units, that holds for the triangles: 1, unless one could be neither proven nor split.
 * Segments of the boundary that tilt their triangles are added to those that are too coarse. */
float refine(task *t, face_mesh *mesh, outline *boundary);

#endif
