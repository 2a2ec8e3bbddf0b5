/* Proving the quads of a face's grids. */
#ifndef ENGINE_PLAN_SIZING_QUADS_H
#define ENGINE_PLAN_SIZING_QUADS_H

#include "engine/plan/sizing/sizing.h"

/* Chooses each quad's diagonal, and lists those that fail. A grid in which many fail is first made finer. */
void prove_quads(task *t, sizing *z);

#endif
