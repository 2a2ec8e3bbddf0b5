/* Checking a model's shapes for unwanted inflections. */
#ifndef ENGINE_MODEL_CHECK_H
#define ENGINE_MODEL_CHECK_H

#include "engine/model/model.h"
#include "geom/shape.h"

/* A curve is given as a surface of one row. */
surface shape_to_check(task *t, const batten_model *model, batten_kind kind, size_t index);
/* The worse verdict of the two families of iso-lines. */
batten_verdict judge_shape(task *t, const surface *s, oscillation_list *findings);

#endif
