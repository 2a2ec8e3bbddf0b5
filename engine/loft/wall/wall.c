#include "engine/loft/wall/wall.h"
#include "base/platform/sort.h"
#include "engine/loft/guides.h"
#include "engine/loft/wall/slicer.h"
#include "geom/crease.h"

#include <stdlib.h>

enum { MOST_ROUNDS = 12, MOST_SLICES = 4000, MOST_FIRST_SLICES = 48, FEWEST_IN_PANEL = 3 };

/* As shares of the thickness. */
#define WALL_FIT 1e-3
#define NEAREST_SLICES 4e-3
#define NEAREST_FIRST_SLICES 0.25
#define SHORTEST_CHAMBER 0.1
#define WORTH_A_WARNING 0.02
#define PAST_USE 0.5

typedef LIST(slice) slice_list;

typedef struct {
    batten_model *model;
    const wall_request *request;
    slicer slicer;
    number_list creases; /* places */
    bool has_image;
    size_t slices_made;

    size_t chambers, bulkheads;
    bool reaches[2]; /* each end */
    double thinnest;
    vec thinnest_at;
} hollowing;

bool check_wall(task *t, const wall_request *wall, bool is_solid) {
    if (!(wall->thickness >= 0 && wall->thickness <= MAX_COORDINATE) || (unsigned)wall->open > BATTEN_BOTH_ENDS)
        reject(t, "the wall's thickness must be positive and finite, and its open ends the first, the last or both");
    if (wall->open && (wall->thickness == 0 || wall->is_ring))
        reject(t, wall->is_ring ? "a ring has no end to open" : "--open needs --wall");
    if (wall->thickness > 0 && !is_solid)
        reject(t, "a wall needs a solid, with closed sections and with caps; --open leaves the cavity open");
    return wall->thickness > 0;
}

void warn_of_no_cavity(task *t, double thickness) {
    report(t, BATTEN_WARNING, "the shape is nowhere thicker than two walls of %g, so it stays solid", thickness);
}

static int by_place(const void *a, const void *b) {
    double x = ((const slice *)a)->place, y = ((const slice *)b)->place;
    return (x > y) - (x < y);
}

static slice cut(task *t, hollowing *h, double place) {
    if (++h->slices_made > MOST_SLICES + 8 * h->slicer.count)
        fail(t, BATTEN_ERROR_LIMIT, "the cavity is too intricate to follow; try another thickness of wall");
    progress(t, "hollowing", (double)h->slices_made / (double)(h->slices_made + 100));
    return slice_at(t, &h->slicer, place);
}

/* The most that the tube's surface moves from one place to another. */
static double distance_between(task *t, const hollowing *h, double from, double to) {
    size_t mark = scratch_mark(t);
    polygon a = tube_ring(t, &h->slicer, from), b = tube_ring(t, &h->slicer, to);
    polygon between = tube_ring(t, &h->slicer, (from + to) / 2); /* a ring's two ends are one */
    double farthest = 0;
    for (size_t j = 0; j < a.count; j++)
        farthest = most(farthest, norm(a.points[j] - between.points[j]) + norm(between.points[j] - b.points[j]));
    scratch_release(t, mark);
    return farthest;
}

static bool are_apart(task *t, const hollowing *h, double from, double to, double thicknesses) {
    return distance_between(t, h, from, to) > thicknesses * h->slicer.thickness;
}

static bool is_crease(const hollowing *h, double place) {
    for (size_t i = 0; i < h->creases.count; i++)
        if (h->creases.at[i] == place)
            return true;
    return false;
}

/* A slice at each crease of the tube, and between them more where it has more pieces. */
static slice_list first_slices(task *t, hollowing *h) {
    const slicer *s = &h->slicer;
    double from = s->ends[0].place, to = s->ends[1].place;
    number_list places = {0};
    for (size_t panel = 0; panel < s->count; panel++) {
        const basis *along = &s->panels[panel].along[U];
        number_list creases = find_creases(t, &s->panels[panel], &UNIT_RECT, U, WALL_FIT * s->thickness);
        PUSH_TMP(t, creases, 1);
        for (size_t i = 0; i < creases.count; i++)
            PUSH_TMP(t, h->creases, (double)panel + creases.at[i]);

        int parts = MAX(MIN(along->pieces, MOST_FIRST_SLICES), FEWEST_IN_PANEL);
        for (int k = 1; k < parts; k++) {
            double u = along->pieces < parts ? (double)k / parts : along->breaks[k * along->pieces / parts];
            PUSH_TMP(t, places, (double)panel + u);
        }
    }
    for (size_t i = 0; i < h->creases.count; i++)
        PUSH_TMP(t, places, h->creases.at[i]);

    /* Floors may leave none of those between them, so one more goes near the middle, beside any that is on it. */
    PUSH_TMP(t, places, (from + to) / 2 + 1e-3 * (to - from));
    places.count = sort_distinct(places.at, places.count, 0);

    slice_list slices = {0};
    PUSH_TMP(t, slices, cut(t, h, from));
    for (const double *place = places.at; place < places.at + places.count; place++) {
        double room = is_crease(h, *place) ? NEAREST_SLICES : NEAREST_FIRST_SLICES,
               before = slices.at[slices.count - 1].place;
        if (*place > from && *place < to && are_apart(t, h, before, *place, room) && are_apart(t, h, *place, to, room))
            PUSH_TMP(t, slices, cut(t, h, *place));
    }
    PUSH_TMP(t, slices, cut(t, h, to));
    return slices;
}

