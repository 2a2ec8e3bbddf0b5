/* The walk over a mesh: each stage is evaluated, placed, joined to those before it, measured and handed over. */
#include "engine/mesh/mesh.h"

#include <string.h>

enum { SHARE = 8 * TRIANGLE_GROUP };

void mesh_check(task *t, const batten_mesh *mesh) {
    if (mesh->revision != mesh->model->revision)
        reject(t, "the model has changed since this mesh was planned; update the mesh");
}

void count_bodies(const batten_mesh *mesh, batten_mesh_info *info) {
    info->vertices = info->triangles = info->boundary_edges = info->nonmanifold_edges = info->miswound_edges = 0;
    for (const body_plan *b = mesh->plan.bodies.at; b < mesh->plan.bodies.at + mesh->plan.bodies.count; b++) {
        size_t placements = placements_of(mesh, b);
        info->vertices += b->vertices * placements;
        info->triangles += b->triangles * placements;
        info->boundary_edges += b->open_edges * placements;
        info->nonmanifold_edges += b->nonmanifold_edges * placements;
        info->miswound_edges += b->miswound_edges * placements;
    }
}

batten_mesh mesh_of_bodies(const batten_mesh *mesh, size_t first, size_t count) {
    batten_mesh alone = *mesh;
    alone.plan.bodies.at += first;
    alone.plan.bodies.count = count;
    alone.plan.parts.count = 0;
    alone.schedules += first;
    alone.in_own_frame = true;
    alone.measured = false;
    count_bodies(&alone, &alone.info);
    return alone;
}

void add_measures(measures *sum, const batten_mesh *walked, size_t times) {
    sum->area += walked->info.area * (double)times;
    sum->volume += walked->info.volume * (double)times;
}

void keep_measures(batten_mesh *mesh, const measures *sum) {
    mesh->measured = true;
    mesh->info.area = sum->area;
    mesh->info.volume = mesh->info.boundary_edges || mesh->info.miswound_edges ? 0 : sum->volume;
}

typedef struct {
    batten_mesh *mesh;
    const walk *walk;
    batch batch;
    const stage *next;
    batten_vertex *buffer, *out, *fixed;
    size_t rim; /* the next that is not in `fixed` */
    motion placement;
    vec center;
    double (*sums)[2], area, volume;
    double visited, total; /* vertices */
} walker;

static void evaluate(task *t, void *argument) {
    const walker *w = argument;
    evaluator *e = w->mesh->evaluator;
    e->run(t, e, &w->batch.stage->job, w->next ? &w->next->job : NULL, w->out);
}

static void evaluate_or_fall_back(task *t, walker *w) {
    batten_mesh *mesh = w->mesh;
    if (task_try(t, evaluate, w))
        return;
    if (mesh->engine->wanted != BATTEN_AUTO || t->error.status != BATTEN_ERROR_DEVICE)
        fail_again(t);

    report(t, BATTEN_WARNING, "%.900s; going on with the CPU", t->error.message);
    mesh->evaluator->abandon(mesh->evaluator);
    mesh->engine->gpu_failed = true;
    mesh->evaluator = mesh->engine->cpu;
    evaluate(t, w);
}

static void place_share(task *t, void *argument, size_t share) {
    (void)t;
    const walker *w = argument;
    for (size_t i = share * SHARE; i < MIN((share + 1) * SHARE, w->batch.vertex_count); i++) {
        batten_vertex from = w->out[i];
        for (int k = 0; k < 3; k++) {
            const double *row = (const double *)&w->placement.row[k];
            w->out[i].position[k] =
                (float)(row[0] * from.position[0] + row[1] * from.position[1] + row[2] * from.position[2] + row[3]);
            w->out[i].normal[k] = (float)(row[0] * from.normal[0] + row[1] * from.normal[1] + row[2] * from.normal[2]);
        }
    }
}

/* Keeps the vertices that listed triangles use, whichever stage those are in. */
static void keep_fixed(walker *w) {
    const body_plan *b = w->batch.body;
    size_t first = w->batch.stage->first_vertex, end = first + w->batch.vertex_count;
    if (w->batch.stage->loose_count)
        memcpy(w->fixed + first, w->out, w->batch.stage->loose_count * sizeof *w->out);
    for (; w->rim < b->rim_count && b->rims[w->rim] < end; w->rim++)
        w->fixed[b->loose_count + w->rim] = w->out[b->rims[w->rim] - first];
}

static void make_vertices(task *t, walker *w) {
    const body_plan *b = w->batch.body;
    const stage *now = w->batch.stage;
    if (now->job.tiles.count)
        evaluate_or_fall_back(t, w);
    for (size_t i = 0; i < now->loose_count; i++)
        w->out[i] = b->loose[now->first_vertex + i].vertex;

    if (is_moved(&b->part->part) && !w->walk->unplaced && !w->mesh->in_own_frame)
        parallel_for(t, (w->batch.vertex_count + SHARE - 1) / SHARE, place_share, w);
    if (w->fixed)
        keep_fixed(w);
}

