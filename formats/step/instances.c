#include "formats/step/instances.h"

#include <ctype.h>
#include <strings.h>

typedef struct {
    step_decoder *decoder;
    size_t product;
    placer current;
    LIST(cad_instance) unnamed; /* those of the placers, until an occurrence takes them */
    hash_table first_unnamed;   /* of each child */
    int *next_unnamed;
} instancing;

bool has_transformation(task *t, const step_file *f, entity relationship) {
    cursor c;
    return find_part(t, f, relationship, STEP_REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION, &c);
}

void read_relationship(task *t, const step_file *f, entity relationship, entity shapes[2]) {
    cursor c = open_relationship(t, f, relationship);
    for (int k = 0; k < 2; k++)
        shapes[k] = take_entity(&c);
}

static bool is_own(const instancing *in, entity e) {
    return in->decoder->listed_in[e] == in->product + 1;
}

static motion placement_in(task *t, const step_decoder *d, entity frame, entity representation) {
    cad_setting setting = units_of(t, d, representation, NULL);
    return read_placement(&(step_reading){t, &d->file, .setting = &setting}, frame);
}

static bool holds_item(task *t, const step_file *f, entity representation, entity wanted) {
    for (cursor c = open_items(t, f, representation); more_in_list(&c);)
        if (take_if_there(&c) == wanted)
            return true;
    return false;
}

/* Systems swap the two representations, and by themselves the two frames. The products tell which is which. */
static motion placement_by(task *t, const instancing *in, entity relationship, entity *child) {
    const step_decoder *d = in->decoder;
    const step_file *f = &d->file;
    entity shapes[2], frames[2];
    read_relationship(t, f, relationship, shapes);
    int parent = !is_own(in, shapes[0]) || is_own(in, shapes[1]);
    *child = shapes[!parent];

    cursor c;
    if (!find_part(t, f, relationship, STEP_REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION, &c))
        return NO_MOTION;
    skip_values(&c, type_of(f, relationship) == STEP_COMPLEX ? 0 : 4);
    entity transformation = take_entity(&c);
    if (type_of(f, transformation) != STEP_ITEM_DEFINED_TRANSFORMATION) {
        motion stated = placement_in(t, d, transformation, shapes[1]);
        return parent ? stated : motion_undone(&stated);
    }
    c = open_item(t, f, transformation);
    skip_values(&c, 1);
    for (int k = 0; k < 2; k++)
        frames[k] = take_entity(&c);

    /* Only the parent's list can be long, and what it holds is known. */
    bool fits = holds_item(t, f, *child, frames[!parent]) && is_own(in, frames[parent]);
    bool fits_swapped = !fits && holds_item(t, f, *child, frames[parent]) && is_own(in, frames[!parent]);
    motion in_parent = placement_in(t, d, frames[parent != fits_swapped], shapes[parent]);
    motion in_child = placement_in(t, d, frames[parent == fits_swapped], *child), back = motion_undone(&in_child);
    return motion_after(&in_parent, &back);
}

static motion placement_of_mapped(task *t, const step_decoder *d, placer mapped, entity *child) {
    cursor c = open_item(t, &d->file, mapped.entity), map = open_entity(t, &d->file, take_entity(&c));
    entity origin = take_entity(&map);
    *child = take_entity(&map);
    motion target = placement_in(t, d, take_entity(&c), mapped.holder);
    motion from = placement_in(t, d, origin, *child), back = motion_undone(&from);
    return motion_after(&target, &back);
}

static void add_placer(task *t, void *argument) {
    instancing *in = argument;
    step_decoder *d = in->decoder;
    entity e = in->current.entity, child;
    bool is_mapped = type_of(&d->file, e) == STEP_MAPPED_ITEM;
    motion placement = is_mapped ? placement_of_mapped(t, d, in->current, &child) : placement_by(t, in, e, &child);

    /* A body that is moved within its own product goes by that product's name. */
    size_t known = d->assembly->products.count, product = product_for(t, d, child);
    if (!is_mapped && product >= known)
        product_at(d, product)->name = product_at(d, in->product)->name;
    PUSH_TMP(t, in->unnamed, {product, placement, .handles = {e}});
}

/* Many systems number each occurrence, or name it after its kind. */
static bool is_real_name(const char *name) {
    static const char *const kinds[] = {"Next assembly", "NAUO", "=>[", "Placement", "NONE"};
    bool has_letter = false;
    for (const char *c = name; c && *c; c++)
        has_letter = has_letter || isalpha((unsigned char)*c) || (unsigned char)*c >= 0x80;
    for (size_t i = 0; has_letter && i < COUNT(kinds); i++)
        has_letter = strncasecmp(name, kinds[i], strlen(kinds[i])) != 0;
    return has_letter;
}

