/* The planner's view of a part: faces, their sides, and the edges that sides share. Its stages, in order:
 *
 *   faces.c     cuts surfaces into faces that are smooth inside
 *   join.c      finds the edges and corners; caps.c closes the ends that ask for it
 *   cells.c     divides each face into cells, each with the grid that it is likely to need
 *   prove.c     proves each quad of those grids, or makes the grid finer
 *   edges.c     samples each edge, once
 *   fill.c      triangulates what lies between the grids and the edges; judge.c and refine.c prove it
 *   orient.c    turns the faces alike, and outward
 *   number.c    numbers the vertices */
#ifndef ENGINE_PLAN_SHAPE_H
#define ENGINE_PLAN_SHAPE_H

#include "engine/plan/plan.h"
#include "geom/bend.h"

/* A point of the mesh that faces share: a corner's number, or (edge + 1) << 32 | sample. 0 is no such point. */
typedef uint64_t point_key;

typedef struct station {
    double s;      /* along its side */
    double sample; /* of its edge */
    uv at;
    float bulge; /* how far the trim strays from the straight way to the next station, in tolerances */
    vec point;   /* on its own face, once that is filled */
} station;

/* A stretch of a face's boundary, from s = 0 to 1 in the order of its loop. */
typedef struct side {
    int face, loop, next; /* `next` is the side that follows it in the loop */
    const curve *curve;   /* in (u, v); NULL for the straight line between `ends` */
    double range[2];      /* of the curve */
    uv ends[2], shift;
    size_t named; /* the model's number for its edge, or 0 */
    int end;      /* 1 to 4 if it lies on that side of a surface that asks for caps */
    bool pole;
    vec points[2];
    int edge, next_use; /* the edge's other sides follow from `next_use`, to -1 */
    bool backwards;     /* it runs against its edge's first side */
    bool in_step;       /* s is the same on both, or 1 - s */
    bool face_on_left;
    int corner; /* at s = 0 */
    station *stations;
} side;

typedef struct edge {
    int side, uses; /* its first side gives its vertices their positions */
    bool pole, resample;
    int least_segments;
    LIST(double) samples; /* s on the first side, from 0 to 1 */
    double gap;
    pool *memory;
} edge;

typedef struct cell {
    rect area;
    int borders[2];   /* bit 0 or 1 is set if its low or high side is on the boundary or a kink */
    float density[2]; /* the steps that it wants for each unit of u and v */
    samples along[2]; /* its grid, which keeps half a step from other cells and a whole one from borders */
    double step[2];
    uint8_t *diagonals;
} cell;

/* A vertex of a face's listed triangles. */
typedef struct node {
    uv at;
    point_key key;
    double sample;                /* of its edge */
    int side, station;            /* if it is on the boundary; else side is -1 */
    int block;                    /* if it is on a block's rim, with `station` as its number in the block; else -1 */
    int next;                     /* the node that follows it on the boundary */
    short generation, unfoldings; /* the splits that led to it, and how many of them were for a fold */
    bool nudged;                  /* off another loop that it touched, so every face takes its position from here */
} node;

typedef struct split {
    int side, station;
    double share; /* of the way to the next station */
} split;

typedef struct face {
    mesh_face mesh;
    int first_side, side_count;
    bool trimmed, flat;
    bool pending;  /* it has to be filled, or filled again */
    bool unproven; /* one of its triangles could be neither proven nor split */
    const char *failure;
    LIST(double) zones[2]; /* the face's bounds, and between them the kinks, across which it is not C1 */
    proxy proxy;
    double *lattice[2]; /* the lines on which cells were chosen */
    int lattice_size[2];
    int *cell_at;    /* for each lattice box */
    vecf *curvature; /* for each lattice box: the second fundamental form */
    LIST(cell) cells;
    LIST(uv) avoided; /* places that no block may cover */
    LIST(node) nodes;
    LIST(point_key) chords;  /* pairs of shared points that it joins, and another face might */
    LIST(split) splits;      /* boundary segments that have to be halved before it can be finished */
    double expected;         /* triangles */
    struct filling *filling; /* while its triangulation can be carried on with */
    double volume;           /* six times that under its listed triangles, from the shape's centre */
    box box;
    pool *memory;  /* of what fill.c makes, which is cleared for each try */
    pool *lasting; /* of `avoided` and `proxy` */
} face;

typedef struct shape {
    const batten_model *model;
    size_t part;
    const uint32_t *sources; /* the surfaces and solids that are in it */
    size_t source_count;
    LIST(face) faces;
    LIST(side) sides;
    LIST(edge) edges;
    LIST(point_key) forbidden; /* pairs of points that no two faces may both join; sorted */
    vec center;
    size_t keeps;     /* a face of up to so many nodes keeps its triangulation between rounds */
    double tolerance; /* asked for */
    double unit;      /* what is left of it for the triangles, after rounding and joining */
    double rounding;  /* of a vertex */
    double angle, angle_cosine, join, size, gap;
    int round; /* of filling its faces; in the last, no edge is split again */
} shape;

