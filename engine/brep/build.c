#include "engine/brep/build.h"
#include "engine/brep/caps.h"
#include "engine/brep/faces.h"
#include "engine/brep/gaps.h"
#include "engine/brep/integrate.h"
#include "engine/brep/join.h"
#include "engine/brep/orient.h"
#include "engine/brep/poles.h"
#include "engine/brep/side.h"

#include <float.h>

enum { MAX_WIDENINGS = 4, MAX_HALVINGS = 5 };

/* As shares of the size: sides that are this near are one edge in any model, and places on them are sought this well.
 */
#define CLOSE_JOIN 1e-6
#define PRECISION 1e-5
/* A gap is measured at a few points, and corners miss each other by more than sides do. */
#define GAP_MARGIN 1.5

static bool has_several_declared(const body *draft) {
    size_t first = face_body(model_face(draft->model, draft->faces.at->source));
    for (const face *f = draft->faces.at; f < draft->faces.at + draft->faces.count; f++)
        if (face_body(model_face(draft->model, f->source)) != first)
            return true;
    return false;
}

/* The closest pairs go first, so that a face which is narrower than the joining distance keeps its own neighbours. A
 * declared body is closed by itself if it can be, before it is joined to those that it touches. */
static void sew_draft(task *t, body *draft, double wide) {
    const double close = draft->join;
    for (int within = has_several_declared(draft); within >= 0; within--) {
        if (wide > close)
            sew(t, draft, &(sewing){close, within, .is_first_look = true});
        sew(t, draft, &(sewing){wide, .within_declared = within});
    }
}

static body make_draft(task *t, const batten_model *model, const uint32_t *sources, size_t count) {
    body draft = {model, .extent = extent_of(model, sources, count)};
    double size = draft.extent.size, finest = 64 * DBL_EPSILON * box_reach(&draft.extent.box);
    double wide = most(model->join > 0 ? model->join : CLOSE_JOIN * size, finest);
    draft.join = clamp(CLOSE_JOIN * size, finest, wide);
    draft.precision = PRECISION * size;
    if (size > 0)
        add_faces(t, &draft, sources, count);
    if (!draft.faces.count)
        return draft;

    link_loops(&draft);
    join_by_number(t, &draft);
    find_poles(t, &draft, NULL);
    stop_at_poles(t, &draft);
    sew_draft(t, &draft, wide);
    find_junction_corners(t, &draft);
    add_caps(t, &draft);
    orient_shells(t, &draft);
    return draft;
}

/* A copy, in which the chosen faces are sewn over a wider distance. */
static body sewn_wider(task *t, const body *draft, const bool *is_chosen, double distance) {
    body wider = *draft;
    wider.faces.at = duplicate(t, draft->faces.at, wider.faces.capacity = draft->faces.count, sizeof(face));
    wider.sides.at = duplicate(t, draft->sides.at, wider.sides.capacity = draft->sides.count, sizeof(side));
    wider.edges.at = duplicate(t, draft->edges.at, wider.edges.capacity = draft->edges.count, sizeof(edge));

    sew(t, &wider, &(sewing){distance, .is_chosen = is_chosen});
    find_junction_corners(t, &wider);
    orient_shells(t, &wider);
    return wider;
}

/* Sets the joining distance of each shell that the wider draft has closed, and returns whether there is any. A strip
 * whose two sides were joined holds nothing, and does not count. */
static bool note_closed_shells(task *t, const body *draft, const body *wider, double *closing_joins) {
    double *volumes = TMP(t, double, wider->shells.count);
    for (size_t i = 0; i < draft->faces.count; i++) {
        const face *f = &wider->faces.at[i];
        if (draft->shells.at[draft->faces.at[i].shell].is_open && !wider->shells.at[f->shell].is_open)
            volumes[f->shell] += estimate_face(t, wider, f).value;
    }

    bool is_any_closed = false;
    double smallest_volume = wider->join * wider->join * wider->extent.size;
    for (size_t i = 0; i < draft->faces.count; i++)
        if (fabs(volumes[wider->faces.at[i].shell]) > smallest_volume) {
            closing_joins[draft->faces.at[i].shell] = wider->join;
            is_any_closed = true;
        }
    return is_any_closed;
}

