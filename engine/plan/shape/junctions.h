/* T-junctions: a corner that lies in the middle of another face's side. */
#ifndef ENGINE_PLAN_SHAPE_JUNCTIONS_H
#define ENGINE_PLAN_SHAPE_JUNCTIONS_H

#include "engine/plan/shape/shape.h"

/* Cuts open sides where others end on them. Returns whether it cut any; the sides must then be joined afresh. */
bool cut_at_junctions(task *t, shape *sh);

#endif
