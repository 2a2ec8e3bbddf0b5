/* Cylinders, cones, spheres and tori: a line or a circle that turns about an axis in its own plane. Most curved faces
 * of machined parts lie on these, and both their points and a triangle's distance from them have closed forms. */
#ifndef GEOM_REVOLVED_H
#define GEOM_REVOLVED_H

#include "geom/surface.h"

/* S(u, v) = center + height(u) axis + radius(u) (x cos(sweep v) + y sin(sweep v)). */
typedef struct revolved {
    vec center, axis, x, y;
    double sweep;
    /* Their coefficients: of 1 and u on a cone, and of 1, cos(arc u) and sin(arc u) on a torus. */
    double radius[3], height[3];
    double arc;   /* 0 on a cone */
    double speed; /* the length of the derivative by u */
} revolved;

/* Whether the surface is one of these to within `slack`, and stays on one side of its axis within the rectangle. */
bool find_revolved(const surface *s, const rect *within, double slack, revolved *found);

/* Returns the distance from the axis. At a pole or an apex the normal is its limit along u. */
double revolved_point(const revolved *r, uv at, vec *point, vec *normal);

/* A triangle with its corners on the surface. Lengths are in units of `unit`. */
typedef struct revolved_triangle {
    float steps[3][2]; /* in (u, v), from each corner to the next */
    float radii[3];
    float unit;
} revolved_triangle;

/* A bound on its distance from the surface, or infinity if it reaches too far round. `sags` gets each edge's own. */
float revolved_error(const revolved *r, const revolved_triangle *triangle, float sags[3]);

/* A bound on how far the image of a straight step in (u, v) is from its chord. `radius` is the larger of its ends'. */
double revolved_sag(const revolved *r, const float step[2], double radius);

#endif