enum { MOST_ROUNDS = 32 };

/* With no limit asked for, this one keeps triangles from folding over. */
#define WIDEST_ANGLE (125 * RADIANS)
/* A point this near to a kink, as a share of its face, is on it. */
#define KINK_REACH 2e-6

/* Points nearer than this are not worth telling apart. What that can cost is part of the planner's slack. */
INLINE double negligible(const shape *sh) {
    return most(sh->unit / 500, 4 * sh->rounding);
}
INLINE side *sides_of(const shape *sh, const face *f) {
    return sh->sides.at + f->first_side;
}
INLINE edge *edge_of(const shape *sh, const side *s) {
    return sh->edges.at + s->edge;
}
/* The next side on the same edge, and after the last the first. */
INLINE const side *other_use(const shape *sh, const side *s) {
    return sh->sides.at + (s->next_use >= 0 ? s->next_use : edge_of(sh, s)->side);
}
INLINE int segments_of(const shape *sh, const side *s) {
    return (int)edge_of(sh, s)->samples.count - 1;
}
/* NOLINTBEGIN(bugprone-macro-parentheses): `use` is the name that it declares */
#define EACH_USE(sh, e, use)                                                                                           \
    for (side *use = (sh)->sides.at + (e)->side; use; use = use->next_use < 0 ? NULL : (sh)->sides.at + use->next_use)
/* NOLINTEND(bugprone-macro-parentheses) */

uv side_uv(const shape *sh, const side *s, double along);
vec side_point(const shape *sh, const side *s, double along);
/* Values of s, from 0 to 1, with `parts` steps to each smooth piece of the side. Scratch. */
double *side_probes(task *t, const shape *sh, const side *s, int parts, size_t *count);
/* The s nearest to a point, starting from a guess, or from everywhere if that is negative. */
double side_nearest(task *t, const shape *sh, const side *s, vec target, double guess, double *distance);
/* The s on `to` of the point at s on `from`, another side of the same edge. */
double side_follow(task *t, const shape *sh, const side *from, double along, const side *to, double guess);

/* A surface of the same shape with straight parameter lines, if this one is a plane or an extrusion; else itself. */
const surface *simplest_surface(task *t, const surface *s, double slack);
void measure_part(shape *sh);
void add_faces(task *t, shape *sh);
face *add_face(task *t, shape *sh, const mesh_face *mesh);
void add_side(task *t, shape *sh, side s);
void link_loops(shape *sh);
void join_sides(task *t, shape *sh);
void add_caps(task *t, shape *sh);

void make_proxy(task *t, const shape *sh, face *f);
void choose_cells(task *t, const shape *sh, face *f);
void cell_set_counts(cell *c, const int count[2]);
size_t lattice_box(const face *f, uv p);
INLINE const cell *cell_under(const face *f, uv p) {
    return &f->cells.at[f->cell_at[lattice_box(f, p)]];
}
/* The part of a face round p that has no kink in it. */
rect zone_at(const face *f, uv p);
void prove_cells(task *t, const shape *sh, face *f);

typedef struct corner_point {
    vec point, normal;
} corner_point;

typedef enum flaw { SOUND, TOO_FAR, TOO_BENT, FOLDED, TILTED /* folded, and too small to split */ } flaw;

/* Twice a triangle's area, along its normal. */
INLINE vec corner_cross(const corner_point *a, const corner_point *b, const corner_point *c) {
    return cross(b->point - a->point, c->point - a->point);
}
/* The least cosine between a triangle's own normal and its corners'. */
double facing_of(const corner_point *a, const corner_point *b, const corner_point *c);
#define LEAST_FACING 0.2

/* Judges a triangle's normals and its facing, unless it is too small to be improved. *edge is the one at fault. */
flaw judge_corners(const shape *sh, const corner_point *corners[3], int *edge);

int compare_key_pairs(const void *a, const void *b);
void set_least_segments(task *t, shape *sh);
void list_chords(task *t, const shape *sh, face *f);
/* Returns whether it found any that are new; their faces are then pending. */
bool forbid_doubled_chords(task *t, shape *sh);
void sample_edge(task *t, const shape *sh, edge *e);
void fill_face(task *t, const shape *sh, face *f);
void orient_faces(task *t, shape *sh);
body number_vertices(task *t, shape *sh);
/* Plans a model as far as its faces' orientation, and shows each part's shape. */
void plan_inspect(task *t, const batten_model *model, double tolerance, void (*inspect)(task *, const shape *, void *),
                  void *argument);

#endif
