/* Meshes: planning one, and handing it to the caller. */
#include "engine/mesh/mesh.h"

#define DEFAULT_SHARE 1e-3 /* of the diagonal */
#define DEFAULT_SHARE_OF_WALL 0.2
#define DEFAULT_ANGLE 30

typedef struct {
    batten_engine *engine;
    const batten_model *model;
    batten_mesh_options options;
    batten_mesh *mesh;
} planning;

static plan plan_as_asked(task *t, const batten_model *model, const batten_mesh_options *o) {
    if (!(o->tolerance >= 0 && o->tolerance <= MAX_COORDINATE))
        reject(t, "the tolerance is %g; it must be a positive distance", o->tolerance);
    if (!(o->angle == 0 || (o->angle >= 0.01 && o->angle <= 180)))
        reject(t, "the angle is %g; it must be from 0.01 to 180 degrees", o->angle);
    if (!(o->max_edge >= 0 && o->max_edge <= MAX_COORDINATE))
        reject(t, "the longest edge is %g; it must be a positive distance", o->max_edge);
    bool is_grid = o->grid[U] || o->grid[V];
    if (is_grid && (o->tolerance > 0 || o->angle > 0 || o->max_edge > 0))
        reject(t, "a grid has no tolerance and no angle, and no longest edge");
    if (is_grid)
        return plan_grids(t, model, o->only, o->grid);

    mesh_limits limits = {o->tolerance, o->angle * RADIANS, .longest_edge = o->max_edge};
    if (o->tolerance == 0) {
        box all = model_box(t, model, false);
        limits.tolerance = DEFAULT_SHARE * box_diagonal(&all);
        if (model->wall > 0)
            limits.tolerance = least(limits.tolerance, DEFAULT_SHARE_OF_WALL * model->wall);
        limits.angle = (o->angle > 0 ? o->angle : DEFAULT_ANGLE) * RADIANS;
    }
    if (model->wall > 0 && 2 * limits.tolerance >= model->wall)
        report(t, BATTEN_WARNING,
               "the two sides of a wall of %g may cross at a tolerance of %g; keep it under half the wall", model->wall,
               limits.tolerance);
    return plan_within(t, model, o->only, &limits);
}

static void schedule_body(task *t, void *argument, size_t index) {
    const batten_mesh *mesh = argument;
    mesh->schedules[index] = schedule_make(t, &mesh->plan.bodies.at[index]);
}

static void tessellate(task *t, void *argument) {
    planning *p = argument;
    double start = seconds_now(), core_seconds = 0;
    batten_mesh made = {.memory = p->mesh ? p->mesh->memory : t->keep,
                        .planned = pool_child(t, t->keep),
                        .options = p->options,
                        .engine = p->engine,
                        .model = p->model,
                        .revision = p->model->revision};
    batten_mesh *mesh = &made, *old = p->mesh;
    p->mesh = old ? old : NEW(t, batten_mesh, 1);
    t->keep = made.planned;
    made.options.only = duplicate_text(t, p->options.only);
    made.plan = plan_as_asked(t, p->model, &p->options);
    batten_mesh_info *info = &mesh->info;
    for (size_t i = 0; i < mesh->plan.bodies.count; i++) {
        const body *b = &mesh->plan.bodies.at[i];
        size_t placements = part_placements(p->model, b->part);
        info->vertices += b->vertices * placements;
        info->triangles += b->triangles * placements;
        info->boundary_edges += b->open_edges * placements;
        info->nonmanifold_edges += b->nonmanifold_edges * placements;
    }
    if (info->triangles > MAX_TRIANGLES || info->vertices > MAX_TRIANGLES)
        fail(t, BATTEN_ERROR_LIMIT, "that takes %.3g triangles, and the limit is %d", (double)info->triangles,
             MAX_TRIANGLES);
    if (!info->triangles)
        reject(t, "no face of the model has any area that can be meshed");
    mesh->schedules = NEW(t, schedule, mesh->plan.bodies.count);
    parallel_for(t, mesh->plan.bodies.count, schedule_body, mesh);
    for (size_t i = 0; i < mesh->plan.bodies.count; i++)
        core_seconds += mesh->schedules[i].core_seconds;
    info->failed_faces = p->model->lost_faces;
    info->unproven_faces = mesh->plan.unproven_faces;
    info->proven_distance = mesh->plan.distance;
    info->gap = mesh->plan.gap;
    info->tolerance = mesh->plan.tolerance;
    info->plan_seconds = seconds_now() - start;
    mesh->evaluator = engine_evaluator(t, p->engine, core_seconds);
    SWAP(info->start_seconds, p->engine->start_seconds);
    made.recording = p->mesh->recording;
    release(t, p->mesh->planned);
    pool_adopt(made.memory, made.planned);
    *p->mesh = made;
}

