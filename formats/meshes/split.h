/* Writing a folder, with a file for each part, body or subassembly, and tree.json to put them together. */
#ifndef FORMATS_MESHES_SPLIT_H
#define FORMATS_MESHES_SPLIT_H

#include "formats/meshes/formats.h"

/* No file gets its name until all are whole. */
void write_split(task *t, batten_mesh *mesh, const char *folder, const mesh_format *format,
                 const batten_write_options *o);

#endif
