#include "formats/step/decoder.h"
#include "formats/step/units.h"

size_t product_for(task *t, step_decoder *d, entity e) {
    const step_link *owner = first_link(&d->links, IS_SHAPE_OF, e);
    while (owner && !is_product_definition(&d->file, owner->to))
        owner = next_link(&d->links, owner);
    e = owner ? owner->to : e;

    if (2 * d->definitions.count >= d->product_numbers.mask)
        d->product_numbers = hash_grown(t, &d->product_numbers, 4 * d->definitions.count);
    int *number = hash_entry(&d->product_numbers, e);
    if (*number < 0) {
        PUSH_TMP(t, d->definitions, e);
        *number = (int)add_product(t, d->assembly, d->source, NULL);
    }
    return (size_t)*number;
}

cad_setting units_of(task *t, const step_decoder *d, entity representation, bool *is_stated) {
    cursor c = open_representation(t, &d->file, representation);
    skip_values(&c, 2);
    cad_setting setting;
    bool has_length = read_units(t, &d->file, take_if_there(&c), &setting);
    if (is_stated)
        *is_stated = has_length;
    return setting;
}
