/* Whether open shells would close if sides were joined over a slightly wider distance. */
#ifndef ENGINE_BREP_GAPS_H
#define ENGINE_BREP_GAPS_H

#include "engine/brep/body.h"

/* For each shell of an oriented draft, the widest gap between it, those that it would be joined to, and their
 * neighbours. That is infinite if it has a true opening, or is closed. NULL if all are infinite. Scratch. */
double *measure_gaps(task *t, const body *draft);

#endif
