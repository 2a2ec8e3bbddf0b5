/* A constrained triangulation of points in a square. Its points have integer coordinates, so that every test of
 * orientation is exact. Edges are flipped towards Delaunay's in a metric that each point brings with it.
 *
 * Triangle k has the half-edges 4k, 4k + 1 and 4k + 2, counter-clockwise, so that a shift finds it again. */
#ifndef GEOM_TRIANGULATION_H
#define GEOM_TRIANGULATION_H

#include "base/task.h"
#include "base/vec.h"

enum { LATTICE_SIZE = 1 << 29, FRAME_POINTS = 4 }; /* the first four points are a frame round the square */

typedef struct site {
    int32_t at[2];
    vecf metric;     /* xx, xy, yy */
    int edge;        /* a half-edge that leaves it, or -1 */
    bool on_line[2]; /* an edge between two such points with that coordinate equal is never flipped */
} site;

enum { FIXED = 1, WALL = 2 }; /* of a half-edge: it is never flipped; crossing it leads in or out */
/* Of a triangle. FRESH is set whenever it changes. The others, and the caller's own, pass on to what replaces it. */
enum { INSIDE = 1, FRESH = 2, FIRST_FREE_STATE = 8 };

typedef struct triangle {
    int point[3], twin[3];
    uint8_t flags[3], state;
} triangle;

typedef struct triangulation {
    task *task;
    pool *memory;
    LIST(site) sites;
    LIST(triangle) triangles;
    LIST(int) stack;
    uint32_t seed;
    bool forced; /* a fixed edge had to be flipped in; without that, one metric throughout leaves nothing to relax */
} triangulation;

INLINE int half_edge(int k, int corner) {
    return 4 * k + corner;
}
INLINE int edge_corner(int e) {
    return e & 3;
}
INLINE int edge_owner(int e) {
    return e >> 2;
}
INLINE triangle *edge_triangle(const triangulation *m, int e) {
    return &m->triangles.at[edge_owner(e)];
}
INLINE int next_edge(int e) {
    return e & 2 ? e - 2 : e + 1;
}
INLINE int previous_edge(int e) {
    return e & 3 ? e - 1 : e + 2;
}
INLINE int edge_start(const triangulation *m, int e) {
    return edge_triangle(m, e)->point[edge_corner(e)];
}
INLINE int edge_twin(const triangulation *m, int e) {
    return edge_triangle(m, e)->twin[edge_corner(e)];
}
INLINE uint8_t edge_flags(const triangulation *m, int e) {
    return edge_triangle(m, e)->flags[edge_corner(e)];
}
INLINE int edge_end(const triangulation *m, int e) {
    return edge_start(m, next_edge(e));
}
/* The third point of the edge's triangle. */
INLINE int edge_apex(const triangulation *m, int e) {
    return edge_start(m, previous_edge(e));
}
/* The next half-edge from the same point, counter-clockwise. */
INLINE int turn_left(const triangulation *m, int e) {
    return edge_twin(m, previous_edge(e));
}
/* Twice the signed area. */
INLINE int64_t turn_of(const int32_t a[2], const int32_t b[2], const int32_t c[2]) {
    return ((int64_t)b[0] - a[0]) * ((int64_t)c[1] - a[1]) - ((int64_t)b[1] - a[1]) * ((int64_t)c[0] - a[0]);
}

void triangulation_start(task *t, pool *memory, triangulation *m, size_t expected_points);
/* A half-edge of the triangle that holds a place, found by a walk from a point that is already in. */
int triangulation_locate(triangulation *m, const int32_t at[2], int near);
/* Puts a listed site in. Returns it, or the site that is already there, or -1 if it lies on a fixed edge. */
int triangulation_insert(triangulation *m, int point, int near);
/* Puts in a run of listed sites, in an order that keeps the work in proportion to their number. */
void triangulation_insert_all(triangulation *m, int from, int to, int *results);
/* Puts a site on an edge, or just off it; a fixed edge becomes two. False if a triangle would turn over. */
bool triangulation_split(triangulation *m, int edge, int point);
/* An edge can be flipped if no triangle would turn over. */
bool triangulation_can_flip(const triangulation *m, int edge);
void triangulation_flip(triangulation *m, int edge);
/* The half-edge from a to b, or -1. */
int triangulation_find(const triangulation *m, int a, int b);

typedef struct obstacle {
    int a, b; /* the fixed edge that is crossed, or twice the point that is in the way; -1 if there was none */
} obstacle;

/* Makes a fixed edge from a to b, unless something is in the way. */
obstacle triangulation_fix(triangulation *m, int a, int b);
/* Sets the flags of both halves of an edge. */
INLINE void triangulation_set_flags(triangulation *m, int e, uint8_t flags) {
    int twin = edge_twin(m, e);
    edge_triangle(m, e)->flags[edge_corner(e)] = edge_triangle(m, twin)->flags[edge_corner(twin)] = flags;
}
/* Marks as INSIDE what lies behind an odd number of walls. */
void triangulation_mark(triangulation *m);
/* Clears INSIDE from a triangle, and from all that can be reached from it without crossing a fixed edge. */
void triangulation_cut_out(triangulation *m, int edge);
/* Undoes that, and frees the fixed edges round what it reaches. */
void triangulation_take_in(triangulation *m, int edge);
/* Flips inside edges until they are Delaunay's, or nearly so. */
void triangulation_relax(triangulation *m);

#endif
