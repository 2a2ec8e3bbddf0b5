/* Meshes: planning one, and keeping it up to date. */
#include "engine/mesh/mesh.h"
#include "engine/mesh/update.h"

#define DEFAULT_SHARE 1e-3 /* of the diagonal */
#define DEFAULT_SHARE_OF_WALL 0.2
#define DEFAULT_ANGLE 30

typedef struct {
    batten_engine *engine;
    const batten_model *model;
    batten_mesh_options options;
    batten_mesh *mesh;
} planning;

static bool is_grid(const batten_mesh_options *o) {
    return o->grid[U] || o->grid[V];
}

static void check_options(task *t, const batten_mesh_options *o) {
    if (!(o->tolerance >= 0 && o->tolerance <= MAX_COORDINATE))
        reject(t, "the tolerance is %g; it must be a positive distance", o->tolerance);
    if (!(o->angle == 0 || (o->angle >= 0.01 && o->angle <= 180)))
        reject(t, "the angle is %g; it must be from 0.01 to 180 degrees", o->angle);
    if (!(o->max_edge >= 0 && o->max_edge <= MAX_COORDINATE))
        reject(t, "the longest edge is %g; it must be a positive distance", o->max_edge);
    if (is_grid(o) && (o->tolerance > 0 || o->angle > 0 || o->max_edge > 0))
        reject(t, "a grid has no tolerance and no angle, and no longest edge");
}

mesh_limits mesh_limits_of(task *t, const batten_model *model, const batten_mesh_options *o) {
    mesh_limits limits = {o->tolerance, o->angle * RADIANS, .longest_edge = o->max_edge};
    if (o->tolerance == 0) {
        box all = model_box(t, model, false);
        limits.tolerance = DEFAULT_SHARE * box_diagonal(&all);
        if (model->wall > 0)
            limits.tolerance = least(limits.tolerance, DEFAULT_SHARE_OF_WALL * model->wall);
        limits.angle = (o->angle > 0 ? o->angle : DEFAULT_ANGLE) * RADIANS;
    }
    return limits;
}

static plan plan_as_asked(task *t, const batten_model *model, const batten_mesh_options *o) {
    check_options(t, o);
    if (is_grid(o))
        return plan_grids(t, list_parts(t, model, o->only), o->grid);

    mesh_limits limits = mesh_limits_of(t, model, o);
    if (model->wall > 0 && 2 * limits.tolerance >= model->wall)
        report(t, BATTEN_WARNING,
               "the two sides of a wall of %g may cross at a tolerance of %g; keep it under half the wall", model->wall,
               limits.tolerance);

    plan made = plan_within(t, list_parts(t, model, o->only), true, &limits);
    plan_name_unproven(t, model, &made);
    return made;
}

static void schedule_body(task *t, void *argument, size_t index) {
    const batten_mesh *mesh = argument;
    mesh->schedules[index] = schedule_make(t, &mesh->plan.bodies.at[index]);
}

/* What a plan says of its mesh. Fails if that is too large, or empty. */
static batten_mesh_info count_mesh(task *t, const batten_model *model, const plan *p) {
    batten_mesh_info info = {.failed_faces = model->lost_faces, .tolerance = p->tolerance};
    for (const body *b = p->bodies.at; b < p->bodies.at + p->bodies.count; b++) {
        size_t placements = part_placements(model, b->part);
        info.vertices += b->vertices * placements;
        info.triangles += b->triangles * placements;
        info.boundary_edges += b->open_edges * placements;
        info.nonmanifold_edges += b->nonmanifold_edges * placements;
        info.part_vertices += b->vertices;
        info.part_triangles += b->triangles;
        info.placements += placements;
        info.unproven_faces += b->unproven_faces;
        info.proven_distance = most(info.proven_distance, b->distance);
        info.gap = most(info.gap, b->gap);
    }

    if (info.triangles > MAX_TRIANGLES || info.vertices > MAX_TRIANGLES)
        fail(t, BATTEN_ERROR_LIMIT, "that takes %.3g triangles, and the limit is %d", (double)info.triangles,
             MAX_TRIANGLES);
    if (!info.triangles)
        reject(t, "no face of the model has any area that can be meshed");
    return info;
}

