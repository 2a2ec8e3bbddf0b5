/* Listing the bodies, faces and curves that the items of a representation reach. */
#ifndef FORMATS_STEP_SHAPES_H
#define FORMATS_STEP_SHAPES_H

#include "formats/step/decoder.h"

typedef enum listing_mode {
    PLACING,
    ADDING_BODIES, /* only those, and those of their faces, that nothing has accounted for */
    ACCOUNTING     /* nothing is listed, as it is hidden or only there to construct by */
} listing_mode;

/* Where the faces and the curves of one representation or set go. Its bodies are made when they get their first. */
typedef struct gatherer {
    entity owner; /* or 0 */
    batten_body_type type;
    size_t bodies[3]; /* 1 + the index of that for exact faces, for triangles, and for curves; or 0 */
} gatherer;

typedef struct item_listing {
    size_t product;
    listing_mode mode;
    gatherer *into;
    cad_entry like; /* but for the items' own colours */
    cad_style curve_style;
} item_listing;

/* What cannot be read is named as a loss. Frames and points have nothing to show, and are skipped. */
void list_item(task *t, step_decoder *d, entity e, const item_listing *how);

/* The type of the part that makes it a solid, a shell or a set of them, if it is complex; else its own. */
step_type shape_type_of(task *t, const step_file *f, entity e);
INLINE bool is_solid_type(step_type type) {
    return (type >= STEP_MANIFOLD_SOLID_BREP && type <= STEP_BREP_WITH_VOIDS) || type == STEP_TESSELLATED_SOLID;
}

#endif
