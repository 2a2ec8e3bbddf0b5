/* The bodies of a model's parts. A part's are built when they are first needed, and the model keeps them until one of
 * its surfaces changes. The planner, the writers, the renderer and the queries all read them from here. */
#ifndef ENGINE_BREP_TOPOLOGY_H
#define ENGINE_BREP_TOPOLOGY_H

#include "engine/brep/body.h"
#include "engine/model/parts.h"

typedef struct part_bodies {
    const body *const *at;
    size_t count;
    pool *memory; /* they last as long as this does */
} part_bodies;

/* The bodies of each part, as a scratch list. Each part's memory is a child of `holder`. A shell that is closed only by
 * sewing over a gap is so if that is within the tolerance; 0 stands for the default one. A part that is not whole gets
 * bodies of its own, from the surfaces that it has. */
part_bodies *bodies_of_parts(task *t, pool *holder, part_list parts, double tolerance);

/* The tolerance that a mesh has if none is asked for. */
double default_tolerance(task *t, const batten_model *model);

/* Where a body is, for a finding. */
batten_diagnostic place_of_body(const body *bd);
/* The same for one of its faces. */
batten_diagnostic place_in_body(const body *bd, size_t source);
/* What building it has found. */
void add_body_findings(task *t, pool *in, finding_list *list, const body *bd);

#endif
