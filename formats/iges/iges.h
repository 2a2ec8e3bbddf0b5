/* Decoding an IGES file. */
#ifndef FORMATS_IGES_IGES_H
#define FORMATS_IGES_IGES_H

#include "formats/cad/assembly.h"
#include "formats/iges/file.h"

/* Adds its products to the assembly, and makes itself the source's reader. */
void decode_iges(task *t, const input *in, cad_source *source, cad_assembly *a);

#endif
