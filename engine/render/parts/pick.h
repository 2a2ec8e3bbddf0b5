/* Finding what lies under a point of a picture. */
#ifndef ENGINE_RENDER_PARTS_PICK_H
#define ENGINE_RENDER_PARTS_PICK_H

#include "engine/render/parts/sight.h"

/* All of the instances have facets. */
batten_pick pick_at(task *t, const exhibit *e, const sight *s, const seen_list *seen, double x, double y);

#endif
