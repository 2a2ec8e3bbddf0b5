/* Joining a part's filled faces into one mesh. Faces that meet smoothly share a vertex. Across a crease each has its
 * own, at the same position. */
#ifndef ENGINE_PLAN_FINISH_ASSEMBLE_H
#define ENGINE_PLAN_FINISH_ASSEMBLE_H

#include "engine/plan/fill/fill.h"
#include "engine/plan/finish/listed.h"

/* What the stages before have made of a part. */
typedef struct filled_body {
    const shape *shape;
    const sampled_edge *edges;
    const filled_face *faces;
} filled_body;

listed_mesh assemble(task *t, const filled_body *p);

#endif
