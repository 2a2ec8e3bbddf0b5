/* The table of mesh formats, and writing one file in any of them. */
#ifndef FORMATS_MESHES_FORMATS_H
#define FORMATS_MESHES_FORMATS_H

#include "formats/meshes/writers.h"

typedef struct mesh_format {
    const char *name;
    void (*write)(task *, mesh_file *);
    bool has_regions, has_lines, has_transforms;
} mesh_format;

/* Fails unless the options suit it. */
const mesh_format *choose_format(task *t, const char *path, const batten_write_options *o);

/* The file has its mesh, options, path, scene and wires. Its outputs are finished, and not yet renamed. */
void write_file(task *t, const mesh_format *format, mesh_file *f);
void rename_outputs(task *t, const mesh_file *f);

#endif
