/* The camera. Zooming in narrows the lens, and the eye stays outside the model. */
#include "engine/render/view.h"
#include "engine/model/bounds.h"

#define LEAST_DISTANCE 1.9 /* in heights of the picture, which makes the widest lens about 30 degrees */
#define NEAREST 0.02       /* that is drawn, as a share of the distance */

#define FIT_MARGIN 1.08 /* a fitted picture's height over the model's; the viewer's section_range undoes it */
#define MOST_EXPLODE 1000

static void check_arranging(task *t, const batten_view *v) {
    if (!(v->explode >= 0 && v->explode <= MOST_EXPLODE))
        reject(t, "the view's explode is %g; it must be from 0 to %d", v->explode, MOST_EXPLODE);
    if (v->hidden_count && !v->hidden)
        reject(t, "the view has a count of hidden instances, but no list");
}

void check_view(task *t, const batten_view *v) {
    double sum = v->height + v->distance + v->azimuth + v->elevation + v->pixel_error + norm(load3(v->target)) +
                 norm(load3(v->section)) + v->section[3];
    if (!(v->height > 0 && isfinite(sum)) || (unsigned)v->shading > BATTEN_NORMALS)
        reject(t, "the view needs a positive height, finite numbers and a known shading; batten_view_fit sets one up");
    for (int k = 0; v->background && k < 4; k++)
        if (!(v->background[k] >= 0 && v->background[k] <= 1))
            reject(t, "the view's background needs four numbers from 0 to 1");
    check_arranging(t, v);
}

arrangement view_arrangement(task *t, const batten_model *model, const batten_view *view) {
    const selection wanted = view_selection(view);
    arrangement a = arrange(t, model, select_parts(t, model, &wanted, false), view->hidden, view->hidden_count);
    a.has_curves = a.has_curves && !view->only && !view->include_count;
    if (view->explode > 0)
        arrangement_explode(t, &a, view->explode);
    return a;
}

motion view_axes(const batten_view *v) {
    double a = v->azimuth * RADIANS, e = v->elevation * RADIANS;
    vec eye = {cos(a) * cos(e), sin(a) * cos(e), sin(e), 0}, right = {-sin(a), cos(a), 0, 0};
    return (motion){{right, cross(eye, right), eye}};
}

void batten_view_matrix(const batten_view *view, double aspect, double matrix[16]) {
    STRUCT_READ(batten_view, v, view);
    motion axes = view_axes(&v);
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
    check_arranging(t, &f->view);

    motion axes = view_axes(&f->view), back = motion_undone(&axes);
    keep_briefly(t);
    arrangement shown = view_arrangement(t, f->model, &f->view);
    box seen = arrangement_box(t, &shown, &axes);
    vec size = seen.high - seen.low, middle = (seen.low + seen.high) / 2;
    double diagonal = norm(size) > 0 ? norm(size) : 1, legend = has_legend(&f->view) ? LEGEND_SHARE : 0;

    f->view.distance = 3 * diagonal;
    f->view.height = FIT_MARGIN * most(most(size[1] / (1 - legend), size[0] / f->aspect), diagonal / 20) /
                     (f->view.parallel ? 1 : 1 - size[2] / (3 * f->view.distance));
    middle[1] -= legend / 2 * f->view.height;
    store3(f->view.target, turned(&back, middle));
}

bool batten_view_fit(batten_view *view, const batten_model *model, double aspect, batten_error *error) {
    fitting f = {.model = model, .aspect = aspect};
    struct_read(&f.view, sizeof f.view, view);
    bool done = model_run(model, fit, &f, error);
    struct_write(view, &f.view, sizeof f.view);
    return done;
}
