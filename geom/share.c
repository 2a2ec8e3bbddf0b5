/* Restating curves, exactly, over one basis that holds them all. */
#include "base/platform/sort.h"
#include "geom/curve.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double at;
    int times;
} knot;

static int compare_knots(const void *a, const void *b) {
    double x = ((const knot *)a)->at, y = ((const knot *)b)->at;
    return (x > y) - (x < y);
}

/* The clamped spline with every knot of the curves' first terms, at their highest degree. */
static term common_spline(task *t, const curve *curves, size_t count, int degree) {
    LIST(knot) all = {0};
    for (size_t c = 0; c < count; c++) {
        const term *m = &curves[c].basis.terms[0];
        for (int i = m->degree + 1, times; i < m->count; i += times) {
            for (times = 1; i + times < m->count && m->knots[i + times] == m->knots[i];)
                times++;
            if (m->knots[i] > 1e-13 && m->knots[i] < 1 - 1e-13)
                PUSH_TMP(t, all, {m->knots[i], m->degree == degree ? times : degree});
        }
    }
    if (all.count)
        merge_sort(all.at, all.count, sizeof(knot), compare_knots);

    LIST(double) knots = {0};
    for (int k = 0; k <= degree; k++)
        PUSH(t, knots, 0);
    for (size_t i = 0, next; i < all.count; i = next) {
        int times = 0;
        for (next = i; next < all.count && all.at[next].at - all.at[i].at < 1e-13; next++)
            times = MAX(times, all.at[next].times);
        while (times--)
            PUSH(t, knots, all.at[next - 1].at);
    }
    for (int k = 0; k <= degree; k++)
        PUSH(t, knots, 1);
    return (term){.kind = TERM_SPLINE, .degree = degree, .count = (int)knots.count - degree - 1, .knots = knots.at};
}

static vec blossom(const term *m, const vec *points, int span, const double *at) {
    double weights[MAX_DEGREE + 1];
    spline_blossom(m->knots, m->degree, span, at, weights);
    vec sum = {0};
    for (int k = 0; k <= m->degree; k++)
        sum += points[span - m->degree + k] * weights[k];
    return sum;
}

/* The blossom of a span raised to `degree`: the mean over all ways to choose its own arguments from `at`. */
static vec raised_blossom(const term *m, const vec *points, int span, const double *at, int degree) {
    int p = m->degree;
    double low = m->knots[span], length = m->knots[span + 1] - low;
    double series[(p + 1) * (p + 1)], mean[MAX_DEGREE + 1] = {1};
    spline_series(m->knots, p, span, low + length / 2, length, p, series, (size_t)p + 1);

    for (int n = 1; n <= degree; n++) /* mean[k] becomes the blossom of x^k */
        for (int k = MIN(n, p); k > 0; k--)
            mean[k] = (mean[k] * (n - k) + mean[k - 1] * k * ((at[n - 1] - low) / length - 0.5)) / n;

    vec sum = {0};
    for (int i = 0; i <= p; i++)
        for (int k = 0; k <= p; k++)
            sum += points[span - p + i] * (series[k * (p + 1) + i] * mean[k]);
    return sum;
}

static void restate_spline(const term *from, const vec *points, const term *to, vec *out) {
    if (terms_equal(from, to)) {
        memcpy(out, points, (size_t)to->count * sizeof *out);
        return;
    }

    for (int i = 0; i < to->count; i++) {
        int span =
            from->degree + interval_of(from->knots + from->degree, from->count - from->degree, to->knots[i] + 1e-13);
        out[i] = from->degree == to->degree ? blossom(from, points, span, to->knots + i + 1)
                                            : raised_blossom(from, points, span, to->knots + i + 1, to->degree);
    }
}

static int find_term(const term *terms, int count, const term *wanted) {
    int i = 1;
    while (i < count && !terms_equal(&terms[i], wanted))
        i++;
    return i;
}

basis curves_share_basis(task *t, const curve *curves, size_t count, vec **rows) {
    size_t mark = scratch_mark(t);
    term *terms = TMP(t, term, MAX_WIDTH);
    int term_count = 1;
    bool alike = true;
    terms[0] = curves[0].basis.terms[0];
    for (size_t c = 0; c < count; c++) {
        const basis *b = &curves[c].basis;
        alike = alike && (!b->terms[0].degree || !terms[0].degree || terms_equal(&terms[0], &b->terms[0]));
        if (b->terms[0].degree > terms[0].degree)
            terms[0] = b->terms[0];
        for (int i = 1; i < b->term_count && term_count < MAX_WIDTH; i++)
            if (find_term(terms, term_count, &b->terms[i]) == term_count)
                terms[term_count++] = b->terms[i];
    }

    if (!alike)
        terms[0] = common_spline(t, curves, count, terms[0].degree);
    if ((double)terms[0].count * (double)count > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT,
             "the guides have %d knots between them, which takes more than %d control points; "
             "give them one spacing, or let `batten loft` match them",
             terms[0].count, MAX_POINTS);

    basis shared = basis_make(t, terms, term_count, NULL, 0);
    *rows = NEW(t, vec, count * shared.size);
    for (size_t c = 0; c < count; c++) {
        const basis *b = &curves[c].basis;
        vec *row = *rows + c * shared.size;
        restate_spline(&b->terms[0], curves[c].points, &terms[0], row);
        for (int i = 1; i < b->term_count; i++) {
            const term *own = &b->terms[i], *to = &shared.terms[find_term(terms, term_count, own)];
            for (int k = 0; k < own->count; k++)
                row[to->column + k] += curves[c].points[own->column + k];
        }
    }

    scratch_release(t, mark);
    return shared;
}
