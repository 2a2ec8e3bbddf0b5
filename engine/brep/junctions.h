/* T-junctions: a corner that lies in the middle of another face's side. */
#ifndef ENGINE_BREP_JUNCTIONS_H
#define ENGINE_BREP_JUNCTIONS_H

#include "engine/brep/body.h"

/* Cuts sewable sides where others end on them. Returns whether it cut any; loops and edges must then be linked afresh.
 */
bool cut_at_junctions(task *t, body *bd, const bool *is_chosen);

#endif
