/* What a plan has to say of its bodies. */
#ifndef ENGINE_PLAN_FINDINGS_H
#define ENGINE_PLAN_FINDINGS_H

#include "engine/plan/plan.h"

/* The findings of building the body, and those of meshing it. */
void add_plan_findings(task *t, pool *in, finding_list *list, const body_plan *b);

#endif
