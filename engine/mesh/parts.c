/* A mesh part by part, each in its own frame: its arrays, and its mass. */
#include "engine/brep/measures.h"
#include "engine/brep/topology.h"
#include "engine/mesh/lines.h"
#include "engine/mesh/mesh.h"

#include <string.h>

typedef struct {
    batten_mesh *mesh;
    size_t part;
    batten_part_info info;
    size_t size_wanted; /* of that */
    batten_part_arrays arrays;
    batten_part_range range;
} request;

/* Its index in the plan, or their count if it has no triangles. */
static size_t find_part(task *t, const request *r, batten_mesh *alone) {
    const plan *p = &r->mesh->plan;
    mesh_check(t, r->mesh);
    if (r->part > batten_model_count(r->mesh->model, BATTEN_PARTS))
        reject(t, "there is no part %zu: the model has %zu, numbered from 1", r->part,
               batten_model_count(r->mesh->model, BATTEN_PARTS));

    size_t index = find_part_plan(p, r->part);
    if (index == p->parts.count || !p->parts.at[index]->body_count)
        return p->parts.count;
    *alone = mesh_of_bodies(r->mesh, p->parts.at[index]->first_body, p->parts.at[index]->body_count);
    return index;
}

static void describe(task *t, void *argument) {
    request *r = argument;
    batten_mesh alone;
    size_t index = find_part(t, r, &alone);
    if (index == r->mesh->plan.parts.count)
        return;

    const part *own = &r->mesh->plan.parts.at[index]->part;
    r->info = (batten_part_info){sizeof r->info, alone.info.vertices, alone.info.triangles,
                                 .boundary_edges = alone.info.boundary_edges};
    store3(r->info.origin, own->origin);
    for (size_t i = 0; i < alone.plan.bodies.count; i++)
        r->info.lines += find_lines(t, &alone.plan.bodies.at[i]).count;
    if (r->size_wanted <= offsetof(batten_part_info, area))
        return;

    /* A grid is open whatever its surfaces are. */
    const part_bodies *bodies =
        bodies_of_parts(t, &t->scratch, (part_list){(part *)own, 1, 1}, r->mesh->plan.tolerance);
    totals sum = {0};
    for (size_t i = 0; i < bodies->count; i++) {
        totals more = measure_body(t, bodies->at[i]);
        add_totals(&sum, &more, &NO_MOTION);
    }
    sum.closed = r->info.boundary_edges ? (moments){0} : sum.closed;

    batten_measures exact = state_totals(&sum, own->model);
    r->info.area = exact.area;
    r->info.volume = exact.volume;
    memcpy(r->info.center, exact.center, sizeof exact.center);
    memcpy(r->info.inertia, exact.inertia, sizeof exact.inertia);
}

bool batten_mesh_describe_part(batten_mesh *mesh, size_t part, batten_part_info *info, batten_error *error) {
    request r = {mesh, part, .info = {.size = sizeof r.info}, .size_wanted = info->size};
    if (!engine_run(mesh->engine, describe, &r, NULL, error))
        return false;
    struct_write(info, &r.info, sizeof r.info);
    return true;
}

static void locate(task *t, void *argument) {
    request *r = argument;
    batten_mesh alone;
    size_t index = find_part(t, r, &alone);
    if (index < r->mesh->plan.parts.count)
        r->range = (batten_part_range){.first_vertex = r->mesh->starts[index].vertex,
                                       .vertices = alone.info.vertices,
                                       .first_triangle = r->mesh->starts[index].triangle,
                                       .triangles = alone.info.triangles,
                                       .first_placement = r->mesh->starts[index].placement,
                                       .placements = r->mesh->plan.parts.at[index]->part.placement_count};
}

bool batten_mesh_locate_part(batten_mesh *mesh, size_t part, batten_part_range *range, batten_error *error) {
    request r = {.mesh = mesh, .part = part};
    if (!engine_run(mesh->engine, locate, &r, NULL, error))
        return false;
    struct_write(range, &r.range, sizeof r.range);
    return true;
}

static void list_surfaces(task *t, void *user, const batch *b) {
    (void)t;
    uint32_t **next = user;
    for (const strip *s = b->stage->strips.at; s < b->stage->strips.at + b->stage->strips.count; s++)
        for (size_t k = s->first_triangle; k < strip_end(b->stage, s); k++)
            *(*next)++ = s->face->source;
}

static void read_arrays(task *t, void *argument) {
    request *r = argument;
    batten_mesh alone;
    if (find_part(t, r, &alone) == r->mesh->plan.parts.count)
        return;

    mesh_read(t, &alone, r->arrays.vertices, r->arrays.indices, NULL);
    if (r->arrays.surfaces)
        mesh_walk(t, &alone,
                  &(walk){list_surfaces, &r->arrays.surfaces, .topology = true, .stage = "evaluating", .done = {1, 1}});

    uint32_t *next = r->arrays.lines, first_vertex = 0;
    for (size_t i = 0; next && i < alone.plan.bodies.count;
         first_vertex += (uint32_t)alone.plan.bodies.at[i++].vertices) {
        line_list lines = find_lines(t, &alone.plan.bodies.at[i]);
        for (size_t k = 0; k < 2 * lines.count; k++)
            *next++ = first_vertex + lines.ends[k];
    }
}

bool batten_mesh_read_part(batten_mesh *mesh, size_t part, const batten_part_arrays *arrays, batten_error *error) {
    request r = {.mesh = mesh, .part = part};
    struct_read(&r.arrays, sizeof r.arrays, arrays);
    return engine_run(mesh->engine, read_arrays, &r, NULL, error);
}
