#include "engine/render/sketch.h"
#include "engine/frame/colors.h"
#include "geom/shape.h"
#include "shaders/frame.h"

#define ON_TOP 1e9F

static const stroke curve_style = {.color = RGB(25, 60, 130), .half_width = 1.1F, .lift = 4};
static const stroke link_style = {.color = RGB(90, 95, 105), .half_width = 0.5F, .lift = 3};
static const stroke point_style = {.color = RGB(235, 120, 20), .kind = STROKE_DOT, .half_width = 4, .lift = ON_TOP};
static const stroke comb_style = {.color = RGB(40, 150, 110), .half_width = 0.5F, .lift = 3};
static const stroke wiggle_style = {.color = RGB(200, 20, 160), .half_width = 1.3F, .lift = 4};
static const stroke open_style = {.color = RGB(225, 30, 90), .half_width = 1.3F, .lift = 4};

/* The strokes of one part. */
typedef struct {
    stroke_list *strokes;
    const shown_part *part;
} sketch;

static path_point curve_point_at(task *t, const void *c, double at) {
    (void)t;
    vec p = curve_at(c, at);
    return (path_point){p, .b = p};
}

static void draw_line(task *t, const sketch *s, stroke style, vec from, vec to) {
    add_line(t, s->strokes, style, s->part, (vec[]){from, to});
}

static void draw_curve(task *t, const sketch *s, const curve *c, stroke style) {
    for (int piece = 0; piece < c->basis.pieces; piece++)
        add_path(t, s->strokes, &(path){.at = curve_point_at, c, style, s->part}, c->basis.breaks[piece],
                 c->basis.breaks[piece + 1]);
}

static void draw_comb(task *t, const sketch *s, const curve *c) {
    enum { TEETH = 160 };
    vec points[TEETH + 1], bends[TEETH + 1];
    double sizes[TEETH + 1];
    for (int k = 0; k <= TEETH; k++) {
        double at = basis_end(&c->basis) * k / TEETH;
        vec series[3];
        curve_series(c, basis_piece(&c->basis, at), at, 1, 2, series);
        double square = dot(series[1], series[1]);
        points[k] = series[0];
        bends[k] = square > 0 ? cross(series[1], cross(series[1], series[2])) * (2 / (square * square)) : (vec){0};
        sizes[k] = norm(bends[k]);
    }

    /* The comb is scaled to its usual tooth, and the longest are cut short. */
    double scale =
        0.05 * s->strokes->size / most(sizes[sort_distinct(sizes, TEETH + 1, 0) * 9 / 10], 0.01 / s->strokes->size);
    for (int k = 0; k <= TEETH; k++) {
        bends[k] = points[k] + bends[k] * least(scale, 0.1 * s->strokes->size / (norm(bends[k]) + 1e-300));
        draw_line(t, s, comb_style, points[k], bends[k]);
        draw_line(t, s, comb_style, bends[k ? k - 1 : 0], bends[k]);
    }
}

static void draw_net(task *t, const sketch *s, const double *points, size_t rows, size_t columns, bool linked) {
    stroke dot_style = point_style;
    dot_style.half_width = rows * columns > 400 ? 2 : point_style.half_width;
    for (size_t k = 0; k < rows * columns; k++) {
        vec p = load3(points + 3 * k);
        draw_line(t, s, dot_style, p, p);
        if (linked && k % columns)
            draw_line(t, s, link_style, load3(points + 3 * (k - 1)), p);
        if (linked && k >= columns)
            draw_line(t, s, link_style, load3(points + 3 * (k - columns)), p);
    }
}

static void draw_definition(task *t, const sketch *s, const batten_surface *own, unsigned overlays) {
    if (own->type < BATTEN_SURFACE_LOFT && (overlays & BATTEN_SHOW_NET))
        draw_net(t, s, own->points, own->count[U], own->count[V], own->type == BATTEN_SURFACE_NURBS);
    for (size_t i = 0; own->type >= BATTEN_SURFACE_LOFT && i < own->guide_count; i++) {
        size_t mark = scratch_mark(t);
        pool *outer = keep_briefly(t);
        curve guide = build_curve(t, own->guides[i]);
        t->keep = outer;

        draw_curve(t, s, &guide, curve_style);
        if (overlays & BATTEN_SHOW_NET)
            draw_net(t, s, own->guides[i]->points, 1, own->guides[i]->count,
                     own->guides[i]->type == BATTEN_CURVE_NURBS);
        if (overlays & BATTEN_SHOW_COMBS)
            draw_comb(t, s, &guide);
        scratch_release(t, mark);
    }
}

