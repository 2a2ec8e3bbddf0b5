/* Poles: sides that are one point in space. */
#ifndef ENGINE_PLAN_SHAPE_POLES_H
#define ENGINE_PLAN_SHAPE_POLES_H

#include "engine/plan/shape/shape.h"

/* Marks the sides that are poles, and ends their neighbours where they reach them. The loops must be linked. */
void find_poles(task *t, shape *sh);

#endif
