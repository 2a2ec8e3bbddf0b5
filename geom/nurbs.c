/* One direction is restated at a time, as a linear map from the rows of a basis to those of a clamped spline. */
#include "geom/nurbs.h"
#include "geom/interpolate.h"

#include <string.h>

enum { FIT_ORDER = 3, FIT_DEGREE = 2 * FIT_ORDER + 1, FIT_PARTS = 3 };

/* A row for each function of a basis. */
typedef struct {
    const vec *at;
    size_t length;
} old_rows;

typedef struct {
    clamped_knots knots;
    LIST(vec) rows;
} restated;

static vec *new_row(task *t, restated *r, size_t length) {
    RESERVE_IN(t, &t->scratch, r->rows, r->rows.count + length);
    r->rows.count += length;
    r->knots.count++;
    return memset(r->rows.at + r->rows.count - length, 0, length * sizeof(vec));
}

static void add_multiple(vec *to, const old_rows *from, int row, double factor) {
    for (size_t j = 0; j < from->length; j++)
        to[j] += from->at[(size_t)row * from->length + j] * factor;
}

static void add_knots(task *t, restated *r, double at, int times) {
    for (int k = 0; k < times; k++)
        PUSH_TMP(t, r->knots.knots, at);
}

/* Of the spans on which control point i acts, by the number of its first knot. */
static size_t widest_span(const clamped_knots *k, size_t i) {
    const double *knots = k->knots.at;
    size_t widest = i;
    for (size_t j = i + 1; j <= i + (size_t)k->degree; j++)
        widest = knots[j + 1] - knots[j] > knots[widest + 1] - knots[widest] ? j : widest;
    return widest;
}

/* Each control point is the blossom at its knots, on any piece where it acts. */
static restated restate_spline(task *t, const basis *b, int index, const old_rows *rows, double from, double to) {
    const double hair = 1e-10 * (to - from); /* a break so near to an end would make a span of no use */
    const term *m = &b->terms[index];
    int first = basis_piece(b, from + hair), last = MAX(basis_piece_before(b, to - hair), first);
    restated r = {.knots = {.degree = m->degree}};

    int_list pieces = {0}; /* that starts at or holds each knot */
    for (int piece = first; piece <= last; piece++) {
        int times = m->degree + 1;
        if (piece > first && basis_shift(b, piece) == basis_shift(b, piece - 1))
            times =
                MIN(b->spans[piece * b->term_count + index] - b->spans[(piece - 1) * b->term_count + index], m->degree);
        else if (piece > first)
            times = m->degree;
        add_knots(t, &r, piece > first ? b->breaks[piece] : from, times);
        while (pieces.count < r.knots.knots.count)
            PUSH_TMP(t, pieces, piece);
    }
    add_knots(t, &r, to, m->degree + 1);

    for (size_t i = 0; i < pieces.count; i++) {
        int piece = pieces.at[widest_span(&r.knots, i)], span = b->spans[piece * b->term_count + index];
        double at[MAX_DEGREE + 1], weights[MAX_DEGREE + 1];
        for (int k = 0; k < m->degree; k++)
            at[k] = r.knots.knots.at[i + 1 + k] - basis_shift(b, piece);
        spline_blossom(m->knots, m->degree, span, at, weights);

        vec *row = new_row(t, &r, rows->length);
        for (int k = 0; k <= m->degree; k++) {
            int function = span - m->degree + k;
            double weight = weights[k] * (m->kind == TERM_RATIONAL ? m->weights[function] : 1);
            add_multiple(row, rows, m->column + function, weight);
            if (index)
                add_multiple(row, rows, 0, weight);
        }
    }
    return r;
}

/* Rational quadratic arcs of at most a third of a turn. */
static restated restate_arc(task *t, double sweep, const old_rows *rows, double from, double to) {
    int arcs = MAX((int)ceil(fabs(sweep * (to - from)) / (2.001 * M_PI / 3)), 1);
    restated r = {.knots = {.degree = 2}};
    for (int k = 0; k <= 2 * arcs; k++) {
        double at = mix(from, to, k / (2.0 * arcs));
        vec *row = new_row(t, &r, rows->length);
        add_multiple(row, rows, 0, k % 2 ? cos(sweep * (to - from) / (2 * arcs)) : 1);
        add_multiple(row, rows, 1, cos(sweep * at));
        add_multiple(row, rows, 2, sin(sweep * at));
        if (k % 2 == 0)
            add_knots(t, &r, at, k % (2 * arcs) ? 2 : 3);
    }
    return r;
}