/* Takes its name, or else its designator, its description or its identifier. Returns its child. */
static entity read_occurrence(task *t, const step_file *f, entity e, const char **name) {
    cursor c = open_entity(t, f, e);
    const char *identifier = take_text(&c), *stated = take_text(&c), *description = take_text(&c);
    skip_values(&c, 1);
    entity child = take_entity(&c);
    const char *designator = peek_value(&c) == '\'' ? take_text(&c) : NULL;

    /* Beside a name that is only its kind, the description is the product's. */
    const char *const choices[] = {stated, designator, stated ? NULL : description, identifier};
    *name = stated && isdigit((unsigned char)*stated) ? stated : NULL;
    for (size_t i = 0; i < COUNT(choices) && !*name; i++)
        *name = is_real_name(choices[i]) ? choices[i] : NULL;
    return child;
}

/* A mapped item in the occurrence's own shape, or none. */
static placer mapped_in_occurrence(task *t, const step_decoder *d, entity occurrence) {
    for (const step_link *own = first_link(&d->links, HAS_SHAPE, occurrence); own; own = next_link(&d->links, own))
        for (cursor c = open_items(t, &d->file, own->to); more_in_list(&c) && d->listed_in[own->to] == 0;) {
            entity item = take_if_there(&c);
            if (type_of(&d->file, item) == STEP_MAPPED_ITEM)
                return (placer){item, own->to};
        }
    return (placer){0};
}

/* Takes a placer's instance of the same child: at the same place if `is_placed`, and else the first. */
static bool take_unnamed(instancing *in, cad_instance *made, bool is_placed) {
    if (!in->unnamed.count || hash_find(&in->first_unnamed, made->product) < 0)
        return false;

    /* The table holds 1 + an index, since it has no room for "none". */
    for (int *link = hash_entry(&in->first_unnamed, made->product); *link; link = &in->next_unnamed[*link - 1]) {
        cad_instance *own = &in->unnamed.at[*link - 1];
        if (is_placed && !is_same_motion(&own->placement, &made->placement))
            continue;
        made->placement = own->placement;
        made->handles[1] = own->handles[0];
        own->handles[0] = 0;
        *link = in->next_unnamed[*link - 1];
        return true;
    }
    return false;
}

static void add_occurrence(task *t, void *argument) {
    instancing *in = argument;
    step_decoder *d = in->decoder;
    entity e = in->current.entity, placed_shape;
    cad_instance made = {.placement = NO_MOTION, .handles = {e}};
    made.product = product_for(t, d, read_occurrence(t, &d->file, e, &made.name));

    const step_link *relationship = first_link(&d->links, IS_PLACED_BY, e);
    placer mapped = relationship ? (placer){0} : mapped_in_occurrence(t, d, e);
    if (relationship)
        made.placement = placement_by(t, in, relationship->to, &placed_shape);
    else if (mapped.entity)
        made.placement = placement_of_mapped(t, d, mapped, &placed_shape);
    made.handles[1] = mapped.entity;
    take_unnamed(in, &made, relationship || mapped.entity);
    PUSH_TMP(t, product_at(d, in->product)->instances, made);
}

static void index_unnamed(task *t, instancing *in) {
    in->first_unnamed = hash_make(t, in->unnamed.count);
    in->next_unnamed = TMP_RAW(t, int, in->unnamed.count);
    for (int i = (int)in->unnamed.count; i--;) {
        int *first = hash_entry(&in->first_unnamed, in->unnamed.at[i].product);
        in->next_unnamed[i] = MAX(*first, 0);
        *first = i + 1;
    }
}

static void try_adding(task *t, instancing *in, task_body *add, placer current) {
    in->current = current;
    if (!task_try(t, add, in))
        note_loss(t, in->decoder->assembly, site_in(in->decoder, in->product, current.entity),
                  "the instance is left out");
}

void list_instances(task *t, step_decoder *d, size_t product, const placer *placers, size_t count) {
    instancing in = {d, .product = product};
    for (size_t i = 0; i < count; i++)
        try_adding(t, &in, add_placer, placers[i]);
    if (in.unnamed.count)
        index_unnamed(t, &in);

    /* Occurrences that have a place go first, so that the others get the placers that are left. */
    for (int is_placed = 1; is_placed >= 0; is_placed--)
        for (const step_link *own = first_link(&d->links, HAS_CHILD, definition_of(d, product)); own;
             own = next_link(&d->links, own))
            if ((first_link(&d->links, IS_PLACED_BY, own->to) != NULL) == is_placed)
                try_adding(t, &in, add_occurrence, (placer){.entity = own->to});

    for (size_t i = 0; i < in.unnamed.count; i++)
        if (in.unnamed.at[i].handles[0])
            PUSH_TMP(t, product_at(d, product)->instances, in.unnamed.at[i]);
}
