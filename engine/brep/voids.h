/* Which closed shells are voids, and in which others. */
#ifndef ENGINE_BREP_VOIDS_H
#define ENGINE_BREP_VOIDS_H

#include "engine/brep/body.h"

/* What orienting has learned of a shell, whose faces are turned alike, though perhaps inward. */
typedef struct shell_facts {
    int first_face;
    size_t faces, as_stated; /* how many it has, without caps, and how many of them face as the model says */
    bool keeps_first;        /* its first face does */
    bool has_outside;        /* not all of its surfaces are marked as inside */
    bool is_from_file, is_stated_inward;
    bool needs_precision; /* a rough volume does not settle which way it faces */
    double volume;
} shell_facts;

/* A void is a shell that is marked as inside, or one that lies within another and is either declared with it or turned
 * inward by the model. Sets `around`. */
void find_voids(task *t, body *draft, const shell_facts *facts);

#endif
