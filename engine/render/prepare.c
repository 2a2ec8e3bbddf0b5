#include "engine/render/prepare.h"
#include "engine/model/bounds.h"
#include "engine/render/legend.h"
#include "engine/render/parts/cuts.h"
#include "engine/render/sketch.h"

#include <string.h>

enum { LARGEST_SIDE = 8192 };
enum { SKETCHED = BATTEN_SHOW_NET | BATTEN_SHOW_COMBS | BATTEN_SHOW_OSCILLATION | BATTEN_SHOW_OPEN_EDGES };

sight take_view(task *t, batten_renderer *r, const batten_view *view, int width, int height) {
    int largest = (int)MIN(r->device->properties.limits.maxImageDimension2D, LARGEST_SIDE);
    if (MIN(width, height) < 1 || MAX(width, height) > largest)
        fail(t, BATTEN_ERROR_LIMIT, "the picture is %d by %d pixels; each side must be from 1 to %d", width, height,
             largest);
    check_view(t, view);

    exhibit_update(t, &r->exhibit, view);
    return sight_of(t, view, width, height);
}

/* After an edit they keep their centre and size, so that most of their bytes stay as they were. */
static stroke_list start_strokes(task *t, const batten_renderer *r, const sketch_key *key) {
    stroke_list old = r->strokes;
    if (old.size > 0 && key->arrangement == r->sketched.arrangement)
        return (stroke_list){.center = old.center, .size = old.size};

    box all = arrangement_box(t, &r->exhibit.shown, &NO_MOTION);
    return (stroke_list){.center = (all.low + all.high) / 2, .size = box_diagonal(&all) > 0 ? box_diagonal(&all) : 1};
}

static void update_sketch(task *t, batten_renderer *r, const batten_view *view) {
    const exhibit *e = &r->exhibit;
    sketch_key key = {e->revision, e->arrangements, view->overlays & SKETCHED, view->shading};
    if (!memcmp(&key, &r->sketched, sizeof key))
        return;

    pool *outer = t->keep, *memory = t->keep = pool_child(t, outer);
    stroke_list fresh = {0};
    if (key.overlays || has_legend(view) || batten_model_count(e->model, BATTEN_CURVES) ||
        !model_face_count(e->model)) {
        fresh = start_strokes(t, r, &key);
        sketch_overlays(t, &fresh, &e->shown, key.overlays);
    }
    t->keep = outer;
    if (fresh.is_full)
        report(t, BATTEN_WARNING, "the overlays take more than %d strokes, and the rest are left out", MOST_STROKES);
    if (has_legend(view))
        r->curvature_scale = typical_curvature(&e->shown, fresh.size, view->shading == BATTEN_GAUSSIAN);

    mirror_compare(&r->stroke_mirror, BYTES_OF(fresh), BYTES_OF(r->strokes));
    release(t, r->sketch_memory);
    pool_adopt(r->memory, memory);
    r->sketch_memory = memory;
    r->strokes = fresh;
    r->lasting_strokes = fresh.count;
    r->sketched = key;
}

static void add_open_edges(task *t, batten_renderer *r, const picture *p) {
    bool was_full = r->strokes.is_full;
    pool *outer = t->keep;
    t->keep = r->sketch_memory;
    r->strokes.count = r->lasting_strokes;
    r->strokes.is_full = false;
    mirror_touch(&r->stroke_mirror, r->lasting_strokes * sizeof(stroke), MOST_STROKES * sizeof(stroke));
    sketch_open_edges(t, &r->strokes, &p->sight, &p->seen);
    t->keep = outer;

    if (r->strokes.is_full && !was_full)
        report(t, BATTEN_WARNING, "the open edges take more than %d strokes, and the rest are left out", MOST_STROKES);
}

picture prepare_picture(task *t, batten_renderer *r, const batten_view *view, int width, int height) {
    double start = seconds_now();
    bool shows_open_edges = view->overlays & BATTEN_SHOW_OPEN_EDGES;
    picture p = {.sight = take_view(t, r, view, width, height)};
    p.seen = see_instances(t, &r->exhibit, &p.sight);
    p.has_live = choose_live(t, &r->live, r->tessellator, &r->exhibit, &p.sight, &p.seen);
    provide_facets(t, &r->exhibit, &p.sight, &p.seen, shows_open_edges);
    p.batches = make_batches(t, &p.sight, &p.seen, most_submitted(r));
    p.cuts = fill_cuts(t, &p.sight, &p.seen);

    update_sketch(t, r, view);
    if (shows_open_edges)
        add_open_edges(t, r, &p);
    p.labels = make_legends(t, view, width, height, r->curvature_scale, batten_model_units(r->exhibit.model));
    p.seconds = seconds_now() - start;
    return p;
}
