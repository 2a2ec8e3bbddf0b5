/* Engines and meshes. One thread at a time may use an engine and its meshes; engines share nothing. */
#ifndef BATTEN_MESH_H
#define BATTEN_MESH_H

#include "model.h"

typedef struct batten_engine batten_engine;
typedef struct batten_mesh batten_mesh;

typedef enum batten_backend {
    BATTEN_AUTO, /* a real GPU when the job repays its start, else the CPU, which also takes over if the GPU fails */
    BATTEN_CPU,
    BATTEN_VULKAN
} batten_backend;

typedef struct batten_engine_options {
    size_t size;
    const batten_hooks *hooks;
    batten_backend backend;
    int device;  /* a `number` of batten_device_list; 0 for the best */
    int threads; /* default: every core */
} batten_engine_options;
#define BATTEN_ENGINE_OPTIONS(...) BATTEN_STRUCT(batten_engine_options, __VA_ARGS__)

typedef struct batten_device {
    int number;
    bool gpu; /* false for a driver that runs on the CPU */
    char name[256];
} batten_device;

/* Fills up to `capacity` entries, and returns how many Vulkan devices there are: none without a loader. */
BATTEN_API size_t batten_device_list(batten_device *devices, size_t capacity);
BATTEN_API batten_engine *batten_engine_create(const batten_engine_options *options, batten_error *error);
BATTEN_API void batten_engine_destroy(batten_engine *engine);

typedef struct batten_mesh_options {
    size_t size;
    double tolerance; /* in model units; default 1/1000 of the diagonal */
    double angle;     /* degrees between the normals of a triangle's corners; default 30 without a tolerance */
    size_t grid[2];   /* in place of both: so many vertices along u and v of each surface, nothing joined */
    double max_edge;  /* no edge is longer, and the triangles are well shaped and graded; default no limit */
    const char *only; /* one more pattern of `include` */
    /* Patterns, with * and ?, for the names of nodes, parts, bodies, and surfaces that are in no part. What fits one of
     * `include`, if there are any, and none of `exclude`, is meshed. A node stands for all that is under it. */
    const char *const *include, *const *exclude;
    size_t include_count, exclude_count;
    const double *origin; /* three numbers that are taken off every position, in double precision */
    /* A model that is too far from the origin for floats is meshed about a point near it, which the mesh's info gives.
     * GLB and 3MF put it back, by a transform. The other formats then refuse it, and arrays are about that point. */
    bool keep_precision;
    char reserved[7]; /* must be zero */
} batten_mesh_options;
#define BATTEN_MESH_OPTIONS(...) BATTEN_STRUCT(batten_mesh_options, __VA_ARGS__)

/* Plans a mesh. Its size is then known, and its vertices are evaluated whenever it is written, read or streamed.
 * The engine and the model must outlive it, and it must be updated once the model changes. */
BATTEN_API batten_mesh *batten_tessellate(batten_engine *engine, const batten_model *model,
                                          const batten_mesh_options *options, batten_error *error);
/* Follows the model's changes, with the same options. A grid keeps its size and its indices, and redoes the patches
 * that an edit touched; other meshes plan the touched parts again. A failure changes nothing. */
BATTEN_API bool batten_mesh_update(batten_mesh *mesh, batten_error *error);
BATTEN_API void batten_mesh_destroy(batten_mesh *mesh);

typedef struct batten_mesh_info {
    size_t size;
    uint64_t vertices, triangles;
    uint64_t boundary_edges; /* edges that have one triangle; the mesh is closed if none does, and none is miswound */
    uint64_t failed_faces;   /* faces of the file that could not be read; the log names each */
    double tolerance;        /* 0 for a grid */
    double gap;              /* the most by which the model's own faces miss each other along an edge */
    double area, volume;     /* known once the mesh was written or streamed; the volume only if it is closed */
    batten_backend backend;
    const char *device;
    double start_seconds, plan_seconds, evaluate_seconds, write_seconds;
    uint64_t unproven_faces;    /* faces that are meshed, but that the model contradicts; the log names each */
    uint64_t nonmanifold_edges; /* edges that have more than two triangles */
    double proven_distance;     /* that holds for the whole mesh: the tolerance, unless faces are unproven */
    uint64_t part_vertices, part_triangles, placements; /* with each part once, and the placements of them all */
    uint64_t uploaded_bytes;                            /* by the last batten_mesh_record */
    uint64_t miswound_edges;                            /* edges whose triangles disagree on which side is out */
    uint64_t bodies;                                    /* with each part once */
    uint64_t faults;                                    /* findings that say that the mesh is wrong or incomplete */
    double origin[3];                                   /* that positions are measured from */
} batten_mesh_info;

/* Set `info->size` first. */
BATTEN_API void batten_mesh_describe(const batten_mesh *mesh, batten_mesh_info *info);
/* The findings of its model's file, and then those of the bodies in it; NULL past the end. They last until an update.
 */
BATTEN_API const batten_diagnostic *batten_mesh_finding(const batten_mesh *mesh, size_t index);

