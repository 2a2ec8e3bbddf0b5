/* The plan for a fixed grid: one block for each surface. */
#include "engine/plan/plan.h"

enum { SOURCES_AT_ONCE = 1024 };

/* A part's surfaces and solids, which threads take in groups. Each sheet becomes a face with one block. */
typedef struct {
    const part *part;
    grid_block whole;
    mesh_face *faces;
    grid_block *blocks;
    size_t *first_faces; /* of each group, and at last their count */
    atomic_size_t trimmed;
} gridding;

static size_t group_end(const gridding *g, size_t group) {
    return MIN((group + 1) * SOURCES_AT_ONCE, g->part->source_count);
}

static void count_faces(task *t, void *argument, size_t group) {
    (void)t;
    const gridding *g = argument;
    size_t count = 0;
    for (size_t k = group * SOURCES_AT_ONCE; k < group_end(g, group); k++)
        count += model_face(g->part->model, g->part->sources[k])->sheet_count;
    g->first_faces[group + 1] = count;
}

static void make_faces(task *t, void *argument, size_t group) {
    (void)t;
    gridding *g = argument;
    size_t next = g->first_faces[group], trimmed = 0;
    for (size_t k = group * SOURCES_AT_ONCE; k < group_end(g, group); k++) {
        const item *it = model_face(g->part->model, g->part->sources[k]);
        trimmed += face_is_mesh(it);
        for (const sheet *s = it->sheets; s < it->sheets + it->sheet_count; s++, next++) {
            g->blocks[next] = g->whole;
            g->blocks[next].first_vertex = (uint32_t)(next * block_vertices(&g->whole));
            g->faces[next] = (mesh_face){.surface = &s->surface,
                                         .within = UNIT_RECT,
                                         .flip = s->flip,
                                         .source = g->part->sources[k],
                                         .blocks = &g->blocks[next],
                                         .block_count = 1};
            trimmed += s->trim_count > 0;
        }
    }
    g->trimmed += trimmed;
}

static body_plan grid_body(task *t, pool *memory, const part *p, const size_t grid[2], size_t *trimmed) {
    size_t groups = (p->source_count + SOURCES_AT_ONCE - 1) / SOURCES_AT_ONCE;
    gridding g = {
        p, {.along = {{0, 1, (int)grid[U]}, {0, 1, (int)grid[V]}}}, .first_faces = TMP(t, size_t, groups + 1)};
    parallel_for(t, groups, count_faces, &g);
    for (size_t i = 0; i < groups; i++)
        g.first_faces[i + 1] += g.first_faces[i];

    size_t count = g.first_faces[groups];
    g.faces = allocate(t, memory, count, sizeof *g.faces, false);
    g.blocks = allocate(t, memory, count, sizeof *g.blocks, false);
    parallel_for(t, groups, make_faces, &g);
    *trimmed += g.trimmed;

    return (body_plan){.memory = memory,
                       .faces = g.faces,
                       .face_count = count,
                       .vertices = count * block_vertices(&g.whole),
                       .triangles = count * block_triangles(&g.whole),
                       .open_edges = count * (uint64_t)rim_length(&g.whole)};
}

plan plan_grids(task *t, part_list parts, const size_t grid[2]) {
    if (MIN(grid[U], grid[V]) < 2 || MAX(grid[U], grid[V]) > MAX_GRID_SIDE)
        fail(t, MIN(grid[U], grid[V]) < 2 ? BATTEN_ERROR_INPUT : BATTEN_ERROR_LIMIT,
             "a grid of %zu by %zu was asked for; each side must be from 2 to %d", grid[U], grid[V], MAX_GRID_SIDE);

    plan made = {0};
    double triangles = 0;
    size_t trimmed = 0;
    for (size_t i = 0; i < parts.count; i++) {
        const part_plan *own = add_part_plan(t, &made, pool_child(t, t->keep), &parts.at[i]);
        body_plan b = grid_body(t, own->memory, &parts.at[i], grid, &trimmed);
        triangles += (double)b.triangles * (double)own->part.placement_count;
        if (b.triangles)
            add_body_plan(t, &made, b);
    }

    if (triangles > MAX_TRIANGLES)
        fail(t, BATTEN_ERROR_LIMIT, "that grid makes %.3g triangles, and the limit is %d", triangles, MAX_TRIANGLES);
    if (trimmed)
        report(t, BATTEN_WARNING,
               "a grid covers whole surfaces, so the trims or the triangles of %zu are left out; use a tolerance to "
               "keep them",
               trimmed);
    return made;
}
