/* Filling all of a part's faces. */
#ifndef ENGINE_PLAN_FILL_FACES_H
#define ENGINE_PLAN_FILL_FACES_H

#include "engine/plan/fill/fill.h"

/* One for each face. An edge that a face finds too coarse is replaced in `edges`, and its faces are filled again. */
filled_face *fill_faces(task *t, const shape *sh, const sizing *sizings, sampled_edge *edges);

#endif
