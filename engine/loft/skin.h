/* From guides to the surfaces of a model. */
#ifndef ENGINE_LOFT_SKIN_H
#define ENGINE_LOFT_SKIN_H

#include "engine/loft/panel.h"

/* Adds a surface for each panel between two creases, and warns of their shape. */
void add_skin(task *t, batten_model *model, const skin *s);

#endif
