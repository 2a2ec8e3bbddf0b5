/* Evaluating bases as truncated power series, and cutting them into pieces. */
#include "geom/basis.h"

#include <string.h>

enum { MOST_ORDER = MAX_DEGREE + 1 };

/* Most faces of a CAD file are made of lines and arcs, so those share their tables. Nothing writes to these. */
static double eighths[] = {0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1}, quarters[] = {0, 0.25, 0.5, 0.75, 1};
static double halves[] = {0, 0.5, 1}, line_knots[] = {0, 0, 1, 1};
static int line_spans[] = {1}, arc_spans[2 * 8];
static term line_term = {TERM_SPLINE, .degree = 1, .count = 2, .knots = line_knots};

const basis line_basis = {&line_term, 1, 2, 2, 1, line_knots + 1, line_spans, false};
const term constant_term = {TERM_SPLINE, .count = 1, .knots = line_knots + 1};

static bool same_numbers(const double *a, const double *b, int count) {
    for (int i = 0; a != b && i < count; i++)
        if (fabs(a[i] - b[i]) > 1e-14 * fabs(a[i]))
            return false;
    return true;
}

bool terms_equal(const term *a, const term *b) {
    if (a->kind != b->kind || a->degree != b->degree || a->count != b->count)
        return false;
    if (!term_has_knots(a))
        return a->sweep == b->sweep && a->phase == b->phase && a->waves == b->waves && a->amplitude == b->amplitude;
    return same_numbers(a->knots, b->knots, a->count + a->degree + 1) &&
           (a->kind == TERM_SPLINE || same_numbers(a->weights, b->weights, a->count));
}

/* The usual degrees are unrolled. */
INLINE void low_series(const double *knots, int degree, double t, double step, double *values, double *rates) {
    if (degree == 1)
        spline_values(knots, 1, t, step, values, rates);
    else if (degree == 2)
        spline_values(knots, 2, t, step, values, rates);
    else if (degree == 3)
        spline_values(knots, 3, t, step, values, rates);
    else
        spline_values(knots, degree, t, step, values, rates);
}

/* The same recurrence, on series in place of numbers. */
void spline_series(const double *knots, int degree, int span, double t, double step, int order, double *out,
                   size_t stride) {
    if (order == 0) {
        low_series(knots + span, degree, t, step, out, NULL);
        return;
    }
    if (order == 1) {
        low_series(knots + span, degree, t, step, out, out + stride);
        return;
    }

    int top = MIN(order, degree);
    for (int k = 0; k <= order; k++)
        for (int i = 0; i <= degree; i++)
            out[k * stride + i] = 0;
    out[0] = 1;

    for (int d = 1; d <= degree; d++)
        for (int i = d - 1; i >= 0; i--) {
            double low = knots[span - d + 1 + i], scale = 1 / (knots[span + 1 + i] - low);
            double share = (t - low) * scale, slope = step * scale;
            for (int k = MIN(top, d); k >= 0; k--) {
                double *n = out + k * stride + i;
                double raised = share * n[0] + (k ? slope * *(n - stride) : 0);
                n[1] += raised;
                n[0] -= raised;
            }
        }
}

void spline_blossom(const double *knots, int degree, int span, const double *at, double *weights) {
    weights[0] = 1;
    for (int d = 1; d <= degree; d++) {
        weights[d] = 0;
        for (int i = d - 1; i >= 0; i--) {
            double low = knots[span - d + 1 + i];
            double raised = (at[d - 1] - low) / (knots[span + 1 + i] - low) * weights[i];
            weights[i + 1] += raised;
            weights[i] -= raised;
        }
    }
}

void spline_to_bezier(const double *knots, int degree, int span, double a, double b, double *matrix) {
    double at[MAX_DEGREE];
    for (int i = 0; i <= degree; i++) {
        for (int k = 0; k < degree; k++)
            at[k] = k < degree - i ? a : b;
        spline_blossom(knots, degree, span, at, matrix + i * (degree + 1));
    }
}

/* The series of cos and sin of (angle + rate x). */
static void turn_series(double angle, double rate, int order, double *out, size_t stride) {
    out[0] = cos(angle);
    out[1] = sin(angle);
    for (int k = 1; k <= order; k++, out += stride) {
        out[stride] = -out[1] * rate / k;
        out[stride + 1] = out[0] * rate / k;
    }
}

