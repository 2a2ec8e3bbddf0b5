/* The one judge of meshes. It shares no code with the planner: it knows a mesh as arrays, and a surface by its points.
 */
#ifndef TESTS_CHECKER_H
#define TESTS_CHECKER_H

#include <batten/batten.h>

typedef struct mesh_arrays {
    batten_vertex *vertices;
    batten_source *sources;
    uint32_t *indices;
    size_t vertex_count, triangle_count;
} mesh_arrays;

/* Edges are between positions, as a slicer would find them. */
typedef struct mesh_facts {
    size_t bad_vertices; /* not finite, or with a normal that is not of unit length */
    size_t open_edges;
    size_t bad_edges;    /* with more triangles one way than the other, though not just one */
    size_t shared_edges; /* with more than two triangles */
    size_t flat_triangles;
    size_t folded_triangles; /* that face against all three of their normals */
    double area, volume, folded_area;
    double widest_angle; /* in degrees, between a triangle's normals, over edges longer than `short_edge` */
    double longest_edge;
    size_t thin_triangles; /* with an angle under 20 degrees */
} mesh_facts;

/* Returns arrays with no vertices if reading failed. */
mesh_arrays arrays_of(batten_mesh *mesh);
void arrays_free(mesh_arrays *m);
mesh_facts examine(const mesh_arrays *m, double short_edge);

/* The farthest from the mesh of some points, three numbers each, or of random points of each surface. */
double points_to_mesh(const mesh_arrays *m, const double *points, size_t count);
double surface_to_mesh(const mesh_arrays *m, const batten_model *model, size_t samples);
/* The farthest from the surface of points on so many triangles. The model has no caps, copies or parts. */
double mesh_to_surface(const mesh_arrays *m, const batten_model *model, size_t triangles);

/* From 0 to 1. */
double next_random(uint64_t *seed);

#endif
