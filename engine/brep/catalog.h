/* What <batten/brep.h> lists: the bodies of all parts, with each face and each edge as one piece. */
#ifndef ENGINE_BREP_CATALOG_H
#define ENGINE_BREP_CATALOG_H

#include "engine/brep/topology.h"

#include <batten/brep.h>

typedef struct listed_body {
    batten_body_info info;
    const body *body; /* NULL for a wire */
} listed_body;

typedef struct listed_face {
    batten_face_info info;
    size_t first, end; /* of its body's patches */
} listed_face;

/* Sides that follow each other, or else a wire's curve. */
typedef struct listed_edge {
    batten_edge_info info;
    const int *sides;
    size_t side_count;
    const curve *curve;
} listed_edge;

struct batten_brep {
    pool *memory;
    const batten_model *model;
    uint64_t revision;
    LIST(listed_body) bodies; /* part by part */
    LIST(listed_face) faces;
    LIST(listed_edge) edges;
    LIST(vec) vertices;
    finding_list findings;
};

#endif
