/* Running the stages of plan.h. Bodies are planned side by side, and so are the faces and the edges within each. */
#include "engine/plan/plan.h"
#include "engine/brep/topology.h"
#include "engine/plan/edges/twins.h"
#include "engine/plan/fill/faces.h"
#include "engine/plan/finish/finish.h"
#include "engine/plan/sizing/cells.h"
#include "engine/plan/sizing/quads.h"
#include "engine/plan/tessellated.h"

enum { LARGE_TRIANGLES = 20000000 }; /* past which it pays to hand freed memory back between the stages */
enum { FACES_AT_ONCE = 8192 };       /* a large assembly is planned in batches of bodies, to bound the memory */

/* Rounding may take up to two thirds of the tolerance. */
#define MIN_ROUNDINGS 1.5
#define MIN_EDGE_ROUNDINGS 64
/* Rounding of more than this share of a body's size comes from where it is. */
#define FAR_ROUNDING 1e-5

/* One body on its way through the stages. Each has pools of its own, so that bodies share nothing. */
typedef struct {
    const part *part;
    const body *body;
    pool *kept, *working;
    shape shape;
    sizing *sizings;
    double expected; /* triangles, at one placement */
    body_plan made;
} body_job;

typedef struct {
    const mesh_limits *limits;
    LIST(body_job) jobs;
    size_t face_count;
    size_t batch; /* the first of the jobs that are under way */
    bool is_large, is_whole, has_no_extent;
} planner;

static void size_one(task *t, void *argument, size_t index) {
    body_job *own = argument;
    face *f = &own->shape.body.faces.at[index];
    list_creases(t, &own->shape, f);
    own->sizings[index] = size_face(t, &own->shape, f);
    if (index % 256 == 255)
        progress(t, "planning", 0.2 * (double)index / (double)own->shape.body.faces.count);
}

static size_t count_faces_with_cells(const shape *sh) {
    size_t count = 0;
    for (size_t i = 0; i < sh->body.faces.count; i++)
        count += sh->body.faces.at[i].kind >= TORUS || sh->accuracy.longest_edge > 0;
    return count;
}

/* The stages that are quick, whatever the tolerance. They tell whether the rest is within the limits. */
static void start_body(task *t, void *argument, size_t index) {
    const planner *p = argument;
    body_job *own = &p->jobs.at[p->batch + index];
    own->shape = shape_of(t, own->kept, own->working, own->body, &own->part->origin, &own->shape.accuracy);
    if (is_tessellated_body(own->body)) {
        own->expected = expected_triangles(own->body, &own->shape.accuracy);
        return;
    }

    pool *outer = t->keep;
    size_t count = own->body->faces.count;
    t->keep = own->working;
    own->sizings = NEW_RAW(t, sizing, count);
    parallel_if(t, count_faces_with_cells(&own->shape) > 1, count, size_one, own);
    for (size_t i = 0; i < count; i++)
        own->expected += own->sizings[i].expected;
    t->keep = outer;
}

static void check_rounding(task *t, const planner *p) {
    double rounding = 0, size = 0, tolerance = p->limits->tolerance;
    for (size_t i = 0; i < p->jobs.count; i++) {
        size = most(size, p->jobs.at[i].shape.accuracy.size);
        rounding = most(rounding, p->jobs.at[i].shape.accuracy.rounding);
    }

    if (p->is_whole && p->has_no_extent)
        reject(t, "the model's surfaces have no extent");
    if (tolerance < MIN_ROUNDINGS * rounding)
        fail(t, BATTEN_ERROR_LIMIT,
             "a tolerance of %g is finer than 32-bit floats can hold at this model's size and distance from the "
             "origin%s; the smallest is %.2g",
             tolerance, rounding > FAR_ROUNDING * size ? "; origin=center moves it nearer" : "",
             rounded_up(MIN_ROUNDINGS * rounding));
    if (p->limits->longest_edge > 0 && p->limits->longest_edge < MIN_EDGE_ROUNDINGS * rounding)
        fail(t, BATTEN_ERROR_LIMIT,
             "edges of %g are shorter than 32-bit floats can hold at this model's size and distance from the origin; "
             "the shortest is %.2g",
             p->limits->longest_edge, rounded_up(MIN_EDGE_ROUNDINGS * rounding));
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
             p->jobs.at->shape.accuracy.angle < 1 * RADIANS ? " and a wider angle" : "");
}

static void prove_one(task *t, void *sizings, size_t index) {
    prove_quads(t, (sizing *)sizings + index);
}

/* A surface that was cut into several faces is named once. */
static void state_distances(task *t, const shape *sh, const filled_face *filled, body_plan *b) {
    const double rounding_of_bounds = 1e-5;
    LIST(unproven_face) unproven = {0};
    b->distance = sh->accuracy.tolerance;
    for (size_t i = 0; i < sh->body.faces.count; i++) {
        b->gap = most(b->gap, filled[i].gap);
        if (filled[i].distance <= sh->accuracy.tolerance * (1 + rounding_of_bounds))
            continue;

        uint32_t source = sh->body.faces.at[i].source;
        if (!unproven.count || unproven.at[unproven.count - 1].source != source)
            PUSH(t, unproven, {source, 0});
        unproven_face *last = &unproven.at[unproven.count - 1];
        last->distance = most(last->distance, least(filled[i].distance, filled[i].gap + sh->accuracy.size));
        b->distance = most(b->distance, last->distance);
    }
    b->unproven = unproven.at;
    b->unproven_faces = unproven.count;
}

