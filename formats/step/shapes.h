/* Listing the faces that the items of a representation reach. */
#ifndef FORMATS_STEP_SHAPES_H
#define FORMATS_STEP_SHAPES_H

#include "formats/step/styles.h"

typedef struct step_shapes {
    const step_file *file;
    const step_styles *styles;
    cad_assembly *assembly;
    size_t product;
    uint8_t *reached; /* for each entity: whether it was listed, or is hidden */
    size_t visits;
} step_shapes;

bool is_tessellated(const step_file *f, entity e);

/* Lists what is under a solid, a shell, a set or a face, as `like` but for its own colours. What cannot be read is
 * named as a loss. Frames, curves and points have no faces, and are skipped. */
void list_item(task *t, step_shapes *s, entity e, face_entry like);

#endif
