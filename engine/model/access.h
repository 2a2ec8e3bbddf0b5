/* Reading from a model, as its caller does. */
#ifndef ENGINE_MODEL_ACCESS_H
#define ENGINE_MODEL_ACCESS_H

#include "engine/model/model.h"

/* With its whole definition. Fails unless the model has such a curve, surface or solid. */
item *model_item(task *t, const batten_model *model, batten_kind kind, size_t index);

#endif
