/* The planner's third stage: sampling each edge, once for all of its faces.
 *
 * Every segment is proven on each of those faces, with room to spare for a triangle on it. So no face needs another
 * sample in order to be within the tolerance, and the faces can be filled each by itself. */
#ifndef ENGINE_PLAN_EDGES_EDGES_H
#define ENGINE_PLAN_EDGES_EDGES_H

#include "engine/plan/edges/stations.h"

typedef struct sampled_edge {
    station *stations; /* sample by sample, and within each side by side */
    int segments, uses;
} sampled_edge;

INLINE const station *station_of(const sampled_edge *e, const side *s, int sample) {
    return e->stations + (size_t)sample * e->uses + s->use;
}

/* One for each of the shape's edges. `sizings` has one for each face. */
sampled_edge *sample_edges(task *t, const shape *sh, const sizing *sizings);

/* A copy of an edge's samples, with a new one in the middle of each segment that is marked. */
sampled_edge halve_segments(task *t, const shape *sh, const sizing *sizings, const edge *e, const sampled_edge *old,
                            const bool *marked);

/* Samples at places on the edge's first side, other than its ends, and wherever else its segments need them. */
sampled_edge sample_edge_at(task *t, const shape *sh, const sizing *sizings, const edge *e, const number_list *places);

#endif
