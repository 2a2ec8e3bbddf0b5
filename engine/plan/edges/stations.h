/* A sample of an edge has one position, and a station on each of the edge's sides. */
#ifndef ENGINE_PLAN_EDGES_STATIONS_H
#define ENGINE_PLAN_EDGES_STATIONS_H

#include "engine/plan/sizing/proof.h"

typedef struct station {
    face_point on;
    double s;         /* along its side */
    float sag, bulge; /* of the segment to the edge's next sample, as in chord_bound */
    bool is_finest;   /* that segment cannot be halved */
} station;

/* Each function fills a sample: a station for each of the edge's sides, in their order. */

/* At the start or the end of the edge. */
void place_end_sample(const shape *sh, const edge *e, int end, station *sample);
/* At s on the first side, between two other samples. */
void place_sample(task *t, const shape *sh, const edge *e, double s, const station *before, const station *after,
                  station *sample);

#endif