/* The Bezier point that is number k from one end of a span, given the series from that end to the other. */
static void add_fitted_row(task *t, restated *r, const basis *b, const int *columns, const double *series, int k,
                           const old_rows *rows) {
    vec *row = new_row(t, r, rows->length);
    double share = 1;
    for (int order = 0; order <= k; order++) {
        for (int i = 0; i < b->width; i++)
            add_multiple(row, rows, columns[i], share * series[order * b->width + i]);
        share *= (double)(k - order) / (FIT_DEGREE - order);
    }
}

/* Hermite's interpolation, on a few parts of each piece. The terms of a piece's series fall by a quarter or faster. */
static restated restate_by_fit(task *t, const basis *b, const old_rows *rows, double from, double to) {
    const double hair = 1e-10 * (to - from);
    int first = basis_piece(b, from + hair), last = MAX(basis_piece_before(b, to - hair), first);
    int parts = FIT_PARTS * MAX(b->terms->degree / 4, 1), columns[b->width];
    double series[(FIT_ORDER + 1) * b->width];
    restated r = {.knots = {.degree = FIT_DEGREE}};
    add_knots(t, &r, from, 1);

    for (int piece = first; piece <= last; piece++) {
        double start = piece > first ? b->breaks[piece] : from, end = piece < last ? b->breaks[piece + 1] : to;
        basis_columns(b, piece, columns);
        for (int part = 0; part < parts; part++) {
            double low = mix(start, end, (double)part / parts), high = mix(start, end, (part + 1.0) / parts);
            add_knots(t, &r, low, FIT_DEGREE);
            basis_series(b, piece, low, high - low, FIT_ORDER, series);
            for (int k = r.knots.count > 0; k <= FIT_ORDER; k++)
                add_fitted_row(t, &r, b, columns, series, k, rows);
            basis_series(b, piece, high, low - high, FIT_ORDER, series);
            for (int k = FIT_ORDER; k >= 0; k--)
                add_fitted_row(t, &r, b, columns, series, k, rows);
        }
    }
    add_knots(t, &r, to, FIT_DEGREE + 1);
    return r;
}

static restated restate(task *t, const basis *b, const old_rows *rows, double from, double to, int highest_degree) {
    const term *last = &b->terms[b->term_count - 1];
    bool is_one_kind = b->term_count == 1 || (b->term_count == 2 && b->terms->count == 1);
    if (basis_is_arc(b))
        return restate_arc(t, last->sweep, rows, from, to);
    if (is_one_kind && term_has_knots(last) && last->degree >= 1 && last->degree <= highest_degree)
        return restate_spline(t, b, b->term_count - 1, rows, from, to);
    return restate_by_fit(t, b, rows, from, to);
}

nurbs nurbs_of_curve(task *t, const curve *c, double from, double to, int highest_degree) {
    vec *points = TMP_RAW(t, vec, c->basis.size);
    for (int i = 0; i < c->basis.size; i++) {
        points[i] = c->points[i];
        points[i][3] = i < c->basis.terms->count;
    }
    restated r = restate(t, &c->basis, &(old_rows){points, 1}, from, to, highest_degree);
    return (nurbs){{r.knots, {.count = 1}}, r.rows.at};
}

static vec *columns_of(task *t, const restated *r, size_t length) {
    return transposed(&(rows){r->rows.at, r->knots.count, length, 0}, TMP_RAW(t, vec, r->rows.count)).at;
}

nurbs nurbs_of_surface(task *t, const surface *s, const rect *within, int highest_degree) {
    size_t count = (size_t)s->along[U].size, length = (size_t)s->along[V].size;
    vec *net = TMP_RAW(t, vec, count * length);
    for (size_t i = 0; i < count * length; i++) {
        net[i] = s->net[i];
        if (!s->rational)
            net[i][3] = (int)(i / length) < s->along[U].terms->count && (int)(i % length) < s->along[V].terms->count;
    }

    restated u = restate(t, &s->along[U], &(old_rows){net, length}, within->low[U], within->high[U], highest_degree);
    old_rows columns = {columns_of(t, &u, length), u.knots.count};
    restated v = restate(t, &s->along[V], &columns, within->low[V], within->high[V], highest_degree);
    return (nurbs){{u.knots, v.knots}, columns_of(t, &v, u.knots.count)};
}
