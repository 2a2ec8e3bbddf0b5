/* With a longest edge, the boundary's segments have to be graded too, so that well-shaped triangles fit on them. */
#ifndef ENGINE_PLAN_FILL_GRADING_H
#define ENGINE_PLAN_FILL_GRADING_H

#include "engine/plan/fill/outline.h"

/* Lists as too coarse each segment that is much longer than the next, or than the face is wide beside it. */
void grade_boundary(task *t, const face_mesh *mesh, outline *o);

#endif
