/* Writing a zip archive as a stream. All is scratch. */
#ifndef FORMATS_IO_ZIP_H
#define FORMATS_IO_ZIP_H

#include "formats/io/output.h"

typedef struct zip zip;

/* `may_be_large` says whether a member could pass 4 GiB. Not every reader takes the form that this needs. */
zip *zip_open(task *t, output *file, bool may_be_large);
/* Ends the member before, and returns where to put this one's bytes. The name has to last. */
output *zip_member(task *t, zip *z, const char *name);
/* Packs what has been put, if there is enough of it. Call it often, to bound the memory. */
void zip_drain(task *t, zip *z);
void zip_close(task *t, zip *z);

#endif
