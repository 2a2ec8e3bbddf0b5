#include "engine/model/trims.h"

#include <string.h>

static bool is_straight(const batten_curve *c) {
    return c->type == BATTEN_CURVE_NURBS && c->count == 2 && c->degree == 1;
}

void give_trims(task *t, item *it, const batten_trim *trims, const uint64_t *keys, size_t count) {
    size_t lines = 0;
    for (size_t i = 0; i < count; i++)
        lines += is_straight(trims[i].curve);
    trim *built = allocate(t, t->keep, 1, count * sizeof(trim) + 2 * lines * sizeof(vec), false);
    vec *ends = (vec *)(built + count);

    for (size_t i = 0; i < count; i++) {
        const batten_curve *c = trims[i].curve;
        check_points(t, "a trim", c->points, c->count);
        built[i] = (trim){{line_basis, ends}, trims[i].loop, keys[i], trims[i].reversed, trims[i].pole, NULL};
        if (is_straight(c)) {
            *ends++ = load3(c->points);
            *ends++ = load3(c->points + 3);
            continue;
        }

        built[i].curve = build_curve(t, c);
        if (built[i].curve.basis.term_count > 1) {
            batten_curve copy = copy_curve(t, c);
            built[i].stated = duplicate(t, &copy, 1, sizeof copy);
        }
    }
    it->sheets->trims = built;
    it->as.surface.trim_count = it->sheets->trim_count = count;
}

typedef struct {
    batten_trim trim;
    batten_curve curve;
} trim_definition;

/* `points` has room for those of the spline. */
static batten_curve definition_of_spline(const curve *c, double *points) {
    const term *spline = c->basis.terms;
    batten_curve made = {sizeof made, .points = points, .count = (size_t)spline->count, .degree = spline->degree};
    for (int k = 0; k < spline->count; k++)
        store3(points + 3 * k, c->points[k]);
    if (!is_straight(&made)) {
        made.knots = spline->knots;
        made.knot_count = made.count + made.degree + 1;
    }
    return made;
}

/* One allocation, in the task's memory. */
static const batten_trim **define_trims(task *t, const trim *trims, size_t count) {
    size_t bytes = count * (sizeof(void *) + sizeof(trim_definition));
    for (size_t i = 0; i < count; i++)
        bytes += trims[i].stated ? 0 : 3 * sizeof(double) * (size_t)trims[i].curve.basis.size;
    const batten_trim **list = allocate(t, t->keep, 1, bytes, false);
    trim_definition *own = (trim_definition *)(list + count);
    double *points = (double *)(own + count);

    for (const trim *from = trims; from < trims + count; from++, own++) {
        own->curve = from->stated ? *from->stated : definition_of_spline(&from->curve, points);
        points += from->stated ? 0 : 3 * own->curve.count;
        own->trim =
            (batten_trim){sizeof own->trim, &own->curve, from->loop, from->reversed, from->pole, (size_t)from->edge};
        list[from - trims] = &own->trim;
    }
    return list;
}

/* Returns whether they are there. */
static bool offer_definitions(const batten_model *model, item *it, const batten_trim **list) {
    model_lock(model);
    if (list && !it->as.surface.trims) {
        pool_adopt(it->memory, (void *)list);
        it->as.surface.trims = list;
    }
    bool is_there = it->as.surface.trims;
    model_unlock(model);
    return is_there;
}

const batten_surface *whole_definition(task *t, const batten_model *model, size_t index) {
    item *it = &model->items[BATTEN_SURFACES].at[index];
    if (it->as.surface.trim_count && !offer_definitions(model, it, NULL))
        offer_definitions(model, it, define_trims(t, it->sheets->trims, it->sheets->trim_count));
    return &it->as.surface;
}

typedef struct {
    const batten_model *model;
    size_t index;
} request;

static void complete(task *t, void *argument) {
    const request *r = argument;
    whole_definition(t, r->model, r->index);
}

const batten_surface *batten_model_surface(const batten_model *model, size_t index) {
    if (index >= model->items[BATTEN_SURFACES].count)
        return NULL;
    item *it = &model->items[BATTEN_SURFACES].at[index];
    bool is_whole = !it->as.surface.trim_count || offer_definitions(model, it, NULL);
    return is_whole || model_run(model, complete, &(request){model, index}, NULL) ? &it->as.surface : NULL;
}