static void wave_series(const term *m, double t, double step, int order, double *out, size_t stride) {
    double ripple[2 * MOST_ORDER], turn[2 * MOST_ORDER], radius[MOST_ORDER], a = m->amplitude;
    turn_series(m->phase + m->waves * m->sweep * t, m->waves * m->sweep * step, order, ripple, 2);
    turn_series(m->sweep * t, m->sweep * step, order, turn, 2);

    radius[0] = sqrt(1 + a * a + 2 * a * ripple[0]);
    for (int k = 0; k <= order; k++) {
        if (k) {
            double square = 2 * a * ripple[2 * k];
            for (int j = 1; j < k; j++)
                square -= radius[j] * radius[k - j];
            radius[k] = square / (2 * radius[0]);
        }

        out[k * stride] = out[k * stride + 1] = 0;
        for (int j = 0; j <= k; j++) {
            out[k * stride] += radius[j] * turn[2 * (k - j)];
            out[k * stride + 1] += radius[j] * turn[2 * (k - j) + 1];
        }
    }
}

/* Weighs the B-splines' series in place, and gives the series of their sum. */
static void weigh(const term *m, int span, int order, double *out, size_t stride, double *sum) {
    for (int k = 0; k <= order; k++) {
        sum[k] = 0;
        for (int i = 0; i <= m->degree; i++)
            sum[k] += out[k * stride + i] *= m->weights[span - m->degree + i];
    }
}

INLINE void term_series(const term *m, int span, double t, double step, int order, double *out, size_t stride) {
    if (m->kind == TERM_SPLINE && !m->degree)
        for (int k = 0; k <= order; k++)
            out[k * stride] = !k;
    else if (m->kind == TERM_ARC)
        turn_series(m->sweep * t, m->sweep * step, order, out, stride);
    else if (m->kind == TERM_WAVE)
        wave_series(m, t, step, order, out, stride);
    else
        spline_series(m->knots, m->degree, span, t, step, order, out, stride);

    if (m->kind != TERM_RATIONAL)
        return;

    /* The quotient by the weight, as a series. */
    double sum[order + 1];
    weigh(m, span, order, out, stride, sum);
    double scale = 1 / sum[0];
    for (int k = 0; k <= order; k++)
        for (int i = 0; i <= m->degree; i++) {
            double rest = out[k * stride + i];
            for (int j = 1; j <= MIN(k, m->degree); j++)
                rest -= sum[j] * out[(k - j) * stride + i];
            out[k * stride + i] = rest * scale;
        }
}

void basis_series(const basis *b, int piece, double t, double step, int order, double *out) {
    t -= basis_shift(b, piece);
    for (int i = 0; i < b->term_count; i++) {
        term_series(&b->terms[i], b->spans[piece * b->term_count + i], t, step, order, out, (size_t)b->width);
        out += term_width(&b->terms[i]);
    }
}

static int term_span(const term *m, double t) {
    return term_has_knots(m) ? m->degree + interval_of(m->knots + m->degree, m->count - m->degree, t) : 0;
}

/* Whether a term has no singularity within four half-widths of an interval's middle, so that its series falls as
 * 4^-k, and turns little enough there for the evaluators' own sine. */
static bool is_tame(const term *m, double from, double to) {
    double middle = (from + to) / 2, half = (to - from) / 2;
    if (m->kind == TERM_RATIONAL) {
        double series[MOST_ORDER * MOST_ORDER], sum[MOST_ORDER] = {1}, swing = 0;
        int span = term_span(m, middle);
        spline_series(m->knots, m->degree, span, middle, 4 * half, m->degree, series, MOST_ORDER);
        weigh(m, span, m->degree, series, MOST_ORDER, sum);
        for (int k = 1; k <= m->degree; k++)
            swing += fabs(sum[k]);
        return swing <= 0.75 * sum[0];
    }

    if (m->kind == TERM_SPLINE)
        return true;
    double turn = fabs(m->sweep) * half, ripple = turn * fabs(m->waves);
    if (m->kind == TERM_WAVE) {
        /* The square root branches where its angle is pi + i log a. */
        double angle = m->phase + m->waves * m->sweep * middle + (m->amplitude > 0 ? M_PI : 0);
        if (ripple > M_PI / 4 * 1.0001 || 4 * ripple > hypot(remainder(angle, 2 * M_PI), log(fabs(m->amplitude))))
            return false;
    }
    return turn <= M_PI / 8 * 1.0001;
}

