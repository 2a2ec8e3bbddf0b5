/* The combined fit: least squares on each run in which x is monotone, and Bezier joins between the runs. */
#include "geom/interpolate.h"

enum { FIT_DEGREE = 5 }; /* every span is raised to it */

typedef struct {
    vec points[FIT_DEGREE + 1];
} span;

typedef struct {
    LIST(span) spans;
} chain;

/* A fitted run. One of a single point has no direction. */
typedef struct {
    span shape;
    vec start, end; /* unit tangents */
    bool lone;
} run;

static span raised(const vec *points, int degree) {
    span s = {0};
    for (int k = 0; k <= degree; k++)
        s.points[k] = points[k];
    for (int p = degree + 1; p <= FIT_DEGREE; p++)
        for (int k = p; k > 0; k--)
            s.points[k] = s.points[k - 1] * ((double)k / p) + s.points[k] * (1 - (double)k / p);
    return s;
}

/* Points that double back along a line would give a cusp, so there the curve swings out to one side. */
static void join_by_cubic(task *t, chain *c, vec from, vec leaving, vec to, vec arriving) {
    vec way = unit(to - from), aside = {-way[1], way[0], 0, 0};
    double length = norm(to - from);
    if (fabs(dot(leaving, aside)) + fabs(dot(arriving, aside)) < 1e-3 &&
        least(dot(leaving, way), dot(arriving, way)) < 0) {
        vec middle = (from + to) / 2 + aside * (length / 8);
        join_by_cubic(t, c, from, leaving, middle, way);
        join_by_cubic(t, c, middle, way, to, arriving);
    } else {
        PUSH_TMP(t, c->spans,
                 raised((vec[]){from, from + leaving * (length / 3), to - arriving * (length / 3), to}, 3));
    }
}

/* A quadratic with its middle point where the tangents meet, if they do so ahead of both ends; else a cubic. */
static void join(task *t, chain *c, vec from, vec leaving, vec to, vec arriving) {
    vec gap = to - from;
    double length = norm(gap), turn = cross(leaving, arriving)[2];
    double ahead = cross(gap, arriving)[2] / turn, behind = cross(leaving, gap)[2] / turn;
    if (fabs(turn) > 1e-9 && least(ahead, behind) > 0.01 * length && most(ahead, behind) < 2 * length)
        PUSH_TMP(t, c->spans, raised((vec[]){from, from + leaving * ahead, to}, 2));
    else if (length > 0)
        join_by_cubic(t, c, from, leaving, to, arriving);
}

/* Least squares in the polynomials that are orthogonal on the points themselves, which needs no matrix. Each is
 * carried as its values, and as its Bezier coefficients over the run. */
static run fit_run(task *t, const vec *p, size_t count, int degree, bool upright) {
    run r = {.lone = count == 1, .shape = raised(p, 0)};
    if (r.lone)
        return r;

    int x = upright, y = !upright;
    double *now = TMP(t, double, count), *before = TMP(t, double, count), width = p[count - 1][x] - p[0][x];
    double own[FIT_DEGREE + 2] = {1}, last[FIT_DEGREE + 2] = {0}, sum[FIT_DEGREE + 2] = {0}, last_size = 1;
    for (size_t i = 0; i < count; i++)
        now[i] = 1;

    for (int k = 0; k <= MIN(degree, (int)MIN(count - 1, FIT_DEGREE)); k++) {
        double size = 0, moment = 0, share = 0;
        for (size_t i = 0; i < count; i++) {
            size += now[i] * now[i];
            moment += now[i] * now[i] * (p[i][x] - p[0][x]) / width;
            share += now[i] * (p[i][y] - p[0][y]);
        }
        if (size < 1e-20)
            break;

        /* The three-term recurrence gives the next polynomial. */
        for (size_t i = 0; i < count; i++) {
            before[i] = ((p[i][x] - p[0][x]) / width - moment / size) * now[i] - size / last_size * before[i];
            SWAP(before[i], now[i]);
        }
        for (int j = k + 1; j >= 0; j--) { /* own, last and sum are coefficients of powers */
            sum[j] += share / size * own[j];
            last[j] = (j ? own[j - 1] : 0) - moment / size * own[j] - size / last_size * last[j];
            SWAP(last[j], own[j]);
        }
        last_size = size;
    }

    /* From powers to Bezier points. */
    for (int k = 0; k <= FIT_DEGREE; k++) {
        r.shape.points[k][x] += width * k / FIT_DEGREE;
        double weight = 1;
        for (int j = 0; j <= k; j++) {
            r.shape.points[k][y] += weight * sum[j];
            weight *= j < k ? (double)(k - j) / (FIT_DEGREE - j) : 0;
        }
    }

    r.start = unit(r.shape.points[1] - r.shape.points[0]);
    r.end = unit(r.shape.points[FIT_DEGREE] - r.shape.points[FIT_DEGREE - 1]);
    return r;
}

