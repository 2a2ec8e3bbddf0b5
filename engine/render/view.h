/* What follows from a view. */
#ifndef ENGINE_RENDER_VIEW_H
#define ENGINE_RENDER_VIEW_H

#include "engine/brep/selection.h"
#include "engine/model/arrangement.h"
#include <batten/render.h>

#define LEGEND_SHARE 0.1 /* of a picture's height, along its bottom */

INLINE bool has_legend(const batten_view *view) {
    return view->shading == BATTEN_GAUSSIAN || view->shading == BATTEN_MEAN;
}

void check_view(task *t, const batten_view *view);
/* Its rows point right, up, and towards the eye. */
motion view_axes(const batten_view *view);
arrangement view_arrangement(task *t, const batten_model *model, const batten_view *view);

INLINE selection view_selection(const batten_view *v) {
    return (selection){v->only, {v->include, v->include_count}, {v->exclude, v->exclude_count}};
}

#endif
