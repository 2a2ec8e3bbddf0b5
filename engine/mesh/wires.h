/* A mesh's wires, and its model's own curves, as lines. */
#ifndef ENGINE_MESH_WIRES_H
#define ENGINE_MESH_WIRES_H

#include "engine/mesh/mesh.h"

typedef struct wire_lines {
    const char *name;    /* or NULL */
    const double *color; /* or NULL */
    const part *part;    /* NULL for a curve, which is in none */
    LIST(vec) points;    /* in its part's frame, and about its origin */
    LIST(uint32_t) ends; /* two points for each segment */
} wire_lines;

typedef LIST(wire_lines) wire_list;

/* Part by part, and then the curves. They are sampled to the mesh's tolerance, though that is not proven. Scratch. */
wire_list sample_wires(task *t, const batten_mesh *mesh, bool with_curves);

#endif
