/* Models: curves, surfaces and solids. The structs mirror the model file; docs/model-file.md explains each key.
 *
 * A point is three doubles. batten copies whatever it is given. Any number of threads may read one model, and none
 * may while it is being changed. Indices start at 0, and parameters run over [0, 1]. */
#ifndef BATTEN_MODEL_H
#define BATTEN_MODEL_H

#include "core.h"

typedef struct batten_model batten_model;

typedef enum batten_method {
    BATTEN_METHOD_DEFAULT, /* cubic, unless a function says otherwise */
    BATTEN_LINEAR,
    BATTEN_BEZIER,
    BATTEN_OVERHAUSER,
    BATTEN_CUBIC,
    BATTEN_BSPLINE,
    BATTEN_HERMITE,
    BATTEN_LAGRANGE,
    BATTEN_MONOTONE
} batten_method;

typedef enum batten_spacing {
    BATTEN_SPACING_DEFAULT, /* centripetal for curves, chord for surfaces */
    BATTEN_UNIFORM,
    BATTEN_CHORD,
    BATTEN_CENTRIPETAL,
    BATTEN_PROJECTED
} batten_spacing;

/* How a curve passes through n points, or a surface through n rows or guides. */
typedef struct batten_interpolation {
    size_t size;
    batten_method method;
    batten_spacing spacing;
    const double *parameters; /* in place of `spacing`: n of them, or n + 1 when closed */
    size_t parameter_count;
    int degree; /* of bspline and lagrange; default 3 */
    bool closed;
    const double *start_tangent, *end_tangent; /* of bezier, cubic and bspline */
    const double *tangents;                    /* of hermite: one for each point */
    size_t tangent_count;
    const double *inner; /* of lagrange: degree - 1 points for each span; NaN marks the one to solve for */
    size_t inner_count;  /* in points */
    bool whole; /* of a monotone generatrix: limits each guide's chord, thickness and shape, and not each point */
} batten_interpolation;
#define BATTEN_INTERPOLATION(...) BATTEN_STRUCT(batten_interpolation, __VA_ARGS__)

typedef enum batten_curve_type {
    BATTEN_CURVE_NURBS,
    BATTEN_CURVE_THROUGH,
    BATTEN_CURVE_FIT,
    BATTEN_CURVE_ELLIPSE,
    BATTEN_CURVE_WAVE,
    BATTEN_CURVE_POINT /* as a guide only */
} batten_curve_type;

typedef struct batten_curve {
    size_t size;
    batten_curve_type type;
    const char *name;
    const double *points; /* an ellipse or a wave has three: the centre, a and b */
    size_t count;
    int degree;            /* of nurbs and fit */
    const double *weights; /* of nurbs, as are the next four; points are not premultiplied */
    const double *knots;   /* NULL for clamped, or for `uniform` */
    size_t knot_count;
    bool uniform, closed;
    const batten_interpolation *interpolation; /* of through */
    bool interpolate;                          /* of fit */
    double angles[2];                          /* degrees; two zeros mean 0 to 360 */
    double waves;
    double amplitude; /* default 1 / waves; a wave of no amplitude is an ellipse */
} batten_curve;
#define BATTEN_CURVE(...) BATTEN_STRUCT(batten_curve, __VA_ARGS__)

/* One curve of a trim loop, with (u, v) as its x and y. */
typedef struct batten_trim {
    size_t size;
    const batten_curve *curve;
    size_t loop;   /* trims of one loop follow each other and share this number */
    bool reversed; /* the loop runs along the curve backwards */
    bool pole;     /* the surface collapses to a point along it, though perhaps not exactly */
    size_t edge;   /* trims with one number, not 0, are one edge, and their curves run the same way */
} batten_trim;
#define BATTEN_TRIM(...) BATTEN_STRUCT(batten_trim, __VA_ARGS__)

typedef enum batten_surface_type {
    BATTEN_SURFACE_NURBS,
    BATTEN_SURFACE_GRID,
    BATTEN_SURFACE_LOFT,
    BATTEN_SURFACE_REVOLUTION,
    BATTEN_SURFACE_MESH /* a face that is given as triangles; it has count[0] points, and count[1] is 1 */
} batten_surface_type;

/* A circular array about an axis. */
typedef struct batten_copies {
    size_t count;
    double center[3], axis[3]; /* the default axis is Z */
} batten_copies;

