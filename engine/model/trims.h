/* Trims in bulk. A CAD file has millions, and their definitions would take more memory than their geometry. So those
 * are made from the geometry, when they are first asked for. */
#ifndef ENGINE_MODEL_TRIMS_H
#define ENGINE_MODEL_TRIMS_H

#include "engine/model/model.h"

/* Gives trims to a surface that was built with none and has no copies. Their curves are NURBS or ellipses.
 * `keys` stand in for their edges' numbers, which may have too few bits for them. */
void give_trims(task *t, item *it, const batten_trim *trims, const uint64_t *keys, size_t count);
/* Such a surface's definition lacks its list of trims until this is called. */
const batten_surface *whole_definition(task *t, const batten_model *model, size_t index);

#endif
