/* A skin round a part that is only a few pixels across. Its triangles follow its size, whatever the part's detail: it
 * spans gaps of under two cells, and has nothing of the inside. */
#ifndef ENGINE_RENDER_PARTS_WRAP_H
#define ENGINE_RENDER_PARTS_WRAP_H

#include "engine/mesh/alone.h"

typedef struct skin {
    LIST(vecf) points;      /* which lie on the part */
    LIST(uint32_t) origins; /* the part's triangle under each */
    LIST(uint32_t) corners; /* three for each triangle */
} skin;

/* `all` is the box round the mesh. Scratch. */
skin wrap(task *t, const part_mesh *m, const box *all, double cell);

#endif
