/* What a file says about a product besides its shape. One that cannot be read costs no face, and is passed over. */
#ifndef FORMATS_STEP_PROPERTIES_H
#define FORMATS_STEP_PROPERTIES_H

#include "formats/step/decoder.h"

/* Its material and density, and the areas and volumes that are there to validate it. */
void read_properties(task *t, step_decoder *d, size_t product);

/* Sets its reference, if it names another file. */
void read_reference(task *t, step_decoder *d, size_t product);
/* Whether a product's definition only describes a document of another. */
bool is_document(task *t, const step_decoder *d, entity definition);

#endif
