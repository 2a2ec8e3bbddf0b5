/* Which of a model's parts are shown, at which of their placements, and how far they are drawn apart.
 *
 * An instance is a part at one placement. Instance 0 is all that is in no part, and the others follow part by part. */
#ifndef ENGINE_MODEL_ARRANGEMENT_H
#define ENGINE_MODEL_ARRANGEMENT_H

#include "engine/model/parts.h"

typedef struct shown_part {
    part part;
    size_t first_instance;
    const uint32_t *placements; /* NULL for all */
    size_t count;

    /* Each placement moves away from `burst`, by `explode` times the way from there to the part's `center`. */
    double explode;
    vec center, burst;
} shown_part;

typedef struct arrangement {
    const batten_model *model;
    LIST(shown_part) parts;
    bool has_curves;
} arrangement;

/* The first `hidden_count` instances may be hidden. */
arrangement arrange(task *t, const batten_model *model, part_list parts, const bool *hidden, size_t hidden_count);

INLINE size_t shown_placement(const shown_part *p, size_t index) {
    return p->placements ? p->placements[index] : index;
}

INLINE motion shown_motion(const shown_part *p, size_t index) {
    motion m = part_placement(p->part.model, p->part.number, shown_placement(p, index));
    vec outwards = (moved(&m, p->center) - p->burst) * p->explode;
    for (int k = 0; k < 3; k++)
        m.row[k][3] += outwards[k];
    return m;
}

#endif
