/* A stand-in for a surface that is quick to bound: its pieces as power series, in floats and in tolerances. */
#ifndef GEOM_PROXY_H
#define GEOM_PROXY_H

#include "geom/surface.h"

typedef struct series_piece {
    vec origin;
    size_t first; /* of its coefficients */
    int order[2];
} series_piece;

/* A surface's pieces as power series about their middles, cut off where the rest is below `remainder`. */
typedef struct proxy {
    const double *breaks[2];
    int count[2];
    series_piece *pieces;
    vecf *coefficients;
    float *jumps[2];      /* of the derivative across the break before each piece; NULL if there is none */
    const surface *round; /* in place of the pieces, if it is one of round.h */
    bool rational;
    double unit; /* the tolerance */
} proxy;

/* The order that holds a basis to well within a float. */
INLINE int series_order(const basis *b) {
    enum { ARC_ORDER = 11 };
    for (int i = 1; i < b->term_count; i++)
        if (b->terms[i].kind != TERM_ARC)
            return basis_order(b);
    return MAX(b->terms[0].degree, b->term_count > 1 ? ARC_ORDER : 1);
}

/* A stretch narrower than this share of a face is too thin for the face's triangles to tell its sides apart. */
#define HAIRLINE 1e-6

/* The share of the tolerance that cutting off the series may take. */
#define PROXY_SHARE 0.004

proxy proxy_make(task *t, const surface *s, const rect *within, double unit);

/* The surface's point is the one returned, plus `offset` tolerances. */
vec proxy_point(const proxy *p, uv at, vecf *offset);

/* The point from the piece's origin, and its derivatives by u and v. */
const series_piece *proxy_at(const proxy *p, uv at, vecf out[3]);

/* What a rectangle covers of one piece. */
typedef struct piece_part {
    const series_piece *piece;
    float at[2], half[2]; /* the middle and half the size of the part in question, where the piece is -1 to 1 */
    float rate[2];        /* of those coordinates by u and v */
    float share;          /* of the area in question */
} piece_part;

INLINE piece_part piece_part_of(const proxy *p, const int index[2], const rect *r) {
    piece_part own = {.piece = p->pieces + (size_t)index[U] * p->count[V] + index[V], .share = 1};
    for (int d = 0; d < 2; d++) {
        const double *ends = p->breaks[d] + index[d];
        double low = most(r->low[d], ends[0]), high = least(r->high[d], ends[1]), scale = 1 / (ends[1] - ends[0]);
        own.at[d] = (float)(((low - ends[0]) + (high - ends[1])) * scale);
        own.half[d] = (float)(most(high - low, 0) * scale);
        own.rate[d] = (float)(2 * scale);
        if (high - low < r->high[d] - r->low[d])
            own.share *= (float)(high - low) / (float)(r->high[d] - r->low[d]);
    }
    return own;
}

#endif
