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

/* What a product's shape is the shape of, or 0 if it is another kind of property. */
static entity take_owner(cursor *c) {
    entity shape = take_entity(c);
    if (type_of(c->file, shape) != STEP_PRODUCT_DEFINITION_SHAPE)
        return 0;
    cursor own = open_item(c->task, c->file, shape);
    skip_values(&own, 1);
    return take_entity(&own);
}

static void add_files(task *t, gathering *g, entity e) {
    cursor c = open_entity(t, g->file, e);
    bool is_reference = type_of(g->file, e) == STEP_APPLIED_DOCUMENT_REFERENCE;
    entity document = is_reference ? take_if_there(&c) : 0;
    skip_values(&c, is_reference ? 1 : 4);
    for (enter_list(&c); more_in_list(&c);) {
        entity listed = take_if_there(&c), named = is_reference ? document : listed;
        if (type_of(g->file, named) == STEP_DOCUMENT_FILE)
            add_link(t, g, HAS_FILE, is_reference ? listed : e, named);
    }
}

static void read_link(task *t, gathering *g, entity e) {
    const step_file *f = g->file;
    step_type type = type_of(f, e);
    if (type == STEP_SHAPE_DEFINITION_REPRESENTATION) {
        cursor c = open_entity(t, f, e);
        entity owner = take_owner(&c), representation = owner ? take_optional(&c) : 0;
        if (representation) {
            add_link(t, g, HAS_SHAPE, owner, representation);
            add_link(t, g, IS_SHAPE_OF, representation, owner);
        }
    } else if (type == STEP_SHAPE_REPRESENTATION_RELATIONSHIP) {
        cursor c = open_relationship(t, f, e);
        entity first = take_entity(&c), second = take_entity(&c);
        add_link(t, g, SAME_SHAPE, first, second);
        add_link(t, g, SAME_SHAPE, second, first);
    } else if (type == STEP_NEXT_ASSEMBLY_USAGE_OCCURRENCE || type == STEP_QUANTIFIED_ASSEMBLY_COMPONENT_USAGE) {
        cursor c = open_item(t, f, e);
        skip_values(&c, 2);
        entity parent = take_entity(&c), child = take_entity(&c);
        add_link(t, g, HAS_CHILD, parent, e);
        add_link(t, g, IS_CHILD, child, e);
    } else if (type == STEP_CONTEXT_DEPENDENT_SHAPE_REPRESENTATION) {
        cursor c = open_entity(t, f, e);
        entity relationship = take_entity(&c);
        add_link(t, g, IS_PLACED_BY, take_owner(&c), relationship);
    } else if (type == STEP_APPLIED_DOCUMENT_REFERENCE || type == STEP_PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS) {
        add_files(t, g, e);
    }
}

static void read_rest(task *t, void *argument) {
    gathering *g = argument;
    while (++g->entity < entity_count(g->file))
        if (type_of(g->file, g->entity) >= STEP_SHAPE_REPRESENTATION_RELATIONSHIP)
            read_link(t, g, g->entity);
}

static uint64_t key_of(link_kind kind, entity from) {
    return (uint64_t)from << 3 | kind;
}

step_structure read_structure(task *t, const step_file *f, cad_assembly *a) {
    gathering g = {.file = f};
    while (!task_try(t, read_rest, &g))
        note_loss(t, a, "what it links is left out");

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
