/* A model's flaws: the faces that the mesher cannot prove, and the chains of open edges. */
#ifndef ENGINE_RENDER_PARTS_SURVEY_H
#define ENGINE_RENDER_PARTS_SURVEY_H

#include "engine/mesh/alone.h"
#include "engine/model/arrangement.h"
#include <batten/render.h>

typedef struct flaw {
    batten_flaw_kind kind;
    size_t source;
    box box; /* in its part's frame */
} flaw;

typedef LIST(flaw) flaw_list;

typedef struct survey {
    flaw_list *flaws;  /* for each of the arrangement's parts */
    bool *is_unproven; /* for each of the model's faces */
} survey;

/* The tolerance is as batten_mesh_options has it. */
survey survey_make(task *t, batten_engine *engine, const arrangement *a, double tolerance);

#endif
