/* Checking the areas and volumes that a file states against those of its faces. */
#ifndef FORMATS_CAD_STATEMENTS_H
#define FORMATS_CAD_STATEMENTS_H

#include "formats/cad/tree.h"

/* A body that the model has whole. */
typedef struct declared_cad_body {
    const cad_part *from;
    const cad_body *body;
    size_t part, number; /* in the model */
} declared_cad_body;

/* `bodies` are those of the products that have statements, part by part. */
void check_statements(task *t, cad_assembly *a, const declared_cad_body *bodies, size_t count);

#endif
