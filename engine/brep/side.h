/* Walking along a side, and finding places on it. */
#ifndef ENGINE_BREP_SIDE_H
#define ENGINE_BREP_SIDE_H

#include "engine/brep/body.h"

/* Appends a side to the body's last face, and works out its ends. */
side *add_side(task *t, body *bd, const side *s);
/* Sets each side's `next`, and each face's range of sides. */
void link_loops(body *bd);

INLINE uv side_uv(const body *bd, const side *s, double along) {
    if (!s->curve)
        return uv_mix(s->ends[0], s->ends[1], along);
    vec p = curve_at(s->curve, mix(s->range[0], s->range[1], along));
    return rect_clamp(&face_of(bd, s)->within, (uv){{p[0] + s->shift.at[U], p[1] + s->shift.at[V]}});
}
vec side_point(const body *bd, const side *s, double along);
/* These two also give the derivative by s. */
uv side_uv_rate(const body *bd, const side *s, double along, uv *rate);
vec side_tangent(const body *bd, const side *s, double along, vec *point);

/* Values of s, from 0 to 1, with `parts` steps to each smooth piece of the side. Scratch. */
number_list side_probes(task *t, const body *bd, const side *s, int parts);

typedef struct nearest {
    double s, distance;
} nearest;

/* The place nearest to a point, downhill from a guess. */
nearest side_descend(const body *bd, const side *s, const vec *target, double guess);
/* The place nearest to a point, of all. */
nearest side_nearest(task *t, const body *bd, const side *s, const vec *target);
/* The s on `to` of the point at s = `along` on `from`, another side of the same edge. */
double side_follow(task *t, const body *bd, const side *from, double along, const side *to);

/* A side with a number is what the model says it is, but a tessellated face's numbers are only its positions. */
INLINE bool is_sewable(const body *bd, const side *s, const bool *is_chosen) {
    bool is_free = !s->named || face_of(bd, s)->kind == TESSELLATED;
    return is_free && is_open_side(bd, s) && (!is_chosen || is_chosen[s->face]);
}

#endif
