/* Checking a model's shapes, and mending them by inserting rows. */
#include "engine/model/access.h"
#include "engine/model/model.h"
#include "geom/shape.h"

#include <string.h>

typedef struct {
    batten_model *model;
    batten_kind kind;
    size_t index;
    batten_verdict verdict;
    void (*found)(void *, const batten_finding *);
    void *user;
    batten_repair repair;
} checking;

static surface shape_of(task *t, const checking *c) {
    const item *it = model_item(t, c->model, c->kind, c->index);
    if (c->kind == BATTEN_SOLIDS)
        reject(t, "shape checking is for curves and surfaces");
    return c->kind == BATTEN_CURVES ? curve_as_surface(t, &it->curve) : it->sheets->surface;
}

static batten_verdict judge(task *t, const surface *s, finding_list *findings) {
    batten_verdict verdict = BATTEN_PROVEN;
    for (int d = s->along[U].size == 1; d < 2; d++) {
        size_t mark = scratch_mark(t);
        family f = family_of(t, s, d);
        batten_verdict own = family_check(t, &f, findings);
        verdict = MAX(verdict, own);
        scratch_release(t, mark);
    }
    return verdict;
}

static void check(task *t, void *argument) {
    checking *c = argument;
    surface s = shape_of(t, c);
    finding_list findings = {0};
    c->verdict = judge(t, &s, &findings);
    for (size_t i = 0; c->found && i < findings.count; i++) {
        batten_finding *f = &findings.at[i];
        for (double *at = (double *)f->inflections; c->kind == BATTEN_CURVES && at < f->inflections + 5 * f->count;
             at += 5)
            at[U] = at[V] / basis_end(&s.along[V]), at[V] = 0;
        f->along = c->kind == BATTEN_CURVES ? U : f->along;
        c->found(c->user, f);
    }
}

bool batten_model_check(const batten_model *model, batten_kind kind, size_t index, batten_verdict *verdict,
                        void (*found)(void *, const batten_finding *), void *user, batten_error *error) {
    checking c = {(batten_model *)model, kind, index, .found = found, .user = user};
    bool done = model_run(model, check, &c, error);
    if (verdict)
        *verdict = c.verdict;
    return done;
}

/* A NURBS as it will be stated. A curve has one row. */
typedef struct {
    knot_rule rules[2];
    vec *net; /* with each point's weight, and not premultiplied */
    bool rational;
    surface built;
    finding_list findings;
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
    c->findings = (finding_list){0};
    judge(t, &c->built, &c->findings);
    c->excess = 0;
    for (const batten_finding *f = c->findings.at; f && f < c->findings.at + c->findings.count; f++)
        c->excess += (f->to - f->from + 0.01) * (double)(f->count - f->allowed);
}

static candidate first_candidate(task *t, const checking *c, const surface *s) {
    const item *it = model_item(t, c->model, c->kind, c->index);
    bool is_curve = c->kind == BATTEN_CURVES,
         stated = is_curve ? it->as.curve.type == BATTEN_CURVE_NURBS : it->as.surface.type == BATTEN_SURFACE_NURBS;
    candidate own = {.rational = s->rational};
    for (int d = 0; d < 2; d++) {
        const term *m = s->along[d].terms;
        knot_rule *r = &own.rules[d];
        *r = (knot_rule){m->degree, (size_t)m->count, m->knots, (size_t)m->count + m->degree + 1, false, false};
        if (stated && m->degree && !(is_curve ? it->as.curve.knots : it->as.surface.knots[d]))
            *r = is_curve
                     ? (knot_rule){m->degree, it->as.curve.count, NULL, 0, it->as.curve.uniform, it->as.curve.closed}
                     : (knot_rule){m->degree, it->as.surface.count[d],   NULL,
                                   0,         it->as.surface.uniform[d], it->as.surface.closed[d]};
    }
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

/* Marks the rows, along the returned direction, after which a remedy for one family's findings inserts others. */
static int mark_rows(task *t, const candidate *c, int along, remedy how, bool **after) {
    int d = how == DIVIDE_LINKS ? along : !along;
    size_t count = c->rules[d].count;
    *after = TMP(t, bool, count);
    family f = family_of(t, &c->built, along);
    for (const batten_finding *own = c->findings.at; own < c->findings.at + c->findings.count; own++)
        for (size_t i = d == along ? 0 : own->first_row;
             own->along == along && i < (d == along ? count - !c->rules[d].closed : own->last_row); i++) {
            bool differs = how != SEPARATE_SHAPES;
            for (size_t j = 0; j < (size_t)f.length && !differs; j++)
                differs = f.turns[i * f.length + j] * f.turns[(i + 1) * f.length + j] < 0;
            (*after)[i % count] |= differs;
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

static void adopt(task *t, const checking *c, const candidate *own) {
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
        s.count[d] = r->count, s.degree[d] = r->degree, s.knots[d] = r->knots, s.knot_count[d] = r->knot_count;
        s.uniform[d] = r->uniform, s.closed[d] = r->closed;
    }
    model_replace(t, c->model, c->kind, c->index, &s);
}

static void fix(task *t, void *argument) {
    enum { MOST_ROUNDS = 8 };
    checking *c = argument;
    surface s = shape_of(t, c);
    c->repair.fixed = judge(t, &s, &(finding_list){0}) != BATTEN_OSCILLATES;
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
    checking c = {.model = model, .kind = kind, .index = index};
    bool done = model_run(model, fix, &c, error);
    struct_write(repair, &c.repair, sizeof c.repair);
    return done;
}
