/* Boxes round what is shown of a model. Those round a whole model are in model.h. */
#ifndef ENGINE_MODEL_BOUNDS_H
#define ENGINE_MODEL_BOUNDS_H

#include "engine/model/arrangement.h"

/* Along the axes that are a rotation's rows. It is a point at the origin if nothing is shown. */
box arrangement_box(task *t, const arrangement *a, const motion *frame);
/* Draws the parts apart, so that the distances between their middles grow by `explode` times. */
void arrangement_explode(task *t, arrangement *a, double explode);

#endif
