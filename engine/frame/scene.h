/* A model as a frame's shaders read it (shaders/scene.glsl). Places are measured from the scene's centre.
 *
 * Patches that share a whole side are stitched on the device. Trims are cut out pixel by pixel. The edges that are
 * shared in any other way get a seam: a stroke that is shaded as a surface, and lies just behind both faces. */
#ifndef ENGINE_FRAME_SCENE_H
#define ENGINE_FRAME_SCENE_H

#include "engine/plan/plan.h"
#include "engine/plan/shape/side.h"
#include "shaders/frame.h"

typedef struct scene_patch {
    float origin[3];
    uint32_t first_word;
    vecf sphere;
    float bend[3];
    uint32_t placement;
    vecf area;
    uint32_t neighbours[4]; /* 0, POLE, or (patch + 1) * 8 + side * 2, plus 1 if it runs the other way */
    float turn[2];
    uint32_t color; /* the top byte is 1 if the patch is seen from behind */
    uint32_t trims;
    float corners[4][3];
    uint32_t class_number, padding[3];
} scene_patch;

_Static_assert(sizeof(scene_patch) == PATCH_BYTES, "the shaders count on it");

typedef struct stroke {
    vecf a[4], b[4];
    uint32_t color, kind; /* a seam has the number of a patch of its face in place of a colour */
    float half_width, lift;
    uint32_t normals[2], padding[2];
} stroke;

typedef LIST(stroke) stroke_list;

/* Pieces of a face: the first and their count, each way. */
typedef struct piece_range {
    int first[2], count[2];
} piece_range;

/* A surface that is drawn, with its patches row by row, at its part's first placement. */
typedef struct scene_face {
    const surface *surface;
    rect within;
    size_t source, part;
    bool flip, trimmed;
    uint32_t trims;
    piece_range pieces;
    size_t first_patch;
} scene_face;

typedef struct scene_class {
    patch_class class;
    float bend; /* the most of its patches' */
} scene_class;

/* The patches of one part at its first placement. Those of its other placements follow, in the same order. */
typedef struct scene_part {
    size_t part, first_face, face_count, first_patch, patch_count, first_placement;
    bool is_plain; /* it has no seams and no trims, which would have to follow its patches */
} scene_part;

typedef struct scene {
    const batten_model *model;
    uint64_t revision;
    vec center;
    double size;
    double reach; /* of the patches' balls, from the centre */
    bool closed;
    size_t patch_limit;
    LIST(vecf) words; /* of each part: its placements, then its patches' nets */
    LIST(scene_patch) patches;
    LIST(uint32_t) trims;
    stroke_list seams, open_edges;
    LIST(scene_face) faces;
    LIST(scene_part) parts;
    LIST(scene_class) classes;
} scene;

/* Fills a scene whose model, centre, size and limit are set. */
void scene_build(task *t, scene *s);

INLINE size_t patch_number(const scene_face *f, int row, int column) {
    return f->first_patch + (size_t)(row - f->pieces.first[U]) * f->pieces.count[V] + column - f->pieces.first[V];
}

/* Patches in a row that were written again, with their words. */
typedef struct rewritten_run {
    size_t first_patch, patch_count, first_word, word_count;
} rewritten_run;

typedef LIST(rewritten_run) rewritten_runs;

/* Follows the model, if only control points moved, and nothing but their patches depends on them. What it writes is
 * added to a scratch list, even if it then gives up. */
bool scene_follow(task *t, scene *s, rewritten_runs *rewritten);
/* Writes a face's patches at every placement. */
void write_patches(task *t, scene *s, const scene_part *part, const scene_face *f, const piece_range *pieces,
                   bool keep_corners);
void link_patches(task *t, scene *s, const scene_part *part);
/* Whether patches that have moved still meet their neighbours. */
bool links_hold(const scene *s, const scene_face *f, const piece_range *pieces);
/* Returns where the data starts, or 0 if the loops cut nothing off. */
uint32_t write_trims(task *t, scene *s, const shape *sh, const face *f);

#define RGB(r, g, b) ((uint32_t)(r) | (uint32_t)(g) << 8 | (uint32_t)(b) << 16)
uint32_t color_of(const scene *s, size_t source);

/* Something to draw: its point at a parameter from 0 to 1, and for a seam the other face's point, and a normal. */
typedef struct path_point {
    vec a, b, normal;
} path_point;
typedef struct path {
    path_point (*at)(task *t, const void *context, double parameter);
    const void *context;
    stroke style;
    size_t part;
} path;
void add_path(task *t, const scene *s, stroke_list *to, const path *p, double from, double until);
void add_line(task *t, const scene *s, stroke_list *to, stroke style, size_t part, const vec ends[2]);

#endif
