/* A part's shape as STEP's solids and shells, with their colours. */
#ifndef FORMATS_STEP_OUT_SOLIDS_H
#define FORMATS_STEP_OUT_SOLIDS_H

#include "engine/plan/finish/orient.h"
#include "formats/step_out/entities.h"

/* Scratch. */
typedef struct step_bodies {
    int_list solids, surfaces; /* MANIFOLD_SOLID_BREP or BREP_WITH_VOIDS, and SHELL_BASED_SURFACE_MODEL */
    int_list styled_items;
    double gap; /* the most by which an edge's faces miss each other */
} step_bodies;

step_bodies add_bodies(step_writer *w, const shape *sh, const orientation *faces, const motion *m);

#endif
