/* A body: its shells, their faces, the sides that bound those, and the edges and corners that sides share.
 *
 * It is built once, by topology.h, and does not depend on any tolerance. While it is being built it is a draft, which
 * may hold several bodies. */
#ifndef ENGINE_BREP_BODY_H
#define ENGINE_BREP_BODY_H

#include "engine/brep/extent.h"
#include "geom/revolved.h"

/* From the simplest. A cylinder is a cone, and a sphere is a torus. */
typedef enum face_kind { PLANE, CONE, TORUS, FREE_FORM, TESSELLATED } face_kind;

/* A large untrimmed face is stored in patches, which bounds the memory of each triangulation. Patches make up panels,
 * which are small enough for CAD programs, and none of which closes on itself. Each follows those it belongs with. */
typedef enum face_start { STARTS_FACE, STARTS_PANEL, STARTS_PATCH } face_start;

/* One connected piece of a tessellated face. Its triangles are wound alike, and have no two corners in one place. */
typedef struct facet_set {
    const double *points, *normals; /* the surface's own */
    uint32_t (*triangles)[3];
    size_t triangle_count;
} facet_set;

/* A face, or a patch of one. */
typedef struct face {
    const surface *surface; /* NULL if it is tessellated */
    const surface *stated;  /* the model's own, if the one above is a simpler one of the same shape */
    rect within;
    face_kind kind;
    face_start start;
    const revolved *revolved; /* of a cone or a torus */
    const facet_set *facets;
    vecf normal; /* of a plane */

    uint32_t source;
    bool flip; /* it faces against its surface's normal; as the model states it, until the shells are oriented */
    bool trimmed, cap;
    bool is_in_pieces; /* one of its loops lies outside the others */
    int shell;
    int first_side, side_count;

    /* An untrimmed surface is cut into faces at its creases. A trimmed one stays whole, and a plan lists them. */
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
    vec points[2];      /* at the ends */
    uint64_t named;     /* the model's number for its edge, or 0 */
    uint32_t half_edge; /* of a tessellated face: 3 times its triangle, plus the corner at which it starts */
    uint8_t border;     /* 1 to 4 if it lies on that border of a surface that asks for caps */
    bool pole;          /* it is one point in space */
    bool is_cut;        /* it lies between two patches of one face */

    /* These are set by joining, and the last by orienting. */
    bool backwards;     /* it runs against its edge's first side */
    int next;           /* the side that follows it in its loop */
    int edge, next_use; /* the edge's other sides follow from `next_use`, to -1 */
    int use;            /* its place in that list */
    int corner;         /* at s = 0: the side at whose start the corner's position is taken */
    bool in_step;       /* s is known to be the same as on its edge's first side, or 1 - s */
    bool on_left;       /* its face lies to the left of it, in (u, v) */
} side;

typedef struct edge {
    int side, uses; /* its first side gives its vertices their positions */
    bool pole;
    int fewest_segments; /* that keep it apart from itself, and from another edge between the same corners */
} edge;

/* Faces that are connected across edges with two sides. */
typedef struct shell {
    bool is_open;
    int around; /* the shell in which it is a void, or -1 */
} shell;

typedef struct body {
    const batten_model *model;
    extent extent;
    double join;      /* sides that are this near to each other are one edge */
    double precision; /* to which places on its sides are sought */
    LIST(face) faces;
    LIST(side) sides; /* face by face, and loop by loop */
    LIST(edge) edges;
    LIST(shell) shells;

    const char *name; /* or NULL */
    size_t declared;  /* as batten_surface's `body`, if all of its faces have the same */
    bool is_closed;
    double closing_join;                    /* a wider joining distance that would close it, or 0 */
    struct remembered_integrals *integrals; /* which measures.h works out on demand */
} body;

/* How far a surface may be from a simpler one that takes its place, as a share of the body's size. */
#define LIKENESS 1e-8

INLINE bool is_tessellated_body(const body *bd) {
    return bd->faces.at->kind == TESSELLATED;
}
INLINE const side *sides_of(const body *bd, const face *f) {
    return bd->sides.at + f->first_side;
}
INLINE const face *face_of(const body *bd, const side *s) {
    return bd->faces.at + s->face;
}
INLINE const edge *edge_of(const body *bd, const side *s) {
    return bd->edges.at + s->edge;
}
INLINE const side *first_use(const body *bd, const edge *e) {
    return bd->sides.at + e->side;
}
/* NULL after the last. */
INLINE const side *next_use(const body *bd, const side *s) {
    return s->next_use < 0 ? NULL : bd->sides.at + s->next_use;
}
/* The next side on the same edge, and after the last the first. */
INLINE const side *other_use(const body *bd, const side *s) {
    return s->next_use < 0 ? first_use(bd, edge_of(bd, s)) : bd->sides.at + s->next_use;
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

/* Whether it has no neighbour, and needs one. */
INLINE bool is_open_side(const body *bd, const side *s) {
    return !s->pole && edge_of(bd, s)->uses == 1;
}

/* Whether it runs with its face on the left, seen from outside. */
INLINE bool runs_forward(const body *bd, const side *s) {
    return s->on_left != face_of(bd, s)->flip;
}

INLINE bool ends_loop(const body *bd, const side *s) {
    return bd->sides.at + s->next <= s;
}

#endif
