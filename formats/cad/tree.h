/* Unfolding an assembly into a tree of instances, and the parts that they show. All is scratch. */
#ifndef FORMATS_CAD_TREE_H
#define FORMATS_CAD_TREE_H

#include "formats/cad/assembly.h"

/* A product's bodies in one size and one set of styles. Nearly every product has one of these at most. */
typedef struct cad_part {
    const cad_product *product;
    cad_style style;
    bool overrides;
    LIST(const cad_path_style *) path_styles; /* those that single out some of it */
    double scale;
    LIST(motion) placements;
    size_t earlier; /* 1 + another part of the same product, or 0 */
} cad_part;

typedef struct cad_tree {
    LIST(batten_node) nodes;
    LIST(motion) transforms; /* of the nodes */
    LIST(cad_part) parts;
} cad_tree;

/* Fails if a product holds itself, or the tree would be past the limits. */
cad_tree unfold_assembly(task *t, const cad_assembly *a);

/* Whether a style for a path is about a face or a curve. */
INLINE bool is_styled_by(const cad_path_style *rule, const cad_body *b, const cad_entry *entry) {
    return rule->target == b->handle || rule->target == entry->shell || rule->target == entry->handle;
}

#endif
