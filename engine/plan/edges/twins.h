/* The two long edges of a strip, such as the base of a blunt trailing edge, may be nearer to each other than to their
 * own chords. Sampled each by itself, they would weave through each other. So they get their samples side by side. */
#ifndef ENGINE_PLAN_EDGES_TWINS_H
#define ENGINE_PLAN_EDGES_TWINS_H

#include "engine/plan/edges/edges.h"

/* Of the untrimmed faces. */
void match_twin_edges(task *t, const shape *sh, const sizing *sizings, sampled_edge *edges);

#endif
