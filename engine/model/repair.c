/* Repairing a shape that oscillates, by inserting rows. */
#include "engine/model/access.h"
#include "engine/model/check.h"

typedef struct {
    batten_model *model;
    batten_kind kind;
    size_t index;
    batten_repair repair;
} repairing;

/* A NURBS as it will be stated. A curve has one row. */
typedef struct {
    knot_rule rules[2];
    vec *net; /* with each point's weight, and not premultiplied */
    bool rational;
    surface built;
    oscillation_list findings;
    double excess; /* the width of the bands that oscillate */
} candidate;

static void try_out(task *t, candidate *c) {
    term splines[2] = {c->rules[U].count == 1 ? constant_term : spline_term(t, &c->rules[U]),
                       spline_term(t, &c->rules[V])};
    vec *net = NEW_RAW(t, vec, (size_t)splines[U].count * splines[V].count), *to = net;
    for (size_t i = 0; i < (size_t)splines[U].count; i++)
        for (size_t j = 0; j < (size_t)splines[V].count; j++, to++) {
            vec p = c->net[i % c->rules[U].count * c->rules[V].count + j % c->rules[V].count];
            *to = (vec){p[0], p[1], p[2], c->rational} * p[3];
        }

    c->built = surface_of_splines(t, splines[U], splines[V], net, c->rational);
    c->findings = (oscillation_list){0};
    judge_shape(t, &c->built, &c->findings);

    c->excess = 0;
    for (const batten_finding *f = c->findings.at; f && f < c->findings.at + c->findings.count; f++)
        c->excess += (f->to - f->from + 0.01) * (double)(f->count - f->allowed);
}

/* A NURBS that lists no knots goes on without. */
static knot_rule rule_along(const item *it, batten_kind kind, const term *m, int d) {
    const batten_curve *c = &it->as.curve;
    const batten_surface *s = &it->as.surface;
    if (m->degree && kind == BATTEN_CURVES && c->type == BATTEN_CURVE_NURBS && !c->knots)
        return (knot_rule){m->degree, c->count, NULL, 0, c->uniform, c->closed};
    if (m->degree && kind == BATTEN_SURFACES && s->type == BATTEN_SURFACE_NURBS && !s->knots[d])
        return (knot_rule){m->degree, s->count[d], NULL, 0, s->uniform[d], s->closed[d]};
    return (knot_rule){m->degree, (size_t)m->count, m->knots, (size_t)m->count + m->degree + 1, false, false};
}

static candidate first_candidate(task *t, const repairing *c, const surface *s) {
    const item *it = model_item(t, c->model, c->kind, c->index);
    candidate own = {.rational = s->rational};
    for (int d = 0; d < 2; d++)
        own.rules[d] = rule_along(it, c->kind, s->along[d].terms, d);

    own.net = NEW_RAW(t, vec, own.rules[U].count * own.rules[V].count);
    for (size_t k = 0; k < own.rules[U].count * own.rules[V].count; k++) {
        vec p = s->net[k / own.rules[V].count * s->along[V].size + k % own.rules[V].count];
        double w = s->rational ? p[3] : 1;
        own.net[k] = (vec){p[0] / w, p[1] / w, p[2] / w, w};
    }
    try_out(t, &own);
    return own;
}

/* Moves each point of a row to its place on the row's chord, keeping its share of the length. */
static void straighten(vec *row, size_t step, size_t count) {
    double length = 0, travelled = 0;
    for (size_t j = 1; j < count; j++)
        length += norm(row[j * step] - row[(j - 1) * step]);

    vec start = row[0], end = row[(count - 1) * step], before = start;
    for (size_t j = 1; j < count && length > 0; j++) {
        vec p = row[j * step];
        travelled += norm(p - before);
        before = p;
        row[j * step] = start + (end - start) * (travelled / length);
        row[j * step][3] = p[3];
    }
}

