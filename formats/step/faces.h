/* Reading one face of a STEP file. */
#ifndef FORMATS_STEP_FACES_H
#define FORMATS_STEP_FACES_H

#include "formats/step/geometry.h"

/* The entity is a face, or a surface with bounds of its own. */
void read_step_face(step_reading *r, entity e, cad_face *f);
/* An edge or a curve that is in no face. */
cad_curve read_step_wire(step_reading *r, entity e);

#endif
