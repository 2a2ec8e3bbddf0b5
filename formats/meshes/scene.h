/* The tree of a mesh's bodies, for the formats that keep one. All is scratch. */
#ifndef FORMATS_MESHES_SCENE_H
#define FORMATS_MESHES_SCENE_H

#include "engine/mesh/mesh.h"

/* Numbers count from 1, and 0 is none. */
typedef struct scene_node {
    const char *name;
    size_t parent, first_child, next_sibling;
    size_t body;
    motion transform;
} scene_node;

/* Node 0 stands for the scene, and its children are the roots. */
typedef LIST(scene_node) scene;

/* The model's own tree, without what leads to no body. Where it has none that describes its parts' placements, each
 * placement is a root. */
scene scene_of(task *t, const batten_mesh *mesh);
/* The same for a model that is not meshed. A node's body is its part's number plus 1. */
scene scene_of_parts(task *t, const batten_model *model);

#endif
