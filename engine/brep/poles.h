/* Poles: sides that are one point in space. */
#ifndef ENGINE_BREP_POLES_H
#define ENGINE_BREP_POLES_H

#include "engine/brep/body.h"

/* Marks the sewable sides that are poles. */
void find_poles(task *t, body *bd, const bool *is_chosen);
/* Ends the sides next to poles where they reach them. */
void stop_at_poles(task *t, body *bd);

#endif
