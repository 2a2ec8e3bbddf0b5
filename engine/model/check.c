#include "engine/model/check.h"
#include "engine/model/access.h"

typedef struct {
    const batten_model *model;
    batten_kind kind;
    size_t index;
    batten_verdict verdict;
    void (*found)(void *, const batten_finding *);
    void *user;
} checking;

surface shape_to_check(task *t, const batten_model *model, batten_kind kind, size_t index) {
    const item *it = model_item(t, model, kind, index);
    if (kind == BATTEN_SOLIDS)
        reject(t, "shape checking is for curves and surfaces");
    return kind == BATTEN_CURVES ? curve_as_surface(t, &it->curve) : it->sheets->surface;
}

batten_verdict judge_shape(task *t, const surface *s, oscillation_list *findings) {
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

/* A curve is checked as a surface that runs along v, and is reported by its one parameter, from 0 to 1. */
static void restate_for_curve(batten_finding *f, double end) {
    f->along = U;
    for (double *at = (double *)f->inflections; at < f->inflections + 5 * f->count; at += 5) {
        at[U] = at[V] / end;
        at[V] = 0;
    }
}

static void check(task *t, void *argument) {
    checking *c = argument;
    c->verdict = BATTEN_PROVEN;
    bool is_surface = c->kind == BATTEN_SURFACES && c->index < c->model->items[BATTEN_SURFACES].count;
    if (is_surface && face_is_mesh(model_face(c->model, c->index)))
        return; /* triangles do not bend */

    surface s = shape_to_check(t, c->model, c->kind, c->index);
    oscillation_list findings = {0};
    c->verdict = judge_shape(t, &s, &findings);

    for (size_t i = 0; c->found && i < findings.count; i++) {
        batten_finding *f = &findings.at[i];
        if (c->kind == BATTEN_CURVES)
            restate_for_curve(f, basis_end(&s.along[V]));
        c->found(c->user, f);
    }
}

bool batten_model_check(const batten_model *model, batten_kind kind, size_t index, batten_verdict *verdict,
                        void (*found)(void *, const batten_finding *), void *user, batten_error *error) {
    checking c = {model, kind, index, .found = found, .user = user};
    bool done = model_run(model, check, &c, error);
    if (verdict)
        *verdict = c.verdict;
    return done;
}
