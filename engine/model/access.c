#include "engine/model/access.h"
#include "engine/model/trims.h"

size_t batten_model_count(const batten_model *model, batten_kind kind) {
    if (kind == BATTEN_NODES)
        return model->nodes.count;
    if (kind == BATTEN_BODIES)
        return model->bodies.count;
    return (unsigned)kind <= BATTEN_PARTS ? model->items[kind].count : 0;
}
const char *batten_model_units(const batten_model *model) {
    return units_of_length[model->units].name;
}

static const void *definition(const batten_model *model, batten_kind kind, size_t index) {
    return index < model->items[kind].count ? &model->items[kind].at[index].as : NULL;
}

const batten_curve *batten_model_curve(const batten_model *model, size_t index) {
    return definition(model, BATTEN_CURVES, index);
}
const batten_solid *batten_model_solid(const batten_model *model, size_t index) {
    return definition(model, BATTEN_SOLIDS, index);
}
const batten_part *batten_model_part(const batten_model *model, size_t index) {
    return definition(model, BATTEN_PARTS, index);
}
const batten_node *batten_model_node(const batten_model *model, size_t index) {
    return index < model->nodes.count ? &model->nodes.at[index] : NULL;
}
const batten_body *batten_model_body(const batten_model *model, size_t index) {
    return index < model->bodies.count ? &model->bodies.at[index].as : NULL;
}
const batten_diagnostic *batten_model_finding(const batten_model *model, size_t index) {
    return index < model->findings.count ? &model->findings.at[index] : NULL;
}

item *model_item(task *t, const batten_model *model, batten_kind kind, size_t index) {
    if ((unsigned)kind >= BATTEN_PARTS)
        reject(t, "this is for curves, surfaces and solids");
    if (index >= model->items[kind].count)
        reject(t, "there is no %s[%zu]: the model has %zu, numbered from 0", kind_names[kind], index,
               model->items[kind].count);

    if (kind == BATTEN_SURFACES && face_is_mesh(model_face(model, index)))
        reject(t, "surfaces[%zu] is given as triangles, and has no parameters", index);
    if (kind == BATTEN_SURFACES)
        whole_definition(t, model, index);
    return &model->items[kind].at[index];
}

typedef struct {
    const batten_model *model;
    batten_kind kind;
    size_t index, count;
    const double *parameters;
    double *results;
    const item *item;
} evaluating;

enum { AT_ONCE = 512 };

/* Its point, and its first three derivatives. */
static void evaluate_curve(const curve *c, double at, double results[12]) {
    static const double factorials[] = {1, 1, 2, 6};
    vec series[4];
    double end = basis_end(&c->basis); /* not 1 once it has been edited */
    curve_series(c, basis_piece(&c->basis, at * end), at * end, end, 3, series);
    for (int k = 0; k < 4; k++)
        store3(results + 3 * k, series[k] * factorials[k]);
}

/* Its point and its normal. */
static void evaluate_sheet(const sheet *s, uv at, double results[6]) {
    vec point, normal = surface_normal(&s->surface, &UNIT_RECT, at, &point);
    store3(results, point);
    store3(results + 3, s->flip ? -normal : normal);
}

static void evaluate_some(task *t, void *argument, size_t group) {
    const evaluating *e = argument;
    size_t dimensions = (size_t)e->kind + 1;
    for (size_t i = group * AT_ONCE; i < MIN(e->count, (group + 1) * AT_ONCE); i++) {
        const double *at = e->parameters + dimensions * i;
        for (size_t k = 0; k < dimensions; k++)
            if (!(at[k] >= 0 && at[k] <= 1))
                reject(t, "the parameter %g is outside 0 to 1", at[k]);

        if (e->kind == BATTEN_CURVES)
            evaluate_curve(&e->item->curve, *at, e->results + 12 * i);
        else if (e->kind == BATTEN_SURFACES)
            evaluate_sheet(e->item->sheets, (uv){{at[U], at[V]}}, e->results + 6 * i);
        else
            store3(e->results + 3 * i, solid_at(e->item, at));
    }
}

static void evaluate(task *t, void *argument) {
    evaluating *e = argument;
    e->item = model_item(t, e->model, e->kind, e->index);
    parallel_for(t, (e->count + AT_ONCE - 1) / AT_ONCE, evaluate_some, e);
}

bool batten_model_evaluate(const batten_model *model, batten_kind kind, size_t index, const double *parameters,
                           size_t count, double *results, batten_error *error) {
    return model_run(model, evaluate, &(evaluating){model, kind, index, count, parameters, results, NULL}, error);
}
