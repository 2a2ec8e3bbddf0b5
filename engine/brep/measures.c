#include "engine/brep/measures.h"

totals measure_faces(task *t, const body *bd, size_t first, size_t end) {
    integrals sum = integrate_faces(t, bd, first, end);
    return (totals){bd->extent.center, sum.skin, .is_any_open = true, .has_origin = true};
}

static integrals integrals_of(task *t, const body *bd) {
    model_lock(bd->model);
    remembered_integrals own = *bd->integrals;
    model_unlock(bd->model);
    if (own.are_known)
        return own.sum;

    own = (remembered_integrals){true, integrate_faces(t, bd, 0, bd->faces.count)};
    model_lock(bd->model);
    *bd->integrals = own;
    model_unlock(bd->model);
    return own.sum;
}

totals measure_body(task *t, const body *bd) {
    integrals sum = integrals_of(t, bd);
    totals made = {bd->extent.center, sum.skin, .is_any_open = !bd->is_closed, .has_origin = true};
    if (!bd->is_closed)
        return made;

    const batten_body *declared = declared_as(bd->model, bd->declared);
    made.closed = sum.solid;
    made.lacks_density = !declared || declared->density == 0;
    add_moments(&made.weighted, &sum.solid, declared ? declared->density : 0);
    return made;
}

typedef struct {
    const body *body;
    estimate *each;
} estimating;

static void estimate_one(task *t, void *argument, size_t index) {
    const estimating *e = argument;
    e->each[index] = estimate_face(t, e->body, &e->body->faces.at[index]);
}

totals estimate_body(task *t, const body *bd) {
    estimating e = {bd, TMP_RAW(t, estimate, bd->faces.count)};
    parallel_for(t, bd->faces.count, estimate_one, &e);

    totals made = {0};
    for (size_t i = 0; i < bd->faces.count; i++) {
        made.skin.mass += e.each[i].area;
        made.closed.mass += e.each[i].value;
    }
    release(t, e.each);
    return made;
}

void add_totals(totals *sum, const totals *more, const motion *placement) {
    if (!more->has_origin)
        return;
    vec placed_origin = moved(placement, more->origin);
    sum->origin = sum->has_origin ? sum->origin : placed_origin;
    sum->has_origin = true;
    sum->is_any_open |= more->is_any_open;
    sum->lacks_density |= more->lacks_density;

    motion between = *placement;
    for (int k = 0; k < 3; k++)
        between.row[k][3] = placed_origin[k] - sum->origin[k];
    moments *const to[] = {&sum->skin, &sum->closed, &sum->weighted};
    const moments *const from[] = {&more->skin, &more->closed, &more->weighted};
    for (size_t i = 0; i < COUNT(to); i++) {
        moments own = moved_moments(from[i], &between);
        add_moments(to[i], &own, 1);
    }
}

static void state_inertia(const moments *m, const vec *origin, double scale, double center[3], double inertia[3][3]) {
    vec offset = m->mass != 0 ? m->first / m->mass : (vec){0}, about_center[3];
    for (int k = 0; k < 3; k++)
        about_center[k] = m->second[k] - offset * (offset[k] * m->mass);
    store3(center, *origin + offset);

    double trace = about_center[0][0] + about_center[1][1] + about_center[2][2];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inertia[i][j] = scale * ((i == j ? trace : 0) - (about_center[i][j] + about_center[j][i]) / 2);
}

batten_measures state_totals(const totals *sum, const batten_model *model) {
    batten_measures made = {sizeof made, sum->has_origin && !sum->is_any_open, sum->skin.mass,
                            .volume = sum->closed.mass};
    state_inertia(made.volume != 0 ? &sum->closed : &sum->skin, &sum->origin, 1, made.center, made.inertia);
    if (sum->lacks_density || made.volume == 0)
        return made;

    double cubic_metres = pow(units_of_length[model->units].metres, 3);
    made.mass = sum->weighted.mass * cubic_metres;
    state_inertia(&sum->weighted, &sum->origin, cubic_metres, made.mass_center, made.mass_inertia);
    return made;
}
