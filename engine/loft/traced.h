/* Matching the traced outlines of a cavity. Their corners are certain, but come and go from one to the next. */
#ifndef ENGINE_LOFT_TRACED_H
#define ENGINE_LOFT_TRACED_H

#include "engine/loft/section.h"

/* A place on the section before, and the place on this one that goes with it. */
typedef struct {
    double before, own;
} pair;
typedef LIST(pair) pair_list;

/* Each of the tracks that are at corners takes the nearest corner to which it is itself the nearest. */
void pair_with_corners(task *t, number_list tracks, number_list corners, double shift, pair_list *pairs);
/* A corner that comes back on the last section takes up the track that it left, if that is right beside it. The track
 * is moved to it by degrees, from where it last had a corner. Returns whether there was one. */
bool resume_track(section *all, size_t last, double place);
/* Where two corners merge, one track goes on with no corner, a hair from the other. A strip so narrow could not be
 * meshed, so that track drifts away along the smooth side. */
void spread_tracks(task *t, section *all, size_t count);

#endif
