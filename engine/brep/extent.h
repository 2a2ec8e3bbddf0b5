/* The size of some surfaces, from a few samples of each. */
#ifndef ENGINE_BREP_EXTENT_H
#define ENGINE_BREP_EXTENT_H

#include "engine/model/model.h"

typedef struct extent {
    box box;
    double size; /* its diagonal */
    vec center;
    double rounding; /* the most that an evaluator's arithmetic can move a vertex */
    double error;    /* the most by which one of them misses a surface that it was fitted to */
} extent;

/* `sources` are as model_face() takes them. A trimmed surface counts whole. */
extent extent_of(const batten_model *model, const uint32_t *sources, size_t count);

#endif
