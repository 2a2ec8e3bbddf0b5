/* The units of a representation. One file may mix them. */
#ifndef FORMATS_STEP_UNITS_H
#define FORMATS_STEP_UNITS_H

#include "formats/cad/assembly.h"
#include "formats/step/values.h"

/* In metres, grams or radians. */
double size_of_unit(task *t, const step_file *f, entity unit_entity);

/* Returns false if the context states no unit of length; that is then the millimetre. */
bool read_units(task *t, const step_file *f, entity context, cad_setting *setting);

#endif
