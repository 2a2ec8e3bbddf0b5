/* A sweep's path: its length, its corners, and a frame that turns along it as little as it can. All is scratch. */
#ifndef ENGINE_LOFT_SWEEP_PATH_H
#define ENGINE_LOFT_SWEEP_PATH_H

#include "geom/curve.h"

typedef struct station {
    vec point, tangent;
    vec across;       /* the unit vector that the profile's x lies along, before any twist */
    vec curvature;    /* it points to the centre of the bend */
    double length;    /* along the path, from its start */
    double at, speed; /* the curve's parameter, and the length for each unit of it */
    int piece;
} station;

/* From one corner to the next. Its stations are so close that the path turns by a few degrees at most between two. */
typedef LIST(station) leg;

typedef struct sweep_path {
    const curve *curve;
    LIST(leg) legs;
    double length, size;
    bool is_ring;
    double holonomy; /* the angle by which a ring's frame has turned when it is back at the start */
} sweep_path;

/* Fails if the path has no length, or turns straight back. */
sweep_path path_along(task *t, const curve *c, bool is_ring);
station station_at(const sweep_path *path, const leg *l, double length);
INLINE const station *last_station(const leg *l) {
    return &l->at[l->count - 1];
}

#endif
