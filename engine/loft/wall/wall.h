/* Hollowing a loft or a sweep. The cavity is all of its inside that is a wall's thickness or more from its surface.
 *
 *   distance.c   measures how far a point is from the surface
 *   contour.c    traces the cavity's outlines in one plane
 *   slicer.c     chooses the planes, from one floor or rim to the other
 *   wall.c       lofts the outlines, and adds planes until the wall is as thick between them as it is in them */
#ifndef ENGINE_LOFT_WALL_WALL_H
#define ENGINE_LOFT_WALL_WALL_H

#include "engine/loft/loft.h"

typedef struct wall_request {
    double thickness;
    batten_ends open;
    bool is_ring;
    const char *name;
    size_t copies;
} wall_request;

/* Fails if the request makes no sense. Returns whether it asks for a wall at all. */
bool check_wall(task *t, const wall_request *wall, bool is_solid);
void add_wall(task *t, batten_model *model, const struct lofted_skin *outside, const wall_request *wall);
/* The outlines of the cavity in a prism over a closed spline in the plane z = 0. Scratch. */
section_list inset_outlines(task *t, const curve *outline, double thickness);
void warn_of_no_cavity(task *t, double thickness);

#endif
