/* The one builder: from surfaces to bodies, for CAD files and lofts alike.
 *
 *   faces.h    cuts surfaces into faces, with sides       join.h     joins sides into edges, and finds the corners
 *   caps.h     closes the ends of lofts                   orient.h   finds the shells, turns them, and finds voids
 *   gaps.h     tells whether sewing wider would close     split.h    divides the shells among bodies */
#ifndef ENGINE_BREP_BUILD_H
#define ENGINE_BREP_BUILD_H

#include "engine/brep/split.h"

/* The bodies that some surfaces make. */
typedef struct body_set {
    body_list bodies;
    double gap;             /* that was sewn over to close some of them, beyond the model's joining distance */
    struct body_set *wider; /* the same with more of them closed, over a wider gap; or NULL */
} body_set;

/* The sources are a declared solid's, or any others of one part. Either all of them are tessellated, or none. */
body_set build_bodies(task *t, const batten_model *model, const uint32_t *sources, size_t count);

#endif
