/* Running the planner's stages (shape.h) over each part of a model. */
#include "engine/plan/shape.h"

#include <stdlib.h>

enum { KEPT_NODES = 1000000, LARGE_TRIANGLES = 20000000 };

/* What joining, cutting off series, ignoring slight kinks and simplifying may take of the tolerance together. */
#define SLACK (2 * PROXY_SHARE + 0.008)

/* The surfaces and solids, part by part: those of part k are from first[k] up to first[k + 1]. Scratch. */
static const uint32_t *sort_sources(task *t, const batten_model *m, const size_t **first) {
    size_t parts = m->items[BATTEN_PARTS].count + 1, *next = TMP(t, size_t, parts + 2);
    uint32_t *sources = TMP_RAW(t, uint32_t, model_face_count(m));
    for (size_t k = 0; k < model_face_count(m); k++)
        next[face_part(model_face(m, k)) + 2]++;
    for (size_t part = 0; part < parts; part++)
        next[part + 2] += next[part + 1];
    for (uint32_t k = 0; k < model_face_count(m); k++)
        sources[next[face_part(model_face(m, k)) + 1]++] = k;
    *first = next;
    return sources;
}

static void check_size(task *t, const batten_model *model) {
    double patches = 0;
    for (size_t f = 0; f < model_face_count(model); f++)
        for (size_t i = 0; i < model_face(model, f)->sheet_count; i++)
            patches += (double)model_face(model, f)->sheets[i].surface.along[U].pieces *
                       model_face(model, f)->sheets[i].surface.along[V].pieces;
    if (patches == 0)
        reject(t, "the model has no surface to mesh%s", model->items[BATTEN_CURVES].count ? ", only curves" : "");
    if (patches > MAX_PATCHES)
        fail(t, BATTEN_ERROR_LIMIT, "the model has %.0f patches, and the limit is %d", patches, MAX_PATCHES);
}

plan plan_grids(task *t, const batten_model *model, const size_t grid[2]) {
    check_size(t, model);
    if (MIN(grid[U], grid[V]) < 2 || MAX(grid[U], grid[V]) > MAX_GRID_SIDE)
        fail(t, MIN(grid[U], grid[V]) < 2 ? BATTEN_ERROR_INPUT : BATTEN_ERROR_LIMIT,
             "a grid of %zu by %zu was asked for; each side must be from 2 to %d", grid[U], grid[V], MAX_GRID_SIDE);
    plan p = {0};
    const size_t *first;
    const uint32_t *sources = sort_sources(t, model, &first);
    double triangles = 0;
    size_t trimmed = 0;
    for (size_t part = 0; part <= model->items[BATTEN_PARTS].count; part++) {
        body b = {.part = part};
        LIST(mesh_face) faces = {0};
        for (size_t k = first[part]; k < first[part + 1]; k++)
            for (size_t i = 0; i < model_face(model, sources[k])->sheet_count; i++) {
                uint32_t source = sources[k];
                const sheet *s = &model_face(model, source)->sheets[i];
                trimmed += s->trim_count > 0;
                grid_block whole = {{{0, 1, (int)grid[U]}, {0, 1, (int)grid[V]}}, .first_vertex = (uint32_t)b.vertices};
                PUSH(t, faces,
                     {.surface = &s->surface,
                      .within = UNIT_RECT,
                      .flip = s->flip,
                      .source = source,
                      .blocks = duplicate(t, &whole, 1, sizeof whole),
                      .block_count = 1});
                b.vertices += block_vertices(&whole);
                b.triangles += block_triangles(&whole);
                b.open_edges += 2 * (grid[U] + grid[V] - 2);
            }
        b.faces = faces.at;
        b.face_count = faces.count;
        triangles += (double)b.triangles * (double)part_placements(model, part);
        if (faces.count)
            PUSH(t, p.bodies, b);
    }
    if (triangles > MAX_TRIANGLES)
        fail(t, BATTEN_ERROR_LIMIT, "that grid makes %.3g triangles, and the limit is %d", triangles, MAX_TRIANGLES);
    if (trimmed)
        report(t, BATTEN_WARNING,
               "a grid covers whole surfaces, so the trims of %zu are left out; use a tolerance to keep them", trimmed);
    return p;
}

/* Rounds up to two digits, so that a figure in a message is itself good enough. */
static double rounded_up(double x) {
    double step = pow(10, floor(log10(x)) - 1);
    return ceil(x / step * 1.001) * step;
}

typedef struct {
    shape *shape;
    void *thing;
} piece_of_work;

typedef struct {
    shape *shapes;
    size_t count;
    LIST(piece_of_work) work;
    void (*stage)(task *, const shape *, face *);
    pool *lasting;
    bool large;
} planner;

