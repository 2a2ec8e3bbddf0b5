/* A part's listed triangles as one mesh, while it is being checked and repaired. */
#ifndef ENGINE_PLAN_FINISH_LISTED_H
#define ENGINE_PLAN_FINISH_LISTED_H

#include "engine/plan/finish/body_plan.h"

typedef struct listed_triangle {
    uint32_t corners[3]; /* counter-clockwise from outside */
    uint32_t face;
} listed_triangle;

#define REMOVED UINT32_MAX /* as a triangle's face */

/* The vertices of the blocks' rims are numbered first, face by face, and then the loose ones. Scratch. */
typedef struct listed_mesh {
    uint32_t rim_count;
    LIST(loose_vertex) loose; /* their `position` counts from the first loose one */
    LIST(listed_triangle) triangles;
    bool is_repaired; /* so its triangles may be out of their faces' order, and some of its vertices unused */
} listed_mesh;

INLINE vecf position_at(const loose_vertex *v) {
    return (vecf){v->vertex.position[0], v->vertex.position[1], v->vertex.position[2], 0};
}
INLINE vecf normal_at(const loose_vertex *v) {
    return (vecf){v->vertex.normal[0], v->vertex.normal[1], v->vertex.normal[2], 0};
}
INLINE batten_vertex vertex_of(vecf position, vecf normal) {
    return (batten_vertex){{position[0], position[1], position[2]}, {normal[0], normal[1], normal[2]}};
}

/* The point of the mesh that a vertex is at, as the number of its first vertex. */
INLINE uint32_t point_of(const listed_mesh *mesh, uint32_t vertex) {
    return vertex < mesh->rim_count ? vertex : mesh->rim_count + mesh->loose.at[vertex - mesh->rim_count].position;
}

#endif
