/* The planner's first stage: from a part to its shape. */
#ifndef ENGINE_PLAN_SHAPE_BUILD_H
#define ENGINE_PLAN_SHAPE_BUILD_H

#include "engine/plan/shape/shape.h"

shape build_shape(task *t, const part *p, const accuracy *a);
/* Frees its lists. The surfaces that were made for it stay, since the plan refers to them. */
void release_shape(task *t, shape *sh);

#endif
