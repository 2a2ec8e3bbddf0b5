/* Matching each section to the one before it: its direction, its start, and its corners. */
#ifndef ENGINE_LOFT_MATCH_H
#define ENGINE_LOFT_MATCH_H

#include "engine/loft/section.h"

/* Fits their splines. None is a single point. With `align`, they are first turned to run the same way. */
void interpolate_sections(task *t, section *sections, size_t count, bool align, bool ring);
/* Gives each the same number of tracks. Pins, if they have any, show what goes with what. */
void match_sections(task *t, section *sections, size_t count, bool align);
/* Gets a section ready that stands alone, as a profile, a path or a rail does. */
void prepare_alone(task *t, section *s, double corner_degrees);

/* Of a matched ring of closed sections: whether the last one's tracks lead to other places on the first than those
 * where they started, as they do if the ring twists by part of a turn. */
bool ring_is_twisted(task *t, const section *sections, size_t count);

#endif
