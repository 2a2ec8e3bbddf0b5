/* Bounds on how a surface bends over a rectangle of its parameters, and from them on how far a triangle can be from
 * it. docs/tolerance.md has the argument. Lengths are in units of the tolerance, so 1 is the most that passes. */
#ifndef GEOM_BEND_H
#define GEOM_BEND_H

#include "geom/proxy.h"

enum { UU, UV, VV };

/* In the frame of the rectangle's middle: x along Su, z along the normal. */
typedef struct bend {
    vecf middle[3], spread[3]; /* the range of each second derivative */
    float ux, vx, vy;          /* Su = (ux, 0, 0) and Sv = (vx, vy, 0) */
    float reach[2];            /* from the middle to the sides, margin included */
    float margin[2];
    vecf mean[3];    /* of each second derivative over the rectangle, as an estimate */
    float jump[2];   /* what Su and Sv change by at knots and in thin pieces, beyond those ranges */
    float crease[2]; /* the distance that each adds to any triangle's */
    vecf axes[3];    /* the frame, as the columns of the matrix that turns into it */
} bend;

INLINE vecf into_frame(const bend *b, vecf a) {
    return b->axes[0] * a[0] + b->axes[1] * a[1] + b->axes[2] * a[2];
}

/* The most of (l0 l1 a + l1 l2 b + l2 l0 c) / 2 over a triangle's barycentric coordinates l. That is the largest
 * error of interpolating a quadratic whose second derivatives along the three edges are a, b and c. */
INLINE vecf quadratic_peak(vecf a, vecf b, vecf c) {
    vecf longest = max4(max4(a, b), max4(c, (vecf){0})), inverse = 1 / (longest + 1e-30F);
    a *= inverse, b *= inverse, c *= inverse;
    vecf within = a * b * c / (2 * (2 * (a * b + b * c + c * a) - a * a - b * b - c * c) + 1e-30F);
    maskf acute = a + b + c > 2.001F;

    /* An acute triangle's circumcircle is no wider than an equilateral one's. */
    return longest * pick4(acute, min4(max4(within, (vecf){0} + 0.125F), (vecf){0} + 1.0F / 6), (vecf){0} + 0.1251F);
}

/* For triangles of up to `size` in `r`. It covers a margin of 1/16 of that size too, as far as `zone` reaches. */
bend bend_over(const proxy *p, const rect *r, const double size[2], const rect *zone);

/* How far a triangle in the rectangle, with edges a, c and their sum in (u, v), can be from the surface. */
float bend_error(const bend *b, const float a[2], const float c[2]);
/* Another bound, for any triangle in `r`, which is the better one on cones and near poles. */
float bend_slab_error(const proxy *p, const bend *b, const rect *r);
/* How far the image of a straight step in (u, v) strays from its chord, sideways in the surface. */
float bend_sag(const bend *b, const float step[2]);
/* The same along each axis of the frame. */
vecf bend_stray(const bend *b, const float step[2]);
/* How much Su (d = U) or Sv can differ from the middle's, along each axis of the frame. */
vecf bend_drift(const bend *b, int d);
/* How much Su and Sv can differ from those of the middle, as a share of them. Below 1 the surface does not fold. */
float bend_distortion(const bend *b);
/* The most that the normal turns over a step, in radians, given a distortion well below 1. */
float bend_turn(const bend *b, const float step[2]);

/* The range of g . (C(t) - C(from)) for t between `from` and `to`, for each of two directions g in (u, v). */
void curve_ranges(const curve *c, double from, double to, const vec g[2], double low[2], double high[2]);
/* How far that stretch of a curve in (u, v) strays from its chord, on the plane with these derivatives by u and v. */
double curve_bulge(const curve *c, double from, double to, const vec by[2]);

#endif
