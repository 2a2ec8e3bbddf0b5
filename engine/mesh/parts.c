/* A mesh part by part, each in its own frame: its arrays, and its mass. */
#include "engine/mesh/lines.h"
#include "engine/mesh/mesh.h"

#include <string.h>

typedef struct {
    batten_mesh *mesh;
    size_t part;
    batten_part_info info;
    batten_part_arrays arrays;
    batten_part_range range;
} request;

/* Returns false if the part has no triangles. */
static bool find_body(task *t, const request *r, batten_mesh *alone) {
    const plan *p = &r->mesh->plan;
    mesh_check(t, r->mesh);
    if (r->part > batten_model_count(r->mesh->model, BATTEN_PARTS))
        reject(t, "there is no part %zu: the model has %zu, numbered from 1", r->part,
               batten_model_count(r->mesh->model, BATTEN_PARTS));

    size_t index = body_of_part(p, r->part);
    if (index < p->bodies.count)
        *alone = mesh_of_body(r->mesh, index);
    return index < p->bodies.count;
}

/* The integrals of 1, of each coordinate and of each product of two, about a point of the mesh. */
typedef struct {
    double mass;
    vec first, second[3];
} moments;

typedef struct {
    vec origin;
    moments solid, skin;
    bool is_closed;
} weighing;

/* Of a triangle, or with 4 `corners` of the tetrahedron from it to the origin. */
static void add_simplex(moments *sum, const vec p[3], double mass, int corners) {
    vec all = p[0] + p[1] + p[2];
    sum->mass += mass;
    sum->first += all * (mass / corners);
    for (int k = 0; k < 3; k++)
        sum->second[k] +=
            (all * all[k] + p[0] * p[0][k] + p[1] * p[1][k] + p[2] * p[2][k]) * (mass / (corners * (corners + 1)));
}

static void weigh_batch(task *t, void *user, const batch *b) {
    (void)t;
    weighing *w = user;
    const batten_vertex *corners[3 * TRIANGLE_GROUP];
    if (!b->stage->first_vertex)
        w->origin = position_of(b->vertices);

    for (size_t from = 0; from < b->triangle_count; from += TRIANGLE_GROUP) {
        size_t count = MIN(TRIANGLE_GROUP, b->triangle_count - from);
        batch_corners(b, from, from + count, corners);
        for (const batten_vertex **own = corners; own < corners + 3 * count; own += 3) {
            const vec p[3] = {position_of(own[0]) - w->origin, position_of(own[1]) - w->origin,
                              position_of(own[2]) - w->origin};
            vec normal = cross(p[1] - p[0], p[2] - p[0]);
            if (w->is_closed)
                add_simplex(&w->solid, p, dot(normal, p[0]) / 6, 4);
            else
                add_simplex(&w->skin, p, norm(normal) / 2, 3);
        }
    }
}

static void state_mass(const moments *m, vec origin, batten_part_info *info) {
    vec center = m->mass != 0 ? m->first / m->mass : (vec){0}, about_center[3];
    for (int k = 0; k < 3; k++)
        about_center[k] = m->second[k] - center * (center[k] * m->mass);
    store3(info->center, origin + center);

    double trace = about_center[0][0] + about_center[1][1] + about_center[2][2];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            info->inertia[i][j] = (i == j ? trace : 0) - about_center[i][j];
}

static void describe(task *t, void *argument) {
    request *r = argument;
    batten_mesh alone;
    if (!find_body(t, r, &alone))
        return;

    const body *b = alone.plan.bodies.at;
    weighing w = {.is_closed = !b->open_edges};
    mesh_walk(t, &alone, &(walk){weigh_batch, &w, .stage = "evaluating", .done = {0, 1}});
    r->info = (batten_part_info){sizeof r->info,         b->vertices,   b->triangles,
                                 find_lines(t, b).count, b->open_edges, .area = alone.info.area,
                                 .volume = w.solid.mass};
    state_mass(w.is_closed ? &w.solid : &w.skin, w.origin, &r->info);
}

bool batten_mesh_describe_part(batten_mesh *mesh, size_t part, batten_part_info *info, batten_error *error) {
    request r = {mesh, part, .info = {.size = sizeof r.info}};
    if (!engine_run(mesh->engine, describe, &r, NULL, error))
        return false;
    struct_write(info, &r.info, sizeof r.info);
    return true;
}

static void locate(task *t, void *argument) {
    request *r = argument;
    batten_mesh alone;
    if (find_body(t, r, &alone))
        r->range = (batten_part_range){.first_vertex = alone.starts->vertex,
                                       .vertices = alone.info.vertices,
                                       .first_triangle = alone.starts->triangle,
                                       .triangles = alone.info.triangles,
                                       .first_placement = alone.starts->placement,
                                       .placements = part_placements(alone.model, r->part)};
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
    if (!find_body(t, r, &alone))
        return;

    mesh_read(t, &alone, r->arrays.vertices, r->arrays.indices, NULL);
    if (r->arrays.surfaces)
        mesh_walk(t, &alone,
                  &(walk){list_surfaces, &r->arrays.surfaces, .topology = true, .stage = "evaluating", .done = {1, 1}});
    if (r->arrays.lines) {
        line_list lines = find_lines(t, alone.plan.bodies.at);
        memcpy(r->arrays.lines, lines.ends, 2 * lines.count * sizeof *lines.ends);
    }
}

bool batten_mesh_read_part(batten_mesh *mesh, size_t part, const batten_part_arrays *arrays, batten_error *error) {
    request r = {.mesh = mesh, .part = part};
    struct_read(&r.arrays, sizeof r.arrays, arrays);
    return engine_run(mesh->engine, read_arrays, &r, NULL, error);
}
