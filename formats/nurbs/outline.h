/* What the formats share that give trims without edges. */
#ifndef FORMATS_NURBS_OUTLINE_H
#define FORMATS_NURBS_OUTLINE_H

#include "engine/model/model.h"

/* A loop round a rectangle, for formats in which a surface can have holes and no outer loop. Scratch. */
const batten_trim *whole_outline(task *t, const rect *r, size_t loop);

/* Trims that come without their edges were fitted by the exporter, and meet only as well as that was done. */
void widen_join(task *t, batten_model *model);

#endif
