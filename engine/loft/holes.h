/* Outlines that lie inside others, in the same plane, are holes. All of it is scratch. */
#ifndef ENGINE_LOFT_HOLES_H
#define ENGINE_LOFT_HOLES_H

#include "engine/loft/section.h"

/* For each outline, the one in which it is a hole, or -1. */
int *hosts_of_outlines(task *t, const section *outlines, size_t count);

/* Takes the holes out of a loft's list of sections. Hole h of the section that is then number i is at[h * count + i],
 * and is the like of hole h in the section before. Returns how many holes each section has. */
size_t take_holes(task *t, section *sections, size_t *count, section **holes);

/* Whether, at some parameter u, the ring of the lining `a` is not wholly inside that of `b` (or not wholly outside, if
 * `b` is another lining). This only samples them. */
bool rings_clash(task *t, const surface *a, const surface *b, double u, bool is_around, vec *place);

#endif
