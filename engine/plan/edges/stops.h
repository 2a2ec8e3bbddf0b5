/* Stops: the places where an edge must have a sample. */
#ifndef ENGINE_PLAN_EDGES_STOPS_H
#define ENGINE_PLAN_EDGES_STOPS_H

#include "engine/plan/shape.h"

/* Replaces the list with the corners of the edge's trims and the creases that they cross, as s on its first side, in
 * rising order. The last is 1, and 0 is left out. */
void find_stops(task *t, const shape *sh, const edge *e, number_list *stops);

#endif