/* Puts each slice's outlines in the order of those that they go on from. */
static void order_outlines(const slice_list *slices) {
    for (const slice *s = slices->at + 1; s < slices->at + slices->count; s++)
        for (size_t k = 0; k < s->outlines.count; k++) {
            vec expected = s[-1].outlines.at[k].middle - s[-1].middle + s->middle;
            section *own = s->outlines.at;
            for (size_t other = k + 1; other < s->outlines.count; other++)
                if (norm(own[other].middle - expected) < norm(own[k].middle - expected))
                    SWAP(own[k], own[other]);
        }
}

typedef struct {
    batten_model *model;
    loft_request request;
} lining;

static void loft_lining(task *t, void *argument) {
    lining *l = argument;
    loft_sections(t, l->model, &l->request);
}

/* Lofts outline k of each slice. What the loft might say of itself would mislead: its sections are not the user's. */
static loft_request line_chamber(task *t, const hollowing *h, batten_model *model, const slice_list *slices, size_t k) {
    lining l = {model,
                start_loft(t, BATTEN_LOFT_OPTIONS(.name = h->request->name, .sections = BATTEN_SECTIONS_CLOSED))};
    loft_request *q = &l.request;
    q->inside = true;
    q->copies = model == h->model ? h->request->copies : 0;
    q->options.mirror = h->has_image && model == h->model;
    q->count = slices->count;
    q->sections = TMP_RAW(t, section, q->count);
    for (size_t i = 0; i < q->count; i++) {
        q->sections[i] = section_copy(t, &slices->at[i].outlines.at[k]);
        q->sections[i].crease = is_crease(h, slices->at[i].place);
    }

    /* Spaced by their own chords, two near slices with a corner between them would fold the lining back. */
    double *parameters = TMP(t, double, q->count);
    for (size_t i = 1; i < q->count; i++)
        parameters[i] = parameters[i - 1] + distance_between(t, h, slices->at[i - 1].place, slices->at[i].place);
    q->generatrix.parameters = parameters;
    q->generatrix.parameter_count = q->count;

    batten_hooks hooks = t->hooks;
    t->hooks.log = NULL;
    bool succeeded = task_try(t, loft_lining, &l);
    t->hooks = hooks;
    if (!succeeded)
        fail_again(t);
    return *q;
}

/* How the wall's thickness strays between two neighbouring slices. */
typedef struct {
    const slicer *slicer;
    const surface *lining;
    double from, to;
    double error, thinnest;
    vec thinnest_at;
} span_check;

static double thickness_at(const span_check *c, double share, double v, vec *point) {
    *point = surface_at(c->lining, (uv){{mix(c->from, c->to, share), v}});
    return nearest_foot(&c->slicer->field, point, 1.1 * c->slicer->thickness).distance;
}

/* What the slices themselves are off by, more of them would not cure. */
static double curable_error(const span_check *c, double share, double v, double distance) {
    vec point;
    if (fabs(distance - c->slicer->thickness) < WALL_FIT * c->slicer->thickness)
        return 0;
    double low = thickness_at(c, 0, v, &point), high = thickness_at(c, 1, v, &point);
    return least(fabs(distance - c->slicer->thickness), fabs(distance - mix(low, high, share)));
}

