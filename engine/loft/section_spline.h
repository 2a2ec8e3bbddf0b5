/* The centripetal cubic through each stretch between a section's corners. */
#ifndef ENGINE_LOFT_SECTION_SPLINE_H
#define ENGINE_LOFT_SECTION_SPLINE_H

#include "engine/loft/section.h"

/* Fills the segments, which the caller has allocated. */
void section_interpolate(task *t, section *s);

#endif
