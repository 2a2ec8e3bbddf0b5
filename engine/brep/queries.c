/* Answering questions about a B-rep's bodies, faces and edges. */
#include "engine/brep/catalog.h"
#include "engine/brep/figures.h"
#include "engine/brep/measures.h"
#include "engine/brep/side.h"
#include "geom/gauss.h"

enum { CURVE_PROBES = 25, PANELS_IN_PIECE = 8 };

/* An edge is a line or a circle if it is within this share of its length of one. Trims are fitted that well. */
#define EDGE_LIKENESS 2e-6

const batten_body_info *batten_brep_body(const batten_brep *brep, size_t index) {
    return index < brep->bodies.count ? &brep->bodies.at[index].info : NULL;
}
const batten_face_info *batten_brep_face(const batten_brep *brep, size_t index) {
    return index < brep->faces.count ? &brep->faces.at[index].info : NULL;
}
const batten_edge_info *batten_brep_edge(const batten_brep *brep, size_t index) {
    return index < brep->edges.count ? &brep->edges.at[index].info : NULL;
}
const double *batten_brep_vertex(const batten_brep *brep, size_t index) {
    return index < brep->vertices.count ? (const double *)&brep->vertices.at[index] : NULL;
}
const batten_diagnostic *batten_brep_finding(const batten_brep *brep, size_t index) {
    return index < brep->findings.count ? &brep->findings.at[index] : NULL;
}

typedef struct {
    const batten_brep *brep;
    batten_scope scope;
    size_t index;
    const double *parameters;
    size_t count;
    double *points;
    batten_edge_curve curve;
    batten_measures measures;
} question;

static void check_question(task *t, const question *q, const char *what, size_t count) {
    if (q->brep->revision != q->brep->model->revision)
        reject(t, "the model has changed since this B-rep was made; make another");
    if (q->index >= count)
        reject(t, "there is no %s %zu: there are %zu, numbered from 0", what, q->index, count);
}

/* The point at s from 0 to 1, and the derivative there by the parameter of that one side or curve. */
static vec edge_tangent(const batten_brep *brep, const listed_edge *e, double s, vec *point) {
    if (e->curve) {
        vec series[2];
        curve_series(e->curve, basis_piece(&e->curve->basis, s), s, 1, 1, series);
        *point = series[0];
        return series[1];
    }

    /* An edge's first side is on its simplest face, and so is the most exact. */
    const body *bd = brep->bodies.at[e->info.body].body;
    size_t index = MIN((size_t)(s * (double)e->side_count), e->side_count - 1);
    const side *own = &bd->sides.at[e->sides[index]];
    double along = s * (double)e->side_count - (double)index;
    return side_tangent(bd, first_use(bd, edge_of(bd, own)), own->backwards ? 1 - along : along, point);
}

/* Between parameters at which it is smooth. */
static double length_between(const batten_brep *brep, const listed_edge *e, double from, double to) {
    double sum = 0;
    for (int k = 0; k < PANELS_IN_PIECE * gauss_8.count; k++) {
        int panel = k / gauss_8.count, node = k % gauss_8.count;
        vec point, tangent = edge_tangent(brep, e, mix(from, to, (panel + gauss_8.at[node]) / PANELS_IN_PIECE), &point);
        sum += norm(tangent) * gauss_8.weights[node];
    }
    return sum * (to - from) / PANELS_IN_PIECE;
}

static double edge_length(task *t, const batten_brep *brep, const listed_edge *e) {
    double length = 0;
    for (int k = 0; e->curve && k < e->curve->basis.pieces; k++)
        length += length_between(brep, e, e->curve->basis.breaks[k], e->curve->basis.breaks[k + 1]);

    const body *bd = brep->bodies.at[e->info.body].body;
    double count = (double)e->side_count;
    for (size_t i = 0; i < e->side_count; i++) {
        const side *own = &bd->sides.at[e->sides[i]];
        number_list breaks = side_probes(t, bd, first_use(bd, edge_of(bd, own)), 1);
        for (size_t k = 0; k < breaks.count; k++)
            breaks.at[k] = ((double)i + (own->backwards ? 1 - breaks.at[k] : breaks.at[k])) / count;
        for (size_t k = 1; k < breaks.count; k++)
            length += fabs(length_between(brep, e, breaks.at[k - 1], breaks.at[k])) * count;
        release(t, breaks.at);
    }
    return length;
}

