/* Lofting any list of curves. Its stages, in order:
 *
 *   section.c    finds each section's corners, and a spline through its points
 *   match.c      turns the sections alike, and follows each corner through all of them, as a track
 *   guides.c     restates each run between two tracks over one set of knots
 *   crossing.c   looks for a place where the finished surface crosses itself */
#ifndef ENGINE_LOFT_LOFT_H
#define ENGINE_LOFT_LOFT_H

#include "engine/model/model.h"
#include <batten/loft.h>

/* The spline between two points, as a series in a parameter that runs almost evenly with length. */
typedef struct segment {
    vec series[4];
    double pace[2];
} segment;

/* A place on a section is its share of the polygon's length. On a closed section it has period 1. */
typedef struct section {
    vec *points; /* a closed section's first is not repeated */
    bool *corners;
    size_t count, number;
    bool closed, judged; /* its corners are known */
    double *places;      /* of the points, and 1 */
    double length;
    segment *segments;
    vec middle, normal;  /* the normal is as long as the area is large */
    LIST(double) tracks; /* rising places; the last is the first again, or the end */
} section;

INLINE size_t segment_count(const section *s) {
    return s->count - !s->closed;
}

/* All of this is scratch. */
section section_of_points(task *t, const double *points, size_t count);
section section_of_curve(task *t, const curve *c);
/* Closed sections may repeat their first point, or not. */
bool looks_closed(const section *s);
void section_close(section *s);
void find_corners(section *s, double degrees);
void section_measure(task *t, section *s);
void section_reverse(task *t, section *s);
void section_interpolate(task *t, section *s);
vec section_at(const section *s, double place, vec *direction);
/* The point that is at a place, or SIZE_MAX. */
size_t point_at(const section *s, double place);

/* These take the sections that are not single points. */
void match_sections(task *t, section *sections, size_t count, const batten_loft_options *options);
batten_curve *make_guides(task *t, const section *sections, size_t count, bool mirror);
void warn_of_crossing(task *t, const surface *s, const double *parameters, size_t count, bool ring);

void loft_sections(task *t, batten_model *model, section *sections, size_t count, const batten_loft_options *options);

#endif