static void run_stage(task *t, void *argument, size_t index) {
    const planner *p = argument;
    p->stage(t, p->work.at[index].shape, p->work.at[index].thing);
    if (index % 256 == 255)
        progress(t, "planning", (double)index / (double)p->work.count);
}

static double weight_of(const face *f) {
    const basis *along = f->mesh.surface->along;
    return f->expected > 0 ? f->expected
           : f->flat       ? 1
                     : 30.0 * along[U].pieces * along[V].pieces * (f->mesh.within.high[U] - f->mesh.within.low[U]) *
                           (f->mesh.within.high[V] - f->mesh.within.low[V]);
}

static int by_weight(const void *a, const void *b) {
    double x = weight_of(((const piece_of_work *)a)->thing), y = weight_of(((const piece_of_work *)b)->thing);
    return (x < y) - (x > y);
}

/* Runs a stage on the pending faces: if they are few, the heaviest first, so that the threads end together. */
static void each_face(task *t, planner *p, bool curved_only, void (*stage)(task *, const shape *, face *)) {
    p->stage = stage;
    p->work.count = 0;
    for (shape *sh = p->shapes; sh < p->shapes + p->count; sh++)
        for (face *f = sh->faces.at; f && f < sh->faces.at + sh->faces.count; f++)
            if (f->pending && !f->failure && !(curved_only && f->flat))
                PUSH_IN(t, p->lasting, p->work, {sh, f});
    if (p->work.count && p->work.count < 64 * (size_t)t->threads)
        qsort(p->work.at, p->work.count, sizeof(piece_of_work), by_weight);
    parallel_for(t, p->work.count, run_stage, p);
}

static void resample(task *t, void *argument, size_t index) {
    const planner *p = argument;
    edge *e = p->work.at[index].thing;
    pool *outer = t->keep;
    t->keep = e->memory;
    sample_edge(t, p->work.at[index].shape, e);
    t->keep = outer;
}

static void sample_edges(task *t, planner *p) {
    p->work.count = 0;
    for (shape *sh = p->shapes; sh < p->shapes + p->count; sh++)
        for (edge *e = sh->edges.at; e && e < sh->edges.at + sh->edges.count; e++) {
            if (!e->resample)
                continue;
            e->resample = false;
            e->memory = e->memory ? e->memory : pool_child(t, p->lasting);
            PUSH_IN(t, p->lasting, p->work, {sh, e});
            EACH_USE(sh, e, use)
            sh->faces.at[use->face].pending = true;
        }
    parallel_for(t, p->work.count, resample, p);
}

/* Splits the segments that faces asked for. Returns whether anything has to be done again. */
static bool take_requests(task *t, shape *sh) {
    bool again = false;
    for (face *f = sh->faces.at; f && f < sh->faces.at + sh->faces.count; f++) {
        for (size_t i = 0; i < f->splits.count && !f->failure; i++) {
            const side *s = &sh->sides.at[f->splits.at[i].side];
            edge *e = edge_of(sh, s);
            const station *ends = s->stations + f->splits.at[i].station;
            PUSH(t, e->samples, mix(ends[0].sample, ends[1].sample, f->splits.at[i].share));
            again = e->resample = true;
        }
        f->splits.count = 0;
    }
    return again || forbid_doubled_chords(t, sh);
}

static void start_shape(task *t, shape *sh) {
    const batten_model *m = sh->model;
    add_faces(t, sh);
    join_sides(t, sh);
    add_caps(t, sh);
    set_least_segments(t, sh);
    sh->keeps = KEPT_NODES / (model_face_count(m) + sh->faces.count);
    sh->unit = sh->tolerance * (1 - SLACK) - sh->rounding - least(least(sh->gap, sh->join), sh->tolerance / 4);
    for (size_t i = 0; i < sh->faces.count; i++) {
        sh->faces.at[i].memory = pool_child(t, t->keep);
        sh->faces.at[i].lasting = sh->faces.at[i].flat ? NULL : pool_child(t, t->keep);
    }
}

static void start_some(task *t, void *shapes, size_t index) {
    start_shape(t, (shape *)shapes + index);
}

/* Returns the triangles that are expected. */
static double check_count(task *t, const planner *p) {
    double triangles = 0;
    for (const shape *sh = p->shapes; sh < p->shapes + p->count; sh++)
        for (size_t i = 0; i < sh->faces.count; i++)
            triangles += sh->faces.at[i].expected * (double)part_placements(sh->model, sh->part);
    if (triangles > 0.9 * MAX_TRIANGLES)
        fail(t, BATTEN_ERROR_LIMIT,
             "that would take about %.2g triangles, and the limit is %d; a tolerance of %.2g%s would fit", triangles,
             MAX_TRIANGLES, rounded_up(p->shapes->tolerance * triangles / (0.7 * MAX_TRIANGLES)),
             p->shapes->angle < 1 * RADIANS ? " and a wider angle" : "");
    return triangles;
}

