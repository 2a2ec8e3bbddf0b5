/* STEP states each link as an entity that points to both of its ends, so they are gathered in one pass. */
#include "formats/step/structure.h"

typedef struct {
    const step_file *file;
    step_structure made;
    entity entity; /* that is being read */
} gathering;

static void add_link(task *t, gathering *g, link_kind kind, entity from, entity to) {
    PUSH_TMP(t, g->made.links, {kind, from, to, -1});
}

cursor open_relationship(task *t, const step_file *f, entity e) {
    cursor c;
    if (!find_part(t, f, e, STEP_REPRESENTATION_RELATIONSHIP, &c))
        c = open_entity(t, f, e);
    skip_values(&c, 2);
    return c;
}

cursor open_representation(task *t, const step_file *f, entity e) {
    cursor c;
    return find_part(t, f, e, STEP_REPRESENTATION, &c) ? c : open_entity(t, f, e);
}

cursor open_items(task *t, const step_file *f, entity representation) {
    cursor c = open_representation(t, f, representation);
    skip_values(&c, 1);
    enter_list(&c);
    return c;
}

/* A property's, an aspect's and a shape's third attribute is what it is of. */
static entity subject_of(task *t, const step_file *f, entity e) {
    cursor c = open_item(t, f, e);
    skip_values(&c, 1);
    return take_entity(&c);
}

/* The product's definition, the occurrence or the aspect that a property is of, or 0. An aspect is linked to its
 * product.
 */
static entity take_owner(gathering *g, cursor *c) {
    const step_file *f = g->file;
    entity owner = take_entity(c);
    if (type_of(f, owner) != STEP_PRODUCT_DEFINITION_SHAPE && type_of(f, owner) != STEP_PROPERTY_DEFINITION)
        return 0;
    owner = subject_of(c->task, f, owner);
    if (type_of(f, owner) == STEP_PRODUCT_DEFINITION_SHAPE)
        owner = subject_of(c->task, f, owner);
    if (type_of(f, owner) != STEP_SHAPE_ASPECT)
        return owner;

    entity shape = subject_of(c->task, f, owner);
    if (type_of(f, shape) == STEP_PRODUCT_DEFINITION_SHAPE)
        add_link(c->task, g, HAS_ASPECT, subject_of(c->task, f, shape), owner);
    return owner;
}

static void link_each(gathering *g, cursor *c, link_kind kind, entity other, bool is_from_each) {
    for (enter_list(c); more_in_list(c);) {
        entity listed = take_if_there(c);
        if (listed && other)
            add_link(c->task, g, kind, is_from_each ? listed : other, is_from_each ? other : listed);
    }
}

/* A product names a file, or a document that is the same as a formation whose definition names the file. */
static void read_document_link(task *t, gathering *g, entity e) {
    step_type type = type_of(g->file, e);
    cursor c = open_entity(t, g->file, e);
    if (type == STEP_PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS) {
        skip_values(&c, 2);
        entity formation = take_if_there(&c);
        skip_values(&c, 1);
        add_link(t, g, HAS_DOCUMENT, formation, e);
        link_each(g, &c, HAS_DOCUMENT, e, false);
    } else if (type == STEP_DOCUMENT_PRODUCT_EQUIVALENCE) {
        skip_values(&c, 2);
        entity document = take_if_there(&c), formation = take_if_there(&c);
        add_link(t, g, HAS_DOCUMENT, document, formation);
        add_link(t, g, IS_DOCUMENT, formation, document);
    } else if (type == STEP_APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT) {
        skip_values(&c, 3);
        link_each(g, &c, HAS_LOCATION, e, true);
    } else {
        entity document = take_if_there(&c);
        skip_values(&c, 1);
        link_each(g, &c, HAS_DOCUMENT, document, true);
    }
}

static void read_shape_link(task *t, gathering *g, entity e) {
    cursor c = open_entity(t, g->file, e), property = c;
    bool is_shape = type_of(g->file, take_entity(&property)) == STEP_PRODUCT_DEFINITION_SHAPE;
    entity owner = take_owner(g, &c), representation = owner ? take_optional(&c) : 0;
    bool is_of_aspect = type_of(g->file, owner) == STEP_SHAPE_ASPECT;
    if (!representation || !(is_shape || is_of_aspect))
        return;
    add_link(t, g, HAS_SHAPE, owner, representation);
    if (!is_of_aspect)
        add_link(t, g, IS_SHAPE_OF, representation, owner);
}

