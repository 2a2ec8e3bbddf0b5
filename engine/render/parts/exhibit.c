#include "engine/render/parts/exhibit.h"
#include "engine/render/view.h"

#include <string.h>

#define FINEST_SHARE (1.0 / 16384) /* of a part's radius. Its triangles would then cover some twenty screens. */
#define SWELL 1.5                  /* of a part beyond the samples that it is first measured by */
#define SPARE_FINENESS 4           /* facets serve until they are so many times as fine as they need be */
#define SPARE_FINENESS_OF_CROWD 1.5
#define MOST_IDLE_BYTES 256e6

/* An angle limit keeps shading smooth, but also rounds holes that are too small to see. So only a part whose radius is
 * so many tolerances gets a fine one. */
#define SMOOTH_TOLERANCES 300
#define SMOOTH_ANGLE (25 * RADIANS)
#define ROUGH_ANGLE (62 * RADIANS)

exhibit exhibit_make(task *t, batten_engine *engine, const batten_model *model, double flaw_tolerance) {
    return (exhibit){t->keep,
                     engine,
                     model,
                     flaw_tolerance,
                     .stock_memory = pool_child(t, t->keep),
                     .survey_memory = pool_child(t, t->keep),
                     .shown_memory = pool_child(t, t->keep)};
}

void exhibit_set_model(exhibit *e, const batten_model *model) {
    e->model = model;
    e->parts = NULL;
}

static void drop_facets(stocked_part *p) {
    pool_clear(p->memory);
    p->levels.at = NULL;
    p->levels.count = p->levels.capacity = 0;
}

static void measure_part(task *t, void *argument, size_t index) {
    (void)t;
    const exhibit *e = argument;
    const part *of = &e->shown.parts.at[index].part;
    stocked_part *p = &e->parts[index];
    if (p->is_measured)
        return;

    accuracy a = accuracy_of_part(of);
    p->center = a.center;
    p->radius = SWELL * a.size / 2;
    p->finest = most(finest_tolerance(&a), FINEST_SHARE * a.size / 2);
    for (size_t i = 0; i < of->source_count; i++) {
        const item *it = model_face(e->model, of->sources[i]);
        p->is_trimmed |= face_is_trimmed(it) || face_is_mesh(it);
        p->is_transparent |= face_transparency(it) > 0;
    }
    p->is_measured = true;
}

static bool is_arranged_as(const exhibit *e, const batten_view *view) {
    return e->shown.model && e->explode == view->explode && e->hidden_count == view->hidden_count &&
           (!e->hidden_count || !memcmp(e->hidden, view->hidden, e->hidden_count));
}

static void rearrange(task *t, exhibit *e, const batten_view *view) {
    pool *outer = t->keep;
    e->shown.model = NULL;
    e->arrangements++;
    pool_clear(t->keep = e->shown_memory);
    e->hidden = duplicate(t, view->hidden, view->hidden_count, sizeof(bool));
    e->hidden_count = view->hidden_count;
    e->explode = view->explode;
    e->shown = view_arrangement(t, e->model, view);
    t->keep = outer;
}

static void restock(task *t, exhibit *e, const batten_view *view) {
    e->parts = NULL;
    e->is_marked = NULL;
    e->survey = (survey){0};
    rearrange(t, e, view);

    pool *outer = t->keep;
    pool_clear(t->keep = e->stock_memory);
    const selection wanted = view_selection(view);
    e->wanted = keep_selection(t, &wanted);
    stocked_part *parts = NEW(t, stocked_part, e->shown.parts.count);
    for (size_t i = 0; i < e->shown.parts.count; i++)
        parts[i].memory = pool_child(t, t->keep);
    t->keep = outer;

    e->parts = parts;
    e->revision = e->model->revision;
}

/* Returns false if more was done than edits. */
static bool follow_edits(task *t, exhibit *e) {
    face_changes changes;
    if (!model_changes(t, e->model, e->revision, &changes))
        return false;

    for (size_t i = 0; i < e->shown.parts.count; i++)
        for (size_t k = 0; k < changes.count; k++)
            if (face_part(model_face(e->model, changes.at[k].face)) == e->shown.parts.at[i].part.number) {
                drop_facets(&e->parts[i]);
                e->parts[i].is_edited = true;
                e->survey = (survey){0};
            }
    e->revision = e->model->revision;
    return true;
}

const survey *exhibit_survey(task *t, exhibit *e) {
    if (!e->survey.flaws) {
        pool *outer = t->keep;
        pool_clear(t->keep = e->survey_memory);
        e->survey = survey_make(t, e->engine, &e->shown, e->flaw_tolerance);
        t->keep = outer;
    }
    return &e->survey;
}

