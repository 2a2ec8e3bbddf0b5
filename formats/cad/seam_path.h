/* Finding a way across a band, from a corner of one of its loops to a corner of the other, that avoids its holes. */
#ifndef FORMATS_CAD_SEAM_PATH_H
#define FORMATS_CAD_SEAM_PATH_H

#include "formats/cad/loops.h"

typedef struct band {
    const uv_loop *rims[2]; /* each goes once round the surface */
    const loop_list *holes;
    int along; /* the parameter that they go round */
    double period;
} band;

typedef struct seam_path {
    size_t corners[2]; /* the trim of each rim at whose start it ends */
    LIST(uv) points;   /* from the first rim's corner to the second's, which it reaches in some period */
} seam_path;

/* Scratch. */
seam_path find_seam(task *t, const band *b);

#endif
