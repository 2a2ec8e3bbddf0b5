/* Cylinders, cones, spheres and tori, which most faces of machined parts lie on: a line or an arc along u, and an arc
 * along v. They have closed forms, where other surfaces need series. */
#ifndef GEOM_ROUND_H
#define GEOM_ROUND_H

#include "geom/surface.h"

INLINE bool is_round(const surface *s) {
    return basis_is_arc(&s->along[V]) && !s->rational && (basis_is_arc(&s->along[U]) || basis_is_line(&s->along[U]));
}

/* Restates coefficients, `step` apart, about t: of 1, x and 0 on a line, or of 1, sin and 1 - cos of the angle from t.
 */
INLINE void restate_about(const basis *b, double t, const vec *from, size_t step, size_t lines, size_t line_step,
                          vec *to) {
    bool arc = b->term_count > 1;
    double turn[2] = {0, 0};
    if (arc)
        cosine_sine(b->terms[1].sweep * (b->repeats ? t - floor(t) : t), turn);
    double c = turn[0], s = turn[1];
    for (size_t k = 0; k < lines; k++, from += line_step, to += line_step) {
        vec odd = arc ? from[2 * step] * c - from[step] * s : from[step] - from[0];
        vec radial = arc ? from[step] * c + from[2 * step] * s : (vec){0};
        to[0] = from[0] + (arc ? radial : odd * t);
        to[step] = odd;
        to[2 * step] = -radial;
    }
}

/* The surface about p, as k[i][j] times function i along u and function j along v. */
INLINE void round_about(const surface *s, uv p, vec k[3][3]) {
    restate_about(&s->along[U], p.at[U], s->net, 3, 3, 1, k[0]);
    restate_about(&s->along[V], p.at[V], k[0], 1, 3, 3, k[0]);
}

/* The rate of the odd function, by the parameter. */
INLINE double round_rate(const basis *b) {
    return b->term_count > 1 ? b->terms[1].sweep : 1;
}

#endif
