/* The motion of a profile along one leg of a path, as a spline. The point (x, y) of the profile is at
 * origin(u) + x X(u) + y Y(u), so one spine serves any profile, and its net is the profile's control points, moved. */
#ifndef ENGINE_LOFT_SWEEP_SPINE_H
#define ENGINE_LOFT_SWEEP_SPINE_H

#include "engine/loft/sweep/path.h"

typedef struct sweep_motion {
    sweep_path path;
    double twist; /* in radians */
    double end_scale;
    double reach; /* of the profile, from its origin */
} sweep_motion;

/* The origin, X and Y. */
enum { PLACING = 3 };

typedef struct spine {
    term spline;
    vec *rows; /* a placing for each control point */
} spine;

/* A stretch of a leg, whose ends are cut by planes through the path. */
typedef struct leg_cut {
    const leg *leg;
    double lengths[2];
    vec normals[2];
} leg_cut;

/* A leg, with its mitres. */
leg_cut whole_leg(const sweep_path *path, size_t index);
/* The profile's true place at a station, with no mitre. */
void place_profile(const sweep_motion *m, const station *s, vec placing[PLACING]);
/* How far along the path each unit of the profile's x and y is moved, at one end, to reach the plane there. */
void mitre_shifts(const sweep_motion *m, const leg_cut *cut, int end, double shifts[2]);
/* In t->keep. */
spine fit_spine(task *t, const sweep_motion *m, const leg_cut *cut);

#endif
