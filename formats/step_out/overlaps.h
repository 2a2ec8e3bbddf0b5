/* Edges in our STEP have no curves in their faces' parameters, so a reader has to find those by projection. */
#ifndef FORMATS_STEP_OUT_OVERLAPS_H
#define FORMATS_STEP_OUT_OVERLAPS_H

#include "engine/brep/body.h"

/* The first face on which an edge, projected as a reader would, lands in another place than its own; or NULL. */
const face *find_overlapping_face(task *t, const body *bd);

#endif
