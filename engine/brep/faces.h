/* From a part's surfaces to faces with sides, which are not yet joined. */
#ifndef ENGINE_BREP_FACES_H
#define ENGINE_BREP_FACES_H

#include "engine/brep/body.h"

/* Appends a face, and works out its kind. Its sides come next. */
face *add_face(task *t, body *bd, const face *f);

/* To an empty draft. `sources` are as model_face() takes them. */
void add_faces(task *t, body *bd, const uint32_t *sources, size_t source_count);

#endif
