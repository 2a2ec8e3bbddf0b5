/* What the parts of the STEP reader share while they list one file. All is scratch. */
#ifndef FORMATS_STEP_DECODER_H
#define FORMATS_STEP_DECODER_H

#include "formats/step/styles.h"
#include "formats/step/tessellated.h"

typedef LIST(entity) entity_list;

typedef struct step_decoder {
    step_file file;
    cad_source *source;
    cad_assembly *assembly;
    step_structure links;
    step_styles styles;
    coordinate_lists coordinates;

    /* A product stands for a product's definition, or for a representation that belongs to none. */
    hash_table product_numbers; /* in the assembly */
    size_t first_product;
    entity_list definitions; /* of the products from that one on */

    bool *is_accounted;  /* for each entity: it was listed, or is hidden */
    uint32_t *listed_in; /* for each representation and item: 1 + the last product that listed it */
    size_t visits;
    bool lacks_units;
} step_decoder;

/* A product gets its number when it is first referred to. A product's own representation stands for the product. */
size_t product_for(task *t, step_decoder *d, entity e);

INLINE cad_product *product_at(const step_decoder *d, size_t product) {
    return &d->assembly->products.at[product];
}
INLINE entity definition_of(const step_decoder *d, size_t product) {
    return d->definitions.at[product - d->first_product];
}
INLINE cad_site site_in(const step_decoder *d, size_t product, entity e) {
    return (cad_site){d->source, e, .part = product_at(d, product)->name};
}

/* That of a representation. `is_stated` may be NULL. */
cad_setting units_of(task *t, const step_decoder *d, entity representation, bool *is_stated);

#endif
