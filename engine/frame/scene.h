/* A model as a frame's shaders read it (shaders/scene.glsl). Places are measured from the scene's centre.
 *
 * Patches that share a whole side are stitched on the device. Trims are cut out pixel by pixel. The edges that are
 * shared in any other way get a seam: a stroke that is shaded as a surface, and lies just behind both faces. */
#ifndef ENGINE_FRAME_SCENE_H
#define ENGINE_FRAME_SCENE_H

#include "compute/job.h"
#include "engine/frame/strokes.h"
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
    uint32_t class_number;
    uint32_t face; /* the first patch of its source at this placement, which tells it from all others */
    uint32_t padding[2];
} scene_patch;

_Static_assert(sizeof(scene_patch) == PATCH_BYTES, "the shaders count on it");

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
    bool has_seams, is_cap;
    uint32_t trims;
    piece_range pieces;
    size_t patch_words;
    size_t first_patch, source_patch; /* its own first, and that of its source */
} scene_face;

typedef struct scene_class {
    patch_class class;
    float bend; /* the most of its patches' */
} scene_class;

/* The patches of one part at its first placement. Those of its other placements follow, in the same order. */
typedef struct scene_part {
    const shown_part *shown;
    size_t first_face, face_count, first_patch, patch_count, first_placement;
} scene_part;

typedef struct scene {
    const batten_model *model;
    const arrangement *shown;
    const bool *is_marked; /* as color_of() takes it */
    uint64_t revision;
    vec center;
    double size;
    double farthest; /* that a part or a placement of it is from the origin */
    double reach;    /* of the patches' balls, from the centre */
    bool closed;
    size_t patch_limit;
    LIST(vecf) words; /* of each part: its placements, then its patches' nets */
    LIST(scene_patch) patches;
    LIST(uint32_t) trims;
    stroke_list seams;
    LIST(scene_face) faces;
    LIST(scene_part) parts;
    LIST(scene_class) classes;
} scene;

INLINE size_t patch_number(const scene_face *f, int row, int column) {
    return f->first_patch + (size_t)(row - f->pieces.first[U]) * f->pieces.count[V] + column - f->pieces.first[V];
}

/* Faces are in the order of their parts, and within a part in that of their sources. This is the first from these on.
 */
INLINE scene_face *first_face_of(const scene *s, size_t part_number, size_t source) {
    size_t low = 0, high = s->faces.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const scene_face *f = &s->faces.at[middle];
        if (f->part < part_number || (f->part == part_number && f->source < source))
            low = middle + 1;
        else
            high = middle;
    }
    return s->faces.at + low;
}

/* NULL if the scene does not have it. */
INLINE const scene_part *part_numbered(const scene *s, size_t number) {
    for (size_t i = 0; i < s->parts.count; i++)
        if (s->parts.at[i].shown->part.number == number)
            return &s->parts.at[i];
    return NULL;
}

#endif