static double widest_corner_gap(const body *bd, const bool *is_chosen) {
    double widest = 0;
    for (const side *s = bd->sides.at; s < bd->sides.at + bd->sides.count; s++)
        if (is_chosen[s->face])
            widest = most(widest, norm(s->points[0] - bd->sides.at[s->corner].points[0]));
    return widest;
}

static size_t count_open_shells(const body *bd) {
    size_t count = 0;
    for (size_t i = 0; i < bd->shells.count; i++)
        count += bd->shells.at[i].is_open;
    return count;
}

/* A short side is measured as if it had to shrink, though it may have a partner much nearer. */
static void narrow_sewing(task *t, const body *draft, const bool *is_chosen, body *wider, pool **memory) {
    for (int halvings = 0; halvings < MAX_HALVINGS && wider->join > 2 * draft->join; halvings++) {
        pool *outer = t->keep, *own = t->keep = pool_child(t, outer);
        body narrower = sewn_wider(t, draft, is_chosen, rounded_up(wider->join / 2));
        t->keep = outer;
        if (count_open_shells(&narrower) > count_open_shells(wider)) {
            release(t, own);
            return;
        }
        release(t, *memory);
        *wider = narrower;
        *memory = own;
    }
}

/* Sews the shells that have the narrowest gaps, in a copy. Returns the gap that it sewed over, or 0 if it closed none.
 */
static double close_narrowest(task *t, const body *draft, body *wider, double *closing_joins) {
    const double *gaps = measure_gaps(t, draft);
    if (!gaps)
        return 0;

    double narrowest = INFINITY, gap = 0;
    for (size_t i = 0; i < draft->shells.count; i++)
        narrowest = least(narrowest, most(gaps[i], draft->join));
    bool *is_chosen = TMP(t, bool, draft->faces.count);
    for (size_t i = 0; i < draft->faces.count; i++) {
        double own = gaps[draft->faces.at[i].shell];
        is_chosen[i] = own <= 2 * narrowest;
        gap = is_chosen[i] ? most(gap, own) : gap;
    }

    /* The gaps are between sides, and corners may lie much farther apart along them. */
    for (int doublings = 0; doublings < 3; doublings++) {
        pool *outer = t->keep, *memory = t->keep = pool_child(t, outer);
        *wider = sewn_wider(t, draft, is_chosen, rounded_up(ldexp(GAP_MARGIN * most(gap, draft->join), doublings)));
        t->keep = outer;
        if (note_closed_shells(t, draft, wider, closing_joins)) {
            if (!doublings)
                narrow_sewing(t, draft, is_chosen, wider, &memory);
            note_closed_shells(t, draft, wider, closing_joins);
            return most(clamp(gap, draft->join, wider->join), widest_corner_gap(wider, is_chosen));
        }
        release(t, memory);
    }
    return 0;
}

static void release_draft(task *t, const body *draft) {
    release(t, draft->faces.at);
    release(t, draft->sides.at);
    release(t, draft->edges.at);
    release(t, draft->shells.at);
}

body_set build_bodies(task *t, const batten_model *model, const uint32_t *sources, size_t count) {
    size_t mark = scratch_mark(t);
    body draft = make_draft(t, model, sources, count);
    body_set first = {0};

    body_set *set = draft.faces.count ? &first : NULL;
    for (int widenings = 0; set; widenings++, set = set->wider) {
        body wider = {0};
        double *closing_joins = TMP(t, double, draft.shells.count);
        double gap = widenings < MAX_WIDENINGS ? close_narrowest(t, &draft, &wider, closing_joins) : 0;
        set->bodies = split_draft(t, &draft, closing_joins);
        if (set->bodies.count > 1)
            release_draft(t, &draft);

        /* A caller who has chosen the joining distance is only told of a wider one. */
        if (gap > 0 && !model->join_chosen) {
            set->wider = NEW(t, body_set, 1);
            set->wider->gap = most(gap, set->gap);
        }
        draft = wider;
    }
    scratch_release(t, mark);
    return first;
}
