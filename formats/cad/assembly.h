/* What a reader makes of a file's structure: products that hold faces and instances of each other. All is scratch. */
#ifndef FORMATS_CAD_ASSEMBLY_H
#define FORMATS_CAD_ASSEMBLY_H

#include "engine/model/model.h"
#include "formats/cad/face.h"

typedef struct cad_style {
    bool has_color;
    float color[3], transparency;
} cad_style;

/* How the numbers of a face in the file become millimetres and radians in its product. */
typedef struct cad_setting {
    motion to_product; /* it may scale */
    double angle_unit;
} cad_setting;

/* A face that is still to be read. */
typedef struct face_entry {
    uint32_t handle; /* the reader's own */
    bool flip;
    uint32_t cavity; /* the same for all faces of a void in a solid, and else 0 */
    cad_style style;
    const cad_setting *setting;
    const vec *triangle; /* in place of a handle: three corners, before the setting is applied */
} face_entry;

typedef struct cad_instance {
    size_t product;
    motion placement; /* it may scale */
    const char *name; /* NULL for the product's */
    cad_style style;
    bool overrides; /* the colours within the product too */
} cad_instance;

typedef struct cad_product {
    const char *name;
    LIST(cad_instance) instances;
    LIST(face_entry) faces;
    bool is_loose; /* its faces are in no solid, and may have to be joined to another product's */
    bool is_root;
} cad_product;

typedef struct cad_assembly {
    LIST(cad_product) products;
    /* Is called on any thread. If it fails, the face is named and left out. */
    void (*read_face)(task *t, const void *reader, uint32_t handle, const cad_setting *setting, cad_face *made);
    /* Enters the place of a face in the file, for a message. */
    void (*name_face)(task *t, const void *reader, uint32_t handle);
    const void *reader;
    size_t face_count, most_faces; /* a file that lists its faces over and over is refused */
    uint64_t losses;               /* things that were named as left out */
} cad_assembly;

void list_face(task *t, cad_assembly *a, size_t product, face_entry entry);

/* Counts the task's error as a loss, and warns of it. Fails again unless it is the file's fault. */
void note_loss(task *t, cad_assembly *a, const char *consequence);

#endif