typedef struct batten_vertex {
    float position[3], normal[3];
} batten_vertex;

/* Where a vertex lies. On an edge, it is one of the faces that meet there. */
typedef struct batten_source {
    float u, v;
    uint32_t face; /* the surface's index; solids are numbered on from the surfaces */
} batten_source;

/* Fills the caller's arrays, any of which may be NULL: `vertices` and `sources` with one entry for each vertex, and
 * `indices` with three for each triangle, counter-clockwise from outside. */
BATTEN_API bool batten_mesh_read(batten_mesh *mesh, batten_vertex *vertices, uint32_t *indices, batten_source *sources,
                                 batten_error *error);

/* The next vertices, or the next triangles, which use only vertices that came before. */
typedef struct batten_chunk {
    size_t size;
    const batten_vertex *vertices;
    const batten_source *sources; /* NULL unless asked for */
    size_t first_vertex, vertex_count;
    const uint32_t *indices;
    size_t triangle_count;
} batten_chunk;

/* Hands over the mesh in order, on the calling thread, in bounded memory. `receive` returns false to cancel.
 * With NULL for it, the mesh is only measured. */
BATTEN_API bool batten_mesh_stream(batten_mesh *mesh, bool sources, bool (*receive)(void *user, const batten_chunk *),
                                   void *user, batten_error *error);

/* One part's mesh, in the part's own frame. */
typedef struct batten_part_info {
    size_t size;
    uint64_t vertices, triangles;
    uint64_t lines; /* the segments of the model's edges */
    uint64_t boundary_edges;
    double area, volume; /* from the surfaces, as batten_brep_measure gives them; the volume only if it is closed */
    /* Its centre of mass, and its inertia about that, at a density of 1. If it is open, they are those of its skin. */
    double center[3], inertia[3][3];
    double origin[3]; /* that its vertices are measured from, in the part's frame; 0 unless the mesh has an origin */
} batten_part_info;

/* `part` is 1 for the model's first part, and 0 for the surfaces that are in none. Set `info->size` first; one that
 * stops before `area` saves the time of measuring. */
BATTEN_API bool batten_mesh_describe_part(batten_mesh *mesh, size_t part, batten_part_info *info, batten_error *error);

/* A part's share of what batten_mesh_record gives with each part once. The indices count from the buffer's first
 * vertex. A placement that mirrors turns its triangles clockwise. */
typedef struct batten_part_range {
    size_t size;
    uint64_t first_vertex, vertices, first_triangle, triangles, first_placement, placements;
} batten_part_range;

/* `part` is as for batten_mesh_describe_part. Set `range->size` first. */
BATTEN_API bool batten_mesh_locate_part(batten_mesh *mesh, size_t part, batten_part_range *range, batten_error *error);

/* The caller's arrays, any of which may be NULL. */
typedef struct batten_part_arrays {
    size_t size;
    batten_vertex *vertices;
    uint32_t *indices;  /* three for each triangle */
    uint32_t *surfaces; /* one for each triangle, as batten_source's face */
    uint32_t *lines;    /* two vertices for each */
} batten_part_arrays;
#define BATTEN_PART_ARRAYS(...) BATTEN_STRUCT(batten_part_arrays, __VA_ARGS__)

BATTEN_API bool batten_mesh_read_part(batten_mesh *mesh, size_t part, const batten_part_arrays *arrays,
                                      batten_error *error);

typedef enum batten_regions {
    BATTEN_REGIONS_NONE,
    BATTEN_REGIONS_FACE,
    BATTEN_REGIONS_PART,
    BATTEN_REGIONS_COLOR,
    BATTEN_REGIONS_BODY
} batten_regions;
typedef enum batten_split { BATTEN_SPLIT_PART, BATTEN_SPLIT_BODY, BATTEN_SPLIT_LEVEL } batten_split;
typedef enum batten_up { BATTEN_UP_Z, BATTEN_UP_Y } batten_up;

typedef struct batten_write_options {
    size_t size;
    const char *format;     /* stl, obj, ply, glb or 3mf; default: the path's extension */
    bool ascii;             /* for stl and ply */
    char unused[7];         /* in the place of padding, which a program may have left unset */
    batten_regions regions; /* for stl, which is then text, obj and ply */
    batten_up up;           /* in the model. GLB has Y up and 3MF has Z, and the others keep the model's axes. */
    bool edges;             /* adds the model's edges, curves and wires as lines to glb and obj */
    bool split;             /* the path is a folder, which gets a file for each part (stl by default) and tree.json */
    char reserved[6];       /* must be zero */
    batten_split split_by;  /* what gets a file */
    int split_level;        /* in the tree, where the roots are 0: each subassembly there gets a file */
} batten_write_options;
#define BATTEN_WRITE_OPTIONS(...) BATTEN_STRUCT(batten_write_options, __VA_ARGS__)

/* "-" is standard output. A failure leaves an existing file as it was. */
BATTEN_API bool batten_mesh_write(batten_mesh *mesh, const char *path, const batten_write_options *options,
                                  batten_error *error);

#endif
