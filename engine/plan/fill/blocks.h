/* Blocks: the parts of a face's grids that lie clear of its boundary, and of the quads that could not be proven. */
#ifndef ENGINE_PLAN_FILL_BLOCKS_H
#define ENGINE_PLAN_FILL_BLOCKS_H

#include "engine/plan/fill/outline.h"

/* Puts the grids' points in: each block as a hole with a fixed rim, and the rest as nodes. */
void place_blocks(task *t, face_mesh *mesh, const outline *boundary);

/* Replaces the block behind a half-edge of its rim with smaller ones that leave out the quad there. */
void open_block(task *t, face_mesh *mesh, int edge);

#endif
