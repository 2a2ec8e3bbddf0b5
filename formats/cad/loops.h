/* A face's loops in its surface's parameters. All is scratch. */
#ifndef FORMATS_CAD_LOOPS_H
#define FORMATS_CAD_LOOPS_H

#include "formats/cad/chart.h"

typedef struct uv_trim {
    batten_curve curve; /* its points are its own to change */
    uint64_t key;
    bool reversed, pole;
} uv_trim;

typedef struct uv_loop {
    LIST(uv_trim) trims;
    int turns[2]; /* round a closed surface: by so many periods it ends beyond its start */
} uv_loop;

typedef LIST(uv_loop) loop_list;

/* The control points of a clamped trim, in the order of its loop. */
INLINE uv trim_point(const uv_trim *own, size_t index) {
    const double *p = own->curve.points + 3 * (own->reversed ? own->curve.count - 1 - index : index);
    return (uv){{p[U], p[V]}};
}
INLINE uv trim_end(const uv_trim *own, int end) {
    return trim_point(own, end ? own->curve.count - 1 : 0);
}

uv_trim trim_through(task *t, const uv *points, size_t count, uint64_t key);
void shift_trim(uv_trim *own, uv by);
void shift_loop(uv_loop *loop, uv by);
void reverse_loop(uv_loop *loop);

/* Each loop is continuous in (u, v), with a trim along each pole that it passes. `on_left` says on which side of them
 * the face lies there, if it is oriented. */
loop_list project_loops(task *t, const cad_face *f, chart *c, bool on_left);

/* The same for a plane, or for curves that are in parameters already, under the map that takes them there. */
loop_list map_loops(task *t, const cad_face *f, const motion *to_parameters);

#endif
