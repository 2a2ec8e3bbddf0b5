/* Curves: a basis, and a coefficient for each of its functions. Those of the first term are places, which move with
 * a translation; the others are offsets from them. */
#ifndef GEOM_CURVE_H
#define GEOM_CURVE_H

#include "geom/basis.h"

typedef struct curve {
    basis basis;
    vec *points;
} curve;

/* How a B-spline's knots are stated. */
typedef struct knot_rule {
    int degree;
    size_t count; /* of points */
    const double *knots;
    size_t knot_count;
    bool uniform, closed;
} knot_rule;

/* Checks the rule, and gives its term over [0, 1]. Function k takes point k modulo the rule's count. */
term spline_term(task *t, const knot_rule *rule);
void check_points(task *t, const char *key, const double *points, size_t count);
void check_weights(task *t, const double *weights, size_t count, size_t row_length);

/* These own the term's knots and the points. A term with weights makes the curve rational. */
curve curve_of_spline(task *t, term spline, vec *points);
curve curve_point(task *t, vec at);
/* center + a cos(phi) + b sin(phi), with phi over `angles` in radians, times a wave's radius if it has an amplitude. */
curve curve_round(task *t, vec center, vec a, vec b, const double angles[2], double waves, double amplitude);

/* The series C(at + step x) on a piece, to `order`. */
void curve_series(const curve *c, int piece, double at, double step, int order, vec *out);
void curve_evaluate(const curve *c, double at, vec *point);
INLINE vec curve_at(const curve *c, double at) {
    vec point;
    curve_evaluate(c, at, &point);
    return point;
}
/* A copy under an affine map. */
curve curve_moved(task *t, const curve *c, const motion *m);

/* Curves over one basis, as rows of coefficients. Guides of one family share its columns. */
basis curves_share_basis(task *t, const curve *curves, size_t count, vec **rows);

#endif
