/* The functions that a curve, or one direction of a surface, is a sum of.
 *
 * A basis is a list of terms, of which the first is a B-spline basis. A loft through unlike guides has a term for
 * each family of them. The range is cut into pieces on which every function is smooth and tame. */
#ifndef GEOM_BASIS_H
#define GEOM_BASIS_H

#include "base/limits.h"
#include "base/task.h"
#include "base/vec.h"

typedef enum term_kind {
    TERM_SPLINE,   /* B-splines N_k(t) */
    TERM_RATIONAL, /* w_k N_k(t) / sum of w N */
    TERM_ARC,      /* cos and sin of (sweep t) */
    TERM_WAVE      /* the same times sqrt(1 + a^2 + 2 a cos(phase + waves sweep t)) */
} term_kind;

typedef struct term {
    term_kind kind;
    int degree, count;
    int column;    /* of its first function, in the basis */
    double *knots; /* count + degree + 1, with the range from knots[degree] to knots[count] */
    double *weights;
    double sweep, phase, waves, amplitude;
} term;

typedef struct basis {
    term *terms;
    int term_count;
    int size;  /* functions in all */
    int width; /* functions that act on one piece */
    int pieces;
    double *breaks; /* pieces + 1 */
    int *spans;     /* [piece][term]: the knot span */
    bool repeats;   /* the range reaches past [0, 1], and the functions have period 1 */
} basis;

enum { SERIES_ORDER = 24 }; /* past it, a tame function's series on a piece is below 4^-24 */

INLINE bool term_has_knots(const term *m) {
    return m->kind == TERM_SPLINE || m->kind == TERM_RATIONAL;
}
INLINE int term_width(const term *m) {
    return term_has_knots(m) ? m->degree + 1 : 2;
}
INLINE int basis_piece(const basis *b, double t) {
    return interval_of(b->breaks, b->pieces, t);
}
INLINE double basis_end(const basis *b) {
    return b->breaks[b->pieces];
}
INLINE bool basis_is_line(const basis *b) {
    return b->size == 2 && b->terms->degree == 1 && !b->repeats;
}
/* A constant, a cosine and a sine. */
INLINE bool basis_is_arc(const basis *b) {
    return b->size == 3 && b->term_count == 2 && b->terms[1].kind == TERM_ARC;
}
/* The piece that ends at t, if one does. */
INLINE int basis_piece_before(const basis *b, double t) {
    int piece = basis_piece(b, t);
    return piece - (piece > 0 && b->breaks[piece] >= t);
}
/* The order of a series that holds the basis on a piece to double precision. */
INLINE int basis_order(const basis *b) {
    return b->term_count > 1 ? MAX(SERIES_ORDER, b->terms[0].degree) : b->terms[0].degree;
}
/* How far a repeated piece lies from its original. */
INLINE double basis_shift(const basis *b, int piece) {
    return b->repeats ? floor((b->breaks[piece] + b->breaks[piece + 1]) / 2) : 0;
}

/* The one function 1, on [0, 1]. */
extern const term constant_term;
/* The two functions of a straight line. */
extern const basis line_basis;

/* A constant, and the cosine and the sine of (sweep t). */
basis basis_of_arc(task *t, double sweep);
bool terms_equal(const term *a, const term *b);
/* Copies the list of terms, though not their knots, and cuts the pieces, also at the `extra` breaks. */
basis basis_make(task *t, const term *terms, int count, const double *extra, size_t extra_count);
/* A closed basis carried on over [low, high]. */
basis basis_repeat(task *t, const basis *b, double low, double high);

/* Adds the breaks between two parameters to a scratch list, as shares of the way from one to the other. */
void basis_add_breaks(task *t, const basis *b, double from, double to, number_list *list);

/* Which functions act on a piece: `width` numbers. */
INLINE void basis_columns(const basis *b, int piece, int *columns) {
    for (int i = 0; i < b->term_count; i++) {
        const term *m = &b->terms[i];
        int first = m->column + b->spans[piece * b->term_count + i] - m->degree, width = term_width(m);
        for (int k = 0; k < width; k++)
            *columns++ = first + k;
    }
}
/* Their series f(t + step x) = sum of out[k * width + i] x^k, to `order`. */
void basis_series(const basis *b, int piece, double t, double step, int order, double *out);
/* Cox and de Boor's recurrence for values, and from its last step their derivatives, if `rates` is not NULL. */
INLINE void spline_values(const double *knots, int degree, double t, double step, double *restrict values,
                          double *restrict rates) {
    values[0] = 1;
    if (rates)
        rates[0] = 0;
#pragma GCC unroll 3
    for (int d = 1; d <= degree; d++) {
        double carried = 0, rate = 0;
#pragma GCC unroll 3
        for (int i = 0; i < d; i++) {
            /* The reciprocal does not wait for the step before, as a division would. */
            double low = knots[1 - d + i], part = values[i] * (1 / (knots[1 + i] - low));
            values[i] = carried + (knots[1 + i] - t) * part;
            carried = (t - low) * part;
            if (rates && d == degree)
                rates[i] = rate - part * degree * step, rate = part * degree * step;
        }
        values[d] = carried;
        if (rates && d == degree)
            rates[d] = rate;
    }
}

/* The series of the degree + 1 B-splines of one span, with rows `stride` apart. */
void spline_series(const double *knots, int degree, int span, double t, double step, int order, double *out,
                   size_t stride);
/* The weights of a span's degree + 1 control points in its blossom at `at`, which has `degree` arguments. */
void spline_blossom(const double *knots, int degree, int span, const double *at, double *weights);
/* The matrix, [Bezier point][control point], of the part of a span from a to b. */
void spline_to_bezier(const double *knots, int degree, int span, double a, double b, double *matrix);

#endif
