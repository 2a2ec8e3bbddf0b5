/* Finding the edges and corners that sides share: by the model's edge numbers where it has them, else by shape. */
#ifndef ENGINE_PLAN_SHAPE_JOIN_H
#define ENGINE_PLAN_SHAPE_JOIN_H

#include "engine/plan/shape/shape.h"

void join_sides(task *t, shape *sh);

#endif
