/* The lattice of boxes from which a face's cells are made. */
#ifndef ENGINE_PLAN_SIZING_LATTICE_H
#define ENGINE_PLAN_SIZING_LATTICE_H

#include "engine/plan/sizing/sizing.h"

/* What a first look at the face tells. */
typedef struct survey {
    double steps[2]; /* about how many it needs along u and v */
    float crowding;  /* how much the strips between cells should count against dividing them */
} survey;

/* Sets the lattice to about a box for every two quads each way. The face's creases are among its lines. */
survey choose_lattice(task *t, sizing *z, size_t faces_in_part);

bend box_bend(const sizing *z, int i, int j);

#endif
