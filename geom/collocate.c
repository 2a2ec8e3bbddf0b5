#include "geom/collocate.h"

#include <string.h>

/* Row r holds columns r - reach to r + 2 reach: the band, and what pivoting fills in. */
typedef struct {
    double *entries;
    int *pivots;
    int size, reach;
    vec *sides;
    size_t length, stride;
} band;

static double *entry(const band *m, int row, int column) {
    return m->entries + (size_t)row * (3 * m->reach + 1) + (column - row + m->reach);
}

static void factor(task *t, band *m) {
    for (int k = 0; k < m->size; k++) {
        int last = MIN(k + m->reach, m->size - 1), right = MIN(k + 2 * m->reach, m->size - 1), pivot = k;
        for (int r = k + 1; r <= last; r++)
            if (fabs(*entry(m, r, k)) > fabs(*entry(m, pivot, k)))
                pivot = r;

        m->pivots[k] = pivot;
        for (int c = k; pivot != k && c <= right; c++)
            SWAP(*entry(m, k, c), *entry(m, pivot, c));

        double *top = entry(m, k, k);
        if (!(fabs(top[0]) > 1e-15))
            reject(t, "the points are too unevenly spaced for this degree; use the method cubic");
        top[0] = 1 / top[0];

        for (int r = k + 1; r <= last; r++) {
            double *row = entry(m, r, k), share = row[0] *= top[0];
            for (int c = 1; share != 0 && c <= right - k; c++)
                row[c] -= share * top[c];
        }
    }
}

INLINE void subtract(vec *restrict from, const vec *restrict row, double share, size_t length) {
    for (size_t j = 0; share != 0 && j < length; j++)
        from[j] -= row[j] * share;
}

enum { COLUMNS_AT_ONCE = 64 };

static void solve_columns(task *t, void *argument, size_t group) {
    (void)t;
    const band *m = argument;
    vec *x = m->sides + group * COLUMNS_AT_ONCE;
    size_t length = MIN(COLUMNS_AT_ONCE, m->length - group * COLUMNS_AT_ONCE), stride = m->stride;
    for (int k = 0; k < m->size; k++) {
        for (size_t j = 0; m->pivots[k] != k && j < length; j++)
            SWAP(x[k * stride + j], x[m->pivots[k] * stride + j]);
        for (int r = k + 1; r <= MIN(k + m->reach, m->size - 1); r++)
            subtract(x + r * stride, x + k * stride, *entry(m, r, k), length);
    }

    for (int k = m->size - 1; k >= 0; k--) {
        const double *row = entry(m, k, k);
        for (int c = 1; c <= MIN(2 * m->reach, m->size - 1 - k); c++)
            subtract(x + k * stride, x + (k + c) * stride, row[c], length);
        for (size_t j = 0; j < length; j++)
            x[k * stride + j] *= row[0];
    }
}

static band band_make(task *t, int size, int reach, vec *sides, size_t length) {
    return (band){
        TMP(t, double, (size_t)size *(3 * reach + 1)), TMP_RAW(t, int, size), size, reach, sides, length, length};
}

static void band_solve(task *t, band *m) {
    factor(t, m);
    parallel_for(t, (m->length + COLUMNS_AT_ONCE - 1) / COLUMNS_AT_ONCE, solve_columns, m);
}

/* Numbering a ring from both ends at once, 0, n - 1, 1, n - 2, ..., keeps a cyclic system within a band. */
static int folded(int i, int n) {
    i = (i % n + n) % n;
    return 2 * i < n ? 2 * i : 2 * (n - i) - 1;
}

static double periodic_parameter(const double *parameters, int n, int i) {
    int turn = (int)floor((double)i / n);
    return parameters[i - turn * n] + turn;
}

/* Restates an outer span, so that the spline's range ends at 0 or 1. */
static void clamp_end(task *t, term *m, vec *net, size_t length, int end) {
    int p = m->degree, first_row = end ? m->count - 1 - p : 0;
    double before[2 * MAX_DEGREE + 2], *knots = m->knots + first_row;
    memcpy(before, knots, (2 * (size_t)p + 2) * sizeof(double));
    for (int k = 0; k <= p; k++)
        knots[end ? p + 1 + k : k] = end;

    size_t count = (p + 1) * length;
    vec *first = net + first_row * length, *old = memcpy(TMP_RAW(t, vec, count), first, count * sizeof(vec));
    memset(first, 0, count * sizeof(vec));
    for (int i = 0; i <= p; i++) {
        double weights[MAX_DEGREE + 1];
        spline_blossom(before, p, p, knots + i + 1, weights);
        for (int k = 0; k <= p; k++)
            subtract(first + i * length, old + k * length, -weights[k], length);
    }
}

