/* Running the stages of plan.h. Parts are planned side by side, and so are the faces and the edges within each. */
#include "engine/plan/plan.h"
#include "engine/plan/edges/twins.h"
#include "engine/plan/fill/faces.h"
#include "engine/plan/finish/finish.h"
#include "engine/plan/shape/build.h"
#include "engine/plan/sizing/cells.h"
#include "engine/plan/sizing/quads.h"

enum { LARGE_TRIANGLES = 20000000 }; /* past which it pays to hand freed memory back between the stages */
enum { SOURCES_AT_ONCE = 8192 };     /* a large assembly is planned in batches of parts, to bound the memory */

/* Rounding may take up to two thirds of the tolerance. */
#define LEAST_ROUNDINGS 1.5
#define LEAST_EDGE_ROUNDINGS 64

/* One part on its way through the stages. Each has pools of its own, so that parts share nothing. */
typedef struct {
    pool *kept, *working;
    shape shape;
    sizing *sizings;
    double expected; /* triangles, at one placement */
    orientation *orientations;
    body body;
    double gap;
    LIST(unproven_face) unproven;
} part_plan;

typedef struct {
    const mesh_limits *limits;
    part_list parts;
    part_plan *plans;
    size_t batch; /* the first of the parts that are under way */
    bool is_large;
    bool is_whole, makes_bodies;
} planner;

/* Rounds up to two digits, so that a figure in a message is itself good enough. */
static double rounded_up(double x) {
    double step = pow(10, floor(log10(x)) - 1);
    return ceil(x / step * 1.001) * step;
}

static void size_one(task *t, void *argument, size_t index) {
    part_plan *own = argument;
    own->sizings[index] = size_face(t, &own->shape, &own->shape.faces.at[index]);
    if (index % 256 == 255)
        progress(t, "planning", 0.2 * (double)index / (double)own->shape.faces.count);
}

static size_t count_faces_with_cells(const shape *sh) {
    size_t count = 0;
    for (size_t i = 0; i < sh->faces.count; i++)
        count += sh->faces.at[i].kind >= TORUS || sh->accuracy.longest_edge > 0;
    return count;
}

static void measure_part(task *t, void *argument, size_t index) {
    (void)t;
    const planner *p = argument;
    p->plans[index].shape.accuracy = accuracy_of(&p->parts.at[index], p->limits);
}

/* The stages that are quick, whatever the tolerance. They tell whether the rest is within the limits. */
static void start_part(task *t, void *argument, size_t index) {
    const planner *p = argument;
    part_plan *own = &p->plans[p->batch + index];
    pool *outer = t->keep;
    t->keep = own->kept;
    own->shape = build_shape(t, &p->parts.at[p->batch + index], &own->shape.accuracy);

    t->keep = own->working;
    own->sizings = NEW_RAW(t, sizing, own->shape.faces.count);
    parallel_if(t, count_faces_with_cells(&own->shape) > 1, own->shape.faces.count, size_one, own);
    for (size_t i = 0; i < own->shape.faces.count; i++)
        own->expected += own->sizings[i].expected;
    t->keep = outer;
}

static void check_rounding(task *t, const planner *p) {
    double rounding = 0, size = 0, tolerance = p->limits->tolerance;
    for (size_t i = 0; i < p->parts.count; i++) {
        size = most(size, p->plans[i].shape.accuracy.size);
        rounding = most(rounding, p->plans[i].shape.accuracy.rounding);
    }

    if (!(size > 0) && p->is_whole)
        reject(t, "the model's surfaces have no extent");
    if (tolerance < LEAST_ROUNDINGS * rounding)
        fail(t, BATTEN_ERROR_LIMIT,
             "a tolerance of %g is finer than 32-bit floats can hold at this model's size and distance from the "
             "origin; the smallest is %.2g",
             tolerance, rounded_up(LEAST_ROUNDINGS * rounding));
    if (p->limits->longest_edge > 0 && p->limits->longest_edge < LEAST_EDGE_ROUNDINGS * rounding)
        fail(t, BATTEN_ERROR_LIMIT,
             "edges of %g are shorter than 32-bit floats can hold at this model's size and distance from the origin; "
             "the shortest is %.2g",
             p->limits->longest_edge, rounded_up(LEAST_EDGE_ROUNDINGS * rounding));
}

/* `share` is that of the model's faces which the count is for. */
static void check_triangles(task *t, const planner *p, double triangles, double share) {
    double in_all = triangles / share;
    if (triangles > 0.9 * MAX_TRIANGLES && p->limits->longest_edge > 0)
        fail(t, BATTEN_ERROR_LIMIT,
             "that would take about %.2g triangles, and the limit is %d; allow longer edges, or a larger tolerance",
             in_all, MAX_TRIANGLES);
    if (triangles > 0.9 * MAX_TRIANGLES)
        fail(t, BATTEN_ERROR_LIMIT,
             "that would take about %.2g triangles, and the limit is %d; a tolerance of %.2g%s would fit", in_all,
             MAX_TRIANGLES, rounded_up(p->limits->tolerance * in_all / (0.7 * MAX_TRIANGLES)),
             p->plans->shape.accuracy.angle < 1 * RADIANS ? " and a wider angle" : "");
}

static void prove_one(task *t, void *sizings, size_t index) {
    prove_quads(t, (sizing *)sizings + index);
}

