/* Pinches: edges along which a coarse mesh touches itself, because two pairs of triangles join the same two points. */
#ifndef ENGINE_PLAN_FINISH_PINCHES_H
#define ENGINE_PLAN_FINISH_PINCHES_H

#include "engine/plan/finish/assemble.h"
#include "engine/plan/finish/census.h"

/* Makes non-manifold edges within one shell manifold. Returns whether it changed any; more may then be possible. */
bool undo_pinches(task *t, const filled_body *p, const census *counted, listed_mesh *mesh);

#endif
