#include "apps/bench/contest.h"
#include "engine/mesh/mesh.h"

#include <string.h>

void plan_grid(contest *c) {
    batten_error error;
    batten_mesh_destroy(c->mesh);
    c->mesh = batten_tessellate(c->engine, c->model, BATTEN_MESH_OPTIONS(.grid = {c->grid, c->grid}), &error);
    if (!c->mesh)
        give_up("%s", error.message);
}

void compare_vertices(const contest *c, const char *name, const batten_vertex *got) {
    for (size_t i = 0; i < c->count; i++) {
        bool on_pole = i < c->grid && c->nets->revolved; /* where a peer has no normal */
        if (!(norm(position_of(&got[i]) - position_of(&c->reference[i])) < 1e-5 * c->size) ||
            !(on_pole || norm(normal_of(&got[i]) - normal_of(&c->reference[i])) < 0.02))
            give_up("%s differs at vertex %zu", name, i);
    }
    memset(c->out, 0, c->count * sizeof *c->out);
}
