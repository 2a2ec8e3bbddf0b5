/* Any part of a curve or a surface as one clamped NURBS, as other programs want it. Splines and arcs are held exactly.
 * Waves, and lofts through guides of unlike kinds, are fitted within NURBS_FIT of their size. All is scratch. */
#ifndef GEOM_NURBS_H
#define GEOM_NURBS_H

#include "geom/surface.h"

#define NURBS_FIT 1e-7

typedef struct clamped_knots {
    int degree;
    size_t count; /* of control points */
    number_list knots;
} clamped_knots;

/* The points are premultiplied by their weights, which are their fourth numbers. A curve has only U. */
typedef struct nurbs {
    clamped_knots along[2];
    vec *net;
} nurbs;

/* Neither has a degree above `highest_degree`. */
nurbs nurbs_of_curve(task *t, const curve *c, double from, double to, int highest_degree);
nurbs nurbs_of_surface(task *t, const surface *s, const rect *within, int highest_degree);

#endif
