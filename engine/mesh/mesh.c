/* Meshes: planning one, and keeping it up to date. */
#include "engine/mesh/mesh.h"
#include "engine/brep/topology.h"
#include "engine/mesh/origin.h"
#include "engine/mesh/update.h"
#include "engine/plan/findings.h"

#define DEFAULT_ANGLE 30

typedef struct {
    batten_engine *engine;
    const batten_model *model;
    batten_mesh_options options;
    selection wanted;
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
    if (is_grid(o) && o->origin)
        reject(t, "a grid cannot be measured from another origin");
}

mesh_limits mesh_limits_of(task *t, const batten_model *model, const batten_mesh_options *o) {
    mesh_limits limits = {o->tolerance, o->angle * RADIANS, .longest_edge = o->max_edge};
    if (o->tolerance == 0) {
        limits.tolerance = default_tolerance(t, model);
        limits.angle = (o->angle > 0 ? o->angle : DEFAULT_ANGLE) * RADIANS;
    }
    return limits;
}

static plan plan_as_asked(task *t, batten_mesh *mesh) {
    const batten_model *model = mesh->model;
    const batten_mesh_options *o = &mesh->options;
    check_options(t, o);
    if (is_grid(o))
        return plan_grids(t, parts_of_mesh(t, mesh), o->grid);

    store3(mesh->info.origin, choose_origin(t, model, o));
    mesh->is_recentered = !o->origin && norm(load3(mesh->info.origin)) > 0;
    mesh_limits limits = mesh_limits_of(t, model, o);
    if (model->wall > 0 && 2 * limits.tolerance >= model->wall)
        report(t, BATTEN_WARNING,
               "the two sides of a wall of %g may cross at a tolerance of %g; keep it under half the wall", model->wall,
               limits.tolerance);
    return plan_within(t, parts_of_mesh(t, mesh), true, &limits);
}

static void schedule_body(task *t, void *argument, size_t index) {
    const batten_mesh *mesh = argument;
    mesh->schedules[index] = schedule_make(t, &mesh->plan.bodies.at[index]);
}

static bool has_wires(const plan *p) {
    for (size_t i = 0; i < p->parts.count; i++)
        if (p->parts.at[i]->part.wire_count)
            return true;
    return false;
}

/* What its plan says of a mesh. Fails if that is too large, or empty. */
static batten_mesh_info count_mesh(task *t, const batten_mesh *mesh) {
    const plan *p = &mesh->plan;
    batten_mesh_info info = {
        .failed_faces = mesh->model->lost_faces, .tolerance = p->tolerance, .bodies = p->bodies.count};
    store3(info.origin, load3(mesh->info.origin));
    count_bodies(mesh, &info);
    for (const body_plan *b = p->bodies.at; b < p->bodies.at + p->bodies.count; b++) {
        info.part_vertices += b->vertices;
        info.part_triangles += b->triangles;
        info.unproven_faces += b->unproven_faces;
        info.proven_distance = most(info.proven_distance, b->distance);
        info.gap = most(info.gap, b->gap);
    }
    for (size_t i = 0; i < p->parts.count; i++)
        info.placements += p->parts.at[i]->body_count ? p->parts.at[i]->part.placement_count : 0;

    if (info.triangles > MAX_TRIANGLES || info.vertices > MAX_TRIANGLES)
        fail(t, BATTEN_ERROR_LIMIT, "that takes %.3g triangles, and the limit is %d", (double)info.triangles,
             MAX_TRIANGLES);
    if (!info.triangles && !has_wires(p))
        reject(t, "no face of the model has any area that can be meshed");
    return info;
}

/* Those of reading were logged then. */
static void gather_findings(task *t, batten_mesh *mesh, batten_mesh_info *info) {
    pool *memory = pool_child(t, &t->scratch);
    finding_list list = {0};
    for (size_t i = 0; i < mesh->model->findings.count; i++)
        PUSH_IN(t, memory, list, mesh->model->findings.at[i]);
    for (size_t i = 0; i < mesh->plan.bodies.count; i++)
        add_plan_findings(t, memory, &list, &mesh->plan.bodies.at[i]);
    log_findings(t, &list, mesh->model->findings.count);
    for (size_t i = 0; i < list.count; i++)
        info->faults += list.at[i].is_fault;

    release(t, mesh->findings_memory);
    pool_adopt(mesh->planned, mesh->findings_memory = memory);
    mesh->findings = list;
}

/* The last step of planning, and of an update. */
static void make_current(task *t, batten_mesh *mesh, batten_mesh_info *info, double start) {
    double core_seconds = 0, plan_seconds = seconds_now() - start;
    for (size_t i = 0; i < mesh->plan.bodies.count; i++)
        core_seconds += mesh->schedules[i].core_seconds;
    part_start next = {0};
    for (size_t i = 0; i < mesh->plan.parts.count; i++) {
        const part_plan *own = mesh->plan.parts.at[i];
        mesh->starts[i] = next;
        next.vertex += own->vertices;
        next.triangle += own->triangles;
        next.placement += own->body_count ? own->part.placement_count : 0;
    }

    gather_findings(t, mesh, info);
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
    made.wanted = keep_selection(t, &p->wanted);
    made.options.origin = duplicate(t, p->options.origin, 3, sizeof(double));
    made.plan = plan_as_asked(t, &made);
    batten_mesh_info info = count_mesh(t, &made);
    made.schedules = NEW(t, schedule, made.plan.bodies.count);
    made.starts = NEW(t, part_start, made.plan.parts.count);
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
        batten_mesh_info info = count_mesh(t, mesh);
        make_current(t, mesh, &info, start);
    } else {
        tessellate(t, &(planning){mesh->engine, mesh->model, mesh->options, mesh->wanted, mesh});
    }
}

bool batten_mesh_update(batten_mesh *mesh, batten_error *error) {
    return mesh->revision == mesh->model->revision || engine_run(mesh->engine, update, mesh, NULL, error);
}

batten_mesh *batten_tessellate(batten_engine *engine, const batten_model *model, const batten_mesh_options *options,
                               batten_error *error) {
    planning p = {.engine = engine, .model = model};
    struct_read(&p.options, sizeof p.options, options);
    const batten_mesh_options *o = &p.options;
    p.wanted = (selection){o->only, {o->include, o->include_count}, {o->exclude, o->exclude_count}};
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

const batten_diagnostic *batten_mesh_finding(const batten_mesh *mesh, size_t index) {
    return index < mesh->findings.count ? &mesh->findings.at[index] : NULL;
}
