/* The distance from a point to the nearest of some spline surfaces. All of it is scratch. */
#ifndef ENGINE_LOFT_WALL_DISTANCE_H
#define ENGINE_LOFT_WALL_DISTANCE_H

#include "geom/surface.h"

/* A part of a surface that has no crease. */
typedef struct smooth_zone {
    const surface *surface;
    rect within;
} smooth_zone;

/* The point of a zone that is nearest to some other point. */
typedef struct foot {
    const smooth_zone *zone; /* NULL if there is none */
    uv at;
    vec away; /* the unit vector to that other point */
    double distance;
} foot;

typedef struct distance_field {
    LIST(struct field_cell) cells;
    LIST(struct field_node) nodes;
} distance_field;

/* The surfaces are not rational. `fineness` is a length below which their shape does not matter. */
distance_field field_of(task *t, const surface *surfaces, size_t count, double fineness);
/* The nearest foot of all, if one is nearer than `limit`. Otherwise it has no zone, and that limit as its distance. */
foot nearest_foot(const distance_field *field, const vec *point, double limit);
/* The foot that lies downhill from another, in its zone. */
foot follow_foot(const foot *from, const vec *point);

#endif
