/* Keeping a face's nodes and its triangulation's sites in step. */
#include "engine/plan/fill/face_mesh.h"

/* A little under half the way from each seam to its other side. */
static void find_longest_steps(face_mesh *mesh) {
    const shape *sh = mesh->shape;
    mesh->longest_step[U] = mesh->longest_step[V] = INFINITY;
    for (const side *s = sides_of(&sh->body, mesh->face); s < sides_of(&sh->body, mesh->face) + mesh->face->side_count;
         s++) {
        const side *other = next_use(&sh->body, s);
        if (!other || other->face != s->face)
            continue;
        uv apart = {(s->ends[0].at + s->ends[1].at - other->ends[0].at - other->ends[1].at) / 2};
        int d = fabs(apart.at[V]) * mesh->lattice_scale[V] > fabs(apart.at[U]) * mesh->lattice_scale[U];
        bool is_slit = fabs(apart.at[d]) * mesh->lattice_scale[d] < LATTICE_SIZE / 8.0;
        if (!is_slit)
            mesh->longest_step[d] = least(mesh->longest_step[d], 0.49 * fabs(apart.at[d]));
    }
}

void face_mesh_start(task *t, face_mesh *mesh, const shape *sh, const sizing *z, size_t expected_nodes) {
    *mesh = (face_mesh){.shape = sh, .face = z->face, .sizing = z};
    for (int d = 0; d < 2; d++)
        mesh->lattice_scale[d] = LATTICE_SIZE / (z->face->within.high[d] - z->face->within.low[d]);
    find_longest_steps(mesh);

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
    added->on_pole = added->clear = false;
    return added;
}
