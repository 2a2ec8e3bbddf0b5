/* A face or a panel as one piece, without the cuts between its patches. */
#ifndef ENGINE_BREP_OUTLINE_H
#define ENGINE_BREP_OUTLINE_H

#include "engine/brep/body.h"

/* The index after the last patch of the face or the panel that starts at `first`. */
size_t end_of_run(const body *bd, size_t first, face_start level);

typedef struct side_loop {
    const int *sides;
    size_t count;
} side_loop;

typedef LIST(side_loop) side_loops;

/* The loops round faces `first` to `end` - 1, as their sides run. Scratch. */
side_loops outline_of_run(task *t, const body *bd, size_t first, size_t end);

#endif