static const double *knots_with_rows(task *t, const knot_rule *r, const bool *after, size_t times) {
    LIST(double) knots = {0};
    for (size_t k = 0; k < r->knot_count; k++)
        PUSH(t, knots, r->knots[k]);

    for (size_t i = 0; i < r->count; i++) {
        double middle = 0; /* between the two rows' Greville points */
        for (int k = 1; after[i] && k <= r->degree; k++)
            middle += (r->knots[i + k] + r->knots[i + k + 1]) / (2 * r->degree);
        int span = r->degree + interval_of(r->knots + r->degree, (int)r->count - r->degree, middle);
        for (size_t k = 1; after[i] && k <= times; k++)
            PUSH(t, knots,
                 mix(r->knots[span], r->knots[span + 1],
                     ((double)k + (double)i / (double)r->count) / ((double)times + 1.5)));
    }

    for (size_t k = 1; k < knots.count; k++)
        for (size_t j = k; j && knots.at[j - 1] > knots.at[j]; j--)
            SWAP(knots.at[j - 1], knots.at[j]);
    return knots.at;
}

/* Inserts rows, numbered along d, after each marked one: blends of their neighbours, perhaps made straight. */
static candidate with_rows(task *t, const candidate *from, int d, const bool *after, size_t times, bool straight) {
    candidate c = *from;
    size_t old = from->rules[d].count, length = from->rules[!d].count;
    for (size_t i = 0; i < old; i++)
        c.rules[d].count += after[i] * times;
    c.rules[d].knots = c.rules[d].knots ? knots_with_rows(t, &from->rules[d], after, times) : NULL;
    c.rules[d].knot_count = c.rules[d].knots ? c.rules[d].count + c.rules[d].degree + 1 : 0;

    c.net = NEW_RAW(t, vec, c.rules[d].count * length);
    size_t was[2] = {from->rules[V].count, 1}, now[2] = {c.rules[V].count, 1};
    for (size_t i = 0, row = 0; i < old; i++)
        for (size_t k = 0; k <= after[i] * times; k++, row++) {
            for (size_t j = 0; j < length; j++) {
                vec p = from->net[i * was[d] + j * was[!d]], q = from->net[(i + 1) % old * was[d] + j * was[!d]];
                c.net[row * now[d] + j * now[!d]] = p + (q - p) * ((double)k / (double)(times + 1));
            }
            if (k && straight)
                straighten(c.net + row * now[d], now[!d], length);
        }

    try_out(t, &c);
    return c;
}

typedef enum { SEPARATE_SHAPES, SEPARATE_ALL, BLEND_ROWS, DIVIDE_LINKS, REMEDIES } remedy;

static bool turns_against_next(const family *f, size_t row) {
    for (size_t j = 0; j < (size_t)f->length; j++)
        if (f->turns[row * f->length + j] * f->turns[(row + 1) * f->length + j] < 0)
            return true;
    return false;
}

/* Marks the rows, along the returned direction, after which a remedy for one family's findings inserts others. */
static int mark_rows(task *t, const candidate *c, int along, remedy how, bool **after) {
    int d = how == DIVIDE_LINKS ? along : !along;
    size_t count = c->rules[d].count;
    *after = TMP(t, bool, count);
    family f = family_of(t, &c->built, along);

    for (const batten_finding *own = c->findings.at; own < c->findings.at + c->findings.count; own++) {
        if (own->along != along)
            continue;
        size_t first = d == along ? 0 : own->first_row;
        size_t end = d == along ? count - !c->rules[d].closed : own->last_row;
        for (size_t i = first; i < end; i++)
            (*after)[i % count] |= how != SEPARATE_SHAPES || turns_against_next(&f, i);
    }
    return d;
}

/* The first remedy that ends the oscillation, in rising order of change, or else the one that leaves least. */
static candidate improve(task *t, const candidate *c) {
    candidate best = *c;
    for (remedy how = 0; how < REMEDIES; how++)
        for (int along = 0; along < 2; along++) {
            bool *after;
            int d = mark_rows(t, c, along, how, &after);
            for (size_t times = 1;
                 memchr(after, true, c->rules[d].count) && times <= (size_t)c->rules[d].degree && best.excess > 0;
                 times++) {
                if ((times + 1) * c->rules[U].count * c->rules[V].count > MAX_POINTS / 10)
                    break;
                candidate next = with_rows(t, c, d, after, times, how <= SEPARATE_ALL);
                best = next.excess < 0.9 * best.excess ? next : best;
            }
        }
    return best;
}

