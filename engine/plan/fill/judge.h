/* Judging one triangle of a face's mesh. */
#ifndef ENGINE_PLAN_FILL_JUDGE_H
#define ENGINE_PLAN_FILL_JUDGE_H

#include "engine/plan/fill/face_mesh.h"

/* From the gravest. Only the first that applies is told. */
typedef enum flaw {
    NO_FLAW,
    ACROSS_CREASE,
    TOO_FAR,
    OVERLONG,
    HALF_WAY_ROUND,
    BENT,
    FACING_AWAY,
    BEYOND_SPLITTING,
    MISSHAPEN
} flaw;

typedef struct verdict {
    int triangle;
    uint8_t flaw;
    uint8_t edge;      /* at fault */
    uint8_t direction; /* of the parameter that is constant along the crease */
    double crease;
} verdict;

verdict judge_triangle(const face_mesh *mesh, int index);

#endif