static void check_span(task *t, void *checks, size_t index) {
    (void)t;
    enum { MOST_PROBES = 160, FEWEST_PROBES = 48, RINGS = 2 };
    span_check *c = (span_check *)checks + index;
    const basis *round = &c->lining->along[V];
    int probes = MAX(MIN(round->pieces, MOST_PROBES), FEWEST_PROBES);

    c->thinnest = c->slicer->thickness;
    for (int ring = 0; ring < RINGS; ring++)
        for (int k = 0; k < probes; k++) {
            double pieces = (k + 0.5 * ring) * round->pieces / probes, piece = floor(pieces);
            double v = mix(round->breaks[(int)piece], round->breaks[(int)piece + 1], pieces - piece);
            vec point;
            double share = ring ? 0.65 : 0.35, distance = thickness_at(c, share, v, &point);
            c->error = most(c->error, curable_error(c, share, v, distance));
            if (distance < c->thinnest) {
                c->thinnest = distance;
                c->thinnest_at = point;
            }
        }
}

/* Tries a chamber out, and updates `worst`, which has an entry for each span. */
static void check_chamber(task *t, const hollowing *h, const slice_list *slices, size_t k, span_check *worst) {
    size_t mark = scratch_mark(t), count = 0;
    batten_model trial = {.memory = pool_child(t, &t->scratch), .hooks = t->hooks};
    loft_request q = line_chamber(t, h, &trial, slices, k);

    span_check *checks = TMP(t, span_check, slices->count);
    for (size_t panel = 0; panel < q.made.panels; panel++) {
        const batten_interpolation *how = model_face(&trial, panel)->as.surface.u;
        for (size_t i = 0; i + 1 < how->parameter_count; i++)
            checks[count++] = (span_check){&h->slicer, lofted_panel(&trial, &q.made, panel), .from = how->parameters[i],
                                           .to = how->parameters[i + 1]};
    }
    parallel_for(t, count, check_span, checks);

    for (size_t i = 0; i < count; i++) {
        double error = most(worst[i].error, checks[i].error);
        if (!k || checks[i].thinnest < worst[i].thinnest)
            worst[i] = checks[i];
        worst[i].error = error;
    }
    scratch_release(t, mark);
}

static size_t first_change(const slice_list *slices) {
    size_t i = 1;
    while (i < slices->count && slices->at[i].outlines.count == slices->at->outlines.count)
        i++;
    return i;
}

/* Adds slices to a stretch until it fits, or until one of them has another number of outlines than the rest. */
static void refine(task *t, hollowing *h, slice_list *slices) {
    double allowed = most(WALL_FIT * h->slicer.thickness, GUIDE_FIT * h->slicer.girth);
    for (int round = 1; first_change(slices) == slices->count; round++) {
        size_t count = slices->count;
        span_check *worst = TMP(t, span_check, count);
        order_outlines(slices);
        for (size_t k = 0; k < slices->at->outlines.count; k++)
            check_chamber(t, h, slices, k, worst);

        for (size_t i = 0; i + 1 < count && round < MOST_ROUNDS; i++) {
            double from = slices->at[i].place, to = slices->at[i + 1].place;
            if (worst[i].error > allowed && are_apart(t, h, from, to, 2 * NEAREST_SLICES))
                PUSH_TMP(t, *slices, cut(t, h, (from + to) / 2));
        }
        merge_sort(slices->at, slices->count, sizeof(slice), by_place);
        if (slices->count > count)
            continue;

        for (const span_check *c = worst; c + 1 < worst + count; c++)
            if (c->thinnest < h->thinnest) {
                h->thinnest = c->thinnest;
                h->thinnest_at = c->thinnest_at;
            }
        return;
    }
}

/* The last slice that is like `own`, on the way to a place where the cavity has another number of outlines. Where it
 * goes on in that other form, half a wall is left before it, as a bulkhead. */
static slice end_of_stretch(task *t, hollowing *h, slice own, slice other, double limit) {
    double step = other.place - own.place, step_length = distance_between(t, h, own.place, other.place);
    while (own.outlines.count && are_apart(t, h, own.place, other.place, NEAREST_SLICES)) {
        slice middle = cut(t, h, (own.place + other.place) / 2);
        *(middle.outlines.count == own.outlines.count ? &own : &other) = middle;
    }
    if (!own.outlines.count || !other.outlines.count)
        return own;

    h->bulkheads++;
    double back = own.place - step * h->slicer.thickness / 2 / step_length;
    return cut(t, h, step > 0 ? most(back, limit) : least(back, limit));
}

/* The slices between two, with those two. */
static slice_list stretch_between(task *t, const hollowing *h, const slice_list *all, const slice *from,
                                  const slice *to) {
    slice_list stretch = {0};
    PUSH_TMP(t, stretch, *from);
    for (const slice *s = all->at; s < all->at + all->count; s++)
        if (s->place > from->place && s->place < to->place && are_apart(t, h, from->place, s->place, NEAREST_SLICES) &&
            are_apart(t, h, s->place, to->place, NEAREST_SLICES))
            PUSH_TMP(t, stretch, *s);
    PUSH_TMP(t, stretch, *to);
    return stretch;
}

