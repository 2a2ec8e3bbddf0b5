/* Decoding a CAD file of either format, and the files that it refers to, into one assembly. */
#ifndef FORMATS_CAD_DECODE_H
#define FORMATS_CAD_DECODE_H

#include "formats/cad/assembly.h"
#include "formats/io/input.h"

bool looks_like_cad(const input *in);

/* `path` is NULL unless the input is a file, beside which others may be. */
void decode_with_references(task *t, cad_assembly *a, input *in, const char *path);

#endif
