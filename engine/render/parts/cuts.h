/* The faces that fill the cuts of a section plane. */
#ifndef ENGINE_RENDER_PARTS_CUTS_H
#define ENGINE_RENDER_PARTS_CUTS_H

#include "engine/render/parts/sight.h"

/* Triangles for each closed instance that is cut, measured from the view's target. They have no clusters. Scratch. */
facets fill_cuts(task *t, const sight *s, const seen_list *seen);

#endif
