/* Finding a draft's shells, and turning neighbours alike. A closed shell then faces outward, and a void inward. An open
 * one faces as its first surface does, or if it is from a CAD file, as most of them do. */
#ifndef ENGINE_BREP_ORIENT_H
#define ENGINE_BREP_ORIENT_H

#include "engine/brep/body.h"

/* Sets the shells, each face's `shell` and `flip`, and each side's `on_left`. The corners must have been found. */
void orient_shells(task *t, body *draft);

#endif
