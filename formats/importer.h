/* The second reader of STEP and IGES: a program that is built on Open CASCADE. */
#ifndef FORMATS_IMPORTER_H
#define FORMATS_IMPORTER_H

#include "engine/model/model.h"

bool has_importer(void);
void read_with_importer(task *t, batten_model *model, const char *path);

#endif
