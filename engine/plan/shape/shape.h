/* A part's topology: its faces, the sides that bound them, and the edges and corners that sides share. */
#ifndef ENGINE_PLAN_SHAPE_SHAPE_H
#define ENGINE_PLAN_SHAPE_SHAPE_H

#include "engine/plan/shape/accuracy.h"
#include "geom/revolved.h"

/* From the simplest. A cylinder is a cone, and a sphere is a torus. */
typedef enum face_kind { PLANE, CONE, TORUS, FREE_FORM } face_kind;

typedef struct face {
    const surface *surface;
    const surface *stated; /* the model's own, if the one above is a simpler one of the same shape */
    rect within;
    face_kind kind;
    const revolved *revolved; /* of a cone or a torus */
    vecf normal;              /* of a plane */

    uint32_t source;
    bool flip; /* as the model states it */
    bool trimmed, cap;
    int first_side, side_count;

    /* An untrimmed surface is cut into faces at its creases. A trimmed one stays whole, and lists them. */
    const double *creases[2];
    int crease_count[2];
    double doubt; /* the width of a tear in its surface or its loops, which no mesh can be proven across */
} face;

/* A stretch of a face's boundary, from s = 0 to 1 in the order of its loop. */
typedef struct side {
    int face, loop;
    const curve *curve; /* in (u, v); NULL for the straight line between `ends` */
    double range[2];    /* of the curve */
    uv ends[2], shift;
    vec points[2]; /* at the ends */
    size_t named;  /* the model's number for its edge, or 0 */
    int border;    /* 1 to 4 if it lies on that border of a surface that asks for caps */
    bool pole;     /* it is one point in space */

    /* These are set by joining. */
    int next;           /* the side that follows it in its loop */
    int edge, next_use; /* the edge's other sides follow from `next_use`, to -1 */
    int use;            /* its place in that list */
    int corner;         /* at s = 0: the side at whose start the corner's position is taken */
    bool backwards;     /* it runs against its edge's first side */
    bool in_step;       /* s is known to be the same on both, or 1 - s */
} side;

typedef struct edge {
    int side, uses; /* its first side gives its vertices their positions */
    bool pole;
    int fewest_segments; /* that keep it apart from itself, and from another edge between the same corners */
} edge;

typedef struct shape {
    part part;
    accuracy accuracy;
    LIST(face) faces;
    LIST(side) sides; /* face by face, and loop by loop */
    LIST(edge) edges;
} shape;

INLINE const side *sides_of(const shape *sh, const face *f) {
    return sh->sides.at + f->first_side;
}
INLINE const face *face_of(const shape *sh, const side *s) {
    return sh->faces.at + s->face;
}
INLINE const edge *edge_of(const shape *sh, const side *s) {
    return sh->edges.at + s->edge;
}
INLINE const side *first_use(const shape *sh, const edge *e) {
    return sh->sides.at + e->side;
}
/* NULL after the last. */
INLINE const side *next_use(const shape *sh, const side *s) {
    return s->next_use < 0 ? NULL : sh->sides.at + s->next_use;
}
/* The next side on the same edge, and after the last the first. */
INLINE const side *other_use(const shape *sh, const side *s) {
    return s->next_use < 0 ? first_use(sh, edge_of(sh, s)) : sh->sides.at + s->next_use;
}

/* The part of a face round p that has no crease in it. */
INLINE rect zone_at(const face *f, uv p) {
    rect zone = f->within;
    for (int d = 0; d < 2; d++) {
        if (!f->crease_count[d])
            continue;
        int i = interval_of(f->creases[d], f->crease_count[d], p.at[d]);
        i += f->creases[d][i] <= p.at[d];
        zone.low[d] = i > 0 ? f->creases[d][i - 1] : zone.low[d];
        zone.high[d] = i < f->crease_count[d] ? f->creases[d][i] : zone.high[d];
    }
    return zone;
}

INLINE vec plane_at(const surface *s, uv p) {
    vec near = s->net[0] + (s->net[1] - s->net[0]) * p.at[V], far = s->net[2] + (s->net[3] - s->net[2]) * p.at[V];
    return near + (far - near) * p.at[U];
}

INLINE vec face_at(const face *f, uv p) {
    if (f->kind == PLANE)
        return plane_at(f->surface, p);
    if (f->kind == FREE_FORM)
        return surface_at(f->surface, p);
    vec point, normal;
    revolved_point(f->revolved, p, &point, &normal);
    return point;
}

#endif
