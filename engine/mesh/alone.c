#include "engine/mesh/alone.h"
#include "base/hash.h"

#define FINEST_ROUNDINGS 4

double finest_tolerance(const accuracy *a) {
    return FINEST_ROUNDINGS * a->rounding;
}

static void list_faces(task *t, void *user, const batch *b) {
    (void)t;
    const mesh_face ***next = user;
    for (const strip *s = b->stage->strips.at; s < b->stage->strips.at + b->stage->strips.count; s++)
        for (size_t k = s->first_triangle; k < strip_end(b->stage, s); k++)
            *(*next)++ = s->face;
}

accuracy accuracy_of_part(const part *p) {
    extent reach = extent_of(p->model, p->sources, p->source_count);
    return accuracy_of(p, &reach, &(mesh_limits){0});
}

static uint32_t *list_positions(task *t, const part_mesh *m) {
    uint32_t *positions = TMP_RAW(t, uint32_t, m->vertex_count), first = 0;
    for (const body_plan *b = m->plan.bodies.at; b < m->plan.bodies.at + m->plan.bodies.count; b++) {
        for (size_t i = 0; i < b->vertices; i++)
            positions[first + i] = i < b->loose_count ? first + b->loose[i].position : IN_BLOCK;
        first += (uint32_t)b->vertices;
    }
    return positions;
}

part_mesh mesh_alone(task *t, batten_engine *engine, const part *p, mesh_limits limits) {
    accuracy a = accuracy_of_part(p);
    limits.tolerance = most(limits.tolerance, finest_tolerance(&a));
    if (!(a.size > 0))
        return (part_mesh){0};

    pool *outer = keep_briefly(t);
    part own = *p;
    batten_mesh whole = {.engine = engine,
                         .model = p->model,
                         .revision = p->model->revision,
                         .plan = plan_within(t, (part_list){&own, 1, 1}, false, &limits),
                         .evaluator = engine->cpu,
                         .in_own_frame = true};
    whole.schedules = NEW_RAW(t, schedule, whole.plan.bodies.count);
    for (size_t i = 0; i < whole.plan.bodies.count; i++)
        whole.schedules[i] = schedule_make(t, &whole.plan.bodies.at[i]);
    t->keep = outer;
    if (!whole.plan.bodies.count)
        return (part_mesh){0};

    count_bodies(&whole, &whole.info);
    part_mesh m = {whole.plan,
                   !whole.info.boundary_edges,
                   TMP_RAW(t, batten_vertex, whole.info.vertices),
                   allocate(t, &t->scratch, whole.info.triangles, sizeof *m.triangles, false),
                   TMP_RAW(t, const mesh_face *, whole.info.triangles),
                   whole.info.vertices,
                   .triangle_count = whole.info.triangles};
    m.positions = m.is_closed ? NULL : list_positions(t, &m);
    mesh_read(t, &whole, m.vertices, *m.triangles, NULL);

    const mesh_face **next = m.faces;
    mesh_walk(t, &whole, &(walk){list_faces, &next, .topology = true, .stage = "evaluating", .done = {1, 1}});
    return m;
}

/* Only loose vertices lie on a face's boundary. */
static int *uses_of(const part_mesh *m, const hash_table *uses, size_t corner) {
    uint32_t from = m->positions[m->triangles[corner / 3][corner % 3]];
    uint32_t to = m->positions[m->triangles[corner / 3][(corner + 1) % 3]];
    if (MAX(from, to) == IN_BLOCK)
        return NULL;
    return hash_entry(uses, (uint64_t)MIN(from, to) << 32 | MAX(from, to));
}

open_edge_list find_open_edges(task *t, const part_mesh *m) {
    open_edge_list open = {0};
    if (!m->positions)
        return open;

    size_t listed = 0;
    for (const body_plan *b = m->plan.bodies.at; b < m->plan.bodies.at + m->plan.bodies.count; b++)
        for (size_t i = 0; i < b->face_count; i++)
            listed += b->faces[i].triangle_count;
    hash_table uses = hash_make(t, 3 * listed);
    for (size_t k = 0; k < 3 * m->triangle_count; k++) {
        int *count = uses_of(m, &uses, k);
        if (count)
            *count = MAX(*count, 0) + 1;
    }

    for (size_t k = 0; k < 3 * m->triangle_count; k++) {
        const int *count = uses_of(m, &uses, k);
        if (count && *count == 1)
            PUSH_TMP(t, open, {{m->triangles[k / 3][k % 3], m->triangles[k / 3][(k + 1) % 3]}, (uint32_t)(k / 3)});
    }
    return open;
}
