/* A whole lofted body: its outside, and its holes or its wall. */
#ifndef ENGINE_LOFT_BODY_H
#define ENGINE_LOFT_BODY_H

#include "engine/loft/loft.h"

void loft_body(task *t, batten_model *model, loft_request *request);
/* Hollows what a request has lofted, if it asks for a wall. */
void add_asked_wall(task *t, batten_model *model, const loft_request *request);
/* `noun` names one of them in messages. Scratch. */
section_list sections_of_curves(task *t, const batten_curve *const *curves, size_t count, const char *noun);

#endif
