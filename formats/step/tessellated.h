/* AP242's faces of triangles. All is scratch. */
#ifndef FORMATS_STEP_TESSELLATED_H
#define FORMATS_STEP_TESSELLATED_H

#include "formats/step/geometry.h"

/* Hundreds of faces may share one list of coordinates, so each list is read once, before any face. */
typedef struct coordinate_lists {
    hash_table numbers;
    LIST(number_list) lists;
} coordinate_lists;

bool is_triangulated_face(const step_file *f, entity e);
/* Reads the face's list, unless that has been done. */
void prepare_coordinates(task *t, const step_file *f, entity e, coordinate_lists *known);
/* The face gets only the points that it uses. */
void read_triangulated_face(const step_reading *r, const coordinate_lists *known, entity e, cad_face *f);

#endif
