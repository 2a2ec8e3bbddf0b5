/* One part's mesh in arrays, planned and evaluated on the CPU with no batten_mesh to keep. */
#ifndef ENGINE_MESH_ALONE_H
#define ENGINE_MESH_ALONE_H

#include "engine/mesh/mesh.h"

typedef struct part_mesh {
    plan plan; /* it has no bodies if the part has no area */
    bool is_closed;
    batten_vertex *vertices;
    uint32_t (*triangles)[3];
    const mesh_face **faces; /* of each triangle */
    size_t vertex_count, triangle_count;
    uint32_t *positions; /* if it is open: for each vertex, the one whose position it has, or IN_BLOCK */
} part_mesh;

#define IN_BLOCK UINT32_MAX

/* All of it is scratch. A tolerance that floats cannot hold is raised to one that they can. Nothing is reported. */
part_mesh mesh_alone(task *t, batten_engine *engine, const part *p, mesh_limits limits);
accuracy accuracy_of_part(const part *p);
double finest_tolerance(const accuracy *a);

typedef struct open_edge {
    uint32_t ends[2], triangle;
} open_edge;

typedef LIST(open_edge) open_edge_list;

/* Those that have one triangle. Scratch. */
open_edge_list find_open_edges(task *t, const part_mesh *m);

#endif
