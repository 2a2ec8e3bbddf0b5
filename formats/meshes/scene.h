/* The tree of what is written, for the formats that keep one. All is scratch. */
#ifndef FORMATS_MESHES_SCENE_H
#define FORMATS_MESHES_SCENE_H

#include "engine/mesh/mesh.h"

/* Numbers count from 1, and 0 is none. */
typedef struct scene_node {
    const char *name, *product;
    size_t parent, first_child, next_sibling;
    size_t part; /* that it shows, in the list that the scene was made of */
    size_t body; /* if it shows only one of that part's, or one of its wires after those */
    motion transform;
} scene_node;

/* Node 0 stands for the scene, and its children are the roots. A parent comes before its children. */
typedef LIST(scene_node) scene;

/* The model's own tree, without what leads to none of the parts. Where it has none that describes their placements,
 * each placement is a root. The roots are moved by `shift`. */
scene scene_of_parts(task *t, const batten_model *model, part_list parts, const vec *shift);
/* Of the parts in its plan that have triangles, or if asked wires. It puts back an origin that only kept the precision.
 */
scene scene_of(task *t, const batten_mesh *mesh, bool with_wires);

/* Gives each body a node, and if asked each wire. That of a part's only one is the part's own. */
void add_body_nodes(task *t, const batten_mesh *mesh, bool with_wires, scene *s);
/* The body's own, or else its part's. It may be NULL. */
const char *name_of_body(const body_plan *b);

/* Sets each node's first child and next sibling. */
void link_children(const scene *s);
/* For each node, the first that holds the same as it does, in the same places. */
size_t *find_repeats(task *t, const scene *s);

/* A part's name. Surfaces that are in no part have the name of the first. It may be NULL. */
const char *name_of_part(const part *p);

#endif
