/* Caps: each ring of open edges at an end of a surface gets a plane face, trimmed by the ring's shadow on it.
 * The ring keeps its own vertices, so a cap also closes an end that is not quite plane. */
#ifndef ENGINE_BREP_CAPS_H
#define ENGINE_BREP_CAPS_H

#include "engine/brep/body.h"

/* The sides must be joined. */
void add_caps(task *t, body *bd);

#endif
