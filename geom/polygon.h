/* Closed polygons in space that are flat, or nearly so, and which of them are holes in others. */
#ifndef GEOM_POLYGON_H
#define GEOM_POLYGON_H

#include "base/task.h"
#include "base/vec.h"

typedef struct polygon {
    const vec *points; /* not its own; the first may be repeated at the end */
    size_t count;
    vec middle, normal; /* of its perimeter, and the unit normal about which it runs counter-clockwise */
    double area, length;
    double reach, warp; /* how far its points are from the middle, and from its plane */
    bool may_be_hole;
} polygon;

enum { NO_POLYGON = -1 };

polygon polygon_of(const vec *points, size_t count);
bool is_flat(const polygon *p);
/* Whether a point's shadow on the polygon's plane is inside it. */
bool surrounds(const polygon *p, const vec *point);
/* Whether `inner` is in the plane of `outer`, and for the most part inside it. */
bool lies_within(const polygon *inner, const polygon *outer);
/* For each polygon, the one in which it is a hole, or NO_POLYGON. One that lies in a hole is an island, and no hole.
 * Only polygons that are at most `window` apart in the list are compared. Scratch. */
int *find_holes(task *t, const polygon *all, size_t count, size_t window);

#endif