static void describe_edge(task *t, void *argument) {
    question *q = argument;
    check_question(t, q, "edge", q->brep->edges.count);
    const listed_edge *e = &q->brep->edges.at[q->index];
    size_t count = CURVE_PROBES * MAX(e->side_count, 1);
    vec *points = TMP_RAW(t, vec, count);
    for (size_t k = 0; k < count; k++)
        edge_tangent(q->brep, e, (double)k / (double)(count - 1), &points[k]);

    double length = edge_length(t, q->brep, e);
    q->curve = recognise_curve(points, count, EDGE_LIKENESS * length);
    q->curve.length = length;
}

bool batten_brep_describe_edge(const batten_brep *brep, size_t edge_index, batten_edge_curve *described,
                               batten_error *error) {
    question q = {brep, .index = edge_index};
    if (!model_run(brep->model, describe_edge, &q, error))
        return false;
    struct_write(described, &q.curve, sizeof q.curve);
    return true;
}

static void evaluate_edge(task *t, void *argument) {
    const question *q = argument;
    check_question(t, q, "edge", q->brep->edges.count);
    for (size_t i = 0; i < q->count; i++) {
        if (!(q->parameters[i] >= 0 && q->parameters[i] <= 1))
            reject(t, "the parameter %g is outside 0 to 1", q->parameters[i]);
        vec point;
        edge_tangent(q->brep, &q->brep->edges.at[q->index], q->parameters[i], &point);
        store3(q->points + 3 * i, point);
    }
}

bool batten_brep_evaluate_edge(const batten_brep *brep, size_t edge_index, const double *parameters, size_t count,
                               double *points, batten_error *error) {
    return model_run(brep->model, evaluate_edge,
                     &(question){brep, .index = edge_index, parameters, count, .points = points}, error);
}

/* The first body that is in this part, or in a later one. */
static const listed_body *first_in_part(const batten_brep *brep, size_t number) {
    size_t low = 0, high = brep->bodies.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (brep->bodies.at[middle].info.part < number)
            low = middle + 1;
        else
            high = middle;
    }
    return brep->bodies.at + low;
}

static totals measure_bodies(task *t, const listed_body *first, const listed_body *end) {
    totals sum = {0};
    for (const listed_body *own = first; own < end; own++) {
        totals more = own->body ? measure_body(t, own->body) : (totals){0};
        add_totals(&sum, &more, &NO_MOTION);
    }
    return sum;
}

static totals measure_model(task *t, const batten_brep *brep) {
    totals sum = {0};
    for (size_t number = 0; number <= brep->model->items[BATTEN_PARTS].count; number++) {
        totals own = measure_bodies(t, first_in_part(brep, number), first_in_part(brep, number + 1));
        for (size_t k = 0; k < part_placements(brep->model, number); k++)
            add_totals(&sum, &own, &part_motions(brep->model, number)[k]);
    }
    return sum;
}

static totals measure_scope(task *t, const question *q) {
    const batten_brep *brep = q->brep;
    switch (q->scope) {
    case BATTEN_OF_MODEL:
        check_question(t, q, "model", 1);
        return measure_model(t, brep);
    case BATTEN_OF_PART:
        check_question(t, q, "part", brep->model->items[BATTEN_PARTS].count + 1);
        return measure_bodies(t, first_in_part(brep, q->index), first_in_part(brep, q->index + 1));
    case BATTEN_OF_BODY:
        check_question(t, q, "body", brep->bodies.count);
        return measure_bodies(t, brep->bodies.at + q->index, brep->bodies.at + q->index + 1);
    case BATTEN_OF_FACE:
        check_question(t, q, "face", brep->faces.count);
        const listed_face *f = &brep->faces.at[q->index];
        return measure_faces(t, brep->bodies.at[f->info.body].body, f->first, f->end);
    }
    reject(t, "the scope is unknown");
}

static void measure(task *t, void *argument) {
    question *q = argument;
    totals sum = measure_scope(t, q);
    q->measures = state_totals(&sum, q->brep->model);
}

bool batten_brep_measure(const batten_brep *brep, batten_scope scope, size_t index, batten_measures *measures,
                         batten_error *error) {
    question q = {brep, scope, .index = index};
    if (!model_run(brep->model, measure, &q, error))
        return false;
    struct_write(measures, &q.measures, sizeof q.measures);
    return true;
}