/* A surface that was cut into several faces is named once. */
static void list_unproven(task *t, part_plan *own, const filled_face *filled) {
    const double rounding_of_bounds = 1e-5;
    for (size_t i = 0; i < own->shape.faces.count; i++) {
        own->gap = most(own->gap, filled[i].gap);
        if (filled[i].distance <= own->shape.accuracy.tolerance * (1 + rounding_of_bounds))
            continue;
        uint32_t source = own->shape.faces.at[i].source;
        if (!own->unproven.count || own->unproven.at[own->unproven.count - 1].source != source)
            PUSH(t, own->unproven, {source, 0});
        unproven_face *last = &own->unproven.at[own->unproven.count - 1];
        last->distance = most(last->distance, least(filled[i].distance, filled[i].gap + own->shape.accuracy.size));
    }
}

static void complete_part(task *t, void *argument, size_t index) {
    const planner *p = argument;
    part_plan *own = &p->plans[p->batch + index];
    const shape *sh = &own->shape;
    if (!sh->faces.count)
        return;

    /* The blocks of the plan refer to the diagonals that this chooses. */
    pool *outer = t->keep;
    t->keep = own->kept;
    parallel_if(t, count_faces_with_cells(sh) > 1, sh->faces.count, prove_one, own->sizings);

    t->keep = own->working;
    sampled_edge *edges = sample_edges(t, sh, own->sizings);
    match_twin_edges(t, sh, own->sizings, edges);
    const filled_face *filled = fill_faces(t, sh, own->sizings, edges);
    own->orientations = orient_faces(t, sh, filled);
    for (size_t i = 0; i < sh->faces.count; i++)
        release(t, own->sizings[i].memory);
    if (p->is_large)
        return_free_pages();

    t->keep = own->kept;
    list_unproven(t, own, filled);
    if (p->makes_bodies) {
        own->body = finish_body(t, &(filled_part){sh, edges, filled, own->orientations});
        pool_clear(own->working);
        release_shape(t, &own->shape);
    }
    t->keep = outer;
}

/* What it returns is scratch, but for each part's `kept`. */
static planner run_stages(task *t, planner p) {
    const batten_model *model = p.parts.at->model;
    p.plans = TMP(t, part_plan, p.parts.count);
    for (size_t i = 0; i < p.parts.count; i++) {
        p.plans[i].kept = pool_child(t, t->keep);
        p.plans[i].working = pool_child(t, &t->scratch);
    }

    parallel_for(t, p.parts.count, measure_part, &p);
    check_rounding(t, &p);

    double triangles = 0;
    for (size_t end = 0, sources = 0; p.batch < p.parts.count; p.batch = end) {
        for (size_t full = sources + SOURCES_AT_ONCE; end < p.parts.count && sources < full; end++)
            sources += p.parts.at[end].source_count;
        parallel_for(t, end - p.batch, start_part, &p);

        for (size_t i = p.batch; i < end; i++)
            triangles += p.plans[i].expected * (double)part_placements(model, p.parts.at[i].number);
        double share = (double)sources / (double)model_face_count(model);
        check_triangles(t, &p, triangles, share);
        p.is_large = triangles > LARGE_TRIANGLES;
        progress(t, "planning", end < p.parts.count || p.batch ? share : 0.2);
        parallel_for(t, end - p.batch, complete_part, &p);
    }
    return p;
}

static void name_unproven(task *t, const batten_model *model, const unproven_face *f) {
    const item *it = model_face(model, f->source);
    const char *name = face_name(it);
    size_t index = f->source - (it->guides ? model->items[BATTEN_SURFACES].count : 0);
    report(t, BATTEN_WARNING, "%s[%zu]%s%.200s%s is proven only to within %.2g, as its edges do not fit it",
           it->guides ? "solids" : "surfaces", index, name ? " (" : "", name ? name : "", name ? ")" : "",
           rounded_up(f->distance));
}

void plan_name_unproven(task *t, const batten_model *model, const plan *p) {
    for (size_t i = 0; i < p->bodies.count; i++)
        for (size_t k = 0; k < p->bodies.at[i].unproven_faces; k++)
            name_unproven(t, model, &p->bodies.at[i].unproven[k]);
}

plan plan_within(task *t, part_list parts, bool is_whole, const mesh_limits *limits) {
    size_t mark = scratch_mark(t);
    planner p = run_stages(t, (planner){limits, parts, .is_whole = is_whole, .makes_bodies = true});

    plan made = {.tolerance = limits->tolerance};
    for (const part_plan *own = p.plans; own < p.plans + p.parts.count; own++) {
        body b = own->body;
        b.memory = own->kept;
        b.gap = own->gap;
        b.unproven_faces = own->unproven.count;
        b.distance = limits->tolerance;
        b.unproven = own->unproven.at;
        for (size_t i = 0; i < own->unproven.count; i++)
            b.distance = most(b.distance, own->unproven.at[i].distance);
        if (b.triangles)
            PUSH(t, made.bodies, b);
    }

    scratch_release(t, mark);
    if (p.is_large)
        return_free_pages();
    return made;
}

size_t body_of_part(const plan *p, size_t part) {
    size_t low = 0, high = p->bodies.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (p->bodies.at[middle].part < part)
            low = middle + 1;
        else
            high = middle;
    }
    return low < p->bodies.count && p->bodies.at[low].part == part ? low : p->bodies.count;
}

void plan_inspect(task *t, part_list parts, const mesh_limits *limits, shape_visitor *visit, void *argument) {
    planner p = run_stages(t, (planner){limits, parts, .is_whole = true});
    for (part_plan *own = p.plans; own < p.plans + p.parts.count; own++) {
        if (own->shape.faces.count)
            visit(t, &own->shape, own->orientations, argument);
        pool_clear(own->working);
        release_shape(t, &own->shape);
    }
}
