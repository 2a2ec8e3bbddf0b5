/* Ungor's off-centres, from "Off-centers: a new type of Steiner points for computing size-optimal quality-guaranteed
 * Delaunay triangulations" (2004). The work is in a plane in which the triangle's metric is the usual one. */
#include "engine/plan/fill/centers.h"

/* In lengths of the shortest edge: the height of a triangle on it that has 33 degrees at its tip. */
#define OFF_CENTER_HEIGHT 1.69
/* The cosine of 125 degrees. A node that saw a fixed edge under a wider angle would make a flat triangle with it. */
#define WIDEST_VIEW (-0.57)
/* The room that a new node needs, as a share of its distance from the triangle's corners. */
#define CLEARANCE 0.5

enum { MOST_STEPS = 24 };

/* x = a i + b j and y = c j, for a step (i, j) on the lattice from the origin. */
typedef struct {
    const triangulation *m;
    const int32_t *origin;
    double a, b, c;
} flattening;

static uv flat_site(const flattening *f, int index) {
    const int32_t *at = f->m->sites.at[index].at;
    double i = (double)at[U] - f->origin[U], j = (double)at[V] - f->origin[V];
    return (uv){{f->a * i + f->b * j, f->c * j}};
}

static double product(uv p, uv q) {
    return p.at[0] * q.at[0] + p.at[1] * q.at[1];
}

static uv way(uv from, uv to) {
    return (uv){to.at - from.at};
}

static double leftness(uv from, uv to, uv p) {
    uv along = way(from, to), arm = way(from, p);
    return along.at[0] * arm.at[1] - along.at[1] * arm.at[0];
}

/* Also gives the square of its distance from the ends of the shortest edge. */
static uv off_center(const uv corners[3], double *square) {
    int shortest = 0;
    double squares[3];
    for (int k = 0; k < 3; k++) {
        squares[k] = product(way(corners[k], corners[(k + 1) % 3]), way(corners[k], corners[(k + 1) % 3]));
        shortest = squares[k] < squares[shortest] ? k : shortest;
    }

    /* The circumcentre's height over an edge is half its length times the cotangent of the angle across. */
    uv from = corners[shortest], to = corners[(shortest + 1) % 3], apex = corners[(shortest + 2) % 3];
    double cotangent = product(way(apex, from), way(apex, to)) / leftness(from, to, apex);
    double height = least(cotangent / 2, OFF_CENTER_HEIGHT);
    uv along = way(from, to);
    *square = squares[shortest] * (0.25 + height * height);
    return (uv){uv_mix(from, to, 0.5).at + (uv){{-along.at[1], along.at[0]}}.at * height};
}

static bool is_too_near_edge(const flattening *f, int e, uv p) {
    uv to_start = way(p, flat_site(f, edge_start(f->m, e))), to_end = way(p, flat_site(f, edge_end(f->m, e)));
    return product(to_start, to_end) < WIDEST_VIEW * sqrt(product(to_start, to_start) * product(to_end, to_end));
}

/* Walks towards a place. Returns the triangle that holds it, or else -1 with the fixed edge that is in the way. */
static int walk_to(const flattening *f, int index, uv p, int *obstacle_edge) {
    for (int step = 0; step < MOST_STEPS; step++) {
        int way_on = -1;
        for (int e = half_edge(index, 0); e < half_edge(index, 3); e++) {
            bool is_beyond = leftness(flat_site(f, edge_start(f->m, e)), flat_site(f, edge_end(f->m, e)), p) < 0;
            if (edge_flags(f->m, e) && is_too_near_edge(f, e, p)) {
                *obstacle_edge = e;
                return -1;
            }
            if (is_beyond && (way_on < 0 || edge_flags(f->m, way_on)))
                way_on = e;
        }

        if (way_on < 0)
            return index;
        if (edge_flags(f->m, way_on)) {
            *obstacle_edge = way_on;
            return -1;
        }
        index = edge_owner(edge_twin(f->m, way_on));
    }
    return -1;
}

/* Looks at the corners of a triangle, and at those of its neighbours and their fixed edges. */
static bool has_room(const flattening *f, int index, uv p, double square, int *obstacle_edge) {
    for (int e = half_edge(index, 0); e < half_edge(index, 3); e++) {
        uv arm = way(p, flat_site(f, edge_start(f->m, e)));
        if (product(arm, arm) < CLEARANCE * CLEARANCE * square)
            return false;

        int across = edge_twin(f->m, e);
        for (int other = next_edge(across); other != across && !edge_flags(f->m, e); other = next_edge(other))
            if (edge_flags(f->m, other) && is_too_near_edge(f, other, p)) {
                *obstacle_edge = other;
                return false;
            }
    }
    return true;
}

center find_center(face_mesh *mesh, int triangle_index) {
    const triangulation *m = &mesh->triangulation;
    const int *points = m->triangles.at[triangle_index].point;
    vecf metric = m->sites.at[points[0]].metric + m->sites.at[points[1]].metric + m->sites.at[points[2]].metric;
    flattening f = {m, m->sites.at[points[0]].at, .a = sqrt((double)metric[0])};
    f.b = metric[1] / f.a;
    f.c = sqrt(metric[2] - f.b * f.b);

    double square;
    center found = {.rim = -1};
    uv p = off_center((uv[]){{{0, 0}}, flat_site(&f, points[1]), flat_site(&f, points[2])}, &square);
    if (!isfinite(square + p.at[0] + p.at[1]))
        return found;

    int obstacle_edge = -1, holder = walk_to(&f, triangle_index, p, &obstacle_edge);
    found.is_free = holder >= 0 && has_room(&f, holder, p, square, &obstacle_edge);
    if (obstacle_edge >= 0 && edge_flags(m, obstacle_edge) == FIXED &&
        mesh->nodes.at[edge_start(m, obstacle_edge)].block >= 0)
        found.rim = obstacle_edge;
    if (!found.is_free)
        return found;

    double j = p.at[1] / f.c, i = (p.at[0] - f.b * j) / f.a;
    found.at = rect_point(&mesh->face->within, (f.origin[U] + i) / LATTICE_SIZE, (f.origin[V] + j) / LATTICE_SIZE);
    found.near = m->triangles.at[holder].point[0];
    return found;
}
