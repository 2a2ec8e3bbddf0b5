/* Estimating how fine a grid a box of a surface needs, for each of a range of aspect ratios. */
#ifndef ENGINE_PLAN_SIZING_NEEDS_H
#define ENGINE_PLAN_SIZING_NEEDS_H

#include "engine/plan/accuracy.h"
#include "geom/bend.h"

enum { ASPECTS = 32 };

typedef struct by_aspect {
    float at[ASPECTS];
} by_aspect;

/* What a box's need depends on, for unit steps, as forms indexed by UU, UV and VV. */
typedef struct estimate {
    float normal[3], spread[3]; /* the second derivatives along the normal */
    float tangential[3];        /* their size in the tangent plane */
    float slide[2][3];          /* and what that is in u and v */
    float turn[3];              /* the square of the normal's turn, as a share of the angle allowed */
    float fastest_turn[2];      /* that is believed, as the same share */
    float length[2];
    float skew;         /* the inner product of the two tangents, made positive */
    float per_edge;     /* the inverse of the longest edge, or 0 */
    float least_aspect; /* of a quad's width to its length, or 0 */
} estimate;

estimate estimate_of(const bend *b, const accuracy *a);

/* By how much each pair of `steps` along u and v, times `scales`, must shrink for the bounds of geom/bend.h, and the
 * angle, to pass. */
void find_needs(const estimate *e, const by_aspect steps[2], const float scales[2], by_aspect *needs);

#endif
