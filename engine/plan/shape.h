/* The planner's first stage: a body as one mesh sees it. */
#ifndef ENGINE_PLAN_SHAPE_H
#define ENGINE_PLAN_SHAPE_H

#include "engine/brep/body.h"
#include "engine/plan/accuracy.h"

/* Its faces are copies, which the stages may annotate. Its sides and edges are the model's own, unless it is moved. */
typedef struct shape {
    body body;
    accuracy accuracy;
} shape;

/* The body about the part's origin. Moved surfaces go into `lasting`, and all else into `working`. */
shape shape_of(task *t, pool *lasting, pool *working, const body *bd, const vec *origin, const accuracy *a);

/* Lists the creases of a trimmed face that matter at the tolerance. */
void list_creases(task *t, const shape *sh, face *f);

#endif
