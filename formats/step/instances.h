/* A product's instances of others. */
#ifndef FORMATS_STEP_INSTANCES_H
#define FORMATS_STEP_INSTANCES_H

#include "formats/step/decoder.h"

/* Something that places a representation within one of a product's: a mapped item, or a relationship. */
typedef struct placer {
    entity entity;
    entity holder; /* the product's representation */
} placer;

/* From the product's occurrences and its placers. One instance that is described both ways counts once. */
void list_instances(task *t, step_decoder *d, size_t product, const placer *placers, size_t count);

bool has_transformation(task *t, const step_file *f, entity relationship);
/* Its two representations. */
void read_relationship(task *t, const step_file *f, entity relationship, entity shapes[2]);

#endif