typedef struct batten_surface {
    size_t size;
    batten_surface_type type;
    const char *name;
    const double *points; /* of nurbs and grid: point (i, j) is number i * count[1] + j, with i along u */
    size_t count[2];
    int degree[2]; /* of nurbs, as are the next five: for u, then for v */
    const double *weights;
    const double *knots[2];
    size_t knot_count[2];
    bool uniform[2], closed[2];
    const batten_interpolation *u, *v; /* of grid; `u` is also the generatrix of a loft */
    const batten_curve *const *guides; /* of loft; a revolution has one, its profile */
    size_t guide_count;
    double center[3], axis[3], angles[2]; /* of revolution */
    bool flip, caps;
    batten_copies copies;
    const batten_trim *const *trims;
    size_t trim_count;
    const double *color;       /* sRGB, from 0 to 1 */
    size_t part;               /* 1 for the model's first part; 0 for none */
    double transparency;       /* from 0, which is opaque, to 1 */
    bool inside;               /* it lines a hole or a cavity, and its ends make holes in the caps that they lie in */
    size_t body;               /* that declares it: 1 for the model's first; 0 for none */
    size_t line;               /* where its body's file defines it, or 0 */
    uint64_t entity;           /* its number there, or 0 */
    const uint32_t *triangles; /* of mesh: three points each */
    size_t triangle_count;
    const double *normals; /* of mesh: one for each point, or NULL */
    double error; /* how far it may be from a true surface that it was fitted to; that counts in a mesh's proof */
} batten_surface;
#define BATTEN_SURFACE(...) BATTEN_STRUCT(batten_surface, __VA_ARGS__)

/* A generatrix along w through guide surfaces. */
typedef struct batten_solid {
    size_t size;
    const char *name;
    const batten_surface *const *guides;
    size_t guide_count;
    const batten_interpolation *generatrix;
} batten_solid;
#define BATTEN_SOLID(...) BATTEN_STRUCT(batten_solid, __VA_ARGS__)

/* Surfaces that are meshed once and shown in several places. */
typedef struct batten_part {
    size_t size;
    const char *name;
    const double *placements; /* 12 numbers each: the rows of [rotation | translation]; it may mirror */
    size_t placement_count;
} batten_part;
#define BATTEN_PART(...) BATTEN_STRUCT(batten_part, __VA_ARGS__)

/* An instance in an assembly's tree. The tree describes the parts' placements; it is those that are meshed. */
typedef struct batten_node {
    size_t size;
    const char *name;
    size_t parent;           /* 1 for the model's first node; 0 for a root. It comes before its children. */
    const double *transform; /* into its parent's frame: 12 numbers, as a placement; NULL for none */
    size_t part;             /* that it shows: 1 for the model's first part; 0 for none */
    const char *product;     /* the name of what it is an instance of, if that is not its own */
} batten_node;
#define BATTEN_NODE(...) BATTEN_STRUCT(batten_node, __VA_ARGS__)

typedef enum batten_body_type {
    BATTEN_BODY_SHEET, /* its faces are sewn to each other, and what stays open to the other sheets of its part */
    BATTEN_BODY_SOLID, /* it should be closed by itself; its faces that are `inside` line voids */
    BATTEN_BODY_WIRE   /* it has curves, and no faces */
} batten_body_type;

/* Declares that surfaces belong together. <batten/brep.h> gives the bodies that the model turns out to have. */
typedef struct batten_body {
    size_t size;
    batten_body_type type;
    const char *name;
    size_t part; /* of a wire; other bodies are in their surfaces' part */
    const char *material;
    double density;                    /* in kg per cubic metre; 0 if it is unknown */
    const batten_curve *const *curves; /* of a wire */
    size_t curve_count;
    const double *color; /* of a wire */
    const char *file;    /* that defines it and its faces, for findings */
    size_t line;
    uint64_t entity;
    bool is_said_closed; /* of a sheet: it is worth a finding if it is not */
    char reserved[7];    /* must be zero */
} batten_body;
#define BATTEN_BODY(...) BATTEN_STRUCT(batten_body, __VA_ARGS__)

typedef enum batten_kind {
    BATTEN_CURVES,
    BATTEN_SURFACES,
    BATTEN_SOLIDS,
    BATTEN_PARTS,
    BATTEN_NODES,
    BATTEN_BODIES
} batten_kind;

/* A finding: something that is wrong with a model or its mesh, or that is worth knowing. docs/findings.md has them. */
typedef struct batten_diagnostic {
    size_t size;
    const char *kind;        /* a word that never changes, such as "open_solid" */
    bool is_fault;           /* the mesh is wrong or incomplete */
    const char *part, *body; /* their names, or NULL */
    size_t surface;          /* 1 for the model's first, with solids numbered on; 0 for none */
    const char *file;        /* or NULL */
    size_t line;             /* or 0 */
    uint64_t entity;         /* or 0 */
    double distance;         /* that the kind is about, or 0 */
    const char *cause;
    const char *message; /* all of that as one line, as the log gets it */
} batten_diagnostic;

/* Supplies a file that an assembly refers to, by its path from the assembly's folder, with slashes. The bytes must last
 * until the next call. Returns false if there is none. */
typedef bool batten_supplier(void *user, const char *path, const void **bytes, size_t *size);

/* Of STEP and IGES. */
typedef enum batten_reader {
    BATTEN_READER_AUTO, /* batten's own, and if that refuses a file, the importer where it is installed */
    BATTEN_READER_OWN,
    BATTEN_READER_OCCT /* the importer, a program that is built on Open CASCADE */
} batten_reader;

