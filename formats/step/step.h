/* Decoding a STEP file. */
#ifndef FORMATS_STEP_STEP_H
#define FORMATS_STEP_STEP_H

#include "formats/cad/assembly.h"
#include "formats/step/file.h"

/* Adds its products to the assembly, and makes itself the source's reader. The input's bytes are changed. */
void decode_step(task *t, input *in, cad_source *source, cad_assembly *a);

#endif
