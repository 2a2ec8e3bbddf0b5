/* Pictures of a model, each within a part of a pixel. A renderer belongs to its engine's thread. */
#ifndef BATTEN_RENDER_H
#define BATTEN_RENDER_H

#include "brep.h"
#include "mesh.h"

typedef struct batten_renderer batten_renderer;

typedef enum batten_shading { BATTEN_LIT, BATTEN_ZEBRA, BATTEN_GAUSSIAN, BATTEN_MEAN, BATTEN_NORMALS } batten_shading;

enum {
    BATTEN_SHOW_TRIANGLES = 1,
    BATTEN_SHOW_ISO_LINES = 2,
    BATTEN_SHOW_NET = 4, /* control points, or the points that a shape passes through, and guides */
    BATTEN_SHOW_COMBS = 8,
    BATTEN_SHOW_OPEN_EDGES = 16,
    BATTEN_SHOW_OSCILLATION = 32,
    BATTEN_SHOW_EDGES = 64,    /* of faces, and silhouettes */
    BATTEN_SHOW_AXES = 128,    /* a triad in the corner */
    BATTEN_SHOW_UNPROVEN = 256 /* faces that the mesher cannot prove to be within the renderer's `tolerance` */
};

/* An instance is a part at one of its placements. Instance 0 is all that is in no part, and the others are numbered on
 * from part to part. */
typedef struct batten_view {
    size_t size;
    double target[3];          /* the point in the middle of the picture */
    double azimuth, elevation; /* of the eye, in degrees: from X towards Y, and up towards Z */
    double height;             /* of the picture at the target, in model units */
    double distance;           /* of the eye from the target; at least 1.9 times the height is used */
    bool parallel;
    batten_shading shading;
    unsigned overlays;
    double pixel_error; /* default 0.5 */

    const char *only;   /* shows only what this pattern names, as batten_mesh_options has it */
    const bool *hidden; /* for each of the first `hidden_count` instances */
    size_t hidden_count;
    double explode;           /* the distances between the parts' middles grow by so many times */
    double section[4];        /* a, b, c, d: where ax + by + cz > d, the model is cut away */
    const double *background; /* red, green, blue and opacity, from 0 to 1; default white */
    size_t selected_instance; /* its number plus 1, to highlight it */
    size_t selected_face;     /* the same, to highlight only that face of it */
    bool draft;               /* for a view that moves: it makes do with the triangles at hand, and has no occlusion */
    char reserved[7];         /* must be zero */
    const char *const *include, *const *exclude; /* as in batten_mesh_options */
    size_t include_count, exclude_count;
} batten_view;
#define BATTEN_VIEW(...) BATTEN_STRUCT(batten_view, __VA_ARGS__)

/* Sets the target, height and distance so that what the view shows fills a picture `aspect` times as wide as it is
 * high, above its legend if it has one. */
BATTEN_API bool batten_view_fit(batten_view *view, const batten_model *model, double aspect, batten_error *error);
/* The matrix, column by column, from a point less the target to Vulkan's clip space, for picking and for overlays. */
BATTEN_API void batten_view_matrix(const batten_view *view, double aspect, double matrix[16]);

typedef struct batten_renderer_options {
    size_t size;
    size_t vertex_budget; /* past it, the whole picture gets coarser; default 4 million, or what the device holds */
    /* Gives SPIR-V in place of a built-in shader, such as "surface.frag", or NULL. */
    const uint32_t *(*shader)(void *user, const char *name, size_t *bytes);
    void *user;
    double tolerance; /* at which flaws are looked for; default as for a mesh */
} batten_renderer_options;
#define BATTEN_RENDERER_OPTIONS(...) BATTEN_STRUCT(batten_renderer_options, __VA_ARGS__)

/* Starts Vulkan if the engine has not. The engine must outlive the renderer, and the model the last call that
 * looks at it. */
BATTEN_API batten_renderer *batten_renderer_create(batten_engine *engine, const batten_model *model,
                                                   const batten_renderer_options *options, batten_error *error);
BATTEN_API void batten_renderer_destroy(batten_renderer *renderer);
/* Turns to another model, and keeps its pipelines. The last one may then be destroyed. */
BATTEN_API void batten_renderer_set_model(batten_renderer *renderer, const batten_model *model);
/* Does the CPU's share of a picture, which drawing would do anyway. It leaves the queue and the last picture alone, so
 * another thread may show that meanwhile. */
BATTEN_API bool batten_renderer_prepare(batten_renderer *renderer, const batten_view *view, int width, int height,
                                        batten_error *error);
/* Draws a picture, and leaves it on the device. What has changed in the model is uploaded first. */
BATTEN_API bool batten_renderer_draw(batten_renderer *renderer, const batten_view *view, int width, int height,
                                     batten_error *error);
/* The last picture, as red, green, blue and alpha bytes from the top row down, or as a PNG file. */
BATTEN_API bool batten_renderer_read(batten_renderer *renderer, uint8_t *pixels, batten_error *error);
BATTEN_API bool batten_renderer_write(batten_renderer *renderer, const char *path, batten_error *error);

typedef struct batten_frame_info {
    size_t size;
    uint64_t patches, visible_patches, vertices, triangles;
    uint64_t uploaded_bytes; /* of the model, for this picture */
    double pixel_error;      /* more than was asked for in a crowd, or if the budget is spent */
    double rate_seconds, evaluate_seconds, draw_seconds; /* by the device's own clock */
    const char *device;
    uint64_t instances, visible_instances;
    uint64_t submissions; /* a large picture takes several, so that none runs long */
    double plan_seconds;  /* the CPU's share */
} batten_frame_info;

/* Of the last picture. Set `info->size` first. */
BATTEN_API void batten_renderer_describe(const batten_renderer *renderer, batten_frame_info *info);

typedef struct batten_pick {
    size_t size;
    batten_face_kind kind;
    size_t face; /* as batten_source's */
    size_t part; /* 1 for the model's first part; 0 for none */
    size_t instance;
    double point[3], normal[3]; /* on the surface itself, where the model has it */
    double shown[3];            /* where the exploded view has the point */
    double area;
    double radius;      /* of a cylinder or a sphere, of a cone at the point, or of a torus's ring */
    double tube_radius; /* of a torus */
} batten_pick;

/* What a picture has at (x, y), in pixels from its top left corner. Set `pick->size` first. */
BATTEN_API bool batten_renderer_pick(batten_renderer *renderer, const batten_view *view, int width, int height,
                                     double x, double y, batten_pick *pick, batten_error *error);

typedef enum batten_flaw_kind { BATTEN_FLAW_UNPROVEN, BATTEN_FLAW_OPEN } batten_flaw_kind;

/* A face that the mesher cannot prove, or a chain of open edges with one of its faces. */
typedef struct batten_flaw {
    batten_flaw_kind kind;
    size_t face, part;
    size_t instance;          /* the first of its part that is shown */
    double center[3], radius; /* of a ball round it there */
} batten_flaw;

/* Sets `count` to the number of flaws in what a view shows, and fills up to `capacity` entries. */
BATTEN_API bool batten_renderer_find_flaws(batten_renderer *renderer, const batten_view *view, batten_flaw *flaws,
                                           size_t capacity, size_t *count, batten_error *error);

#endif
