/* Blocks of a structured surface grid, as surfaces that join. */
#ifndef FORMATS_TABLES_BLOCKS_H
#define FORMATS_TABLES_BLOCKS_H

#include "formats/tables/reading.h"

typedef struct grid_block {
    size_t count[2];
    vec *points;   /* the first index runs fastest */
    bool *cuts[2]; /* for each line of points, whether a surface ends there */
} grid_block;

/* Adds a surface for each block. It adds several where the block has a crease, or where a neighbour ends part way
 * along it: two splines agree only if they run through the same points. Returns how many it added. */
size_t add_blocks(task *t, reading *r, grid_block *blocks, size_t count);

#endif
