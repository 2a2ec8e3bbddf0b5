/* Removing the triangles that are too thin for 32-bit floats. This is also how a face with no area vanishes. */
#ifndef ENGINE_PLAN_FINISH_SLIVERS_H
#define ENGINE_PLAN_FINISH_SLIVERS_H

#include "engine/plan/finish/assemble.h"

/* A closed mesh stays closed. No vertex moves, and the surface does by a few steps of a float. */
void remove_slivers(task *t, const filled_body *p, listed_mesh *mesh);

#endif
