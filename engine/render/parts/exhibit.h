/* What a renderer keeps of its model from picture to picture: how it is arranged, and the triangles of each part. */
#ifndef ENGINE_RENDER_PARTS_EXHIBIT_H
#define ENGINE_RENDER_PARTS_EXHIBIT_H

#include "engine/render/parts/facets.h"
#include "engine/render/parts/survey.h"

typedef struct stocked_part {
    pool *memory;
    LIST(facets *) levels;

    bool is_measured;
    vec center; /* of a ball round it, in its own frame */
    double radius;
    double finest; /* tolerance that its triangles are made to */
    bool is_trimmed, is_transparent;

    bool is_edited;    /* since it was measured */
    bool is_too_large; /* for the tessellator */
} stocked_part;

typedef struct exhibit {
    pool *memory;
    batten_engine *engine;
    const batten_model *model;
    double flaw_tolerance;
    uint64_t pictures;

    /* These last until the model grows, or other faces are asked for. */
    pool *stock_memory;
    uint64_t revision;
    selection wanted;
    stocked_part *parts; /* in the order of the arrangement's */
    const bool *is_marked;
    pool *survey_memory;
    survey survey; /* zero until it is asked for, and after an edit */

    /* These last until the view arranges the parts in another way. */
    pool *shown_memory;
    uint64_t arrangements; /* that there have been, with these colours */
    arrangement shown;
    const bool *hidden;
    size_t hidden_count;
    double explode;
} exhibit;

exhibit exhibit_make(task *t, batten_engine *engine, const batten_model *model, double flaw_tolerance);
void exhibit_set_model(exhibit *e, const batten_model *model);
/* Follows the model's edits, and what the view shows of it. */
void exhibit_update(task *t, exhibit *e, const batten_view *view);
const survey *exhibit_survey(task *t, exhibit *e);

/* Facets that are within a tolerance, and not much finer. New ones are empty until exhibit_make_facets(). */
facets *exhibit_facets(task *t, exhibit *e, size_t index, double tolerance, size_t crowd);
/* Those nearest to the tolerance of all that there are, however coarse. NULL if they are far too fine. */
facets *exhibit_any_facets(const exhibit *e, size_t index, double tolerance);
void exhibit_make_facets(task *t, exhibit *e);

#endif
