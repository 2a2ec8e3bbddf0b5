/* Taking triangles out of a mesh that has more than its shape needs. */
#ifndef ENGINE_RENDER_PARTS_DECIMATE_H
#define ENGINE_RENDER_PARTS_DECIMATE_H

#include "base/task.h"
#include "base/vec.h"

/* Merges the ends of edges while the surface stays within `tolerance` of what it was, as measured at the old vertices
 * and the new edges' middles. The result need not be manifold.
 * Returns, as scratch, the point that each point has gone to. A triangle is left if its three have stayed apart. */
uint32_t *decimate(task *t, const vecf *points, size_t point_count, const uint32_t (*triangles)[3],
                   size_t triangle_count, float tolerance);

#endif
