#include "formats/step/properties.h"
#include "formats/step/units.h"

#include <stdio.h>
#include <strings.h>

typedef struct {
    step_decoder *decoder;
    size_t product;
    entity aspect; /* or 0 */
    entity property;
} property_reading;

/* In kilograms and metres. Some systems give a density's length the wrong sign, so the powers are not taken from it. */
static double size_of_derived(task *t, const step_file *f, entity unit_entity, double length_power) {
    cursor c, part;
    if (!find_part(t, f, unit_entity, STEP_DERIVED_UNIT, &c))
        c = open_entity(t, f, unit_entity);

    double size = 1;
    for (enter_list(&c); more_in_list(&c);) {
        cursor element = open_entity(t, f, take_entity(&c));
        entity base = take_entity(&element);
        bool is_mass = find_part(t, f, base, STEP_MASS_UNIT, &part);
        size *= is_mass ? size_of_unit(t, f, base) / 1000 : pow(size_of_unit(t, f, base), length_power);
    }
    return size;
}

/* The one item of an aspect's shape, or 0. */
static entity item_of_aspect(task *t, const step_decoder *d, entity aspect) {
    const step_link *shape = first_link(&d->links, HAS_SHAPE, aspect);
    if (!shape)
        return 0;
    cursor c = open_items(t, &d->file, shape->to);
    entity item = more_in_list(&c) ? take_if_there(&c) : 0;
    return item && !more_in_list(&c) ? item : 0;
}

static void read_measure(task *t, const property_reading *r, entity e) {
    const step_file *f = &r->decoder->file;
    cad_product *p = product_at(r->decoder, r->product);
    cursor c = open_entity(t, f, e);
    const char *name = take_text(&c);
    if (!name)
        return;

    /* These are the names that the recommended practices give. An assembly's notional solids have others. */
    bool is_density = !strncasecmp(name, "density", 7), is_volume = !strcasecmp(name, "volume measure");
    if (!is_density && !is_volume && strcasecmp(name, "surface area measure") != 0)
        return;

    double value = take_real(&c), power = is_density ? -3 : 2 + is_volume;
    value *= size_of_derived(t, f, take_entity(&c), power);
    entity body = r->aspect ? item_of_aspect(t, r->decoder, r->aspect) : 0;
    if (is_density && value > 0 && value < MAX_COORDINATE)
        p->density = value;
    else if (!is_density && (body || !r->aspect))
        PUSH_TMP(t, p->statements, {e, body, is_volume, value * pow(1000, power)});
}

static void read_property(task *t, void *argument) {
    const property_reading *r = argument;
    const step_file *f = &r->decoder->file;
    cursor c = open_representation(t, f, r->property);
    const char *name = take_text(&c);
    if (type_of(f, r->property) == STEP_MATERIAL_DESIGNATION) {
        product_at(r->decoder, r->product)->material = name;
        return;
    }

    bool is_material = name && !strcasecmp(name, "material name");
    for (enter_list(&c); more_in_list(&c);) {
        entity item = take_if_there(&c);
        if (type_of(f, item) == STEP_MEASURE_REPRESENTATION_ITEM)
            read_measure(t, r, item);
        if (type_of(f, item) != STEP_DESCRIPTIVE_REPRESENTATION_ITEM || !is_material)
            continue;
        cursor text = open_entity(t, f, item);
        const char *identifier = take_text(&text), *description = take_text(&text);
        product_at(r->decoder, r->product)->material = identifier ? identifier : description;
    }
}

static void read_properties_of(task *t, property_reading r, entity owner) {
    const step_structure *links = &r.decoder->links;
    for (const step_link *own = first_link(links, HAS_PROPERTY, owner); own; own = next_link(links, own)) {
        r.property = own->to;
        if (!task_try(t, read_property, &r) && t->error.status != BATTEN_ERROR_INPUT)
            fail_again(t);
    }
}

void read_properties(task *t, step_decoder *d, size_t product) {
    entity definition = definition_of(d, product);
    read_properties_of(t, (property_reading){d, .product = product}, definition);

    /* An aspect is linked once for each of its properties. */
    for (const step_link *own = first_link(&d->links, HAS_ASPECT, definition); own; own = next_link(&d->links, own))
        if (!d->is_accounted[own->to]) {
            d->is_accounted[own->to] = true;
            read_properties_of(t, (property_reading){d, product, .aspect = own->to}, own->to);
        }
}

bool is_document(task *t, const step_decoder *d, entity definition) {
    if (type_of(&d->file, definition) != STEP_PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS)
        return false;
    cursor c = open_item(t, &d->file, definition);
    skip_values(&c, 1);
    return first_link(&d->links, IS_DOCUMENT, take_if_there(&c));
}

/* The longest way is by a document, its formation and that one's definition. */
static entity find_file(const step_decoder *d, entity from, int steps_left, size_t *visits) {
    enum { MAX_VISITS = 256 };
    entity found = type_of(&d->file, from) == STEP_DOCUMENT_FILE ? from : 0;
    for (const step_link *own = first_link(&d->links, HAS_DOCUMENT, from);
         own && !found && steps_left && ++*visits < MAX_VISITS; own = next_link(&d->links, own))
        found = own->to ? find_file(d, own->to, steps_left - 1, visits) : 0;
    return found;
}

/* An assignment gives the file's name, and as its source a folder, or the whole path. */
static const char *assigned_path(task *t, const step_file *f, entity assignment) {
    cursor c = open_entity(t, f, assignment);
    const char *name = take_text(&c);
    skip_values(&c, 1);
    cursor source = open_entity(t, f, take_entity(&c));
    source.at = strpbrk(source.at, "';");
    const char *folder = source.at && *source.at == '\'' ? take_text(&source) : NULL;
    if (!name || !folder)
        return name ? name : folder;

    size_t size = strlen(folder) + strlen(name) + 2;
    bool has_name = strlen(folder) >= strlen(name) && !strcmp(folder + strlen(folder) - strlen(name), name);
    char *path = TMP_RAW(t, char, size);
    snprintf(path, size, has_name ? "%s" : "%s/%s", folder, name);
    return path;
}

void read_reference(task *t, step_decoder *d, size_t product) {
    entity file = find_file(d, definition_of(d, product), 4, &(size_t){0});
    if (!file)
        return;

    const step_link *location = first_link(&d->links, HAS_LOCATION, file);
    cursor c = open_entity(t, &d->file, file);
    const char *identifier = take_text(&c), *name = take_text(&c);
    const char *path = location ? assigned_path(t, &d->file, location->to) : NULL;
    path = path ? path : identifier ? identifier : name;
    product_at(d, product)->reference = (cad_reference){file, .path = path ? path : ""};
}
