/* Making and evaluating curves. */
#include "geom/curve.h"

void check_points(task *t, const char *key, const double *points, size_t count) {
    if (count > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "%s has %zu points, and the limit is %d", key, count, MAX_POINTS);
    if (count && !points)
        reject(t, "%s is missing", key);
    for (size_t i = 0; i < 3 * count; i++)
        if (!(fabs(points[i]) <= MAX_COORDINATE))
            reject(t, "%s[%zu] has the coordinate %g; each must be finite, and within %g", key, i / 3, points[i],
                   MAX_COORDINATE);
}

void check_weights(task *t, const double *weights, size_t count, size_t row_length) {
    double low = INFINITY, high = 0;
    for (size_t i = 0; weights && i < count; i++) {
        bool good = weights[i] > 0 && isfinite(weights[i]);
        if (!good && row_length)
            reject(t, "weights[%zu][%zu] is %g; a weight must be positive", i / row_length, i % row_length, weights[i]);
        if (!good)
            reject(t, "weights[%zu] is %g; a weight must be positive", i, weights[i]);
        low = least(low, weights[i]);
        high = most(high, weights[i]);
    }

    if (high / low > MAX_WEIGHT_RATIO)
        fail(t, BATTEN_ERROR_LIMIT, "weights run from %g to %g; the limit is a ratio of %g", low, high,
             MAX_WEIGHT_RATIO);
}

static void take_knots(task *t, const knot_rule *rule, term *m) {
    const double *given = rule->knots;
    int total = m->count + m->degree + 1;
    if (rule->closed)
        reject(t, "knots cannot be listed for a closed spline, which is uniform");
    if (rule->knot_count != (size_t)total)
        reject(t, "knots has %zu values; %d points of degree %d need %d", rule->knot_count, m->count, m->degree, total);

    for (int i = 0; i < total; i++) {
        if (!(fabs(given[i]) < 1e100))
            reject(t, "knots[%d] is %g; a knot must be finite", i, given[i]);
        if (i && given[i] < given[i - 1])
            reject(t, "knots[%d] is %g, less than the %g before it; knots must not decrease", i, given[i],
                   given[i - 1]);
    }

    double low = given[m->degree], high = given[m->count];
    if (!(high - low > 1e-100))
        reject(t, "knots[%d] and knots[%d] are both %g, so the range is empty", m->degree, m->count, low);

    /* The range becomes 0 to 1, and knots that only rounding parts become equal. */
    for (int i = 0; i < total; i++) {
        m->knots[i] = (given[i] - low) / (high - low);
        if (i && m->knots[i] - m->knots[i - 1] < 1e-14 && m->knots[i] != 1)
            m->knots[i] = m->knots[i - 1];
        if (i >= m->degree && m->knots[i] > 0 && m->knots[i] < 1 && m->knots[i] == m->knots[i - m->degree])
            reject(t, "knots[%d]: %g is repeated more than %d times, the degree, which would tear the shape", i,
                   given[i], m->degree);
    }
}

term spline_term(task *t, const knot_rule *rule) {
    int p = rule->degree;
    if (p < 1 || p > MAX_DEGREE)
        fail(t, p < 1 ? BATTEN_ERROR_INPUT : BATTEN_ERROR_LIMIT, "degree is %d; it must be from 1 to %d", p,
             MAX_DEGREE);
    int needed = rule->closed ? MAX(p, 3) : p + 1;
    if (rule->count < (size_t)needed)
        reject(t, "degree %d needs at least %d points, and there are %zu", p, needed, rule->count);

    term m = {.kind = TERM_SPLINE, .degree = p, .count = (int)rule->count + (rule->closed ? p : 0)};
    m.knots = NEW_RAW(t, double, (size_t)m.count + p + 1);
    for (int i = 0; i <= m.count + p; i++) {
        double even = (double)(i - p) / (m.count - p);
        m.knots[i] = rule->uniform || rule->closed ? even : clamp(even, 0, 1);
    }
    if (rule->knots)
        take_knots(t, rule, &m);
    return m;
}

curve curve_of_spline(task *t, term spline, vec *points) {
    if (!spline.weights)
        return (curve){basis_make(t, &spline, 1, NULL, 0), points};

    /* The points are kept as offsets from the first, which has a term of its own. */
    spline.kind = TERM_RATIONAL;
    curve c = {basis_make(t, (term[]){constant_term, spline}, 2, NULL, 0), NEW(t, vec, (size_t)spline.count + 1)};
    c.points[0] = points[0];
    for (int i = 0; i < spline.count; i++)
        c.points[i + 1] = points[i] - points[0];
    release(t, points);
    return c;
}

curve curve_point(task *t, vec at) {
    return curve_of_spline(t, constant_term, duplicate(t, &at, 1, sizeof at));
}

curve curve_round(task *t, vec center, vec a, vec b, const double angles[2], double waves, double amplitude) {
    double sweep = angles[1] - angles[0];
    const term wave = {
        TERM_WAVE, .count = 2, .sweep = sweep, .phase = waves * angles[0], .waves = waves, .amplitude = amplitude};
    basis made = amplitude == 0 ? basis_of_arc(t, sweep) : basis_make(t, (term[]){constant_term, wave}, 2, NULL, 0);

    double c = cos(angles[0]), s = sin(angles[0]);
    vec points[3] = {center, a * c + b * s, b * c - a * s};
    return (curve){made, duplicate(t, points, 3, sizeof(vec))};
}

