/* A cubic spline rings where a section's curvature jumps. These keep straight sides straight, and a hull within its
 * offsets, and leave a spline that needs neither as it is. */
#ifndef ENGINE_LOFT_SLOPES_H
#define ENGINE_LOFT_SLOPES_H

#include "engine/loft/section.h"

/* Sets the section's joints, and makes a corner where two straight sides meet. */
void find_straight_sides(task *t, section *s);

/* Column i of the data lies on sections[i]: it has that section's points from first[i] on, or samples if `first` is
 * NULL. The spline and its control rows are those of interpolate(), and may be replaced. Returns whether they were. */
bool correct_spline(task *t, const section *sections, const size_t *first, const double *parameters, const rows *data,
                    bool periodic, term *spline, vec **control);

#endif
