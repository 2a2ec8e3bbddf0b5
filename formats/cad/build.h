/* Making a model of an assembly. */
#ifndef FORMATS_CAD_BUILD_H
#define FORMATS_CAD_BUILD_H

#include "formats/cad/assembly.h"

/* Its model must be empty. Its units become millimetres. */
void build_assembly(task *t, cad_assembly *a);

#endif
