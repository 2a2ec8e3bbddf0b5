/* Heights over a grid, as a surface. */
#ifndef FORMATS_TABLES_TERRAIN_H
#define FORMATS_TABLES_TERRAIN_H

#include "formats/tables/reading.h"

typedef struct terrain {
    size_t count[2]; /* along x, and along y */
    double *axes[2]; /* the positions, which rise or fall; NULL for 0, 1, 2 and so on */
    double *heights; /* a row for each y; NaN in a gap */
    batten_method usual_method;
} terrain;

/* Adds a grid, which is trimmed to the cells that have a height at each corner. It changes the heights. */
void add_terrain(task *t, reading *r, const terrain *ground);
/* Adds sides and a bottom to the model's last surface, which is such a grid. */
void add_base(task *t, reading *r);

#endif
