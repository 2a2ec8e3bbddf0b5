/* The proofs: bounds on how far a triangle is from its face, and a chord from its side. They are in the accuracy's
 * units, so 1 is the most that passes. docs/tolerance.md has the arguments. */
#ifndef ENGINE_PLAN_SIZING_PROOF_H
#define ENGINE_PLAN_SIZING_PROOF_H

#include "engine/plan/sizing/sizing.h"

/* A vertex, as one face sees it. */
typedef struct face_point {
    uv at;
    vecf point, normal;
    float radius; /* from a cone's or a torus's axis, in units */
    float offset; /* from the face's own point at `at`, in units, where the position is shared with another face */
} face_point;

/* `exact`, if not NULL, gets the point before it is rounded. */
face_point face_point_at(const face *f, const accuracy *a, uv at, vec *exact);

/* A free-form face's normal, on a crease that of the side which is in `zone`. */
vecf normal_in_zone(const face *f, const accuracy *a, const rect *zone, uv at, vec *point);

/* An offset up to this is made up for with smaller triangles. A larger one leaves its face unproven. */
#define LARGEST_OFFSET 0.75F

INLINE float offset_to_make_up(const face_point *p) {
    return p->offset <= LARGEST_OFFSET ? p->offset : 0;
}

typedef struct triangle_bound {
    float distance; /* without the corners' offsets */
    int edge;       /* that strays most; edge k leaves corner k */
} triangle_bound;

/* It stops at the first bound that is within `enough`. A triangle that is `clear` of the boundary by nearly half a
 * step of its cell's grid may slide as far as that grid's quads. */
triangle_bound bound_triangle(const sizing *z, const face_point *const corners[3], bool clear, float enough);

typedef struct chord_bound {
    float sag;      /* the distance between the chord and its stretch of the side */
    float bulge;    /* the part of that which comes from the trim's curving in (u, v) */
    float triangle; /* what bound_triangle() tends to as a triangle on the chord gets thinner */
    float turn;     /* an estimate for the side's tangent and the face's normal, in radians */
    bool even;      /* the sag and the turn are spread evenly along the stretch */
} chord_bound;

/* For the stretch of a side between s[0] and s[1]. */
chord_bound bound_chord(const sizing *z, const side *on, const double s[2], const face_point *const ends[2]);

#endif
