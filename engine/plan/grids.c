/* The plan for a fixed grid: one block for each surface. */
#include "engine/plan/plan.h"

static body grid_body(task *t, const part *p, const size_t grid[2], size_t *trimmed) {
    body b = {.part = p->number};
    LIST(mesh_face) faces = {0};
    for (size_t k = 0; k < p->source_count; k++) {
        const item *it = model_face(p->model, p->sources[k]);
        for (const sheet *s = it->sheets; s < it->sheets + it->sheet_count; s++) {
            grid_block whole = {{{0, 1, (int)grid[U]}, {0, 1, (int)grid[V]}}, .first_vertex = (uint32_t)b.vertices};
            PUSH(t, faces,
                 {.surface = &s->surface,
                  .within = UNIT_RECT,
                  .flip = s->flip,
                  .source = p->sources[k],
                  .blocks = duplicate(t, &whole, 1, sizeof whole),
                  .block_count = 1});
            b.vertices += block_vertices(&whole);
            b.triangles += block_triangles(&whole);
            b.open_edges += (uint64_t)rim_length(&whole);
            *trimmed += s->trim_count > 0;
        }
    }
    b.faces = faces.at;
    b.face_count = faces.count;
    return b;
}

plan plan_grids(task *t, const batten_model *model, const char *only, const size_t grid[2]) {
    part_list parts = list_parts(t, model, only);
    if (MIN(grid[U], grid[V]) < 2 || MAX(grid[U], grid[V]) > MAX_GRID_SIDE)
        fail(t, MIN(grid[U], grid[V]) < 2 ? BATTEN_ERROR_INPUT : BATTEN_ERROR_LIMIT,
             "a grid of %zu by %zu was asked for; each side must be from 2 to %d", grid[U], grid[V], MAX_GRID_SIDE);

    plan made = {0};
    double triangles = 0;
    size_t trimmed = 0;
    for (size_t i = 0; i < parts.count; i++) {
        body b = grid_body(t, &parts.at[i], grid, &trimmed);
        triangles += (double)b.triangles * (double)part_placements(model, b.part);
        PUSH(t, made.bodies, b);
    }

    if (triangles > MAX_TRIANGLES)
        fail(t, BATTEN_ERROR_LIMIT, "that grid makes %.3g triangles, and the limit is %d", triangles, MAX_TRIANGLES);
    if (trimmed)
        report(t, BATTEN_WARNING,
               "a grid covers whole surfaces, so the trims of %zu are left out; use a tolerance to keep them", trimmed);
    return made;
}
