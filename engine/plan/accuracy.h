/* How closely a part is to be meshed: what was asked for, and what 32-bit floats can hold at its size. */
#ifndef ENGINE_PLAN_ACCURACY_H
#define ENGINE_PLAN_ACCURACY_H

#include "engine/brep/extent.h"
#include "engine/model/parts.h"

/* What the caller asks of every triangle. */
typedef struct mesh_limits {
    double tolerance;
    double angle;        /* between the normals at the ends of an edge, in radians; 0 for no limit */
    double longest_edge; /* 0 for no limit. With one, the triangles are also well shaped and graded. */
} mesh_limits;

/* As shares of the longest edge. Well-shaped triangles in a narrower feature would be too many, so it gets thin ones.
 * A sharp bend is a few steps wide. */
#define FINEST_FEATURE (1.0F / 128)
#define FINEST_STEP (FINEST_FEATURE / 4)

/* Whether to shorten a length until it is in proportion to a width. A finer feature is followed too if that costs few
 * more halvings. */
INLINE bool is_worth_grading(float length, float width) {
    return width > FINEST_FEATURE || (width > FINEST_STEP / 4 && length < 12 * width);
}

typedef struct accuracy {
    double tolerance;
    double unit;          /* what is left of the tolerance for the triangles. The proofs measure in these units. */
    double fit_allowance; /* what was set aside for surfaces that are fitted to others */
    double angle;
    float angle_cosine;
    double longest_edge; /* what is left of it after rounding, or 0 */

    double size; /* the diagonal */
    vec center;
    double rounding; /* the most that evaluating, placing and writing can move a vertex */
    vecf per_step;   /* along each axis, the inverse of the spacing of floats wherever the part is placed */
} accuracy;

/* Of surfaces of that extent, at the part's placements. */
accuracy accuracy_of(const part *p, const extent *reach, const mesh_limits *limits);

/* A triangle that is less than so many of those steps high could lose its area when it is rounded. */
#define SLIVER_STEPS 2.0F

INLINE bool is_sliver(const accuracy *a, vecf p, vecf q, vecf r) {
    vecf pq = (q - p) * a->per_step, qr = (r - q) * a->per_step, rp = (p - r) * a->per_step;
    float longest = mostf(mostf(dotf(pq, pq), dotf(qr, qr)), dotf(rp, rp));

    /* The product of two long edges carries their rounding, so it takes the shortest. */
    vecf normal = crossf(qr, dotf(pq, pq) < dotf(rp, rp) ? pq : rp);
    return !(dotf(normal, normal) > SLIVER_STEPS * SLIVER_STEPS * longest);
}

/* Below this length, a surface's normals are no reason to refine it: where it has none, no refinement would do. */
INLINE double smallest_for_looks(const accuracy *a) {
    return most(a->unit / 4, 64 * a->rounding);
}

#endif
