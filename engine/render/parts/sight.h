/* Culling instances, and choosing how finely to draw each. */
#ifndef ENGINE_RENDER_PARTS_SIGHT_H
#define ENGINE_RENDER_PARTS_SIGHT_H

#include "engine/frame/camera.h"
#include "engine/render/parts/exhibit.h"

/* A view, for places that are measured from its target. */
typedef struct sight {
    const batten_view *view;
    batten_camera camera;
    frame_constants constants;
    vec sides[4], depth;  /* planes, with their constants as fourth numbers: those round the picture, and w */
    vec section;          /* with a unit normal, or zero */
    double section_inset; /* by which that lies within the view's own plane */
} sight;

sight sight_of(task *t, const batten_view *view, int width, int height);

INLINE double above(vec plane, vec point) {
    return dot(plane, point) + plane[3];
}

/* A plane as it lies before a motion. */
INLINE vec plane_before(vec plane, const motion *m) {
    return m->row[0] * plane[0] + m->row[1] * plane[1] + m->row[2] * plane[2] + (vec){0, 0, 0, plane[3]};
}

bool is_in_sight(const sight *s, vec center, double radius);

typedef struct seen_instance {
    size_t part; /* among the exhibit's */
    size_t instance;
    motion motion;
    double depth;  /* w, at its middle */
    double pixel;  /* the size of one, at its nearest point */
    double pixels; /* its radius */
    bool is_cut;   /* by the section plane */

    bool is_live; /* the tessellator draws it */
    facets *facets;
} seen_instance;

typedef LIST(seen_instance) seen_list;

/* Part by part. Scratch. */
seen_list see_instances(task *t, const exhibit *e, const sight *s);
/* Gives facets to those that are not live, to those that are cut, and if asked to all. */
void provide_facets(task *t, exhibit *e, const sight *s, const seen_list *seen, bool to_all);

#endif
