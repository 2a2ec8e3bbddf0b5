/* The IGES 5.3 reader. */
#ifndef FORMATS_IGES_IGES_H
#define FORMATS_IGES_IGES_H

#include "engine/model/model.h"
#include "formats/iges/file.h"

/* The input must be whole. */
void read_iges(task *t, const input *in, batten_model *model);

#endif
