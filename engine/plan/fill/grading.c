/* This is the half of Ruppert's algorithm that splits segments. It runs before any inner node is put in, as the faces
 * share their segments.
 *
 * Why it ends: a segment is halved only while it is longer than the finest feature that is followed. */
#include "engine/plan/fill/grading.h"

/* A right triangle with legs in this ratio has a least angle of 23 degrees. */
#define LONGEST_FOR_WIDTH 2.35F
#define LONGEST_FOR_NEIGHBOUR 2.6F

static vecf point_of_node(const face_mesh *mesh, int index) {
    return mesh->nodes.at[index].on.point * (float)(1 / mesh->shape->accuracy.longest_edge);
}

static float length_of(const face_mesh *mesh, const boundary_segment *s) {
    return normf(point_of_node(mesh, s->to) - point_of_node(mesh, s->from));
}

/* From a segment to the third corner of the face's triangle on it, or infinity if it has none. */
static float width_beside(const face_mesh *mesh, const boundary_segment *s) {
    const triangulation *m = &mesh->triangulation;
    bool is_placed = m->sites.at[s->from].edge >= 0 && m->sites.at[s->to].edge >= 0 && s->from != s->to;
    int e = is_placed ? triangulation_find(m, s->from, s->to) : -1;
    if (e >= 0 && !(edge_triangle(m, e)->state & INSIDE))
        e = edge_twin(m, e);
    if (e < 0 || !(edge_triangle(m, e)->state & INSIDE))
        return INFINITY;

    vecf start = point_of_node(mesh, s->from), chord = point_of_node(mesh, s->to) - start;
    vecf arm = point_of_node(mesh, edge_apex(m, e)) - start;
    return normf(arm - chord * leastf(mostf(dotf(arm, chord) / dotf(chord, chord), 0), 1));
}

static bool dwarfs(float length, float other, float ratio) {
    return length > ratio * other && is_worth_grading(length, other);
}

void grade_boundary(task *t, const face_mesh *mesh, outline *o) {
    const boundary_segment *all = o->segments.at;
    bool *is_coarse = TMP(t, bool, o->segments.count);
    for (size_t i = 0; i < o->segments.count; i++) {
        size_t next = (size_t)all[i].to - FRAME_POINTS;
        float own = length_of(mesh, &all[i]), following = length_of(mesh, &all[next]);
        is_coarse[next] |= dwarfs(following, own, LONGEST_FOR_NEIGHBOUR);
        is_coarse[i] |= dwarfs(own, following, LONGEST_FOR_NEIGHBOUR) ||
                        (own > 0 && dwarfs(own, width_beside(mesh, &all[i]), LONGEST_FOR_WIDTH));
    }

    for (size_t i = 0; i < o->segments.count; i++)
        if (is_coarse[i] && !all[i].bounds->is_finest)
            PUSH_TMP(t, o->too_coarse, {mesh->shape->body.sides.at[all[i].side].edge, all[i].segment});
}
