/* What a triangle should be besides near its face: its normals close to each other, and itself facing their way. */
#ifndef ENGINE_PLAN_SIZING_LOOKS_H
#define ENGINE_PLAN_SIZING_LOOKS_H

#include "engine/plan/sizing/proof.h"

/* A triangle that faces less than this along its corners' normals is folded. */
#define LEAST_FACING 0.2F

/* Of the least angle, 23 degrees, in a triangle that is well shaped. */
#define LEAST_SINE 0.39F

typedef enum blemish {
    UNBLEMISHED,
    TOO_BENT, /* the normals at the ends of an edge differ by more than the angle */
    FOLDED,
    TILTED /* one of those, but it is too small or too thin for splitting to help */
} blemish;

/* The least cosine between a triangle's own normal and its corners'. */
float facing_of(const accuracy *a, const face_point *p, const face_point *q, const face_point *r);

typedef enum proportion { WELL_SHAPED, TOO_LONG, THIN } proportion;

/* For a mesh with a longest edge. *edge becomes the longest, or in a thin triangle the shortest. */
proportion judge_proportions(const accuracy *a, const face_point *const corners[3], int *edge);

/* *edge becomes the one to split. */
blemish judge_looks(const accuracy *a, const face_point *const corners[3], int *edge);

#endif