static void add_chambers(task *t, hollowing *h, slice_list slices) {
    if (!are_apart(t, h, slices.at->place, slices.at[slices.count - 1].place, SHORTEST_CHAMBER))
        return;
    if (slices.at->outlines.count)
        refine(t, h, &slices);

    const slice *first = slices.at, *last = &slices.at[slices.count - 1], *change = first + first_change(&slices);
    if (change <= last) {
        slice before = end_of_stretch(t, h, change[-1], *change, first->place);
        slice after = end_of_stretch(t, h, *change, change[-1], last->place);
        add_chambers(t, h, stretch_between(t, h, &slices, first, &before));
        add_chambers(t, h, stretch_between(t, h, &slices, &after, last));
        return;
    }

    for (size_t k = 0; k < first->outlines.count; k++) {
        line_chamber(t, h, h->model, &slices, k);
        h->chambers++;
        h->reaches[0] |= first->place == h->slicer.ends[0].place;
        h->reaches[1] |= last->place == h->slicer.ends[1].place;
    }
}

/* The ends at which a mirrored wing's cavity goes on into its image. */
static batten_ends ends_on_mirror(const surface *panels, size_t count) {
    enum { PROBES = 8 };
    unsigned ends = BATTEN_NO_END;
    for (int end = 0; end < 2; end++) {
        box extent = EMPTY_BOX;
        for (int k = 0; k < PROBES; k++)
            box_add(&extent, surface_at(&panels[end ? count - 1 : 0], (uv){{end, (double)k / PROBES}}));
        if (most(-extent.low[1], extent.high[1]) < 1e-9 * box_diagonal(&extent))
            ends |= end_flag(end);
    }
    return (batten_ends)ends;
}

static void report_wall(task *t, const hollowing *h) {
    double thickness = h->slicer.thickness;
    vec at = h->thinnest_at;
    if (h->thinnest < PAST_USE * thickness)
        reject(t, "the inside of the wall cannot be followed near (%.6g, %.6g, %.6g); try another thickness", at[0],
               at[1], at[2]);
    if (h->thinnest < (1 - WORTH_A_WARNING) * thickness)
        report(t, BATTEN_WARNING, "the wall is only %.3g thick near (%.6g, %.6g, %.6g)", h->thinnest, at[0], at[1],
               at[2]);

    if (!h->chambers)
        warn_of_no_cavity(t, thickness);
    if (h->chambers && h->bulkheads)
        report(t, BATTEN_WARNING, "the cavity forks, and is closed off where it does, which makes %zu chambers",
               h->chambers);
    for (int end = 0; end < 2 && h->chambers; end++)
        if (h->request->open & end_flag(end) && !h->reaches[end])
            report(t, BATTEN_WARNING, "the %s end is thinner than two walls, so it stays closed",
                   end ? "last" : "first");
}

void add_wall(task *t, batten_model *model, const struct lofted_skin *outside, const wall_request *wall) {
    surface *panels = TMP_RAW(t, surface, outside->panels);
    for (size_t i = 0; i < outside->panels; i++)
        panels[i] = *lofted_panel(model, outside, i);
    batten_ends joined = outside->has_image ? ends_on_mirror(panels, outside->panels) : BATTEN_NO_END;

    pool *outer = keep_briefly(t);
    hollowing h = {model, wall,
                   slicer_of(t, panels, outside->panels, wall->thickness, wall->open | joined, wall->is_ring),
                   .has_image = outside->has_image, .thinnest = wall->thickness};
    t->keep = outer;
    if (h.slicer.ends[0].place < h.slicer.ends[1].place)
        add_chambers(t, &h, first_slices(t, &h));
    report_wall(t, &h);
    if (h.chambers)
        model_note_wall(model, wall->thickness);

    if (wall->is_ring)
        join_fitted_ends(t, model, h.slicer.girth);
}

section_list inset_outlines(task *t, const curve *outline, double thickness) {
    size_t size = (size_t)outline->basis.size;
    vec *net = TMP_RAW(t, vec, 2 * size);
    for (size_t j = 0; j < size; j++) {
        net[j] = outline->points[j] - (vec){0, 0, thickness, 0};
        net[size + j] = outline->points[j] + (vec){0, 0, thickness, 0};
    }
    surface prism = {{line_basis, outline->basis}, net, false};

    pool *outer = keep_briefly(t);
    slicer s = slicer_of(t, &prism, 1, thickness, BATTEN_BOTH_ENDS, false);
    t->keep = outer;
    return slice_at(t, &s, 0.5).outlines;
}
