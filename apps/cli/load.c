/* From the command line's inputs to a model, and to a camera on it. */
#include "apps/cli/command.h"

#include <math.h>
#include <strings.h>
#include <unistd.h>

batten_model *load_model(const command *c, const char *const *inputs, size_t count, batten_error *error) {
    bool by_name = !strncasecmp(*inputs, "naca", 4) && access(*inputs, F_OK);
    if (count == 1 && c->verb != LOFT && !c->tabular && !by_name)
        return batten_model_read(*inputs, &c->model, error);
    batten_loft_options loft = c->loft;
    loft.generatrix = &c->method;
    batten_model *model = batten_model_create(&c->model, error);
    if (model && batten_model_loft_files(model, inputs, count, &c->table, &loft, error))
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