static void read_property_link(task *t, gathering *g, entity e) {
    cursor c = open_entity(t, g->file, e);
    if (type_of(g->file, e) == STEP_MATERIAL_DESIGNATION) {
        skip_values(&c, 1);
        link_each(g, &c, HAS_PROPERTY, e, true);
        return;
    }
    entity owner = take_owner(g, &c), representation = owner ? take_optional(&c) : 0;
    if (representation)
        add_link(t, g, HAS_PROPERTY, owner, representation);
}

static bool is_relationship(task *t, const step_file *f, entity e) {
    step_type type = type_of(f, e);
    cursor c;
    if (type == STEP_COMPLEX)
        return first_part_of(f, e) == STEP_REPRESENTATION_RELATIONSHIP &&
               find_part(t, f, e, STEP_SHAPE_REPRESENTATION_RELATIONSHIP, &c);
    return type == STEP_SHAPE_REPRESENTATION_RELATIONSHIP;
}

static void read_link(task *t, gathering *g, entity e) {
    const step_file *f = g->file;
    step_type type = type_of(f, e);
    if (type == STEP_SHAPE_DEFINITION_REPRESENTATION) {
        read_shape_link(t, g, e);
    } else if (is_relationship(t, f, e)) {
        cursor c = open_relationship(t, f, e);
        for (int k = 0; k < 2; k++)
            add_link(t, g, IS_RELATED, take_entity(&c), e);
    } else if (type == STEP_NEXT_ASSEMBLY_USAGE_OCCURRENCE || type == STEP_QUANTIFIED_ASSEMBLY_COMPONENT_USAGE) {
        cursor c = open_item(t, f, e);
        skip_values(&c, 2);
        entity parent = take_entity(&c), child = take_entity(&c);
        add_link(t, g, HAS_CHILD, parent, e);
        add_link(t, g, IS_CHILD, child, e);
    } else if (type == STEP_CONTEXT_DEPENDENT_SHAPE_REPRESENTATION) {
        cursor c = open_entity(t, f, e);
        entity relationship = take_entity(&c), occurrence = take_owner(g, &c);
        add_link(t, g, IS_PLACED_BY, occurrence, relationship);
        add_link(t, g, PLACES, relationship, occurrence);
    } else if (type == STEP_PROPERTY_DEFINITION_REPRESENTATION || type == STEP_MATERIAL_DESIGNATION) {
        read_property_link(t, g, e);
    } else if (type == STEP_PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS ||
               (type >= STEP_APPLIED_DOCUMENT_REFERENCE && type <= STEP_APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT)) {
        read_document_link(t, g, e);
    }
}

static void read_rest(task *t, void *argument) {
    gathering *g = argument;
    while (++g->entity < entity_count(g->file))
        if (type_of(g->file, g->entity) >= STEP_SHAPE_REPRESENTATION_RELATIONSHIP ||
            type_of(g->file, g->entity) == STEP_COMPLEX)
            read_link(t, g, g->entity);
}

static uint64_t key_of(link_kind kind, entity from) {
    return (uint64_t)from * LINK_KINDS + kind;
}

step_structure read_structure(task *t, const step_file *f, cad_assembly *a, const cad_source *source) {
    gathering g = {.file = f};
    while (!task_try(t, read_rest, &g)) {
        /* What else is damaged is named if a shape needs it. */
        step_type type = type_of(f, g.entity);
        bool is_of_shapes = type != STEP_COMPLEX && type != STEP_PROPERTY_DEFINITION_REPRESENTATION &&
                            type != STEP_MATERIAL_DESIGNATION;
        if (is_of_shapes || t->error.status != BATTEN_ERROR_INPUT)
            note_loss(t, a, (cad_site){source, .handle = g.entity}, "what it links is left out");
    }

    g.made.firsts = hash_make(t, g.made.links.count);
    for (int i = (int)g.made.links.count - 1; i >= 0; i--) {
        int *first = hash_entry(&g.made.firsts, key_of(g.made.links.at[i].kind, g.made.links.at[i].from));
        g.made.links.at[i].next = *first;
        *first = i;
    }
    return g.made;
}

const step_link *first_link(const step_structure *s, link_kind kind, entity from) {
    int index = hash_find(&s->firsts, key_of(kind, from));
    return index < 0 ? NULL : &s->links.at[index];
}
