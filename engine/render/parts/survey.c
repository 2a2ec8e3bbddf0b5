#include "engine/render/parts/survey.h"

typedef struct {
    batten_engine *engine;
    const arrangement *arrangement;
    mesh_limits limits;
    survey made;
} surveying;

static void add_unproven(task *t, const part_mesh *m, bool *is_unproven, flaw_list *flaws) {
    for (const body_plan *b = m->plan.bodies.at; b < m->plan.bodies.at + m->plan.bodies.count; b++)
        for (size_t i = 0; i < b->unproven_faces; i++)
            is_unproven[b->unproven[i].source] = true;

    for (size_t i = 0; i < m->triangle_count; i++) {
        size_t source = m->faces[i]->source;
        if (!is_unproven[source])
            continue;
        size_t known = flaws->count;
        while (known && flaws->at[known - 1].source != source)
            known--;
        if (!known)
            PUSH(t, *flaws, {BATTEN_FLAW_UNPROVEN, source, EMPTY_BOX});
        for (int k = 0; k < 3; k++)
            box_add(&flaws->at[(known ? known : flaws->count) - 1].box, position_of(&m->vertices[m->triangles[i][k]]));
    }
}

static void add_open_chains(task *t, const part_mesh *m, flaw_list *flaws) {
    open_edge_list open = find_open_edges(t, m);
    int *chains = TMP_RAW(t, int, m->vertex_count);
    for (int i = 0; i < (int)m->vertex_count; i++)
        chains[i] = i;
    for (size_t i = 0; i < open.count; i++)
        set_join(chains, (int)m->positions[open.at[i].ends[0]], (int)m->positions[open.at[i].ends[1]]);

    size_t *numbers = TMP(t, size_t, m->vertex_count); /* of each chain's flaw, plus 1 */
    for (size_t i = 0; i < open.count; i++) {
        const open_edge *e = &open.at[i];
        size_t *number = &numbers[set_find(chains, (int)m->positions[e->ends[0]])];
        if (!*number) {
            PUSH(t, *flaws, {BATTEN_FLAW_OPEN, m->faces[e->triangle]->source, EMPTY_BOX});
            *number = flaws->count;
        }
        for (int k = 0; k < 2; k++)
            box_add(&flaws->at[*number - 1].box, position_of(&m->vertices[e->ends[k]]));
    }
}

static void survey_part(task *t, void *argument, size_t index) {
    const surveying *s = argument;
    part_mesh m = mesh_alone(t, s->engine, &s->arrangement->parts.at[index].part, s->limits);
    add_unproven(t, &m, s->made.is_unproven, &s->made.flaws[index]);
    if (m.positions)
        add_open_chains(t, &m, &s->made.flaws[index]);
}

survey survey_make(task *t, batten_engine *engine, const arrangement *a, double tolerance) {
    surveying s = {engine,
                   a,
                   mesh_limits_of(t, a->model, BATTEN_MESH_OPTIONS(.tolerance = tolerance)),
                   {NEW(t, flaw_list, a->parts.count), NEW(t, bool, model_face_count(a->model))}};
    parallel_for(t, a->parts.count, survey_part, &s);
    return s.made;
}
