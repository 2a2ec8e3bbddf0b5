/* A body that is given as triangles needs no sizing, sampling or filling. They are listed as they are. */
#ifndef ENGINE_PLAN_TESSELLATED_H
#define ENGINE_PLAN_TESSELLATED_H

#include "engine/plan/fill/fill.h"
#include "engine/plan/finish/listed.h"

/* How many triangles it will have, roughly. */
double expected_triangles(const body *bd, const accuracy *a);

/* `origin` is the part's. Sets `has_slivers`, `gap` and `distance` of each of `faces`. */
listed_mesh list_tessellated(task *t, const shape *sh, const vec *origin, filled_face *faces);

#endif
