/* The surfaces of faces and the curves of edges, in the simplest of STEP's forms that holds each. */
#ifndef FORMATS_STEP_OUT_GEOMETRY_H
#define FORMATS_STEP_OUT_GEOMETRY_H

#include "engine/brep/body.h"
#include "formats/step_out/entities.h"

typedef struct step_geometry {
    int entity;
    bool same_sense; /* its normal or its direction is that of the face or the edge, once that is moved */
} step_geometry;

/* The motion may mirror. A face's normal is then taken to be mirrored too. */
step_geometry add_face_surface(step_writer *w, const face *f, const motion *m);
step_geometry add_edge_curve(step_writer *w, const body *bd, const edge *e, const motion *m);
/* Whether a side's edge has no length. */
bool is_collapsed(const body *bd, const side *s);

#endif
