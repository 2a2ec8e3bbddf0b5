/* Pictures of a model, which is tessellated on the device for each one. A renderer belongs to its engine's thread. */
#ifndef BATTEN_RENDER_H
#define BATTEN_RENDER_H

#include "mesh.h"

typedef struct batten_renderer batten_renderer;

typedef enum batten_shading { BATTEN_LIT, BATTEN_ZEBRA, BATTEN_GAUSSIAN, BATTEN_MEAN, BATTEN_NORMALS } batten_shading;

enum {
    BATTEN_SHOW_TRIANGLES = 1,
    BATTEN_SHOW_ISO_LINES = 2,
    BATTEN_SHOW_NET = 4, /* control points, or the points that a shape passes through, and guides */
    BATTEN_SHOW_COMBS = 8,
    BATTEN_SHOW_OPEN_EDGES = 16,
    BATTEN_SHOW_OSCILLATION = 32
};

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
} batten_view;
#define BATTEN_VIEW(...) BATTEN_STRUCT(batten_view, __VA_ARGS__)

/* Sets the target, height and distance so that the model fills a picture `aspect` times as wide as it is high. */
BATTEN_API bool batten_view_fit(batten_view *view, const batten_model *model, double aspect, batten_error *error);
/* The matrix, column by column, from a point less the target to Vulkan's clip space, for picking and for overlays. */
BATTEN_API void batten_view_matrix(const batten_view *view, double aspect, double matrix[16]);

typedef struct batten_renderer_options {
    size_t size;
    size_t vertex_budget; /* past it, the whole picture gets coarser; default 4 million, or what the device holds */
    /* Gives SPIR-V in place of a built-in shader, such as "surface.frag", or NULL. */
    const uint32_t *(*shader)(void *user, const char *name, size_t *bytes);
    void *user;
} batten_renderer_options;
#define BATTEN_RENDERER_OPTIONS(...) BATTEN_STRUCT(batten_renderer_options, __VA_ARGS__)

/* Starts Vulkan if the engine has not. The engine and the model must outlive the renderer. */
BATTEN_API batten_renderer *batten_renderer_create(batten_engine *engine, const batten_model *model,
                                                   const batten_renderer_options *options, batten_error *error);
BATTEN_API void batten_renderer_destroy(batten_renderer *renderer);
/* Draws a picture, and leaves it on the device. What has changed in the model is uploaded first. */
BATTEN_API bool batten_renderer_draw(batten_renderer *renderer, const batten_view *view, int width, int height,
                                     batten_error *error);
/* The last picture, as red, green, blue and alpha bytes from the top row down, or as a PNG file. */
BATTEN_API bool batten_renderer_read(batten_renderer *renderer, uint8_t *pixels, batten_error *error);
BATTEN_API bool batten_renderer_write(batten_renderer *renderer, const char *path, batten_error *error);

typedef struct batten_frame_info {
    size_t size;
    uint64_t patches, visible_patches, vertices, triangles;
    uint64_t uploaded_bytes;                             /* of the model, for this picture */
    double pixel_error;                                  /* more than was asked for, if the budget is spent */
    double rate_seconds, evaluate_seconds, draw_seconds; /* by the device's own clock */
    const char *device;
} batten_frame_info;

/* Of the last picture. Set `info->size` first. */
BATTEN_API void batten_renderer_describe(const batten_renderer *renderer, batten_frame_info *info);

#endif
