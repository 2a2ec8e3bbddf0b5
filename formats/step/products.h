/* From a STEP file's product structure to an assembly. */
#ifndef FORMATS_STEP_PRODUCTS_H
#define FORMATS_STEP_PRODUCTS_H

#include "formats/cad/assembly.h"
#include "formats/step/file.h"

void list_products(task *t, const step_file *f, cad_assembly *a);

#endif
