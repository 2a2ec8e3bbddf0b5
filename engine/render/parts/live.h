/* Choosing the instances that the tessellator makes anew for each picture. The others are drawn from their parts'
 * facets. */
#ifndef ENGINE_RENDER_PARTS_LIVE_H
#define ENGINE_RENDER_PARTS_LIVE_H

#include "engine/frame/tessellator.h"
#include "engine/render/parts/sight.h"

typedef struct live_set {
    pool *memory;
    uint64_t arrangement; /* of the exhibit, that it is a share of */
    arrangement shown;
    LIST(size_t) instances; /* in rising order */
} live_set;

/* Sets each instance's `is_live`, and brings the tessellator up to date. Returns whether any is. */
bool choose_live(task *t, live_set *live, batten_tessellator *tessellator, exhibit *e, const sight *s,
                 const seen_list *seen);

#endif