static filled_body fill_body(task *t, const planner *p, body_job *own) {
    const shape *sh = &own->shape;
    size_t count = sh->body.faces.count;

    /* The blocks of the plan refer to the diagonals that this chooses. */
    t->keep = own->kept;
    parallel_if(t, count_faces_with_cells(sh) > 1, count, prove_one, own->sizings);

    t->keep = own->working;
    sampled_edge *edges = sample_edges(t, sh, own->sizings);
    match_twin_edges(t, sh, own->sizings, edges);
    const filled_face *filled = fill_faces(t, sh, own->sizings, edges);
    for (size_t i = 0; i < count; i++) {
        sh->body.faces.at[i].flip ^= filled[i].is_inverted;
        release(t, own->sizings[i].memory);
    }
    if (p->is_large)
        return_free_pages();
    return (filled_body){sh, edges, filled};
}

static void complete_body(task *t, void *argument, size_t index) {
    const planner *p = argument;
    body_job *own = &p->jobs.at[p->batch + index];
    pool *outer = t->keep;
    filled_body filled;
    listed_mesh listed;
    if (is_tessellated_body(own->body)) {
        filled_face *faces = TMP(t, filled_face, own->body->faces.count);
        filled = (filled_body){&own->shape, .faces = faces};
        listed = list_tessellated(t, &own->shape, &own->part->origin, faces);
    } else {
        filled = fill_body(t, p, own);
        listed = assemble(t, &filled);
    }

    t->keep = own->kept;
    own->made = finish_body(t, &filled, listed);
    own->made.memory = own->kept;
    own->made.body = own->body;
    state_distances(t, &own->shape, filled.faces, &own->made);
    pool_clear(own->working);
    t->keep = outer;
}

static void list_jobs(task *t, planner *p, part_list parts, const part_bodies *bodies) {
    size_t sources = 0;
    for (size_t i = 0; i < parts.count; i++) {
        sources += parts.at[i].source_count;
        for (size_t k = 0; k < bodies[i].count; k++) {
            const body *bd = bodies[i].at[k];
            PUSH_TMP(t, p->jobs,
                     {&parts.at[i], bd, pool_child(t, bodies[i].memory), pool_child(t, &t->scratch),
                      .shape.accuracy = accuracy_of(&parts.at[i], &bd->extent, p->limits)});
            p->face_count += bd->faces.count;
        }
    }

    p->has_no_extent = sources && !p->jobs.count;
    for (size_t i = 0; i < parts.count && p->has_no_extent; i++)
        p->has_no_extent = !(extent_of(parts.at->model, parts.at[i].sources, parts.at[i].source_count).size > 0);
}

static void run_stages(task *t, planner *p) {
    double triangles = 0;
    for (size_t end = 0, faces = 0; p->batch < p->jobs.count; p->batch = end) {
        for (size_t full = faces + FACES_AT_ONCE; end < p->jobs.count && faces < full; end++)
            faces += p->jobs.at[end].body->faces.count;
        parallel_for(t, end - p->batch, start_body, p);

        for (size_t i = p->batch; i < end; i++)
            triangles += p->jobs.at[i].expected * (double)MAX(p->jobs.at[i].part->placement_count, 1);
        double share = (double)faces / (double)p->face_count;
        check_triangles(t, p, triangles, share);
        p->is_large = triangles > LARGE_TRIANGLES;
        progress(t, "planning", end < p->jobs.count || p->batch ? share : 0.2);
        parallel_for(t, end - p->batch, complete_body, p);
    }
}

part_plan *add_part_plan(task *t, plan *to, pool *memory, const part *p) {
    part_plan *added = allocate(t, memory, 1, sizeof *added, false);
    *added = (part_plan){memory, keep_part(t, memory, p), .first_body = to->bodies.count};
    PUSH(t, to->parts, added);
    return added;
}

void add_body_plan(task *t, plan *to, body_plan b) {
    part_plan *own = to->parts.at[to->parts.count - 1];
    b.part = own;
    own->body_count++;
    own->vertices += b.vertices;
    own->triangles += b.triangles;
    PUSH(t, to->bodies, b);
}

plan plan_within(task *t, part_list parts, bool is_whole, const mesh_limits *limits) {
    size_t mark = scratch_mark(t);
    const part_bodies *bodies = bodies_of_parts(t, t->keep, parts, limits->tolerance);
    planner p = {limits, .is_whole = is_whole};
    list_jobs(t, &p, parts, bodies);
    check_rounding(t, &p);
    run_stages(t, &p);

    plan made = {.tolerance = limits->tolerance};
    const body_job *job = p.jobs.at;
    for (size_t i = 0; i < parts.count; i++) {
        add_part_plan(t, &made, bodies[i].memory, &parts.at[i]);
        for (size_t k = 0; k < bodies[i].count; k++, job++)
            if (job->made.triangles)
                add_body_plan(t, &made, job->made);
    }

    scratch_release(t, mark);
    if (p.is_large)
        return_free_pages();
    return made;
}

size_t find_part_plan(const plan *p, size_t number) {
    size_t low = 0, high = p->parts.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (p->parts.at[middle]->part.number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low < p->parts.count && p->parts.at[low]->part.number == number ? low : p->parts.count;
}
