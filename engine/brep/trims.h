/* From a surface's trim loops to a face's sides. */
#ifndef ENGINE_BREP_TRIMS_H
#define ENGINE_BREP_TRIMS_H

#include "engine/brep/body.h"

/* Where a trim starts and ends as its loop runs, once it is shifted by whole turns of a closed surface. */
typedef struct placed_trim {
    uv ends[2], shift;
} placed_trim;

/* Scratch. */
placed_trim *place_trims(task *t, const body *bd, const sheet *from);

/* Sets the face's rectangle round its loops, and repeats a closed surface if they pass its seam. */
void fit_to_loops(task *t, const body *bd, const sheet *from, const placed_trim *placed, face *f);

/* Adds the loops, closed and kept on the surface, as the sides of the body's last face. */
void add_loops(task *t, body *bd, const sheet *from, const placed_trim *placed);

#endif
