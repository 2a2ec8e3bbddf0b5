/* Cutting a tube's cavity across, anywhere along it. A place on the tube is a panel's number plus its u. */
#ifndef ENGINE_LOFT_WALL_SLICER_H
#define ENGINE_LOFT_WALL_SLICER_H

#include "engine/loft/wall/contour.h"
#include <batten/loft.h>

typedef struct slicer {
    const surface *panels; /* one after the other along u, and closed along v */
    size_t count;
    double thickness;
    double girth; /* the length of its longest ring */
    distance_field field;
    double way; /* 1 if its rings run counter-clockwise about the way that it goes, else -1 */

    /* The cavity may reach from one of these to the other. A floor is parallel to its cap. */
    struct cavity_end {
        double place;
        bool is_open;
        cutting_plane correction; /* to add to the plane of the ring there */
    } ends[2];
} slicer;

typedef struct slice {
    double place;
    vec middle; /* of the tube */
    section_list outlines;
} slice;

/* Scratch, with some of it in t->keep. Fails if an end cannot be open. Both ends of a ring are. */
slicer slicer_of(task *t, const surface *panels, size_t count, double thickness, batten_ends open, bool is_ring);
slice slice_at(task *t, const slicer *s, double place);
/* The ring of the tube itself. Scratch. */
polygon tube_ring(task *t, const slicer *s, double place);

#endif
