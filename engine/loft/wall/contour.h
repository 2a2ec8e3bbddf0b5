/* The outlines of a cavity in one plane: the points inside a body that are a wall's thickness from its surface. */
#ifndef ENGINE_LOFT_WALL_CONTOUR_H
#define ENGINE_LOFT_WALL_CONTOUR_H

#include "engine/loft/section.h"
#include "engine/loft/wall/distance.h"
#include "geom/polygon.h"

typedef struct cutting_plane {
    vec point, normal;
} cutting_plane;

/* `ring` goes round the body, in the plane or near it. The outlines are closed, run counter-clockwise about the normal,
 * and have their corners and directions. Scratch. */
section_list cavity_outlines(task *t, const distance_field *field, double thickness, const cutting_plane *plane,
                             const polygon *ring);

#endif
