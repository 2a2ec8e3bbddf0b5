/* What is drawn over the surfaces as strokes: curves, nets and guides, combs, oscillation, and open edges. */
#ifndef ENGINE_RENDER_SKETCH_H
#define ENGINE_RENDER_SKETCH_H

#include "engine/frame/strokes.h"
#include "engine/render/parts/sight.h"

/* The list has its centre and size. `overlays` are a view's. */
void sketch_overlays(task *t, stroke_list *to, const arrangement *shown, unsigned overlays);
/* All of the instances have facets. */
void sketch_open_edges(task *t, stroke_list *to, const sight *s, const seen_list *seen);

#endif
