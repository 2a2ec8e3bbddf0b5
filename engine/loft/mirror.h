/* Getting sections ready for their images in the plane y = 0. */
#ifndef ENGINE_LOFT_MIRROR_H
#define ENGINE_LOFT_MIRROR_H

#include "engine/loft/section.h"

/* Fails unless the sections lie on one side. Points that only rounding keeps off the plane are put on it. */
void check_one_side(task *t, section *sections, size_t count);
/* Whether each is a whole outline, as a wing's or a nacelle's is, and not half of one, as a hull's is. */
bool are_whole_outlines(task *t, section *sections, size_t count);
/* Makes halves run one way. Where only some reach the plane, the others get a point on it, as a flat keel has. */
void prepare_halves(task *t, section *sections, size_t count);

#endif
