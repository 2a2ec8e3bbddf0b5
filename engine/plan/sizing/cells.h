/* The planner's second stage: sizing a face. */
#ifndef ENGINE_PLAN_SIZING_CELLS_H
#define ENGINE_PLAN_SIZING_CELLS_H

#include "engine/plan/sizing/sizing.h"

sizing size_face(task *t, const shape *sh, const face *f);

#endif
