/* Strokes: cubics that follow a path closely enough for a thousandfold zoom. shaders/strokes.glsl reads them. */
#ifndef ENGINE_FRAME_STROKES_H
#define ENGINE_FRAME_STROKES_H

#include "engine/model/arrangement.h"

enum { MOST_STROKES = 400000 }; /* in one list */

typedef struct stroke {
    vecf a[4], b[4];
    uint32_t color, kind; /* a seam has the number of a patch of its face in place of a colour */
    float half_width, lift;
    uint32_t normals[2][2]; /* of a seam's two faces, at its two ends */
} stroke;

/* Its places are measured from `center`. */
typedef struct stroke_list {
    stroke *at;
    size_t count, capacity;
    vec center;
    double size;
    bool is_full; /* and some were left out */
} stroke_list;

/* Something to draw: its point at a parameter from 0 to 1, and for a seam the other face's point, and both normals. */
typedef struct path_point {
    vec a, b, normals[2];
} path_point;

typedef struct path {
    path_point (*at)(task *t, const void *context, double parameter);
    const void *context;
    stroke style;
    const shown_part *part; /* it is drawn at each of its placements */
    uint32_t color_step;    /* from one of those to the next */
} path;

void add_path(task *t, stroke_list *to, const path *p, double from, double until);
void add_line(task *t, stroke_list *to, stroke style, const shown_part *part, const vec ends[2]);

/* As batten_normal() in shaders/frame.glsl unpacks it. */
uint32_t pack_normal(vec n);

#endif