static void measure_share(task *t, void *argument, size_t share) {
    (void)t;
    const walker *w = argument;
    const batten_vertex *corners[3 * TRIANGLE_GROUP];
    double area = 0, volume = 0;

    for (size_t from = share * SHARE, end = MIN(from + SHARE, w->batch.triangle_count); from < end;
         from += TRIANGLE_GROUP) {
        size_t count = MIN(TRIANGLE_GROUP, end - from);
        batch_corners(&w->batch, from, from + count, corners);
        for (size_t k = 0; k < 3 * count; k += 3) {
            double normal[3];
            area += facet_cross(corners + k, normal);
            volume += normal[0] * (corners[k]->position[0] - w->center[0]) +
                      normal[1] * (corners[k]->position[1] - w->center[1]) +
                      normal[2] * (corners[k]->position[2] - w->center[2]);
        }
    }

    w->sums[share][0] = area / 2;
    w->sums[share][1] = volume / 6;
}

static void measure(task *t, walker *w, double times) {
    size_t shares = (w->batch.triangle_count + SHARE - 1) / SHARE;
    if (!w->batch.stage->first_vertex)
        w->center = position_of(w->out);

    w->sums = allocate(t, &t->scratch, shares, sizeof *w->sums, false);
    parallel_for(t, shares, measure_share, w);
    for (size_t i = 0; i < shares; i++) {
        w->area += w->sums[i][0] * times;
        w->volume += w->sums[i][1] * times;
    }
    release(t, w->sums);
}

static void walk_body(task *t, walker *w, const schedule *s, double weight) {
    const walk *how = w->walk;
    batten_mesh_info *info = &w->mesh->info;
    w->rim = 0;
    for (size_t i = 0; i < s->stages.count; i++) {
        const stage *now = w->batch.stage = &s->stages.at[i];

        /* A stage that goes on with a block needs the last row of the stage before. */
        if (i && w->buffer && now->strips.count && now->strips.at->from) {
            size_t width = (size_t)now->strips.at->block->along[V].count;
            memcpy(w->out - width, w->out + w->batch.vertex_count - width, width * sizeof *w->out);
        }

        w->next = i + 1 < s->stages.count ? now + 1 : NULL;
        w->batch.is_last = !w->next;
        w->batch.vertex_count = now->job.vertex_count;
        w->batch.triangle_count = now->triangle_count;
        w->out = w->buffer ? w->buffer + s->widest : NULL;
        if (how->into)
            w->out = how->into + w->batch.base + now->first_vertex;
        w->batch.vertices = w->out;

        double start = seconds_now();
        if (w->out)
            make_vertices(t, w);
        if (w->out && weight > 0)
            measure(t, w, weight);
        double evaluated = seconds_now();

        if (how->visit)
            how->visit(t, how->user, &w->batch);
        info->evaluate_seconds += evaluated - start;
        w->visited += (double)now->job.vertex_count;
        progress(t, how->stage, mix(how->done[0], how->done[1], w->visited / w->total));
    }
}

static void walk_placed_body(task *t, walker *w, size_t index, size_t placement) {
    const batten_mesh *mesh = w->mesh;
    const walk *how = w->walk;
    const body_plan *b = w->batch.body = &mesh->plan.bodies.at[index];
    w->placement = placement_in(mesh, b, placement);
    w->batch.placement = placement;
    w->batch.mirrored = !how->unplaced && mirrors(&w->placement);

    bool is_measured = !placement && !mesh->measured && !how->unmeasured;
    walk_body(t, w, &mesh->schedules[index], is_measured ? (double)placements_of(mesh, b) : 0);
    w->batch.base += how->unplaced ? 0 : b->vertices;
    w->batch.position_base += b->vertices - (b->loose_count - b->distinct_count);
}

static void walk_bodies(task *t, void *argument) {
    walker *w = argument;
    const batten_mesh *mesh = w->mesh;
    const walk *how = w->walk;
    size_t most_vertices = 0, most_fixed = 0;
    for (size_t i = 0; i < mesh->plan.bodies.count; i++) {
        const body_plan *b = &mesh->plan.bodies.at[i];
        most_vertices = MAX(most_vertices, mesh->schedules[i].widest + mesh->schedules[i].largest);
        most_fixed = MAX(most_fixed, b->loose_count + b->rim_count);
        w->total += (double)b->vertices * (double)(how->unplaced ? 1 : placements_of(mesh, b));
    }

    w->buffer = how->topology || how->into ? NULL : TMP_RAW(t, batten_vertex, most_vertices);
    w->batch.fixed = w->fixed = how->topology || how->unmeasured ? NULL : TMP_RAW(t, batten_vertex, most_fixed);

    for (size_t first = 0, end; first < mesh->plan.bodies.count; first = end) {
        end = end_of_part(mesh, first);
        size_t placements = how->unplaced ? 1 : placements_of(mesh, &mesh->plan.bodies.at[first]);
        for (size_t k = 0; k < placements; k++)
            for (size_t i = first; i < end; i++)
                walk_placed_body(t, w, i, k);
    }
}

void mesh_walk(task *t, batten_mesh *mesh, const walk *w) {
    mesh_check(t, mesh);
    size_t mark = scratch_mark(t);
    walker own = {.mesh = mesh, .walk = w};
    if (!task_try(t, walk_bodies, &own)) {
        mesh->evaluator->abandon(mesh->evaluator);
        fail_again(t);
    }

    if (!mesh->measured && !w->topology && !w->unmeasured)
        keep_measures(mesh, &(measures){own.area, own.volume});
    scratch_release(t, mark);
}
