/* A model's surfaces and solids, part by part. Each part is planned by itself, once for all of its placements. */
#ifndef ENGINE_MODEL_PARTS_H
#define ENGINE_MODEL_PARTS_H

#include "engine/model/model.h"

typedef struct part {
    const batten_model *model;
    size_t number;           /* as part_placements() takes it */
    const uint32_t *sources; /* as model_face() takes them */
    size_t source_count;
    bool is_whole; /* those are all that it has */

    const motion *placements;
    size_t placement_count;
    const uint32_t *chosen; /* which of the model's placements those are; NULL for all */
    const uint32_t *wires;  /* among the model's bodies */
    size_t wire_count;
    vec origin; /* in its own frame. A mesh's vertices are measured from it, and its placements allow for that. */
} part;

typedef LIST(part) part_list;

/* The parts that have surfaces or solids, or if asked wires, in order. Scratch. */
part_list sort_into_parts(task *t, const batten_model *model, bool with_wires);
/* Fails if the model has nothing to mesh, or too much. */
void check_meshable(task *t, const batten_model *model);
/* A copy whose lists are in the pool. */
part keep_part(task *t, pool *in, const part *p);

/* Whether its vertices have to go through its placements. Those that are in no part stay where they are. */
INLINE bool is_moved(const part *p) {
    return p->placements != part_motions(p->model, 0);
}
INLINE size_t chosen_placement(const part *p, size_t index) {
    return p->chosen ? p->chosen[index] : index;
}

/* For each node that shows a part, which of its placements that is. A program can add nodes that are not true to the
 * placements, and then this is NULL. Scratch. */
const uint32_t *placements_of_nodes(task *t, const batten_model *model);

INLINE motion node_transform(const batten_node *node) {
    return *(const motion *)node->transform;
}

/* For a finding: the place of a surface or a solid, by the number that model_face() takes. */
batten_diagnostic place_of_face(const batten_model *model, size_t source);

#endif
