/* Which entities are parts of others, and so are not shown by themselves. The file's own flags are often wrong. */
#ifndef FORMATS_IGES_USES_H
#define FORMATS_IGES_USES_H

#include "formats/iges/file.h"

enum {
    SOLID = 186,
    SUBFIGURE = 308,
    COLOR = 314,
    GROUP = 402,
    INSTANCE = 408,
    REFERENCE = 416,
    FACE = 510,
    SHELL = 514
};

/* Bits. */
enum { IS_PART_OF_GEOMETRY = 1, IS_IN_SUBFIGURE = 2, IS_IN_GROUP = 4 };

/* For each entity. What is damaged is named when it is listed. Scratch. */
uint8_t *find_uses(task *t, const iges_file *f);

bool is_group(const iges_file *f, uint32_t e);
bool is_plane_with_holes(task *t, const iges_file *f, uint32_t e);
/* Whether it is a curve, and of the model rather than of a note. */
bool is_model_curve(const iges_entity *own);

#endif