static void cut_until_tame(task *t, const basis *b, double from, double to, number_list *breaks) {
    bool tame = true;
    for (int i = 1; tame && i < b->term_count; i++)
        tame = is_tame(&b->terms[i], from, to);
    if (tame || to - from < 1e-14) {
        PUSH(t, *breaks, to);
        if (breaks->count > MAX_PATCHES)
            fail(t, BATTEN_ERROR_LIMIT, "it has more than %d spans", MAX_PATCHES);
        return;
    }

    cut_until_tame(t, b, from, (from + to) / 2, breaks);
    cut_until_tame(t, b, (from + to) / 2, to, breaks);
}

static void find_spans(task *t, basis *b) {
    b->spans = NEW_RAW(t, int, (size_t)b->pieces * b->term_count);
    for (int i = 0; i < b->term_count; i++) {
        const term *m = &b->terms[i];
        for (int piece = 0, span = -1; piece < b->pieces; piece++) {
            double middle = (b->breaks[piece] + b->breaks[piece + 1]) / 2 - basis_shift(b, piece);
            if (span < 0 || b->repeats)
                span = term_span(m, middle);
            while (term_has_knots(m) && span + 1 < m->count && m->knots[span + 1] <= middle)
                span++;
            b->spans[piece * b->term_count + i] = span;
        }
    }
}

basis basis_make(task *t, const term *terms, int count, const double *extra, size_t extra_count) {
    basis b = {.terms = duplicate(t, terms, (size_t)count, sizeof *terms), .term_count = count};
    size_t mark = scratch_mark(t), total = extra_count;
    int degree = 0;
    for (int i = 0; i < count; i++) {
        b.terms[i].column = b.size;
        b.size += terms[i].count;
        b.width += term_width(&terms[i]);
        total += (size_t)terms[i].count + 1;
        degree = MAX(degree, terms[i].degree);
    }
    if (b.width > MAX_WIDTH)
        fail(t, BATTEN_ERROR_LIMIT,
             "the guides are of too many unlike kinds: %d functions act on one span, and the "
             "limit is %d",
             b.width, MAX_WIDTH);

    /* Pieces end at every knot of every term. */
    double *cuts = TMP_RAW(t, double, total);
    size_t n = 0;
    for (; n < extra_count; n++)
        cuts[n] = extra[n];
    for (int i = 0; i < count; i++)
        for (int k = terms[i].degree; term_has_knots(&terms[i]) && k <= terms[i].count; k++)
            cuts[n++] = terms[i].knots[k];
    n = sort_distinct(cuts, n, 1e-15);

    /* Shorter pieces keep the control points of a high degree near the curve, where floats can hold them. */
    int parts = 1 << ((degree > 7) + (degree > 11) + (degree > 15));
    number_list breaks = {0};
    RESERVE_IN(t, t->keep, breaks, n);
    PUSH(t, breaks, 0);
    for (size_t i = 0; i + 1 < n; i++)
        for (int k = 0; k < parts; k++)
            cut_until_tame(t, &b, breaks.at[breaks.count - 1], mix(cuts[i], cuts[i + 1], (k + 1.0) / parts), &breaks);

    b.breaks = breaks.at;
    b.pieces = (int)breaks.count - 1;
    b.breaks[b.pieces] = cuts[n - 1] > 1 + 1e-14 ? cuts[n - 1] : 1;
    find_spans(t, &b);
    scratch_release(t, mark);
    return b;
}

basis basis_of_arc(task *t, double sweep) {
    double *const breaks[] = {line_knots + 1, halves, quarters, eighths};
    const term terms[2] = {constant_term, {TERM_ARC, .count = 2, .column = 1, .sweep = sweep}};

    for (int level = 0; level < (int)COUNT(breaks); level++)
        if (is_tame(&terms[1], 0, breaks[level][1]))
            return (basis){duplicate(t, terms, 2, sizeof *terms), 2, 3, 3, 1 << level, breaks[level], arc_spans, false};
    return basis_make(t, terms, 2, NULL, 0);
}

basis basis_repeat(task *t, const basis *b, double low, double high) {
    basis repeated = *b;
    number_list breaks = {0};
    for (int turn = (int)floor(low); turn < high; turn++)
        for (int i = 0; i < b->pieces; i++)
            PUSH(t, breaks, turn + b->breaks[i]);
    PUSH(t, breaks, ceil(high));

    repeated.breaks = breaks.at;
    repeated.pieces = (int)breaks.count - 1;
    repeated.repeats = true;
    find_spans(t, &repeated);
    return repeated;
}

void basis_add_breaks(task *t, const basis *b, double from, double to, number_list *list) {
    for (int i = basis_piece(b, least(from, to)) + 1; i < b->pieces && b->breaks[i] < most(from, to); i++)
        PUSH_TMP(t, *list, (b->breaks[i] - from) / (to - from));
}
