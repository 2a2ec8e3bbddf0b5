/* The planner's last stage: joining the faces, making the mesh sound as floats, and checking it. */
#ifndef ENGINE_PLAN_FINISH_FINISH_H
#define ENGINE_PLAN_FINISH_FINISH_H

#include "engine/plan/finish/assemble.h"

body_plan finish_body(task *t, const filled_body *p, listed_mesh mesh);

#endif
