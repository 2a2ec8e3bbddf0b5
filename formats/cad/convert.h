/* From a reader's face to a model's surface with trims. */
#ifndef FORMATS_CAD_CONVERT_H
#define FORMATS_CAD_CONVERT_H

#include "engine/model/model.h"
#include "formats/cad/face.h"

/* The item is built in `memory`, and takes its name, colour, part and place from `like`, whose `flip` turns it over.
 * Its trims have their edges' keys as their numbers. `number` is this face's among all, for the keys of its seams. */
item convert_face(task *t, cad_face *f, const batten_surface *like, size_t number, pool *memory);

#endif
