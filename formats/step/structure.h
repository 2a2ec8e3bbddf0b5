/* The links between a STEP file's products and representations. All is scratch. */
#ifndef FORMATS_STEP_STRUCTURE_H
#define FORMATS_STEP_STRUCTURE_H

#include "formats/cad/assembly.h"
#include "formats/step/values.h"

typedef enum link_kind {
    HAS_SHAPE,    /* from a product's definition, or an occurrence, to a representation */
    IS_SHAPE_OF,  /* the other way */
    SAME_SHAPE,   /* between two representations in one frame, both ways */
    HAS_CHILD,    /* from a product's definition to an occurrence in it */
    IS_CHILD,     /* from a product's definition to an occurrence of it */
    IS_PLACED_BY, /* from an occurrence to a relationship with a transformation */
    HAS_FILE      /* from a product's definition to another file */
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
step_structure read_structure(task *t, const step_file *f, cad_assembly *a);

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

#endif
