/* From a surface that is given as triangles to faces with sides: one face for each connected piece. */
#ifndef ENGINE_BREP_FACETS_H
#define ENGINE_BREP_FACETS_H

#include "engine/brep/body.h"

/* Each stretch of their boundaries is a side, whose number stands for the positions of its ends. */
void add_tessellated(task *t, body *bd, uint32_t source);

INLINE vec facet_point(const facet_set *f, size_t triangle, size_t corner) {
    return load3(f->points + 3 * (size_t)f->triangles[triangle][corner % 3]);
}

#endif
