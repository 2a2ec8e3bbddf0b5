/* One part's mesh in arrays, planned and evaluated on the CPU with no batten_mesh to keep. */
#ifndef ENGINE_MESH_ALONE_H
#define ENGINE_MESH_ALONE_H

#include "engine/mesh/mesh.h"

typedef struct part_mesh {
    const body *body; /* NULL if the part has no area */
    batten_vertex *vertices;
    uint32_t (*triangles)[3];
    const mesh_face **faces; /* of each triangle */
    size_t vertex_count, triangle_count;
} part_mesh;

/* All of it is scratch. A tolerance that floats cannot hold is raised to one that they can. Nothing is reported. */
part_mesh mesh_alone(task *t, batten_engine *engine, const part *p, mesh_limits limits);
double finest_tolerance(const accuracy *a);

typedef struct open_edge {
    uint32_t ends[2], triangle;
} open_edge;

typedef LIST(open_edge) open_edge_list;

/* Those that have one triangle. Scratch. */
open_edge_list find_open_edges(task *t, const part_mesh *m);

#endif
