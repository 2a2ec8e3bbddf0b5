/* A model's surfaces and solids, part by part. Each part is planned by itself, once for all of its placements. */
#ifndef ENGINE_MODEL_PARTS_H
#define ENGINE_MODEL_PARTS_H

#include "engine/model/model.h"

typedef struct part {
    const batten_model *model;
    size_t number;           /* as part_placements() takes it */
    const uint32_t *sources; /* as model_face() takes them */
    size_t source_count;
} part;

typedef LIST(part) part_list;

/* The parts that have surfaces or solids, in order. `only` is NULL, or a pattern for their names, or for those of the
 * surfaces that are in no part. Fails if none fits the pattern. Scratch. */
part_list sort_into_parts(task *t, const batten_model *model, const char *only);
/* The same for meshing, which also fails if the model has no surface, or is too large. */
part_list list_parts(task *t, const batten_model *model, const char *only);

#endif
