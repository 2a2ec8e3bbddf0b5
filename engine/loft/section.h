/* A section of a loft: its points, its corners, and a spline through them. All of it is scratch. */
#ifndef ENGINE_LOFT_SECTION_H
#define ENGINE_LOFT_SECTION_H

#include "geom/interpolate.h"

/* The spline between two points, as a series in a parameter that runs almost evenly with length. */
typedef struct segment {
    vec series[4];
    double pace[2];
} segment;

/* How an airfoil was placed. It starts at its trailing edge. */
typedef struct wing_placing {
    bool is_airfoil, is_blunt;
    double twist; /* in radians, about the axis through the pivot */
    vec pivot, axis;
} wing_placing;

/* A place on a section is its share of the polygon's length. On a closed section it has period 1. */
typedef struct section {
    vec *points; /* a closed section's first is not repeated */
    bool *corners;
    size_t count, number;
    bool closed, judged; /* its corners are known */
    bool bounded;        /* no coordinate may leave the range of the two points beside it, as on a hull */
    bool crease;         /* the loft has a kink here */
    wing_placing wing;
    vec (*directions)[2]; /* in which it reaches and leaves each point, where those are known; else NULL */

    double *places; /* of the points, and 1 */
    double length;
    vec middle, normal; /* the normal is as long as the area is large */
    vec *joints;        /* at each point where a straight side runs into a curve, its direction; NULL if none does */
    size_t joint_count;
    segment *segments;
    number_list tracks; /* rising places; the last is the first again, or the end */
    number_list pins;   /* the place at which each rail meets it */
} section;

typedef LIST(section) section_list;

INLINE size_t segment_count(const section *s) {
    return s->count - !s->closed;
}

/* These leave room for two more points. */
section section_of_points(task *t, const double *points, size_t count);
section section_of_curve(task *t, const curve *c);
/* Whether a curve is only points, whose corners are still to be found. */
INLINE bool is_measured(const batten_curve *c) {
    return c->type == BATTEN_CURVE_THROUGH && !c->interpolation;
}
section section_of_definition(task *t, const batten_curve *definition);
section section_copy(task *t, const section *from);

/* Closed sections may repeat their first point, or not. */
bool looks_closed(const section *s);
void section_close(section *s);
/* In degrees; negative at the ends of an open section, and past them. */
double turn_at(const section *s, long point);
void find_corners(section *s, double degrees);
void section_measure(task *t, section *s);
void section_reverse(task *t, section *s);
vec section_at(const section *s, double place, vec *direction);
/* The place that is nearest to a point. */
double nearest_place(const section *s, const vec *point);
/* The point that is at a place, or SIZE_MAX. */
size_t point_at(const section *s, double place);
INLINE bool is_corner_at(const section *s, double place) {
    size_t i = point_at(s, place);
    return i != SIZE_MAX && s->corners[i];
}

#endif