/* The last step of planning, and of an update. */
static void make_current(task *t, batten_mesh *mesh, const batten_mesh_info *info, double start) {
    double core_seconds = 0, plan_seconds = seconds_now() - start;
    part_start next = {0};
    for (size_t i = 0; i < mesh->plan.bodies.count; i++) {
        const body *b = &mesh->plan.bodies.at[i];
        core_seconds += mesh->schedules[i].core_seconds;
        mesh->starts[i] = next;
        next.vertex += b->vertices;
        next.triangle += b->triangles;
        next.placement += part_placements(mesh->model, b->part);
    }

    mesh->evaluator = engine_evaluator(t, mesh->engine, (double)info->part_vertices, core_seconds);
    mesh->info = *info;
    mesh->info.plan_seconds = plan_seconds;
    SWAP(mesh->info.start_seconds, mesh->engine->start_seconds);
    mesh->measured = false;
    mesh->revision = mesh->model->revision;
}

static void tessellate(task *t, void *argument) {
    planning *p = argument;
    double start = seconds_now();
    p->mesh = p->mesh ? p->mesh : NEW(t, batten_mesh, 1);
    batten_mesh made = {.memory = p->mesh->memory ? p->mesh->memory : t->keep,
                        .planned = pool_child(t, t->keep),
                        .options = p->options,
                        .recording = p->mesh->recording,
                        .engine = p->engine,
                        .model = p->model,
                        .topology = p->mesh->topology + 1};

    t->keep = made.planned;
    made.options.only = duplicate_text(t, p->options.only);
    made.plan = plan_as_asked(t, p->model, &p->options);
    batten_mesh_info info = count_mesh(t, p->model, &made.plan);
    made.schedules = NEW(t, schedule, made.plan.bodies.count);
    made.starts = NEW(t, part_start, made.plan.bodies.count);
    parallel_for(t, made.plan.bodies.count, schedule_body, &made);
    make_current(t, &made, &info, start);

    release(t, p->mesh->planned);
    pool_adopt(made.memory, made.planned);
    *p->mesh = made;
}

static bool follow_edits(task *t, batten_mesh *mesh) {
    face_changes changes;
    if (!model_changes(t, mesh->model, mesh->revision, &changes))
        return false;
    if (!changes.count)
        return true;
    if (is_grid(&mesh->options))
        return update_grids(t, mesh, &changes);
    mesh_limits limits = mesh_limits_of(t, mesh->model, &mesh->options);
    return update_parts(t, mesh, &changes, &limits);
}

static void update(task *t, void *argument) {
    batten_mesh *mesh = argument;
    double start = seconds_now();
    if (follow_edits(t, mesh)) {
        batten_mesh_info info = count_mesh(t, mesh->model, &mesh->plan);
        make_current(t, mesh, &info, start);
    } else {
        tessellate(t, &(planning){mesh->engine, mesh->model, mesh->options, mesh});
    }
}

bool batten_mesh_update(batten_mesh *mesh, batten_error *error) {
    return mesh->revision == mesh->model->revision || engine_run(mesh->engine, update, mesh, NULL, error);
}

batten_mesh *batten_tessellate(batten_engine *engine, const batten_model *model, const batten_mesh_options *options,
                               batten_error *error) {
    planning p = {.engine = engine, .model = model};
    struct_read(&p.options, sizeof p.options, options);
    pool *memory;
    return engine_run(engine, tessellate, &p, &memory, error) ? p.mesh : NULL;
}

void batten_mesh_destroy(batten_mesh *mesh) {
    if (mesh)
        pool_destroy(mesh->memory);
}

void batten_mesh_describe(const batten_mesh *mesh, batten_mesh_info *info) {
    batten_mesh_info own = mesh->info;
    own.backend = mesh->evaluator->backend;
    own.device = mesh->evaluator->name;
    struct_write(info, &own, sizeof own);
}