static uint64_t name_failures(task *t, const shape *sh) {
    uint64_t count = 0;
    for (const face *f = sh->faces.at; f && f < sh->faces.at + sh->faces.count; f++) {
        if (!f->failure && !f->unproven)
            continue;
        const item *it = model_face(sh->model, f->mesh.source);
        const char *name = face_name(it);
        report(t, BATTEN_WARNING, "%s[%zu]%s%.200s%s %s%s", it->guides ? "solids" : "surfaces",
               f->mesh.source - (it->guides ? sh->model->items[BATTEN_SURFACES].count : 0), name ? " (" : "",
               name ? name : "", name ? ")" : "",
               f->failure ? "could not be meshed: " : "has a triangle that is not proven to be within the tolerance",
               f->failure ? f->failure : "");
        count++;
    }
    return count;
}

/* The shapes are scratch. */
static planner fill_shapes(task *t, const batten_model *model, double tolerance, double angle) {
    check_size(t, model);
    planner p = {.shapes = TMP(t, shape, model->items[BATTEN_PARTS].count + 1), .lasting = t->keep};
    const size_t *first;
    const uint32_t *sources = sort_sources(t, model, &first);
    double rounding = 0;
    angle = angle > 0 ? least(angle, WIDEST_ANGLE) : WIDEST_ANGLE;
    for (size_t part = 0; part <= model->items[BATTEN_PARTS].count; part++) {
        shape *sh = &p.shapes[p.count];
        *sh = (shape){.model = model,
                      .part = part,
                      .sources = sources + first[part],
                      .source_count = first[part + 1] - first[part],
                      .tolerance = tolerance,
                      .angle = angle,
                      .angle_cosine = cos(angle) - 1e-9};
        measure_part(sh);
        rounding = most(rounding, sh->rounding);
        p.count += sh->size > 0;
    }
    if (!p.count)
        reject(t, "the model's surfaces have no extent");
    if (tolerance < 1.5 * rounding)
        fail(t, BATTEN_ERROR_LIMIT,
             "a tolerance of %g is finer than 32-bit floats can hold at this model's size and distance from the "
             "origin; the smallest is %.2g",
             tolerance, rounded_up(1.5 * rounding));
    parallel_for(t, p.count, start_some, p.shapes);
    each_face(t, &p, true, choose_cells);
    p.large = check_count(t, &p) > LARGE_TRIANGLES;
    each_face(t, &p, true, prove_cells);
    for (int round = 1, again = true; again && round <= MOST_ROUNDS; round++) {
        progress(t, "planning", 1 - 0.5 / round);
        for (size_t i = 0; i < p.count; i++)
            p.shapes[i].round = round;
        sample_edges(t, &p);
        each_face(t, &p, false, fill_face);
        again = false;
        for (size_t i = 0; i < p.count; i++)
            again = take_requests(t, &p.shapes[i]) || again;
    }
    return p;
}

void plan_inspect(task *t, const batten_model *model, double tolerance, void (*inspect)(task *, const shape *, void *),
                  void *argument) {
    planner p = fill_shapes(t, model, tolerance, 0);
    for (shape *sh = p.shapes; sh < p.shapes + p.count; sh++) {
        orient_faces(t, sh);
        name_failures(t, sh);
        inspect(t, sh, argument);
    }
}

typedef struct {
    shape *shapes;
    body *bodies;
} finishing;

static void finish_shape(task *t, void *argument, size_t index) {
    const finishing *all = argument;
    orient_faces(t, &all->shapes[index]);
    all->bodies[index] = number_vertices(t, &all->shapes[index]);
}

plan plan_within(task *t, const batten_model *model, double tolerance, double angle) {
    size_t mark = scratch_mark(t);
    plan result = {.tolerance = tolerance};
    planner p = fill_shapes(t, model, tolerance, angle);
    finishing all = {p.shapes, TMP(t, body, p.count)};
    if (p.large)
        return_free_pages(t);
    parallel_for(t, p.count, finish_shape, &all);
    for (shape *sh = p.shapes; sh < p.shapes + p.count; sh++) {
        body made = all.bodies[sh - p.shapes];
        made.failed_faces = name_failures(t, sh);
        if (made.triangles)
            PUSH(t, result.bodies, made);
        else
            result.lost_faces += made.failed_faces;
        for (face *f = sh->faces.at; f && f < sh->faces.at + sh->faces.count; f++) {
            release(t, f->memory);
            release(t, f->lasting);
            release(t, f->curvature);
            release(t, f->cell_at);
        }
        for (size_t i = 0; i < sh->edges.count; i++)
            release(t, sh->edges.at[i].memory);
        release(t, sh->edges.at);
        release(t, sh->faces.at);
        release(t, sh->sides.at);
    }
    scratch_release(t, mark);
    if (p.large)
        return_free_pages(t);
    return result;
}
