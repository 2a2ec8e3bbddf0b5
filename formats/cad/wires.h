/* Reading the curves that bound no face. */
#ifndef FORMATS_CAD_WIRES_H
#define FORMATS_CAD_WIRES_H

#include "formats/cad/jobs.h"

/* A curve that cannot be read is named, but leaves no mesh wrong. A new wire starts wherever the colour changes. */
void add_wires(task *t, cad_assembly *a, const face_jobs *curves);

#endif
