/* Joining a part's filled faces into one mesh. Faces that meet smoothly share a vertex. Across a crease each has its
 * own, at the same position. */
#ifndef ENGINE_PLAN_FINISH_ASSEMBLE_H
#define ENGINE_PLAN_FINISH_ASSEMBLE_H

#include "engine/plan/finish/listed.h"
#include "engine/plan/finish/orient.h"

/* What the stages before have made of a part. */
typedef struct filled_part {
    const shape *shape;
    const sampled_edge *edges;
    const filled_face *faces;
    const orientation *orientations;
} filled_part;

listed_mesh assemble(task *t, const filled_part *p);

#endif