typedef struct batten_model_options {
    size_t size;
    const batten_hooks *hooks;
    const char *units; /* um, mm (the default), cm, m, km, in or ft; for a file, the units if it states none */
    double join;       /* sides closer than this are one edge; default 1e-6 of the diagonal */
    int threads;       /* for building and evaluating; default: every core */
    int unused;        /* in the place of padding, which a program may have left unset */
    batten_reader reader;
    int unused_too;
    batten_supplier *supply; /* in place of the files beside the input; from memory, the only source of them */
    void *supply_user;
} batten_model_options;
#define BATTEN_MODEL_OPTIONS(...) BATTEN_STRUCT(batten_model_options, __VA_ARGS__)

BATTEN_API batten_model *batten_model_create(const batten_model_options *options, batten_error *error);
/* Reads any format of docs/formats.md. */
BATTEN_API batten_model *batten_model_read(const char *path, const batten_model_options *options, batten_error *error);
/* The same from memory. `name` serves for its extension and in messages. */
BATTEN_API batten_model *batten_model_parse(const char *name, const void *bytes, size_t size,
                                            const batten_model_options *options, batten_error *error);
/* Writes the model file; "-" is standard output. A failure leaves an existing file as it was. */
BATTEN_API bool batten_model_write(const batten_model *model, const char *path, batten_error *error);
/* Writes the surfaces and solids as STEP (AP214), in the same way. */
BATTEN_API bool batten_model_write_step(const batten_model *model, const char *path, batten_error *error);
/* Hands the model file's text to `receive`, in one piece, which lasts for that call. */
BATTEN_API bool batten_model_print(const batten_model *model,
                                   void (*receive)(void *user, const char *text, size_t size), void *user,
                                   batten_error *error);
/* Writes an SVG of the curves from above, with their points, curvature combs and slopes. */
BATTEN_API bool batten_model_draw(const batten_model *model, const char *path, batten_error *error);
BATTEN_API void batten_model_destroy(batten_model *model);

/* Each adds at the end of its list, or leaves the model as it was. */
BATTEN_API bool batten_model_add_curve(batten_model *model, const batten_curve *curve, batten_error *error);
BATTEN_API bool batten_model_add_surface(batten_model *model, const batten_surface *surface, batten_error *error);
BATTEN_API bool batten_model_add_solid(batten_model *model, const batten_solid *solid, batten_error *error);
BATTEN_API bool batten_model_add_part(batten_model *model, const batten_part *part, batten_error *error);
BATTEN_API bool batten_model_add_node(batten_model *model, const batten_node *node, batten_error *error);
BATTEN_API bool batten_model_add_body(batten_model *model, const batten_body *body, batten_error *error);

BATTEN_API size_t batten_model_count(const batten_model *model, batten_kind kind);
BATTEN_API const char *batten_model_units(const batten_model *model);
/* The definitions, valid until the model changes; NULL past the end, or if memory runs out. */
BATTEN_API const batten_curve *batten_model_curve(const batten_model *model, size_t index);
/* The `size` of a surface that this gives stops before `body`, unless it is a mesh, and that of a node before
 * `product`. So a copy is whole in a program of any release, and can be added to any model. The later fields can be
 * read all the same; set `size` to pass them on. */
BATTEN_API const batten_surface *batten_model_surface(const batten_model *model, size_t index);
BATTEN_API const batten_solid *batten_model_solid(const batten_model *model, size_t index);
BATTEN_API const batten_part *batten_model_part(const batten_model *model, size_t index);
BATTEN_API const batten_node *batten_model_node(const batten_model *model, size_t index);
BATTEN_API const batten_body *batten_model_body(const batten_model *model, size_t index);
/* What reading its file found, or NULL past the end. A B-rep and a mesh each list these, and then their own. */
BATTEN_API const batten_diagnostic *batten_model_finding(const batten_model *model, size_t index);
/* The box round everything, copies and placements included: lowest x, y, z, then highest. */
BATTEN_API bool batten_model_bounds(const batten_model *model, double box[6], batten_error *error);

/* Evaluates one curve (at t), surface (at u, v) or solid (at u, v, w) `count` times, in double precision.
 * Each result is, for a curve, the point and its first three derivatives by t (12 numbers); for a surface, the point
 * and its unit normal (6); for a solid, the point (3). */
BATTEN_API bool batten_model_evaluate(const batten_model *model, batten_kind kind, size_t index,
                                      const double *parameters, size_t count, double *results, batten_error *error);

/* What an edit rebuilt, for t or u, and for v. Spans wrap round on a closed curve. */
typedef struct batten_change {
    size_t size;
    size_t first_span[2], span_count[2];
} batten_change;

/* Moves one of `points`; those of a loft's or a solid's guides are numbered on from guide to guide. A local method
 * rebuilds only the spans that the point touches. `change` may be NULL. A failure changes nothing. */
BATTEN_API bool batten_model_move_point(batten_model *model, batten_kind kind, size_t index, size_t point,
                                        const double to[3], batten_change *change, batten_error *error);
/* Adds a point at the end of an open `through` curve; an Overhauser curve rebuilds two spans. */
BATTEN_API bool batten_model_append_point(batten_model *model, size_t curve, const double point[3],
                                          batten_change *change, batten_error *error);

#endif
