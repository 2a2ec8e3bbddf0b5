/* Carrying a profile along a path.
 *
 *   points.c  makes a curve of measured points
 *   path.c    measures the path, cuts it into legs at its corners, and carries a frame along it
 *   spine.c   fits a spline to the profile's motion along each leg, from mitre to mitre
 *   sweep.c   adds a surface for each outline and each leg */
#ifndef ENGINE_LOFT_SWEEP_SWEEP_H
#define ENGINE_LOFT_SWEEP_SWEEP_H

#include "engine/loft/loft.h"

typedef struct sweep_request {
    section_list profile;
    section points;    /* of the path, if it was measured */
    const curve *path; /* otherwise */
    batten_sweep_options options;
    char summary[SUMMARY_SIZE]; /* of what was understood, for the caller to report */
} sweep_request;

void add_sweep(task *t, batten_model *model, sweep_request *request);

#endif