INLINE void any_series(const curve *c, int piece, double at, double step, int order, vec *out) {
    int width = c->basis.width, columns[width];
    double series[(order + 1) * width];
    basis_columns(&c->basis, piece, columns);
    basis_series(&c->basis, piece, at, step, order, series);

    /* Measured from a point nearby, a derivative loses no digits to a distant origin. */
    vec origin = c->points[columns[0]];
    int places = c->basis.terms[0].degree + 1;
    for (int k = 0; k <= order; k++) {
        vec sum = {0};
        for (int i = 1; i < width; i++)
            sum += (i < places ? c->points[columns[i]] - origin : c->points[columns[i]]) * series[k * width + i];
        out[k] = k ? sum : sum + origin;
    }
}

/* Whether the curve is one B-spline, rational or not. */
INLINE bool is_one_spline(const curve *c) {
    const term *last = &c->basis.terms[c->basis.term_count - 1];
    return !c->basis.repeats &&
           (c->basis.term_count == 1 || (c->basis.size == last->count + 1 && last->kind == TERM_RATIONAL));
}

/* Derivative k is a spline of degree - k on the k-th differences of the control points. `points` is overwritten. */
INLINE void difference_series(const double *knots, int degree, double at, double step, vec *points, vec *series) {
    double values[degree + 1][degree + 1], inverses[degree + 1][degree + 1];
    values[0][0] = 1;
    for (int d = 1; d <= degree; d++) {
        double carried = 0;
        for (int i = 0; i < d; i++) {
            inverses[d][i] = 1 / (knots[1 + i] - knots[1 - d + i]);
            double part = values[d - 1][i] * inverses[d][i];
            values[d][i] = carried + (knots[1 + i] - at) * part;
            carried = (at - knots[1 - d + i]) * part;
        }
        values[d][d] = carried;
    }

    for (int k = 0, d = degree; d >= 0; k++, d--) {
        series[k] = points[0] * values[d][0];
        double scale = d * step / (k + 1);
        for (int i = 0; i < d; i++) {
            series[k] += points[i + 1] * values[d][i + 1];
            points[i] = (points[i + 1] - points[i]) * (inverses[d][i] * scale);
        }
    }
}

INLINE void one_spline_series(const curve *c, int piece, double at, double step, int order, vec *out) {
    const term *m = &c->basis.terms[c->basis.term_count - 1];
    int span = c->basis.spans[(piece + 1) * c->basis.term_count - 1], degree = m->degree;
    const vec *near = c->points + m->column + span - degree;
    vec points[MAX_DEGREE + 1], series[MAX_DEGREE + 1];
    series[0] = (vec){0};

    for (int i = 0; i <= degree; i++)
        points[i] =
            m->weights ? (near[i] - near[0] + (vec){0, 0, 0, 1}) * m->weights[span - degree + i] : near[i] - near[0];
    if (degree == 3)
        difference_series(m->knots + span, 3, at, step, points, series);
    else
        difference_series(m->knots + span, degree, at, step, points, series);

    /* A rational curve's series is the quotient of its numerator's and its weight's. */
    double inverse = m->weights ? 1 / series[0][3] : 1;
    for (int k = 0; k <= order; k++) {
        vec rest = k <= degree ? series[k] : (vec){0};
        for (int j = 1; m->weights && j <= MIN(k, degree); j++)
            rest -= out[k - j] * series[j][3];
        out[k] = rest * (vec){inverse, inverse, inverse, 0};
    }
    out[0] += m->weights ? c->points[0] + near[0] : near[0];
}

WIDEST void curve_series(const curve *c, int piece, double at, double step, int order, vec *out) {
    if (is_one_spline(c))
        one_spline_series(c, piece, at, step, order, out);
    else
        any_series(c, piece, at, step, order, out);
}

INLINE vec point_at(const curve *c, double at) {
    if (c->basis.size == 2 && c->basis.terms->degree == 1)
        return at == 1 ? c->points[1] : c->points[0] + (c->points[1] - c->points[0]) * at;

    if (basis_is_arc(&c->basis)) {
        double turn[2];
        cosine_sine(c->basis.terms[1].sweep * at, turn);
        return c->points[0] + (c->points[1] * turn[0] + c->points[2] * turn[1]);
    }

    const term *m = &c->basis.terms[c->basis.term_count - 1];
    if (is_one_spline(c)) {
        int first = c->basis.spans[(basis_piece(&c->basis, at) + 1) * c->basis.term_count - 1] - m->degree;
        double values[MAX_DEGREE + 1], total = 0;
        if (m->degree == 3)
            spline_values(m->knots + first + 3, 3, at, 1, values, NULL);
        else
            spline_values(m->knots + first + m->degree, m->degree, at, 1, values, NULL);

        const vec *near = c->points + m->column + first;
        vec sum = {0};
        for (int i = 0; i <= m->degree; i++) {
            double weight = m->weights ? values[i] * m->weights[first + i] : values[i];
            total += weight;
            sum += (near[i] - near[0]) * weight;
        }
        return m->weights ? c->points[0] + (near[0] + sum * (1 / total)) : near[0] + sum;
    }

    vec point;
    any_series(c, basis_piece(&c->basis, at), at, 1, 0, &point);
    return point;
}

WIDEST void curve_evaluate(const curve *c, double at, vec *point) {
    *point = point_at(c, at);
}

curve curve_moved(task *t, const curve *c, const motion *m) {
    curve result = {c->basis, NEW_RAW(t, vec, c->basis.size)};
    for (int i = 0; i < c->basis.size; i++)
        result.points[i] = i < c->basis.terms[0].count ? moved(m, c->points[i]) : turned(m, c->points[i]);
    return result;
}
