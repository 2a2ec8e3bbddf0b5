/* Choosing some of a model by the names of its nodes, parts and bodies, and of the surfaces that are in no part. */
#ifndef ENGINE_BREP_SELECTION_H
#define ENGINE_BREP_SELECTION_H

#include "engine/model/parts.h"

typedef struct patterns {
    const char *const *at;
    size_t count;
} patterns;

/* What fits `only` or one of `include`, if there are any, and none of `exclude`. */
typedef struct selection {
    const char *only;
    patterns include, exclude;
} selection;

/* Fails if a pattern to include fits no name, or nothing is left. A part comes twice if some of its placements show all
 * of it and others do not. Scratch. */
part_list select_parts(task *t, const batten_model *model, const selection *wanted, bool with_wires);

/* A copy in the task's memory. */
selection keep_selection(task *t, const selection *wanted);
bool is_same_selection(const selection *a, const selection *b);

#endif
