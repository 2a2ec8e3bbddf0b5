/* Listing a file's products, with their bodies and instances. Each item of geometry ends as placed, hidden or named. */
#ifndef FORMATS_STEP_PRODUCTS_H
#define FORMATS_STEP_PRODUCTS_H

#include "formats/step/decoder.h"

void list_products(task *t, step_decoder *d);

#endif
