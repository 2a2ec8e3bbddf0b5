/* Reading one face of an IGES file. */
#ifndef FORMATS_IGES_FACES_H
#define FORMATS_IGES_FACES_H

#include "formats/iges/geometry.h"

/* Where each member of the solids' lists of edges and of vertices starts, so that none is searched for. Scratch. */
typedef struct iges_lists {
    const iges_file *file;
    struct iges_members {
        const char **starts;
        size_t count;
    } * of_entity;
} iges_lists;

iges_lists index_lists(task *t, const iges_file *f);

/* The entity is a solid's face, a trimmed or a bounded surface, a plane with holes, or a surface by itself. */
void read_iges_face(task *t, const iges_lists *lists, uint32_t e, const motion *outer, cad_face *f);

#endif
