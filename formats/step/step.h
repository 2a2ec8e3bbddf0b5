/* The STEP reader: AP203, AP214 and AP242. */
#ifndef FORMATS_STEP_STEP_H
#define FORMATS_STEP_STEP_H

#include "engine/model/model.h"
#include "formats/step/file.h"

/* The input must be whole, and is changed. */
void read_step(task *t, input *in, batten_model *model);

#endif
