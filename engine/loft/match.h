/* Matching each section to the one before it: its direction, its start, and its corners. */
#ifndef ENGINE_LOFT_MATCH_H
#define ENGINE_LOFT_MATCH_H

#include "engine/loft/section.h"

/* Interpolates the sections, none of which is a single point, and gives each the same number of tracks. */
void match_sections(task *t, section *sections, size_t count, bool align, bool ring);

/* Of a matched ring of closed sections: whether the last one's tracks lead to other places on the first than those
 * where they started, as they do if the ring twists by part of a turn. */
bool ring_is_twisted(task *t, const section *sections, size_t count);

#endif
