/* The camera. Zooming in narrows the lens, and the eye stays outside the model. */
#include "engine/model/model.h"
#include <batten/render.h>

#define LEAST_DISTANCE 1.9 /* in heights of the picture, which makes the widest lens about 30 degrees */
#define NEAREST 0.02       /* that is drawn, as a share of the distance */

/* Right, up, and towards the eye. */
static motion axes_of(const batten_view *v) {
    double a = v->azimuth * RADIANS, e = v->elevation * RADIANS;
    vec eye = {cos(a) * cos(e), sin(a) * cos(e), sin(e), 0}, right = {-sin(a), cos(a), 0, 0};
    return (motion){{right, cross(eye, right), eye}};
}

void batten_view_matrix(const batten_view *view, double aspect, double matrix[16]) {
    STRUCT_READ(batten_view, v, view);
    motion axes = axes_of(&v);
    vec depth = axes.row[2] / most(v.distance, LEAST_DISTANCE * v.height), none = {0};
    /* Depth runs from 1 at the eye to 0 far away, where floats are finest. */
    vec rows[4] = {axes.row[0] * (2 / (v.height * aspect)), axes.row[1] * (-2 / v.height),
                   v.parallel ? depth / 8 + (vec){0, 0, 0, 0.5} : (vec){0, 0, 0, NEAREST},
                   (v.parallel ? none : -depth) + (vec){0, 0, 0, 1}};
    for (int k = 0; k < 16; k++)
        matrix[k] = rows[k % 4][k / 4];
}

typedef struct {
    batten_view view;
    const batten_model *model;
    double aspect;
} fitting;

static void fit(task *t, void *argument) {
    fitting *f = argument;
    if (!(f->aspect > 0 && isfinite(f->aspect + f->view.azimuth + f->view.elevation)))
        reject(t, "the aspect must be positive, and the angles finite");
    motion axes = axes_of(&f->view), back = {0};
    box seen = model_box_in(t, f->model, true, &axes);
    for (int k = 0; k < 9; k++)
        back.row[k / 3][k % 3] = axes.row[k % 3][k / 3];
    store3(f->view.target, turned(&back, (seen.low + seen.high) / 2));
    vec size = seen.high - seen.low;
    double diagonal = norm(size) > 0 ? norm(size) : 1;
    f->view.distance = 3 * diagonal;
    f->view.height = 1.08 * most(most(size[1], size[0] / f->aspect), diagonal / 20) /
                     (f->view.parallel ? 1 : 1 - size[2] / (3 * f->view.distance));
}

bool batten_view_fit(batten_view *view, const batten_model *model, double aspect, batten_error *error) {
    fitting f = {.model = model, .aspect = aspect};
    struct_read(&f.view, sizeof f.view, view);
    bool done = model_run(model, fit, &f, error);
    struct_write(view, &f.view, sizeof f.view);
    return done;
}
