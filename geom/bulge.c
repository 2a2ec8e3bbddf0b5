/* How far a stretch of a curve reaches in a direction. */
#include "geom/bend.h"

#include <string.h>

/* The most of a + (b - a) s + 4 q s (1 - s) for s in [0, 1]. */
static double crest(double a, double b, double q) {
    return 4 * q > fabs(b - a) ? (a + b) / 2 + q + (b - a) * (b - a) / (16 * q) : most(a, b);
}

/* Along any direction an ellipse is a sine wave. Within less than half a turn its extremes are at the ends, unless its
 * slope changes sign. */
static void arc_ranges(const curve *c, double from, double to, const vec g[2], double low[2], double high[2]) {
    double first = c->basis.terms[1].sweep * from, last = c->basis.terms[1].sweep * to, way = last > first ? 1 : -1;
    int steps = 1 + (int)least(fabs(last - first) / 3, 2);
    double before[2], after[2], start[2];
    last = first + way * least(fabs(last - first), 2 * M_PI);
    cosine_sine(first, after);
    for (int i = 0; i < 2; i++) {
        start[i] = dot(g[i], c->points[1]) * after[0] + dot(g[i], c->points[2]) * after[1];
        low[i] = high[i] = 0;
    }

    for (int step = 1; step <= steps; step++) {
        memcpy(before, after, sizeof before);
        cosine_sine(mix(first, last, (double)step / steps), after);
        for (int i = 0; i < 2; i++) {
            double a = dot(g[i], c->points[1]), b = dot(g[i], c->points[2]), end = a * after[0] + b * after[1];
            bool rises[2] = {way * (b * before[0] - a * before[1]) > 0, way * (b * after[0] - a * after[1]) > 0};
            high[i] = most(high[i], (rises[0] && !rises[1] ? sqrt(a * a + b * b) : end) - start[i]);
            low[i] = least(low[i], (!rises[0] && rises[1] ? -sqrt(a * a + b * b) : end) - start[i]);
        }
    }
}

/* On a share of a piece, the terms fall as (share / 4)^k. These are the ones above 1e-9. */
static int order_for(const basis *b, double share) {
    if (b->term_count == 1)
        return b->terms->degree;
    int order = MAX(b->terms[0].degree, 2), most_order = series_order(b);
    double rest = 1;
    for (int k = 0; k < most_order && rest > 1e-9; k++) {
        rest *= share / 4;
        order = MAX(order, k);
    }
    return MIN(order, most_order);
}

/* A spline lies in the hull of its control points, which is close to it where it has many. */
INLINE void add_hull_ranges(const curve *c, int first_piece, int last_piece, vec start, const vec g[2], double low[2],
                            double high[2]) {
    const basis *b = &c->basis;
    for (int k = b->spans[first_piece] - b->terms->degree; k <= b->spans[last_piece]; k++)
        for (int i = 0; i < 2; i++) {
            double reach = dot(g[i], c->points[k] - start);
            low[i] = least(low[i], reach);
            high[i] = most(high[i], reach);
        }
}

INLINE void add_piece_ranges(const curve *c, int piece, const double ends[2], vec start, const vec g[2], double low[2],
                             double high[2]) {
    const basis *b = &c->basis;
    double left = most(ends[0], b->breaks[piece]), right = least(ends[1], b->breaks[piece + 1]);
    int order = order_for(b, (right - left) / (b->breaks[piece + 1] - b->breaks[piece]));
    vec series[MAX_DEGREE + 1];
    curve_series(c, piece, (left + right) / 2, (right - left) / 2, order, series);
    series[0] -= start;

    /* It differs from its chord by (1 - x^2) times a series whose terms are sums of its own. */
    for (int i = 0; i < 2; i++) {
        double own = 0, other = 0, swing = 0, bow = 0; /* the sums of the terms of this parity, and of the other */
        for (int k = order; k >= 0; k--) {
            SWAP(own, other);
            own += g[i][U] * series[k][U] + g[i][V] * series[k][V];
            bow = k == 2 ? -own : bow;
            swing += k > 2 ? fabs(own) : 0;
        }
        high[i] = most(high[i], crest(own - other, own + other, bow + swing));
        low[i] = least(low[i], -crest(other - own, -own - other, swing - bow));
    }
}

INLINE void ranges_from(const curve *c, double from, double to, vec start, const vec g[2], double low[2],
                        double high[2]) {
    const basis *b = &c->basis;
    if (basis_is_arc(b)) {
        arc_ranges(c, from, to, g, low, high);
        return;
    }

    const double ends[2] = {least(from, to), most(from, to)};
    int first = basis_piece(b, ends[0]), last = basis_piece_before(b, ends[1]), margin = b->terms->degree / 2 + 1;
    low[0] = low[1] = high[0] = high[1] = 0;
    for (int piece = first; piece <= last; piece++) {
        if (b->term_count == 1 && piece == first + margin && last - margin > piece) {
            add_hull_ranges(c, piece, last - margin, start, g, low, high);
            piece = last - margin + 1;
        }
        add_piece_ranges(c, piece, ends, start, g, low, high);
    }
}

WIDEST void curve_ranges(const curve *c, double from, double to, const vec g[2], double low[2], double high[2]) {
    ranges_from(c, from, to, curve_at(c, from), g, low, high);
}

WIDEST double curve_bulge(const curve *c, double from, double to, const vec by[2]) {
    vec start = curve_at(c, from), step = curve_at(c, to) - start, chord = by[U] * step[U] + by[V] * step[V];
    double length = norm(chord);
    vec along = length > 0 ? chord / length : unit(by[U] + by[V] * 1e-9);
    vec across = cross(unit(cross(by[U], by[V])), along);

    double low[2], high[2];
    const vec directions[2] = {{dot(along, by[U]), dot(along, by[V]), 0, 0},
                               {dot(across, by[U]), dot(across, by[V]), 0, 0}};
    ranges_from(c, from, to, start, directions, low, high);
    double beyond = most(most(-low[0], high[0] - length), 0), aside = most(-low[1], high[1]);
    return sqrt(beyond * beyond + aside * aside);
}
