/* On a sphere or a torus a loop bounds two regions, and a file's flag tells which is the face. The wrong one still
 * closes its shell, and is wound like its neighbours. */
#ifndef ENGINE_BREP_SENSE_H
#define ENGINE_BREP_SENSE_H

#include "engine/brep/body.h"

/* Whether the face doubles back on each neighbour that is tangent to it, as the wrong region of a fillet does. */
bool doubles_back(task *t, const body *bd, const face *f);

#endif
