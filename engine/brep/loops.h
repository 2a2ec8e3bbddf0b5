/* Which way each loop runs round its face, from its area in (u, v) and from the loops that it lies in. */
#ifndef ENGINE_BREP_LOOPS_H
#define ENGINE_BREP_LOOPS_H

#include "engine/brep/body.h"

typedef struct face_loop {
    int first_side;
    double area; /* in (u, v); positive if it runs counter-clockwise */
} face_loop;

typedef LIST(face_loop) face_loops;

/* Sets `on_left` for a face's sides, and its `is_in_pieces`. Appends its loops to a scratch list, the largest first. */
void find_loop_directions(task *t, body *bd, face *f, face_loops *loops);
void set_on_left(body *bd, const face_loop *loop, bool on_left);

#endif