/* The farthest that samples of one surface are from the other. */
static double farthest_from(const surface *from, const surface *to) {
    enum { SAMPLES = 48, GUESSES = 9 };
    double farthest = 0;
    int rows = from->along[U].size == 1 ? 0 : SAMPLES, columns = rows ? SAMPLES : SAMPLES * SAMPLES;
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            uv p = {{(double)i / SAMPLES, (double)j / columns}};

            vec target = surface_at(from, (uv){{p.at[U], p.at[V] * basis_end(&from->along[V])}});
            rect within = {{0, 0}, {1, basis_end(&to->along[V])}};
            double nearest = INFINITY;
            for (int k = 0; k < GUESSES && nearest > farthest; k++) {
                int row = (k / 3 + 1) % 3;
                uv guess = rect_clamp(
                    &within, (uv){{p.at[U] + 0.15 * (row - 1), (p.at[V] + 0.15 * ((k + 1) % 3 - 1)) * within.high[V]}});
                nearest = least(nearest, norm(surface_at(to, surface_project(to, &within, target, guess)) - target));
            }
            farthest = most(farthest, nearest);
        }
    return farthest;
}

static void adopt(task *t, const repairing *c, const candidate *own) {
    const knot_rule *u = &own->rules[U], *v = &own->rules[V];
    double *points = TMP_RAW(t, double, 3 * u->count * v->count),
           *weights = own->rational ? TMP_RAW(t, double, u->count * v->count) : NULL;
    for (size_t k = 0; k < u->count * v->count; k++) {
        store3(points + 3 * k, own->net[k]);
        if (weights)
            weights[k] = own->net[k][3];
    }

    const item *it = model_item(t, c->model, c->kind, c->index);
    if (c->kind == BATTEN_CURVES) {
        model_replace(t, c->model, c->kind, c->index,
                      BATTEN_CURVE(.name = it->as.curve.name, .points = points, .count = v->count, .degree = v->degree,
                                   .weights = weights, .knots = v->knots, .knot_count = v->knot_count,
                                   .uniform = v->uniform, .closed = v->closed));
        return;
    }

    batten_surface s = it->as.surface;
    s.type = BATTEN_SURFACE_NURBS;
    s.guide_count = 0;
    s.points = points;
    s.weights = weights;
    for (int d = 0; d < 2; d++) {
        const knot_rule *r = &own->rules[d];
        s.count[d] = r->count;
        s.degree[d] = r->degree;
        s.knots[d] = r->knots;
        s.knot_count[d] = r->knot_count;
        s.uniform[d] = r->uniform;
        s.closed[d] = r->closed;
    }

    model_replace(t, c->model, c->kind, c->index, &s);
}

static void fix(task *t, void *argument) {
    enum { MOST_ROUNDS = 8 };
    repairing *c = argument;
    surface s = shape_to_check(t, c->model, c->kind, c->index);
    c->repair.fixed = judge_shape(t, &s, &(oscillation_list){0}) != BATTEN_OSCILLATES;

    /* New rows would move a trim, and cannot be stated among arcs and waves. */
    if (c->repair.fixed || s.along[U].term_count > 1 || s.along[V].term_count > 1 ||
        (c->kind == BATTEN_SURFACES && model_face(c->model, c->index)->sheets->trim_count))
        return;

    candidate first = first_candidate(t, c, &s), now = first;
    for (int round = 0; round < MOST_ROUNDS && now.excess > 0; round++) {
        candidate next = improve(t, &now);
        if (next.net == now.net)
            break;
        now = next;
    }
    if (now.excess > 0)
        return;

    c->repair =
        (batten_repair){.fixed = true, .distance = most(farthest_from(&s, &now.built), farthest_from(&now.built, &s))};
    for (int d = 0; d < 2; d++)
        c->repair.rows[c->kind == BATTEN_CURVES ? U : d] += now.rules[d].count - first.rules[d].count;
    adopt(t, c, &now);
}

bool batten_model_fix(batten_model *model, batten_kind kind, size_t index, batten_repair *repair, batten_error *error) {
    repairing c = {.model = model, .kind = kind, .index = index};
    bool done = model_run(model, fix, &c, error);
    struct_write(repair, &c.repair, sizeof c.repair);
    return done;
}
