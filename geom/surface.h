/* Surfaces: S(u, v) = sum of U_i(u) V_j(v) net[i][j]. Tensor products, lofts and revolutions all take this form.
 * Along u the basis is a spline, or a constant and an arc. */
#ifndef GEOM_SURFACE_H
#define GEOM_SURFACE_H

#include "geom/curve.h"

enum { U, V };

typedef struct surface {
    basis along[2];
    vec *net;
    bool rational; /* then the net is homogeneous, with weights as the fourth numbers */
} surface;

typedef struct uv {
    double at __attribute__((vector_size(16), aligned(8))); /* two numbers, which are passed in one register */
} uv;

typedef struct rect {
    double low[2], high[2];
} rect;

/* A point with its two first derivatives. */
typedef struct tangents {
    vec point, by[2];
} tangents;

INLINE uv uv_mix(uv a, uv b, double s) {
    return (uv){{mix(a.at[U], b.at[U], s), mix(a.at[V], b.at[V], s)}};
}
INLINE void rect_add(rect *r, uv p) {
    for (int d = 0; d < 2; d++) {
        r->low[d] = least(r->low[d], p.at[d]);
        r->high[d] = most(r->high[d], p.at[d]);
    }
}
INLINE rect rect_at(uv p) {
    return (rect){{p.at[U], p.at[V]}, {p.at[U], p.at[V]}};
}
INLINE uv rect_point(const rect *r, double s, double t) {
    return (uv){{mix(r->low[U], r->high[U], s), mix(r->low[V], r->high[V], t)}};
}
INLINE uv rect_clamp(const rect *r, uv p) {
    return (uv){{clamp(p.at[U], r->low[U], r->high[U]), clamp(p.at[V], r->low[V], r->high[V])}};
}
#define UNIT_RECT ((rect){{0, 0}, {1, 1}})

/* The pieces that a rectangle reaches into: the first and their count, each way. */
INLINE void rect_pieces(const surface *s, const rect *r, int first[2], int count[2]) {
    for (int d = 0; d < 2; d++) {
        first[d] = basis_piece(&s->along[d], r->low[d]);
        count[d] = MAX(basis_piece_before(&s->along[d], r->high[d]) - first[d], 0) + 1;
    }
}

/* Owns the net, whose points are premultiplied if it is rational. */
surface surface_of_splines(task *t, term u, term v, vec *net, bool rational);
/* The profile runs along u, and turns about the unit axis along v, through `angles` in radians. */
surface surface_revolve(task *t, const curve *profile, vec center, vec axis, const double angles[2]);
surface surface_moved(task *t, const surface *s, const motion *m);
/* The curve that runs along `direction`, where the other parameter is `at`. */
curve surface_iso(task *t, const surface *s, int direction, double at);

/* The series out[i * (order[V] + 1) + j] x^i y^j of the net about p, on the given pieces, in steps of `step`.
 * It is homogeneous if the surface is rational, and is measured from the point that is returned. */
vec surface_series(const surface *s, const int piece[2], uv p, const double step[2], const int order[2], vec *out);
/* The same, given each basis's series. */
vec surface_series_from(const surface *s, const int piece[2], const double *const along[2], const int order[2],
                        vec *out);
tangents surface_tangents_on(const surface *s, const int piece[2], uv p);
/* The pieces at p; on a break, the side that lies in `within`. */
void surface_pieces(const surface *s, const rect *within, uv p, int piece[2]);
tangents surface_tangents(const surface *s, const rect *within, uv p);
void surface_evaluate(const surface *s, uv p, vec *point);
INLINE vec surface_at(const surface *s, uv p) {
    vec point;
    surface_evaluate(s, p, &point);
    return point;
}
/* The unit normal, and its limit from within the pieces where it vanishes. `at` holds the tangents there. */
vec surface_normal_on(const surface *s, const int piece[2], uv p, const tangents *at);
vec surface_normal(const surface *s, const rect *within, uv p, vec *point);
/* The parameters near `guess` of the point nearest to `target`. */
uv surface_project(const surface *s, const rect *within, vec target, uv guess);

#endif
