/* Following a model's edits at the cost of what they touch. Each returns false if the mesh must be planned afresh.
 * A failure may leave some of the work done, which the next try does again. */
#ifndef ENGINE_MESH_UPDATE_H
#define ENGINE_MESH_UPDATE_H

#include "engine/mesh/mesh.h"

/* A grid keeps its plan. Patches are written again, or the jobs of surfaces that were built again. */
bool update_grids(task *t, batten_mesh *mesh, const face_changes *changes);
/* The parts that were touched are planned again. */
bool update_parts(task *t, batten_mesh *mesh, const face_changes *changes, const mesh_limits *limits);

#endif
