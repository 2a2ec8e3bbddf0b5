/* A curve, and each direction of a surface, is a sequence of rows of control points with knots. */
#include "formats/cad/splines.h"
#include "geom/surface.h"

/* Point j of row i is number i * row_step + j * point_step. */
typedef struct {
    int degree;
    size_t count, length;
    bool transposed; /* its rows are a net's columns */
    const double *knots, *points, *weights;
} spline_rows;

static size_t place_in(const spline_rows *r, size_t row, size_t point) {
    return r->transposed ? point * r->count + row : row * r->length + point;
}

static void check_rows(task *t, const spline_rows *r, size_t knot_count) {
    if (r->degree < 1 || r->degree > MAX_DEGREE)
        reject(t, "its degree is %d; it must be from 1 to %d", r->degree, MAX_DEGREE);
    if (r->count <= (size_t)r->degree || knot_count != r->count + r->degree + 1)
        reject(t, "it has %zu control points and %zu knots, which do not fit degree %d", r->count, knot_count,
               r->degree);
    for (size_t i = 1; i < knot_count; i++)
        if (!(r->knots[i] >= r->knots[i - 1]))
            reject(t, "its knots are not in order");
    if (!(r->knots[r->count] > r->knots[r->degree]))
        reject(t, "its knots span no range");
}

static bool is_surplus(const spline_rows *r, size_t row) {
    const double *knots = r->knots + row;
    bool is_inner = knots[0] > r->knots[r->degree] && knots[0] < r->knots[r->count];
    return knots[0] == knots[r->degree + !is_inner];
}

static spline_rows without_surplus(task *t, const spline_rows *r) {
    spline_rows made = *r;
    for (size_t row = 0; row < r->count; row++)
        made.count -= is_surplus(r, row);
    if (made.count == r->count)
        return made;

    double *knots = TMP_RAW(t, double, made.count + r->degree + 1),
           *points = TMP_RAW(t, double, 3 * made.count * r->length);
    double *weights = r->weights ? TMP_RAW(t, double, made.count * r->length) : NULL;
    for (size_t row = 0, kept = 0; row <= r->count + r->degree; row++) {
        if (row < r->count && is_surplus(r, row))
            continue;
        for (size_t j = 0; j < r->length && row < r->count; j++) {
            store3(points + 3 * place_in(&made, kept, j), load3(r->points + 3 * place_in(r, row, j)));
            if (weights)
                weights[place_in(&made, kept, j)] = r->weights[place_in(r, row, j)];
        }
        knots[kept++] = r->knots[row];
    }
    made.knots = knots, made.points = points, made.weights = weights;
    return made;
}

/* Each new control point is the old spline's blossom at the new knots that it lies between. */
static spline_rows part_between(task *t, const spline_rows *r, double from, double to) {
    const int p = r->degree;
    double low = r->knots[p], high = r->knots[r->count], slack = 1e-10 * (high - low);
    from = most(from, low), to = least(to, high);
    if ((from <= low + slack && to >= high - slack) || !(to - from > slack))
        return *r;

    number_list knots = {0};
    for (int k = 0; k <= p; k++)
        PUSH_TMP(t, knots, from);
    for (size_t i = (size_t)p; i < r->count; i++)
        if (r->knots[i] > from + slack && r->knots[i] < to - slack)
            PUSH_TMP(t, knots, r->knots[i]);
    for (int k = 0; k <= p; k++)
        PUSH_TMP(t, knots, to);

    spline_rows made = {p, knots.count - p - 1, r->length, r->transposed, .knots = knots.at};
    double *points = TMP_RAW(t, double, 3 * made.count * r->length), blend[MAX_DEGREE + 1];
    double *weights = r->weights ? TMP_RAW(t, double, made.count * r->length) : NULL;
    for (size_t row = 0; row < made.count; row++) {
        const double *widest = knots.at + row;
        for (const double *own = widest; own <= knots.at + row + p; own++)
            widest = own[1] - own[0] > widest[1] - widest[0] ? own : widest;
        int span = p + interval_of(r->knots + p, (int)r->count - p, (widest[0] + widest[1]) / 2);
        spline_blossom(r->knots, p, span, knots.at + row + 1, blend);

        for (size_t j = 0; j < r->length; j++) {
            vec sum = {0};
            for (int k = 0; k <= p; k++) {
                size_t old = place_in(r, (size_t)span - p + k, j);
                sum += (load3(r->points + 3 * old) + (vec){0, 0, 0, 1}) * (blend[k] * (weights ? r->weights[old] : 1));
            }
            store3(points + 3 * place_in(&made, row, j), sum / sum[3]);
            if (weights)
                weights[place_in(&made, row, j)] = sum[3];
        }
    }
    made.points = points, made.weights = weights;
    return made;
}

static spline_rows rows_of_curve(const batten_curve *c) {
    return (spline_rows){c->degree, c->count, 1, false, c->knots, c->points, c->weights};
}

static batten_curve curve_of_rows(spline_rows r) {
    return (batten_curve){sizeof(batten_curve),
                          .points = r.points,
                          .count = r.count,
                          .degree = r.degree,
                          .weights = r.weights,
                          .knots = r.knots,
                          .knot_count = r.count + r.degree + 1};
}

static spline_rows rows_of_surface(const batten_surface *s, int d) {
    return (spline_rows){s->degree[d], s->count[d], s->count[!d], d == V, s->knots[d], s->points, s->weights};
}

static void set_rows(batten_surface *s, int d, spline_rows r) {
    s->count[d] = r.count;
    s->knot_count[d] = r.count + r.degree + 1;
    s->knots[d] = r.knots;
    s->points = r.points;
    s->weights = r.weights;
}

/* Weights that are all alike say nothing, and cost time. */
static const double *unless_even(const double *weights, size_t count) {
    for (size_t i = 1; weights && i < count; i++)
        if (!(fabs(weights[i] - weights[0]) <= 1e-14 * weights[0]))
            return weights;
    return NULL;
}

void tidy_spline_curve(task *t, batten_curve *c) {
    c->weights = unless_even(c->weights, c->count);
    spline_rows r = rows_of_curve(c);
    check_rows(t, &r, c->knot_count);
    *c = curve_of_rows(without_surplus(t, &r));
}

void tidy_spline_surface(task *t, batten_surface *s) {
    s->weights = unless_even(s->weights, s->count[U] * s->count[V]);
    for (int d = 0; d < 2; d++) {
        spline_rows r = rows_of_surface(s, d);
        check_rows(t, &r, s->knot_count[d]);
        set_rows(s, d, without_surplus(t, &r));
    }
}

batten_curve spline_curve_part(task *t, const batten_curve *c, double from, double to) {
    spline_rows r = rows_of_curve(c);
    return curve_of_rows(part_between(t, &r, from, to));
}

batten_surface spline_surface_part(task *t, const batten_surface *s, int d, double from, double to) {
    batten_surface made = *s;
    spline_rows r = rows_of_surface(s, d);
    set_rows(&made, d, part_between(t, &r, from, to));
    return made;
}
