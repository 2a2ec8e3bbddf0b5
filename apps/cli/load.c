/* From the command line's inputs to a model, and to a camera on it. */
#include "apps/cli/command.h"

#include <math.h>
#include <string.h>
#include <strings.h>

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
    bool by_name = !strncasecmp(*inputs, "naca", 4) && !path_exists(*inputs);
    if (count == 1 && c->verb != LOFT && !c->tabular && !by_name)
        return batten_model_read(*inputs, &c->model, error);

    batten_model *model = batten_model_create(&c->model, error);
    if (model && (c->verb == SWEEP ? add_sweep(c, model, inputs, error) : add_loft(c, model, inputs, count, error)))
        return model;
    batten_model_destroy(model);
    return NULL;
}

/* A model file that has parts is mostly made from one. */
static bool is_from_cad(const char *input, const batten_model *model) {
    static const char *const extensions[] = {".step", ".stp", ".iges", ".igs"};
    for (size_t i = 0; i < COUNT(extensions); i++)
        if (!strncasecmp(input + stem_length(input), extensions[i], strlen(extensions[i])))
            return true;
    return batten_model_count(model, BATTEN_PARTS);
}

void face_section(batten_view *view) {
    double azimuth = view->azimuth * M_PI / 180, elevation = view->elevation * M_PI / 180, *plane = view->section;
    double towards_eye =
        (plane[0] * cos(azimuth) + plane[1] * sin(azimuth)) * cos(elevation) + plane[2] * sin(elevation);
    for (int k = 0; k < 4 && towards_eye < -1e-9; k++)
        plane[k] = -plane[k];
}

static bool place_section(const command *c, const batten_model *model, batten_view *view, batten_error *error) {
    /* Seen along an axis, the middle of the picture is that of the box. */
    batten_view square =
        *BATTEN_VIEW(.include = view->include, .include_count = view->include_count, .exclude = view->exclude,
                     .exclude_count = view->exclude_count, .explode = view->explode);
    if (c->is_cut_in_middle && !batten_view_fit(&square, model, 1, error))
        return false;
    for (int k = 0; k < 3 && c->is_cut_in_middle; k++)
        view->section[3] += view->section[k] * square.target[k];

    if (c->is_cut_open)
        face_section(view);
    return true;
}

bool frame_model(const command *c, const char *input, const batten_model *model, batten_view *view,
                 batten_error *error) {
    *view = c->view;
    view->azimuth = c->angles[0];
    view->elevation = c->angles[1];
    view->include = c->mesh.include;
    view->include_count = c->mesh.include_count;
    view->exclude = c->mesh.exclude;
    view->exclude_count = c->mesh.exclude_count;
    view->background = c->has_background ? c->background : NULL;
    if (!c->has_overlays)
        view->overlays = (is_from_cad(input, model) ? BATTEN_SHOW_EDGES : 0) | (c->verb == VIEW ? BATTEN_SHOW_AXES : 0);

    if (!place_section(c, model, view, error))
        return false;

    bool is_fitted = batten_view_fit(view, model, (double)c->size[0] / c->size[1], error);
    view->height /= c->zoom;
    return is_fitted;
}
