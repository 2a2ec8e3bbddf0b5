/* gzip and zip, as CAD files come in them. */
#ifndef FORMATS_IO_ARCHIVE_H
#define FORMATS_IO_ARCHIVE_H

#include "formats/io/input.h"

bool is_archive(const input *in);

/* Replaces a whole input with what it holds: of a zip file, the STEP or IGES file, or else the only one. */
void unpack(task *t, input *in);

#endif
