/* Engines, meshes, and the one walk over a mesh that every kind of delivery uses. */
#ifndef ENGINE_MESH_H
#define ENGINE_MESH_H

#include "compute/evaluator.h"
#include "engine/brep/selection.h"
#include "engine/mesh/schedule.h"
#include "engine/plan/plan.h"

struct batten_engine {
    pool *memory;
    batten_hooks hooks;
    batten_backend wanted;
    int threads, number;
    evaluator *cpu, *vulkan;
    struct device *device;
    const struct launcher *launcher;
    bool is_gpu;
    bool gpu_failed;      /* `auto` found no GPU, or lost it */
    double start_seconds; /* that no mesh has reported yet */
};

/* It has no device yet. */
batten_engine *engine_make(task *t, const batten_engine_options *o);
/* `only_gpu` passes over drivers that run on the CPU. A build without Vulkan fails. */
void engine_open_device(task *t, batten_engine *engine, bool only_gpu);
/* Runs `body` as a public function of an engine would. */
bool engine_run(const batten_engine *engine, task_body *body, void *argument, pool **made, batten_error *error);
/* The evaluator that is soonest done with so many vertices in the host's memory, if one core would take so long. */
evaluator *engine_evaluator(task *t, batten_engine *engine, double vertices, double core_seconds);
/* Opens the engine's device, if that has not been done. */
struct device *engine_device(task *t, batten_engine *engine);

/* Where a part begins, in arrays that have each part once. */
typedef struct part_start {
    size_t vertex, triangle, placement;
} part_start;

struct batten_mesh {
    pool *memory, *planned;      /* the second is replaced by an update */
    batten_mesh_options options; /* without its patterns, which `wanted` has */
    selection wanted;
    struct recording *recording; /* what it keeps on the device */
    batten_engine *engine;
    const batten_model *model;
    uint64_t revision;
    uint64_t topology; /* counts the plans that it has had; an edit of a grid keeps it */
    plan plan;
    schedule *schedules; /* one for each body */
    part_start *starts;  /* one for each part */
    finding_list findings;
    pool *findings_memory;
    bool is_recentered; /* its origin was chosen to keep its precision, and not to move it */
    evaluator *evaluator;
    batten_mesh_info info;
    bool measured;
    bool in_own_frame; /* its parts are not placed */
};

INLINE size_t placements_of(const batten_mesh *mesh, const body_plan *b) {
    return mesh->in_own_frame ? 1 : b->part->part.placement_count;
}
INLINE motion placement_in(const batten_mesh *mesh, const body_plan *b, size_t index) {
    return mesh->in_own_frame ? NO_MOTION : b->part->part.placements[index];
}
/* The index after the last body that is in the same part as this one. */
INLINE size_t end_of_part(const batten_mesh *mesh, size_t index) {
    const body_plan *bodies = mesh->plan.bodies.at;
    size_t end = index;
    while (end < mesh->plan.bodies.count && bodies[end].part == bodies[index].part)
        end++;
    return end;
}

/* With the defaults filled in. */
mesh_limits mesh_limits_of(task *t, const batten_model *model, const batten_mesh_options *o);

/* Some bodies as a mesh of their own, in their part's frame. It owns nothing. */
batten_mesh mesh_of_bodies(const batten_mesh *mesh, size_t first, size_t count);
/* Sets the counts of vertices, triangles and edges from its bodies. */
void count_bodies(const batten_mesh *mesh, batten_mesh_info *info);

/* For a mesh that is walked body by body. */
typedef struct measures {
    double area, volume;
} measures;
void add_measures(measures *sum, const batten_mesh *walked, size_t times);
void keep_measures(batten_mesh *mesh, const measures *sum);

/* A stage as a walk hands it over. */
typedef struct batch {
    const body_plan *body;
    const stage *stage;
    const batten_vertex *vertices; /* the row before them, if a block goes on, lies just before */
    const batten_vertex *fixed;    /* the loose vertices, then those of the rims */
    size_t vertex_count, triangle_count;
    size_t base, position_base; /* the vertices, and the distinct positions, of the bodies before */
    size_t placement;
    bool mirrored;
    bool is_last; /* of its body at this placement */
} batch;

typedef struct walk {
    void (*visit)(task *t, void *user, const batch *b);
    void *user;
    bool topology;       /* evaluates nothing */
    bool unplaced;       /* each body once, where it was made, and numbered from 0 */
    bool unmeasured;     /* leaves area and volume unknown, and the batches' triangles without corners */
    batten_vertex *into; /* the whole mesh's array, to evaluate straight into; needs `unmeasured` */
    const char *stage;   /* for progress, which runs from done[0] to done[1] */
    double done[2];
} walk;

void mesh_walk(task *t, batten_mesh *mesh, const walk *w);
/* As batten_mesh_read(). */
void mesh_read(task *t, batten_mesh *mesh, batten_vertex *vertices, uint32_t *indices, batten_source *sources);
/* Fails if the model has changed since the mesh was planned. */
void mesh_check(task *t, const batten_mesh *mesh);

enum { TRIANGLE_GROUP = 1024 }; /* a good number to ask for at once */

/* A batch's triangles `from` to `to` - 1, counter-clockwise from outside. */
void batch_indices(const batch *b, size_t from, size_t to, uint32_t *indices);
void batch_corners(const batch *b, size_t from, size_t to, const batten_vertex **corners);
void batch_sources(task *t, const batch *b, batten_source *sources);

INLINE vec position_of(const batten_vertex *v) {
    return (vec){v->position[0], v->position[1], v->position[2], 0};
}
/* Twice a triangle's area, along its normal, and the length of that. */
INLINE double facet_cross(const batten_vertex *const corners[3], double normal[3]) {
    double a[3], b[3];
    for (int k = 0; k < 3; k++) {
        a[k] = (double)corners[1]->position[k] - corners[0]->position[k];
        b[k] = (double)corners[2]->position[k] - corners[0]->position[k];
    }
    for (int k = 0; k < 3; k++)
        normal[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
    return sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
}
INLINE vec normal_of(const batten_vertex *v) {
    return (vec){v->normal[0], v->normal[1], v->normal[2], 0};
}

#endif
