/* Keeping a face's nodes and its triangulation's sites in step. */
#include "engine/plan/fill/face_mesh.h"

void face_mesh_start(task *t, face_mesh *mesh, const shape *sh, const sizing *z, size_t expected_nodes) {
    *mesh = (face_mesh){.shape = sh, .face = z->face, .sizing = z};
    for (int d = 0; d < 2; d++)
        mesh->lattice_scale[d] = LATTICE_SIZE / (z->face->within.high[d] - z->face->within.low[d]);

    triangulation_start(t, &t->scratch, &mesh->triangulation, expected_nodes);
    RESERVE_IN(t, &t->scratch, mesh->nodes, expected_nodes + FRAME_POINTS);
    while (mesh->nodes.count < FRAME_POINTS)
        mesh->nodes.at[mesh->nodes.count++] = (node){.side = -1, .corner = -1, .block = -1};
}

node *add_node(task *t, face_mesh *mesh, uv at) {
    const face *f = mesh->face;
    size_t index = mesh->nodes.count++;
    RESERVE_IN(t, &t->scratch, mesh->nodes, index + 1);
    RESERVE_IN(t, &t->scratch, mesh->triangulation.sites, index + 1);
    mesh->triangulation.sites.count = index + 1;

    site *s = &mesh->triangulation.sites.at[index];
    s->edge = -1;
    s->metric = metric_at(mesh->sizing, at);
    for (int d = 0; d < 2; d++) {
        s->at[d] = on_lattice(mesh, at, d);
        s->on_line[d] =
            f->crease_count[d] && f->creases[d][interval_of(f->creases[d], f->crease_count[d], at.at[d])] == at.at[d];
    }

    node *added = &mesh->nodes.at[index];
    added->on.at = at;
    added->side = added->sample = added->corner = added->block = added->rank = -1;
    added->clear = false;
    return added;
}