static term collocate_closed(task *t, int p, const double *parameters, const rows *data, vec **control) {
    /* An even degree has its knots between the points, and so one more span in [0, 1]. */
    int n = (int)data->count, even = p % 2 == 0;
    term m = {.kind = TERM_SPLINE, .degree = p, .count = n + p + even};
    m.knots = NEW_RAW(t, double, (size_t)m.count + p + 1);
    for (int i = 0; i <= m.count + p; i++)
        m.knots[i] = (periodic_parameter(parameters, n, i - p) + periodic_parameter(parameters, n, i - p - even)) / 2;

    size_t length = data->length, bytes = length * sizeof(vec);
    band system = band_make(t, n, MIN(p + 2, n - 1), TMP_RAW(t, vec, n * length), length);
    for (int i = 0; i < n; i++) {
        double values[MAX_DEGREE + 1];
        spline_series(m.knots, p, i + p, parameters[i], 1, 0, values, 0);
        for (int k = 0; k <= p; k++)
            if (values[k] != 0)
                *entry(&system, folded(i, n), folded(i + k - p / 2, n)) += values[k];
        memcpy(system.sides + folded(i, n) * length, data->at + i * length, bytes);
    }

    band_solve(t, &system);
    vec *net = *control = NEW_RAW(t, vec, m.count * length);
    for (int i = 0; i < m.count; i++)
        memcpy(net + i * length, system.sides + folded(i - p / 2, n) * length, bytes);
    for (int end = 0; even && end < 2; end++)
        clamp_end(t, &m, net, length, end);
    return m;
}

/* Not-a-knot: the conditions nearest to each end get no knot. A tangent counts as its end a second time. */
static term open_spline(task *t, const batten_interpolation *how, int degree, const double *parameters, int n) {
    int start = how->start_tangent != NULL, size = n + start + (how->end_tangent != NULL), p = MIN(degree, size - 1);
    term m = {.kind = TERM_SPLINE, .degree = p, .count = size, .knots = NEW(t, double, (size_t)size + p + 1)};

    for (int i = p + 1; i < size; i++) {
        int after = MIN(i - p + p / 2 - start, n - 1), before = MAX(i - p + (p - 1) / 2 - start, 0);
        m.knots[i] = (parameters[after] + parameters[before]) / 2;
    }
    for (int i = size; i <= size + p; i++)
        m.knots[i] = 1;
    return m;
}

/* One equation: the spline passes through a row of the data, or has a tangent there. */
typedef struct {
    int row;
    const double *tangent;
} condition;

/* The tangents come second and second to last, which keeps the system banded. */
static condition condition_of(const batten_interpolation *how, int equation, int equations, int n) {
    if (how->start_tangent && equation == 1)
        return (condition){0, how->start_tangent};
    if (how->end_tangent && equation == equations - 2)
        return (condition){n - 1, how->end_tangent};
    if (equation == equations - 1)
        return (condition){n - 1, NULL};
    return (condition){MAX(equation - (how->start_tangent != NULL), 0), NULL};
}

term collocate(task *t, const batten_interpolation *how, int degree, const double *parameters, const rows *data,
               vec **control) {
    if (how->closed)
        return collocate_closed(t, degree, parameters, data, control);

    term m = open_spline(t, how, degree, parameters, (int)data->count);
    int p = m.degree;
    size_t length = data->length;
    *control = NEW_RAW(t, vec, m.count * length);
    band system = band_make(t, m.count, MAX(p - 1, 1), *control, length);

    for (int r = 0, span = p; r < m.count; r++) {
        condition c = condition_of(how, r, m.count, (int)data->count);
        while (span + 1 < m.count && m.knots[span + 1] <= parameters[c.row])
            span++;

        double values[2 * (MAX_DEGREE + 1)], step = (m.knots[span + 1] - m.knots[span]) / p;
        spline_series(m.knots, p, span, parameters[c.row], step, c.tangent != NULL, values, (size_t)p + 1);
        for (int k = MAX(0, r - system.reach - span + p); k <= MIN(p, r + system.reach - span + p); k++)
            *entry(&system, r, span - p + k) = values[(c.tangent ? p + 1 : 0) + k];

        vec *side = *control + r * length;
        for (size_t j = 0; j < length; j++)
            side[j] = c.tangent ? load3(c.tangent) * (j < data->places ? step : 0) : data->at[c.row * length + j];
    }

    band_solve(t, &system);
    return m;
}
