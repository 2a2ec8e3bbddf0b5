/* A simple entity has all of a spline's attributes in a row. A complex one has a part for each level of its type. */
#include "formats/step/geometry.h"

/* The forms of knots, in the order of their types. */
enum { WITH_KNOTS, UNIFORM, BEZIER, QUASI_UNIFORM, FORMS };

/* At the degree. `form` is -1 for a complex entity. */
static bool open_spline(const step_reading *r, entity e, step_type base, cursor *c, int *form) {
    *form = (int)type_of(r->file, e) - (int)base - 1;
    if (*form >= 0 && *form < FORMS) {
        *c = open_item(r->task, r->file, e);
        return true;
    }
    *form = -1;
    return type_of(r->file, e) == STEP_COMPLEX && find_part(r->task, r->file, e, base, c);
}

/* From the attributes of the level that a complex entity's cursor is in, on to the next part of these types. */
static int find_form(const step_reading *r, step_type base, cursor *c) {
    for (int form = 0; form < FORMS; form++)
        if (find_part(r->task, r->file, c->entity, base + 1 + form, c))
            return form;
    return QUASI_UNIFORM;
}

static size_t take_points(const step_reading *r, cursor *c, number_list *points) {
    size_t count = 0;
    for (enter_list(c); more_in_list(c); count++) {
        RESERVE_IN(r->task, &r->task->scratch, *points, points->count + 24);
        store3(points->at + points->count, read_step_point(r, take_entity(c)));
        points->count += 3;
    }
    return count;
}

static number_list implied_knots(task *t, int form, size_t count, size_t degree) {
    number_list knots = {0};
    for (size_t i = 0; i <= count + degree; i++) {
        double even = (double)i - (double)degree, clamped = clamp(even, 0, (double)count - (double)degree);
        PUSH_TMP(t, knots, form == BEZIER ? ceil(clamped / (double)degree) : form == UNIFORM ? even : clamped);
    }
    return knots;
}

static number_list take_knots(cursor *c, const number_list *multiplicities, size_t wanted) {
    number_list values = {0}, knots = {0};
    double total = 0;
    for (size_t i = 0; i < multiplicities->count; i++)
        total += multiplicities->at[i] >= 1 ? floor(multiplicities->at[i]) : INFINITY;
    if (take_reals(c, &values) != multiplicities->count || total != (double)wanted)
        reject_entity(c, "its knots and their multiplicities do not fit its control points");

    RESERVE_IN(c->task, &c->task->scratch, knots, wanted);
    for (size_t i = 0; i < values.count; i++)
        for (size_t k = 0; k < (size_t)multiplicities->at[i]; k++)
            knots.at[knots.count++] = values.at[i];
    return knots;
}

static int take_degree(cursor *c) {
    size_t degree = take_count(c);
    if (degree < 1 || degree > MAX_DEGREE)
        reject_entity(c, "its degree is %zu; it must be from 1 to %d", degree, MAX_DEGREE);
    return (int)degree;
}

bool read_spline_curve(const step_reading *r, entity e, batten_curve *made) {
    cursor c;
    int form;
    if (!open_spline(r, e, STEP_B_SPLINE_CURVE, &c, &form))
        return false;
    number_list points = {0}, multiplicities = {0}, weights = {0}, knots;
    int degree = take_degree(&c);
    size_t count = take_points(r, &c, &points);
    skip_values(&c, 3);

    form = form < 0 ? find_form(r, STEP_B_SPLINE_CURVE, &c) : form;
    if (form == WITH_KNOTS) {
        take_reals(&c, &multiplicities);
        knots = take_knots(&c, &multiplicities, count + degree + 1);
    } else {
        knots = implied_knots(r->task, form, count, (size_t)degree);
    }
    if (find_part(r->task, r->file, e, STEP_RATIONAL_B_SPLINE_CURVE, &c) && take_reals(&c, &weights) != count)
        reject_entity(&c, "it has %zu weights for %zu control points", weights.count, count);

    *made = (batten_curve){sizeof *made,          .points = points.at, .count = count,           .degree = degree,
                           .weights = weights.at, .knots = knots.at,   .knot_count = knots.count};
    return true;
}

static const double *read_weights(const step_reading *r, entity e, const size_t count[2]) {
    cursor c;
    number_list weights = {0};
    if (!find_part(r->task, r->file, e, STEP_RATIONAL_B_SPLINE_SURFACE, &c))
        return NULL;
    for (enter_list(&c); more_in_list(&c);)
        take_reals(&c, &weights);
    if (weights.count != count[U] * count[V])
        reject_entity(&c, "it has %zu weights for %zu control points", weights.count, count[U] * count[V]);
    return weights.at;
}

bool read_spline_surface(const step_reading *r, entity e, batten_surface *s) {
    cursor c;
    int form;
    if (!open_spline(r, e, STEP_B_SPLINE_SURFACE, &c, &form))
        return false;
    *s = (batten_surface){.size = sizeof *s};
    for (int d = 0; d < 2; d++)
        s->degree[d] = take_degree(&c);

    number_list points = {0}, multiplicities[2] = {{0}, {0}};
    for (enter_list(&c); more_in_list(&c); s->count[U]++) {
        size_t length = take_points(r, &c, &points);
        if (s->count[U] && length != s->count[V])
            reject_entity(&c, "its rows of control points differ in length");
        s->count[V] = length;
    }
    s->points = points.at;
    skip_values(&c, 4);

    form = form < 0 ? find_form(r, STEP_B_SPLINE_SURFACE, &c) : form;
    for (int d = 0; d < 2 && form == WITH_KNOTS; d++)
        take_reals(&c, &multiplicities[d]);
    for (int d = 0; d < 2; d++) {
        number_list knots = form == WITH_KNOTS ? take_knots(&c, &multiplicities[d], s->count[d] + s->degree[d] + 1)
                                               : implied_knots(r->task, form, s->count[d], (size_t)s->degree[d]);
        s->knots[d] = knots.at;
        s->knot_count[d] = knots.count;
    }
    s->weights = read_weights(r, e, s->count);
    return true;
}