static int sign(double x) {
    return (x > 0) - (x < 0);
}

/* Points with equal x make a run of their own, in which x is fitted against y. */
static size_t run_length(const vec *p, size_t count, bool *upright) {
    size_t n = 1;
    *upright = count > 1 && p[1][0] == p[0][0];
    while (n < count && sign(p[n][0] - p[n - 1][0]) == sign(p[1][0] - p[0][0]) &&
           (!*upright || sign(p[n][1] - p[n - 1][1]) == sign(p[1][1] - p[0][1])))
        n++;
    return n;
}

static void approximate(task *t, chain *c, const vec *p, size_t count, int degree) {
    run previous = {0};
    for (size_t first = 0, n; first < count; first += n) {
        bool upright;
        n = run_length(p + first, count - first, &upright);
        run r = fit_run(t, p + first, n, degree, upright);

        vec from = previous.shape.points[FIT_DEGREE], to = r.shape.points[0];
        if (r.lone) { /* the last point: arrive as a circle would */
            vec chord = unit(to - from);
            r.start = chord * (2 * dot(chord, previous.end)) - previous.end;
        }

        if (first)
            join(t, c, from, previous.end, to, r.start);
        if (!r.lone)
            PUSH_TMP(t, c->spans, r.shape);
        previous = r;
    }
}

static vec direction_at(const vec *p, size_t count, size_t i) {
    if (count == 2)
        return unit(p[1] - p[0]);

    size_t m = MIN(MAX(i, 1), count - 2);
    vec before = p[m] - p[m - 1], after = p[m + 1] - p[m];
    if (norm(unit(before) + unit(after)) < 1e-9)
        return i == m ? cross((vec){0, 0, 1, 0}, unit(before)) : unit(i < m ? before : after);
    return unit(parabola_slope(p[m - 1], p[m], p[m + 1], norm(before), norm(after), 1 + (i > m) - (i < m)));
}

curve curve_fit(task *t, const double *points, size_t count, int degree, bool through_all) {
    if (degree < 2 || degree > FIT_DEGREE)
        reject(t, "degree is %d; for a fit it must be from 2 to %d", degree, FIT_DEGREE);

    size_t mark = scratch_mark(t), n = 0;
    vec *p = TMP_RAW(t, vec, count);
    for (size_t i = 0; i < count; i++) {
        if (points[3 * i + 2] != points[2])
            reject(t, "points[%zu] has another z than the first; a fit needs points in a plane of constant z", i);
        p[n] = load3(points + 3 * i);
        n += !n || norm(p[n] - p[n - 1]) > 0;
    }

    if (n < 2)
        reject(t, "a fit needs at least 2 distinct points, and has %zu", n);
    if (n < count)
        report(t, BATTEN_NOTE, "merged %zu repeated points", count - n);

    chain c = {0};
    if (through_all)
        for (size_t i = 0; i + 1 < n; i++)
            join(t, &c, p[i], direction_at(p, n, i), p[i + 1], direction_at(p, n, i + 1));
    else
        approximate(t, &c, p, n, degree);

    /* Each span's share of the parameter is its polygon's length. */
    double *joints = TMP(t, double, c.spans.count + 1);
    vec *control = NEW_RAW(t, vec, c.spans.count * FIT_DEGREE + 1);
    for (size_t i = 0; i < c.spans.count; i++) {
        const vec *own = c.spans.at[i].points;
        joints[i + 1] = joints[i];
        for (int k = 0; k <= FIT_DEGREE; k++) {
            control[i * FIT_DEGREE + k] = own[k];
            joints[i + 1] += k ? norm(own[k] - own[k - 1]) : 0;
        }
    }
    for (size_t i = 1; i <= c.spans.count; i++)
        joints[i] /= joints[c.spans.count];

    term spline = spline_with_joints(t, FIT_DEGREE, FIT_DEGREE, joints, c.spans.count);
    scratch_release(t, mark);
    return curve_of_spline(t, spline, control);
}
