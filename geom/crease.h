/* Creases: the lines of constant u or v across which a surface's derivative changes abruptly. */
#ifndef GEOM_CREASE_H
#define GEOM_CREASE_H

#include "geom/surface.h"

/* Whether the knot at a piece's start is repeated so often that the basis is only C0 there. */
bool is_sharp_knot(const basis *b, int piece);

/* A bound on the jump of the derivative by parameter d at the start of a piece, within the rectangle. */
double jump_at_break(const surface *s, const rect *within, int d, int piece);

/* Lists in rising order the values of parameter d, strictly inside the rectangle, at which a mesh within `tolerance`
 * should have a line of edges. Scratch. */
number_list find_creases(task *t, const surface *s, const rect *within, int d, double tolerance);

/* A bound on the distance between the two lines on which parameter d is `from` and `to`. */
double width_between(const surface *s, const rect *within, int d, double from, double to);

#endif
