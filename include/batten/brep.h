/* A model's bodies, faces, edges and vertices, and their exact measures. docs/bodies.md explains them.
 *
 * Each is listed once for its part, in the part's frame, however often that is placed. Indices start at 0. Any number
 * of threads may read one B-rep. */
#ifndef BATTEN_BREP_H
#define BATTEN_BREP_H

#include "model.h"

typedef struct batten_brep batten_brep;

/* The model must outlive it. Once the model changes, its lists stay as they were, and nothing can be evaluated. */
BATTEN_API batten_brep *batten_brep_create(const batten_model *model, batten_error *error);
BATTEN_API void batten_brep_destroy(batten_brep *brep);

typedef enum batten_face_kind {
    BATTEN_FACE_NONE, /* a picture's background */
    BATTEN_FACE_PLANE,
    BATTEN_FACE_CYLINDER,
    BATTEN_FACE_CONE,
    BATTEN_FACE_SPHERE,
    BATTEN_FACE_TORUS,
    BATTEN_FACE_FREE_FORM,
    BATTEN_FACE_CUT, /* in a picture, of the section plane, which has no `face` and no `area` */
    BATTEN_FACE_MESH /* it is given as triangles */
} batten_face_kind;

typedef enum batten_edge_kind { BATTEN_EDGE_LINE, BATTEN_EDGE_CIRCLE, BATTEN_EDGE_FREE_FORM } batten_edge_kind;

typedef struct batten_body_info {
    size_t size;
    const char *name;      /* or NULL */
    batten_body_type type; /* a solid if it is closed, and else a sheet or a wire */
    size_t part;           /* 1 for the model's first part; 0 for none */
    const char *material;  /* or NULL */
    double density;        /* in kg per cubic metre, or 0 */
    size_t shells, voids;  /* the voids are among the shells */
    size_t first_face, face_count, first_edge, edge_count;
} batten_body_info;

/* It runs with its face on the left, seen from outside. */
typedef struct batten_loop {
    const size_t *edges;
    const bool *reversed; /* for each: the loop runs from its end to its start */
    size_t count;
} batten_loop;

typedef struct batten_face_info {
    size_t size;
    const char *name; /* or NULL */
    batten_face_kind kind;
    size_t body, shell; /* the shell counts within its body */
    size_t surface;     /* as batten_source's face; a surface with creases, copies or caps has several faces */
    bool is_cap, lines_void;
    bool is_concave; /* it faces towards its axis or its centre, as a hole does */
    /* A plane has a point and its outward normal. A cylinder has a point on its axis, a cone its apex and the axis
     * along which it widens, and a sphere or a torus its centre. */
    double origin[3], axis[3];
    double radius, tube_radius;
    double half_angle;        /* of a cone, in degrees */
    const batten_loop *loops; /* the outer one first */
    size_t loop_count;
    const size_t *neighbours; /* the other faces on its edges, in rising order */
    size_t neighbour_count;
} batten_face_info;

typedef struct batten_edge_info {
    size_t size;
    size_t body;
    size_t vertices[2];  /* at its start and its end */
    const size_t *faces; /* one for each use, so a seam has its face twice, and a wire's curve has none */
    size_t face_count;
} batten_edge_info;

/* Each gives NULL past the end. */
BATTEN_API const batten_body_info *batten_brep_body(const batten_brep *brep, size_t index);
BATTEN_API const batten_face_info *batten_brep_face(const batten_brep *brep, size_t index);
BATTEN_API const batten_edge_info *batten_brep_edge(const batten_brep *brep, size_t index);
BATTEN_API const double *batten_brep_vertex(const batten_brep *brep, size_t index);
/* The findings of its model's file, and then those of its bodies. */
BATTEN_API const batten_diagnostic *batten_brep_finding(const batten_brep *brep, size_t index);

typedef struct batten_edge_curve {
    size_t size;
    batten_edge_kind kind;
    double length;
    /* A line has its start and its direction. A circle has its centre, and runs counter-clockwise about its axis. */
    double origin[3], axis[3], radius;
} batten_edge_curve;

/* Set `curve->size` first. */
BATTEN_API bool batten_brep_describe_edge(const batten_brep *brep, size_t edge, batten_edge_curve *curve,
                                          batten_error *error);
/* The points of an edge at `count` parameters from 0 to 1, which need not be even in length. */
BATTEN_API bool batten_brep_evaluate_edge(const batten_brep *brep, size_t edge, const double *parameters, size_t count,
                                          double *points, batten_error *error);

typedef enum batten_scope {
    BATTEN_OF_MODEL, /* every placement, in the model's frame */
    BATTEN_OF_PART,  /* by its number: 1 for the model's first part, and 0 for the surfaces that are in none */
    BATTEN_OF_BODY,
    BATTEN_OF_FACE
} batten_scope;

typedef struct batten_measures {
    size_t size;
    bool is_closed; /* all of it is */
    double area;
    double volume; /* of the bodies that are closed */
    double mass;   /* of those, in kg; 0 unless each has a density */
    /* Their centre, and their inertia about that, at a density of 1. If none is closed, these are of the skin. */
    double center[3], inertia[3][3];
    /* The same by their densities, with the inertia in kg times the model's units squared; 0 if the mass is. */
    double mass_center[3], mass_inertia[3][3];
} batten_measures;

/* Integrates over the surfaces themselves. Set `measures->size` first. */
BATTEN_API bool batten_brep_measure(const batten_brep *brep, batten_scope scope, size_t index,
                                    batten_measures *measures, batten_error *error);

#endif