static void draw_oscillation(task *t, const sketch *s, const surface *shape_) {
    size_t mark = scratch_mark(t);
    pool *outer = t->keep, *own = pool_child(t, &t->scratch);
    stroke dot_style = point_style;
    dot_style.color = wiggle_style.color;

    for (int d = shape_->along[U].size == 1; d < 2; d++) {
        oscillation_list findings = {0};
        t->keep = own;
        family rows_along = family_of(t, shape_, d);
        family_check(t, &rows_along, &findings);

        for (const batten_finding *f = findings.at; f && f < findings.at + findings.count; f++) {
            t->keep = own;
            curve worst = surface_iso(t, shape_, d, f->inflections[!d]);
            t->keep = outer;
            draw_curve(t, s, &worst, wiggle_style);
            for (size_t k = 0; k < f->count; k++)
                draw_line(t, s, dot_style, load3(f->inflections + 5 * k + 2), load3(f->inflections + 5 * k + 2));
        }
    }

    t->keep = outer;
    scratch_release(t, mark);
}

static void draw_model_curve(task *t, const sketch *s, const item *it, unsigned overlays) {
    draw_curve(t, s, &it->curve, curve_style);
    if (overlays & BATTEN_SHOW_NET)
        draw_net(t, s, it->as.curve.points, 1, it->as.curve.count, it->as.curve.type == BATTEN_CURVE_NURBS);
    if (overlays & BATTEN_SHOW_COMBS)
        draw_comb(t, s, &it->curve);
    if (overlays & BATTEN_SHOW_OSCILLATION) {
        pool *outer = keep_briefly(t);
        surface one_row = curve_as_surface(t, &it->curve);
        t->keep = outer;
        draw_oscillation(t, s, &one_row);
    }
}

static void draw_face(task *t, const sketch *s, const item *it, unsigned overlays) {
    if (face_is_mesh(it))
        return;
    size_t definitions = it->guides ? it->as.solid.guide_count : 1;
    for (size_t k = 0; (overlays & (BATTEN_SHOW_NET | BATTEN_SHOW_COMBS)) && k < definitions; k++)
        draw_definition(t, s, it->guides ? it->as.solid.guides[k] : &it->as.surface, overlays);
    if ((overlays & BATTEN_SHOW_OSCILLATION) && !it->guides)
        draw_oscillation(t, s, &it->sheets->surface);
}

/* Beside faces they are mostly construction lines, and would only clutter the picture. */
static void draw_wires(task *t, stroke_list *to, const batten_model *m) {
    for (const declared_body *wire = m->bodies.at; wire < m->bodies.at + m->bodies.count; wire++) {
        const shown_part placed = {{.model = m, .number = wire->as.part}, .count = part_placements(m, wire->as.part)};
        for (size_t k = 0; k < wire->as.curve_count && !to->is_full; k++)
            draw_curve(t, &(sketch){to, &placed}, &wire->curves[k], curve_style);
    }
}

void sketch_overlays(task *t, stroke_list *to, const arrangement *shown, unsigned overlays) {
    const batten_model *m = shown->model;
    const shown_part in_place = {{.model = m}, .count = 1};
    for (size_t i = 0; shown->has_curves && i < m->items[BATTEN_CURVES].count; i++)
        draw_model_curve(t, &(sketch){to, &in_place}, &m->items[BATTEN_CURVES].at[i], overlays);
    if (!model_face_count(m))
        draw_wires(t, to, m);

    for (size_t i = 0; i < shown->parts.count; i++) {
        const shown_part *p = &shown->parts.at[i];
        for (size_t k = 0; p->count && k < p->part.source_count && !to->is_full; k++)
            draw_face(t, &(sketch){to, p}, model_face(m, p->part.sources[k]), overlays);
    }
}

void sketch_open_edges(task *t, stroke_list *to, const sight *s, const seen_list *seen) {
    const shown_part in_place = {.count = 1};
    vec target = load3(s->view->target);
    for (size_t i = 0; i < seen->count; i++) {
        const seen_instance *own = &seen->at[i];
        const vecf *ends = own->facets->open_edges.at;
        for (size_t k = 0; k < own->facets->open_edges.count && !to->is_full; k += 2) {
            vec a = moved(&own->motion, widen(ends[k])), b = moved(&own->motion, widen(ends[k + 1]));
            if (is_in_sight(s, (a + b) / 2, norm(b - a)))
                add_line(t, to, open_style, &in_place, (vec[]){a + target, b + target});
        }
    }
}
