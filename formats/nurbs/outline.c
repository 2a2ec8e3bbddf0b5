#include "formats/nurbs/outline.h"
#include "formats/readers.h"

#define FITTED_GAP 5e-5 /* of the diagonal */

const batten_trim *whole_outline(task *t, const rect *r, size_t loop) {
    double *points = TMP(t, double, 15);
    for (size_t k = 0; k < 5; k++)
        memcpy(points + 3 * k, (uv[]){rect_point(r, k == 1 || k == 2, k == 2 || k == 3)}, sizeof(uv));

    batten_curve outline = {.size = sizeof outline, .degree = 1, .points = points, .count = 5};
    batten_trim own = {.size = sizeof own, .curve = STASH(t, outline), .loop = loop};
    return STASH(t, own);
}

void widen_join(task *t, batten_model *model) {
    size_t trimmed = 0;
    for (size_t i = 0; i < model->items[BATTEN_SURFACES].count; i++)
        trimmed += model_face(model, i)->sheets->trim_count > 0;

    if (trimmed > 1 && model->join == 0) {
        box all = model_box(t, model, false);
        model->join = least(FITTED_GAP * box_diagonal(&all), MAX_COORDINATE);
    }
}
