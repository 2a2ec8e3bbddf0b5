/* What a picture says of itself: the scale of its curvatures, and its axes. */
#ifndef ENGINE_RENDER_LEGEND_H
#define ENGINE_RENDER_LEGEND_H

#include "engine/render/labels.h"
#include "engine/render/view.h"

/* Per length, whichever the curvature: a round number that most of the curved samples stay below. */
double typical_curvature(const arrangement *shown, double size, bool gaussian);

/* Scratch. */
label_list make_legends(task *t, const batten_view *view, int width, int height, double curvature_scale,
                        const char *units);

#endif