bool batten_mesh_update(batten_mesh *mesh, batten_error *error) {
    return mesh->revision == mesh->model->revision ||
           engine_run(mesh->engine, tessellate, &(planning){mesh->engine, mesh->model, mesh->options, mesh}, NULL,
                      error);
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

enum { INDEX_SHARE = 16 * TRIANGLE_GROUP, CHUNK_TRIANGLES = 1 << 20 };

typedef struct {
    batten_mesh *mesh;
    batten_vertex *vertices;
    uint32_t *indices;
    batten_source *sources;
    bool (*receive)(void *user, const batten_chunk *);
    void *user;
    bool with_sources;
    const batch *batch;
    size_t from, to; /* the triangles that go to `indices` */
} delivery;

static void index_share(task *t, void *argument, size_t share) {
    (void)t;
    const delivery *d = argument;
    size_t from = d->from + share * INDEX_SHARE;
    batch_indices(d->batch, from, MIN(from + INDEX_SHARE, d->to), d->indices + 3 * share * INDEX_SHARE);
}

static void fill_indices(task *t, delivery *d, const batch *b, size_t from, size_t to) {
    d->batch = b;
    d->from = from;
    d->to = to;
    parallel_for(t, (to - from + INDEX_SHARE - 1) / INDEX_SHARE, index_share, d);
}

static void fill_arrays(task *t, void *user, const batch *b) {
    delivery *d = user;
    if (d->sources)
        batch_sources(t, b, d->sources + b->base + b->stage->first_vertex);
    if (d->indices) {
        fill_indices(t, d, b, 0, b->triangle_count);
        d->indices += 3 * b->triangle_count;
    }
}

static void read_mesh(task *t, void *argument) {
    delivery *d = argument;
    mesh_walk(t, d->mesh,
              &(walk){fill_arrays, d, .topology = !d->vertices, .unmeasured = true, .into = d->vertices,
                      .stage = "evaluating", .done = {0, 1}});
}

void mesh_read(task *t, batten_mesh *mesh, batten_vertex *vertices, uint32_t *indices, batten_source *sources) {
    read_mesh(t, &(delivery){.mesh = mesh, .vertices = vertices, .indices = indices, .sources = sources});
}

bool batten_mesh_read(batten_mesh *mesh, batten_vertex *vertices, uint32_t *indices, batten_source *sources,
                      batten_error *error) {
    return engine_run(mesh->engine, read_mesh,
                      &(delivery){.mesh = mesh, .vertices = vertices, .indices = indices, .sources = sources}, NULL,
                      error);
}

static void hand_over(task *t, const delivery *d, batten_chunk chunk) {
    chunk.size = sizeof chunk;
    if (d->receive && !d->receive(d->user, &chunk))
        fail(t, BATTEN_ERROR_CANCELLED, "cancelled");
}

static void stream_batch(task *t, void *user, const batch *b) {
    delivery *d = user;
    size_t mark = scratch_mark(t);
    batten_source *sources = d->with_sources ? TMP_RAW(t, batten_source, b->vertex_count) : NULL;
    if (sources)
        batch_sources(t, b, sources);
    hand_over(t, d,
              (batten_chunk){.vertices = b->vertices,
                             .sources = sources,
                             .first_vertex = b->base + b->stage->first_vertex,
                             .vertex_count = b->vertex_count});
    d->indices = TMP_RAW(t, uint32_t, 3 * MIN(b->triangle_count, CHUNK_TRIANGLES));
    for (size_t from = 0; from < b->triangle_count; from += CHUNK_TRIANGLES) {
        fill_indices(t, d, b, from, MIN(from + CHUNK_TRIANGLES, b->triangle_count));
        hand_over(t, d, (batten_chunk){.indices = d->indices, .triangle_count = d->to - from});
    }
    scratch_release(t, mark);
}

static void stream_mesh(task *t, void *argument) {
    delivery *d = argument;
    mesh_walk(t, d->mesh, &(walk){d->receive ? stream_batch : NULL, d, .stage = "evaluating", .done = {0, 1}});
}

bool batten_mesh_stream(batten_mesh *mesh, bool sources, bool (*receive)(void *user, const batten_chunk *), void *user,
                        batten_error *error) {
    return engine_run(mesh->engine, stream_mesh,
                      &(delivery){.mesh = mesh, .receive = receive, .user = user, .with_sources = sources}, NULL,
                      error);
}
