/* A path through measured points. */
#ifndef ENGINE_LOFT_SWEEP_POINTS_H
#define ENGINE_LOFT_SWEEP_POINTS_H

#include "engine/loft/section.h"

/* It has corners and straight stretches as a section does, unless `how` asks for something else. In t->keep. */
curve curve_of_points(task *t, section s, batten_interpolation how, double corner);

#endif
