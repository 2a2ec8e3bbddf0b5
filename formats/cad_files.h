/* Reading STEP and IGES as people have them: packed or not, under any name, with either reader. */
#ifndef FORMATS_CAD_FILES_H
#define FORMATS_CAD_FILES_H

#include "engine/model/model.h"
#include "formats/cad_decode.h"

/* `path` is NULL unless the input is a file that can be opened again. */
void read_cad(task *t, batten_model *model, input *in, const char *path);

#endif
