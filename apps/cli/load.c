/* From the command line's inputs to a model, and to a camera on it. */
#include "apps/cli/command.h"

#include <math.h>
#include <strings.h>
#include <unistd.h>

static bool add_sweep(const command *c, batten_model *model, const char *const *inputs, batten_error *error) {
    batten_sweep_options sweep = c->sweep;
    sweep.path = &c->method;
    sweep.profile = c->loft.sections;
    sweep.corner = c->loft.corner;
    sweep.wall = c->loft.wall;
    sweep.open = c->loft.open;
    sweep.no_caps = c->loft.no_caps;
    return batten_model_sweep_files(model, inputs[0], inputs[1], &c->table, &sweep, error);
}

static bool add_loft(const command *c, batten_model *model, const char *const *inputs, size_t count,
                     batten_error *error) {
    batten_interpolation generatrix = c->method;
    generatrix.start_tangent = c->has_tangent[0] ? c->tangents[0] : NULL;
    generatrix.end_tangent = c->has_tangent[1] ? c->tangents[1] : NULL;
    batten_loft_options loft = c->loft;
    loft.generatrix = &generatrix;
    return batten_model_loft_files(model, inputs, count, &c->table, &loft, error);
}

batten_model *load_model(const command *c, const char *const *inputs, size_t count, batten_error *error) {
    bool by_name = !strncasecmp(*inputs, "naca", 4) && access(*inputs, F_OK);
    if (count == 1 && c->verb != LOFT && !c->tabular && !by_name)
        return batten_model_read(*inputs, &c->model, error);

    batten_model *model = batten_model_create(&c->model, error);
    if (model && (c->verb == SWEEP ? add_sweep(c, model, inputs, error) : add_loft(c, model, inputs, count, error)))
        return model;
    batten_model_destroy(model);
    return NULL;
}

void frame_model(const command *c, const batten_model *model, batten_view *view) {
    *view = c->view;
    view->azimuth = c->angles[0];
    view->elevation = c->angles[1];
    batten_view_fit(view, model, (double)c->size[0] / c->size[1], NULL);
    view->height /= c->zoom;
}
