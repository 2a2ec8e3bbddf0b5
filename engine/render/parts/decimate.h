/* Fewer triangles than a part has faces, for one that is only a few pixels across. */
#ifndef ENGINE_RENDER_PARTS_DECIMATE_H
#define ENGINE_RENDER_PARTS_DECIMATE_H

#include "base/task.h"
#include "base/vec.h"

/* Merges the ends of edges while the surface stays within `tolerance` of what it was, as measured at the old vertices
 * and the new edges' middles. Small holes close, and the result need not be manifold.
 * Returns, as scratch, the point that each point has gone to. A triangle is left if its three have stayed apart. */
uint32_t *decimate(task *t, const vecf *points, size_t point_count, const uint32_t (*triangles)[3],
                   size_t triangle_count, float tolerance);

#endif