/* Colours are part of the triangles. */
static void mark_faces(task *t, exhibit *e, const bool *wanted) {
    size_t count = model_face_count(e->model);
    wanted = wanted && memchr(wanted, true, count) ? wanted : NULL;
    if (wanted && e->is_marked ? !memcmp(wanted, e->is_marked, count) : wanted == e->is_marked)
        return;

    const bool *copy = wanted ? memcpy(allocate(t, e->stock_memory, count, sizeof(bool), false), wanted, count) : NULL;
    release(t, (void *)e->is_marked);
    e->is_marked = copy;
    e->arrangements++;
    for (size_t i = 0; i < e->shown.parts.count; i++)
        drop_facets(&e->parts[i]);
}

/* Drops the facets that a failure left unmade, and, once they are too many, those that the last picture did not use. */
static void tidy(task *t, exhibit *e) {
    double idle_bytes = 0;
    for (size_t i = 0; i < e->shown.parts.count; i++)
        for (size_t k = 0; k < e->parts[i].levels.count; k++) {
            const facets *f = e->parts[i].levels.at[k];
            idle_bytes += f->last_used < e->pictures ? (double)facets_bytes(f) : 0;
        }

    for (size_t i = 0; i < e->shown.parts.count; i++)
        for (size_t k = e->parts[i].levels.count; k--;) {
            facets **own = &e->parts[i].levels.at[k];
            if (!(*own)->is_made || (idle_bytes > MOST_IDLE_BYTES && (*own)->last_used < e->pictures)) {
                release(t, (*own)->memory);
                *own = e->parts[i].levels.at[--e->parts[i].levels.count];
            }
        }
}

void exhibit_update(task *t, exhibit *e, const batten_view *view) {
    const selection wanted = view_selection(view);
    if (!e->parts || !e->shown.model || !is_same_selection(&e->wanted, &wanted) || !follow_edits(t, e))
        restock(t, e, view);
    else if (!is_arranged_as(e, view))
        rearrange(t, e, view);

    mark_faces(t, e, view->overlays & BATTEN_SHOW_UNPROVEN ? exhibit_survey(t, e)->is_unproven : NULL);
    tidy(t, e);
    parallel_for(t, e->shown.parts.count, measure_part, e);
    e->pictures++;
}

facets *exhibit_facets(task *t, exhibit *e, size_t index, double tolerance, size_t crowd) {
    stocked_part *p = &e->parts[index];
    facets *best = NULL;
    for (size_t k = 0; k < p->levels.count; k++) {
        facets *f = p->levels.at[k];
        bool serves = f->tolerance <= tolerance && !f->crowd == !crowd &&
                      f->tolerance * (crowd ? SPARE_FINENESS_OF_CROWD : SPARE_FINENESS) >= tolerance;
        best = serves && (!best || f->tolerance > best->tolerance) ? f : best;
    }
    if (best)
        return best;

    /* Steps of the square root of 2, so that a view that creeps closer does not make new ones for each picture. */
    pool *memory = pool_child(t, p->memory);
    best = allocate(t, memory, 1, sizeof *best, true);
    *best = (facets){memory, most(exp2(floor(2 * log2(tolerance)) / 2), least(p->finest, tolerance)), .crowd = crowd};
    best->angle = p->radius > SMOOTH_TOLERANCES * tolerance ? SMOOTH_ANGLE : ROUGH_ANGLE;
    PUSH_IN(t, p->memory, p->levels, best);
    return best;
}

facets *exhibit_any_facets(const exhibit *e, size_t index, double tolerance) {
    const stocked_part *p = &e->parts[index];
    facets *best = NULL;
    for (size_t k = 0; k < p->levels.count; k++)
        if (!best || fabs(log(p->levels.at[k]->tolerance / tolerance)) < fabs(log(best->tolerance / tolerance)))
            best = p->levels.at[k];
    return best && best->tolerance * SPARE_FINENESS >= tolerance ? best : NULL;
}

typedef struct {
    exhibit *exhibit;
    LIST(struct {
        size_t index;
        facets *facets;
    })
    unmade;
} making;

static void make_one(task *t, void *argument, size_t index) {
    const making *m = argument;
    const exhibit *e = m->exhibit;
    facets_make(t, e->engine, &e->shown.parts.at[m->unmade.at[index].index].part, e->is_marked,
                m->unmade.at[index].facets);
}

void exhibit_make_facets(task *t, exhibit *e) {
    making m = {.exhibit = e};
    for (size_t i = 0; i < e->shown.parts.count; i++)
        for (size_t k = 0; k < e->parts[i].levels.count; k++)
            if (!e->parts[i].levels.at[k]->is_made)
                PUSH_TMP(t, m.unmade, {i, e->parts[i].levels.at[k]});
    parallel_for(t, m.unmade.count, make_one, &m);

    /* Triangles give a part a closer ball than its samples did. */
    for (size_t i = 0; i < m.unmade.count; i++) {
        const facets *f = m.unmade.at[i].facets;
        stocked_part *p = &e->parts[m.unmade.at[i].index];
        if (f->indices.count) {
            p->center = (f->box.low + f->box.high) / 2;
            p->radius = box_diagonal(&f->box) / 2 + f->tolerance;
            p->is_edited = false;
        }
    }
}
