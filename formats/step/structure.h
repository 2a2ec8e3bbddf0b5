/* The links between a STEP file's products and representations. All is scratch. */
#ifndef FORMATS_STEP_STRUCTURE_H
#define FORMATS_STEP_STRUCTURE_H

#include "formats/cad/assembly.h"
#include "formats/step/values.h"

typedef enum link_kind {
    HAS_SHAPE,    /* from a product's definition, an occurrence or an aspect, to a representation */
    IS_SHAPE_OF,  /* the other way, but for aspects */
    IS_RELATED,   /* from a representation to each relationship that it is in */
    HAS_CHILD,    /* from a product's definition to an occurrence in it */
    IS_CHILD,     /* from a product's definition to an occurrence of it */
    IS_PLACED_BY, /* from an occurrence to a relationship */
    PLACES,       /* the other way */
    HAS_ASPECT,   /* from a product's definition to an aspect of its shape */
    HAS_PROPERTY, /* from a product's definition or an aspect, to a property's representation or a material */
    HAS_DOCUMENT, /* from a product's definition or formation, or from a document, to what stands for it */
    IS_DOCUMENT,  /* from a formation to a document that it only describes */
    HAS_LOCATION, /* from a file to the assignment of its path */
    LINK_KINDS
} link_kind;

typedef struct step_link {
    link_kind kind;
    entity from, to;
    int next; /* of the same kind and from the same entity, in the file's order; or -1 */
} step_link;

typedef struct step_structure {
    LIST(step_link) links;
    hash_table firsts;
} step_structure;

/* A link that cannot be read is named as a loss. */
step_structure read_structure(task *t, const step_file *f, cad_assembly *a, const cad_source *source);

/* Each gives NULL after the last. */
const step_link *first_link(const step_structure *s, link_kind kind, entity from);
INLINE const step_link *next_link(const step_structure *s, const step_link *l) {
    return l->next < 0 ? NULL : &s->links.at[l->next];
}

INLINE bool is_product_definition(const step_file *f, entity e) {
    return type_of(f, e) == STEP_PRODUCT_DEFINITION ||
           type_of(f, e) == STEP_PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS;
}

/* At its two representations. */
cursor open_relationship(task *t, const step_file *f, entity e);
/* At its name. */
cursor open_representation(task *t, const step_file *f, entity e);
/* At the first of its items. */
cursor open_items(task *t, const step_file *f, entity representation);

INLINE bool is_shape_representation(const step_file *f, entity e) {
    return type_of(f, e) >= STEP_SHAPE_REPRESENTATION && type_of(f, e) <= STEP_TESSELLATED_SHAPE_REPRESENTATION;
}

#endif
