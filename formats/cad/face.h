/* What a reader makes of a face: a surface, and loops of edges in space. All is scratch. */
#ifndef FORMATS_CAD_FACE_H
#define FORMATS_CAD_FACE_H

#include "formats/cad/surfaces.h"

/* An edge as one loop uses it. */
typedef struct cad_edge {
    cad_curve curve;
    uint64_t key;  /* the same for each use of the edge, or 0 if the file does not say which edges are shared */
    bool reversed; /* the loop runs along it from its end to its start */
    size_t loop;   /* the edges of one loop follow each other, and share this number */
} cad_edge;

typedef struct cad_face {
    const char *name;
    cad_surface surface;
    LIST(cad_edge) edges;
    double offset;       /* of the true surface from that one, along the file's normal */
    bool against_normal; /* it faces against the file's normal of its surface */
    bool is_oriented;    /* it is known to lie to the left of its loops, seen from the side that it faces */
    bool has_border;     /* the surface's own border is its outer loop */
    bool has_vertex_loop;
    bool in_parameters; /* the curves' x and y are a bounded surface's u and v */
    bool is_on_trial;   /* it is to be refused if its loops contradict each other, as there are other readings */
} cad_face;

INLINE vec edge_end_point(const cad_edge *e, int end) {
    return cad_curve_at(&e->curve, end != e->reversed);
}

/* Adds a loop of straight edges, which other polygons share by the positions of their ends. */
void add_polygon_loop(task *t, cad_face *f, const vec *corners, size_t count, size_t loop);
/* The plane of the face's first loop, facing the side from which that runs counter-clockwise. */
cad_surface plane_of_polygon(task *t, const cad_face *f);

/* Adds a curve that has no key as an edge, or each member of a composite one. */
void add_curve_as_edges(task *t, cad_face *f, const cad_curve *c, size_t loop);
/* Leaves out the edges that are one point, which some files have for poles. */
void drop_point_edges(cad_face *f);

/* Puts each loop's edges in order, and turns round those that do not follow on. */
void chain_edges(cad_face *f);

/* A seam is an edge that the face uses twice. Dropping them makes new loops of the other edges. */
size_t count_seams(task *t, const cad_face *f);
void drop_seams(task *t, cad_face *f);

/* Whether a shared edge goes more than half way round a closed curve, and not all the way. */
bool is_long_arc(const cad_edge *e);
/* Makes an edge on a closed curve run between the same ends, the other way round. */
void take_other_arc(cad_edge *e);

/* The box round a few points of each edge. */
/* A face whose seam runs to both poles is its whole surface, less some holes. This drops such a seam, where edges have
 * no keys to tell of it, and returns whether there was one. */
bool drop_seam_between(task *t, cad_face *f, const vec poles[2]);
box box_of_edges(const cad_face *f);

#endif
