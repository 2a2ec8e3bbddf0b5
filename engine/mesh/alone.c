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

part_mesh mesh_alone(task *t, batten_engine *engine, const part *p, mesh_limits limits) {
    accuracy a = accuracy_of(p, &limits);
    limits.tolerance = most(limits.tolerance, finest_tolerance(&a));
    if (!(a.size > 0))
        return (part_mesh){0};

    pool *outer = keep_briefly(t);
    part own = *p;
    plan made = plan_within(t, (part_list){&own, 1, 1}, false, &limits);
    schedule stages = made.bodies.count ? schedule_make(t, made.bodies.at) : (schedule){0};
    t->keep = outer;
    if (!made.bodies.count)
        return (part_mesh){0};

    const body *b = made.bodies.at;
    part_mesh m = {b,
                   TMP_RAW(t, batten_vertex, b->vertices),
                   allocate(t, &t->scratch, b->triangles, sizeof *m.triangles, false),
                   TMP_RAW(t, const mesh_face *, b->triangles),
                   b->vertices,
                   b->triangles};
    batten_mesh whole = {.engine = engine,
                         .model = p->model,
                         .revision = p->model->revision,
                         .plan = made,
                         .schedules = &stages,
                         .evaluator = engine->cpu,
                         .info = {.vertices = b->vertices, .triangles = b->triangles},
                         .in_own_frame = true};
    mesh_read(t, &whole, m.vertices, *m.triangles, NULL);

    const mesh_face **next = m.faces;
    mesh_walk(t, &whole, &(walk){list_faces, &next, .topology = true, .stage = "evaluating", .done = {1, 1}});
    return m;
}

/* Only loose vertices lie on a face's boundary. */
static int *uses_of(const part_mesh *m, const hash_table *uses, size_t corner) {
    uint32_t from = m->triangles[corner / 3][corner % 3], to = m->triangles[corner / 3][(corner + 1) % 3];
    if (MAX(from, to) >= m->body->loose_count)
        return NULL;
    from = position_number(m->body, from);
    to = position_number(m->body, to);
    return hash_entry(uses, (uint64_t)MIN(from, to) << 32 | MAX(from, to));
}

open_edge_list find_open_edges(task *t, const part_mesh *m) {
    open_edge_list open = {0};
    if (!m->body || !m->body->open_edges)
        return open;

    size_t listed = 0;
    for (size_t i = 0; i < m->body->face_count; i++)
        listed += m->body->faces[i].triangle_count;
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
