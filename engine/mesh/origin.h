/* Measuring a mesh from another origin, so that a model far from its own keeps its precision in floats. */
#ifndef ENGINE_MESH_ORIGIN_H
#define ENGINE_MESH_ORIGIN_H

#include "engine/mesh/mesh.h"

/* The one that the options ask for, or 0. */
vec choose_origin(task *t, const batten_model *model, const batten_mesh_options *o);

/* What it shows of its model, placed about its origin. Scratch. */
part_list parts_of_mesh(task *t, const batten_mesh *mesh);

#endif
