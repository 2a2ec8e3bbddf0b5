/* The mesh formats. */
#ifndef FORMATS_WRITERS_H
#define FORMATS_WRITERS_H

#include "engine/mesh/wires.h"
#include "formats/io/output.h"
#include "formats/meshes/regions.h"
#include "formats/meshes/scene.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the binary formats are written as they lie in memory");

typedef struct mesh_file {
    batten_mesh *mesh;
    output *output;
    batten_write_options options;
    const char *path;
    scene scene;     /* for the formats that keep one */
    regions regions; /* if they were asked for, as are the next */
    wire_list wires;
    output *companion; /* a second file that the writer has made, to appear with the first */
} mesh_file;

void write_stl(task *t, mesh_file *f);
void write_ply(task *t, mesh_file *f);
void write_obj(task *t, mesh_file *f);
/* The library of an OBJ file's materials, beside it. NULL if nothing has a colour, or the file is a stream. */
output *open_materials(task *t, const mesh_file *f);
void write_glb(task *t, mesh_file *f);
void write_3mf(task *t, mesh_file *f);

enum { POSITION_DIGITS = 9, NORMAL_DIGITS = 7 };

/* A word, which may be empty, then three numbers, then `after`. */
INLINE char *print_triple(char *at, const char *word, const float x[3], int digits, char after) {
    while (*word)
        *at++ = *word++;
    return print_float(print_float(print_float(at, x[0], digits, ' '), x[1], digits, ' '), x[2], digits, after);
}

#endif
