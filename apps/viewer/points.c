#include "apps/viewer/points.h"
#include "apps/viewer/camera.h"

#include <math.h>
#include <string.h>

#define REACH 10.0 /* from the cursor, in the window's coordinates */

static const double *placement_of(const viewer *v, const handle *h) {
    static const double none[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
    return h->part ? batten_model_part(v->document.model, h->part - 1)->placements : none;
}

static void place_point(const viewer *v, const handle *h, double out[3]) {
    for (size_t k = 0; k < 3; k++) {
        const double *row = placement_of(v, h) + 4 * k;
        out[k] = row[0] * h->at[0] + row[1] * h->at[1] + row[2] * h->at[2] + row[3];
    }
}

/* Calls `visit` for each point, in the order of batten_model_move_point. `followers` move with it: an ellipse's a and
 * b. */
typedef void visitor(viewer *v, void *context, const handle *h, const double *points, size_t followers);

typedef struct {
    viewer *viewer;
    visitor *visit;
    void *context;
    handle next;
} tour;

static void tour_points(tour *t, const double *points, size_t count, bool round) {
    for (size_t k = 0; k < count; k++, t->next.point++) {
        memcpy(t->next.at, points + 3 * k, sizeof t->next.at);
        t->visit(t->viewer, t->context, &t->next, points + 3 * k, round && !k ? 2 : 0);
    }
}

static void tour_curve(tour *t, const batten_curve *c) {
    tour_points(t, c->points, c->count, c->type == BATTEN_CURVE_ELLIPSE || c->type == BATTEN_CURVE_WAVE);
}

static void tour_surface(tour *t, const batten_surface *s) {
    tour_points(t, s->points, s->type < BATTEN_SURFACE_LOFT ? s->count[0] * s->count[1] : 0, false);
    for (size_t i = 0; s->type >= BATTEN_SURFACE_LOFT && i < s->guide_count; i++)
        tour_curve(t, s->guides[i]);
}

static void each_point(viewer *v, visitor *visit, void *context) {
    for (batten_kind kind = BATTEN_CURVES; kind < BATTEN_PARTS; kind++)
        for (size_t i = 0; i < batten_model_count(v->document.model, kind); i++) {
            tour t = {
                v,
                visit,
                context,
                {kind, i, .part = kind == BATTEN_SURFACES ? batten_model_surface(v->document.model, i)->part : 0}};
            if (kind == BATTEN_CURVES)
                tour_curve(&t, batten_model_curve(v->document.model, i));
            if (kind == BATTEN_SURFACES)
                tour_surface(&t, batten_model_surface(v->document.model, i));
            for (size_t k = 0; kind == BATTEN_SOLIDS && k < batten_model_solid(v->document.model, i)->guide_count; k++)
                tour_surface(&t, batten_model_solid(v->document.model, i)->guides[k]);
        }
}

typedef struct {
    handle nearest;
    double distance;
} search;

static void consider(viewer *v, void *context, const handle *h, const double *points, size_t followers) {
    (void)points, (void)followers;
    search *s = context;
    double placed[3], seen[3];
    place_point(v, h, placed);
    project_point(v, placed, seen);
    double distance = hypot(seen[0] - v->pointer.at[0], seen[1] - v->pointer.at[1]) + 1e-3 * seen[2];
    if (seen[2] > 0 && distance < s->distance)
        *s = (search){*h, distance};
}

static void hold_if_there(viewer *v, void *context, const handle *h, const double *points, size_t followers) {
    const handle *chosen = context;
    bool there =
        h->part == chosen->part && h->at[0] == chosen->at[0] && h->at[1] == chosen->at[1] && h->at[2] == chosen->at[2];
    for (size_t k = 0; there && k <= followers; k++) {
        handle own = *h;
        own.point += k;
        memcpy(own.at, points + 3 * k, sizeof own.at);
        APPEND(v->edits.held, own);
    }
}

/* An errand's thread may be reading the model. */
static bool may_edit(const viewer *v) {
    return !v->errand.kind;
}

bool grab_point(viewer *v) {
    search s = {.distance = REACH};
    v->edits.held.count = 0;
    if ((v->view.overlays & BATTEN_SHOW_NET) && v->view.explode == 0 && may_edit(v))
        each_point(v, consider, &s);
    if (s.distance < REACH)
        each_point(v, hold_if_there, &s.nearest);
    return v->edits.held.count;
}

static bool move(viewer *v, const handle *h, const double to[3]) {
    batten_error error;
    bool moved = batten_model_move_point(v->document.model, h->kind, h->index, h->point, to, NULL, &error);
    if (!moved)
        tell(v, true, "%s", error.message);
    redraw_moving(v);
    return moved;
}

void drag_points(viewer *v, double right, double down) {
    if (!may_edit(v))
        return;

    double placed[3], seen[3], by[3];
    place_point(v, v->edits.held.at, placed);
    project_point(v, placed, seen);
    unproject_step(v, right * seen[2], down * seen[2], by);

    if (v->pointer.doing == GRABBED) {
        size_t edit = v->edits.history.count = v->edits.done;
        v->edits.saved = v->edits.saved > v->edits.done ? SIZE_MAX : v->edits.saved;
        for (size_t i = 0; i < v->edits.held.count; i++, v->edits.done++) {
            v->edits.held.at[i].edit = edit;
            APPEND(v->edits.history, v->edits.held.at[i]);
        }
        v->pointer.doing = DRAGGING;
    }

    for (handle *h = v->edits.held.at; h < v->edits.held.at + v->edits.held.count; h++) {
        const double *m = placement_of(v, h);
        double to[3];
        for (int k = 0; k < 3; k++)
            to[k] = h->at[k] + m[k] * by[0] + m[4 + k] * by[1] + m[8 + k] * by[2];
        if (move(v, h, to))
            memcpy(h->at, to, sizeof to);
    }
}

static void find_place(viewer *v, void *context, const handle *h, const double *points, size_t followers) {
    (void)v, (void)followers;
    handle *wanted = context;
    if (h->kind == wanted->kind && h->index == wanted->index && h->point == wanted->point)
        memcpy(wanted->at, points, sizeof wanted->at);
}

/* Each step of the history swaps places with the model, so that the same step serves to redo it. */
void undo(viewer *v, bool redo) {
    bool is_at_end = v->edits.done == (redo ? v->edits.history.count : 0);
    if (v->pointer.doing != IDLE || !may_edit(v) || is_at_end)
        return;

    size_t first = v->edits.history.at[v->edits.done - !redo].edit, end = first;
    for (; end < v->edits.history.count && v->edits.history.at[end].edit == first; end++) {
        handle *h = &v->edits.history.at[end], now = *h;
        each_point(v, find_place, &now);
        if (move(v, h, h->at))
            *h = now;
    }
    v->edits.done = redo ? end : first;
}
