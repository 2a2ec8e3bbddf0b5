/* The CPU's share of a picture. */
#ifndef ENGINE_RENDER_PREPARE_H
#define ENGINE_RENDER_PREPARE_H

#include "engine/render/renderer.h"

typedef struct picture {
    sight sight;
    seen_list seen;
    bool has_live;
    batches batches;
    facets cuts;
    label_list labels;
    double seconds;
} picture;

/* What one submission may cost, in triangles. It follows the budget, as the tessellator's own share does. */
INLINE double most_submitted(const batten_renderer *r) {
    return 2 * (double)r->tessellator->wanted_budget;
}

/* Checks a view, and brings the exhibit up to date with it. */
sight take_view(task *t, batten_renderer *r, const batten_view *view, int width, int height);
/* Scratch. */
picture prepare_picture(task *t, batten_renderer *r, const batten_view *view, int width, int height);

#endif
