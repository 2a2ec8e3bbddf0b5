/* Curves, nets and guides, combs, open edges, and oscillation. */
#ifndef ENGINE_RENDER_OVERLAYS_H
#define ENGINE_RENDER_OVERLAYS_H

#include "engine/render/sketch.h"

/* The model's curves, and what `overlays` asks for. */
void draw_overlays(task *t, sketch *s, unsigned overlays);

#endif
