/* Where a new node makes well-shaped triangles: at or towards the centre of a triangle's circumcircle. */
#ifndef ENGINE_PLAN_FILL_CENTERS_H
#define ENGINE_PLAN_FILL_CENTERS_H

#include "engine/plan/fill/face_mesh.h"

typedef struct center {
    bool is_free; /* it lies in the face, clear of the boundary and of other nodes */
    uv at;
    int near; /* a node of the triangle that it lies in */
    int rim;  /* a half-edge of a block's rim that is in its way, or -1 */
} center;

center find_center(face_mesh *mesh, int triangle_index);

#endif
