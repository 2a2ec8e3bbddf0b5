/* From a part's surfaces to faces with sides, which are not yet joined. */
#ifndef ENGINE_PLAN_SHAPE_FACES_H
#define ENGINE_PLAN_SHAPE_FACES_H

#include "engine/plan/shape/shape.h"

/* Appends a face, and works out its kind. Its sides come next. */
face *add_face(task *t, shape *sh, const face *f);

void add_faces(task *t, shape *sh);

#endif
