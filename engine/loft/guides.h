/* Guides over one set of knots, from matched sections. */
#ifndef ENGINE_LOFT_GUIDES_H
#define ENGINE_LOFT_GUIDES_H

#include "engine/loft/section.h"

/* How near a guide keeps to its section, as a share of the section's length. */
#define GUIDE_FIT 1e-5

typedef enum guide_closing {
    AS_SECTIONS,
    BY_MIRROR /* each is followed by its image in the plane y = 0 */
} guide_closing;

/* Scratch, with points in t->keep. */
batten_curve *make_guides(task *t, const section *sections, size_t count, guide_closing closing);

#endif
