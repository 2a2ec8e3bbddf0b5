/* AP242's faces that are triangles already. */
#ifndef FORMATS_STEP_TESSELLATED_H
#define FORMATS_STEP_TESSELLATED_H

#include "formats/cad/assembly.h"
#include "formats/step/values.h"

/* Lists each triangle as a plane face, like `like`. */
void list_triangles(task *t, const step_file *f, entity e, cad_assembly *a, size_t product, face_entry like);

#endif
