/* A bounded surface is built first, and the edges are projected on to it. A plane, a cone or a torus gets its bounds
 * from the edges, so it is built last. */
#include "formats/cad/convert.h"
#include "engine/model/trims.h"
#include "formats/cad/meridian.h"
#include "formats/cad/seams.h"

#define FIRST_SEAM_KEY (1ULL << 62)

/* Widens a rectangle to an arc of an ellipse: its ends, and where it turns back in each parameter. */
static void add_arc(const batten_curve *c, rect *r) {
    vec center = load3(c->points), a = load3(c->points + 3) - center, b = load3(c->points + 6) - center;
    double low = least(c->angles[0], c->angles[1]) * RADIANS, high = most(c->angles[0], c->angles[1]) * RADIANS;
    double ends[2][2];
    cosine_sine(low, ends[0]);
    cosine_sine(high, ends[1]);
    for (int d = 0; d < 2; d++) {
        double reach = sqrt(a[d] * a[d] + b[d] * b[d]), values[2];
        bool rises[2];
        for (int end = 0; end < 2; end++) {
            values[end] = a[d] * ends[end][0] + b[d] * ends[end][1];
            rises[end] = b[d] * ends[end][0] > a[d] * ends[end][1];
        }
        bool passes_both = high - low > 2 * M_PI - 1e-6 || (high - low > M_PI && rises[0] == rises[1]);
        r->high[d] =
            most(r->high[d], center[d] + (passes_both || rises[0] > rises[1] ? reach : most(values[0], values[1])));
        r->low[d] =
            least(r->low[d], center[d] + (passes_both || rises[0] < rises[1] ? -reach : least(values[0], values[1])));
    }
}

static rect bounds_of(task *t, const loop_list *loops) {
    rect r = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (const uv_loop *loop = loops->at; loop < loops->at + loops->count; loop++)
        for (const uv_trim *own = loop->trims.at; own < loop->trims.at + loop->trims.count; own++) {
            if (own->curve.type == BATTEN_CURVE_ELLIPSE)
                add_arc(&own->curve, &r);
            for (size_t k = 0; own->curve.type != BATTEN_CURVE_ELLIPSE && k < own->curve.count; k++)
                rect_add(&r, trim_point(own, k));
        }

    double size = (r.high[U] - r.low[U]) + (r.high[V] - r.low[V]);
    if (!(size >= 0 && size < MAX_COORDINATE))
        reject(t, "it has no bounds");

    /* A face with no area still needs a surface. */
    for (int d = 0; d < 2; d++)
        r.high[d] = most(r.high[d], r.low[d] + 1e-9 * (size + fabs(r.low[d])) + 1e-11);
    return r;
}

static void scale_to_unit_square(const loop_list *loops, const rect *from) {
    for (const uv_loop *loop = loops->at; loop < loops->at + loops->count; loop++)
        for (const uv_trim *own = loop->trims.at; own < loop->trims.at + loop->trims.count; own++) {
            double *points = (double *)own->curve.points;
            for (size_t k = 0; k < own->curve.count; k++)
                for (int d = 0; d < 2; d++)
                    points[3 * k + d] = (points[3 * k + d] - from->low[d]) / (from->high[d] - from->low[d]);
        }
}

static item build_item(task *t, batten_surface definition, const cad_face *f, const batten_surface *like,
                       pool *memory) {
    definition.name = like->name;
    definition.color = like->color;
    definition.transparency = like->transparency;
    definition.part = like->part;
    definition.inside = like->inside;
    definition.line = like->line;
    definition.entity = like->entity;
    definition.flip = (f->against_normal != f->surface.reversed) != like->flip;

    pool *outer = t->keep;
    t->keep = memory;
    item it = {.memory = memory, .as.surface = copy_surface(t, &definition)};
    build_sheets(t, &it);
    t->keep = outer;
    return it;
}

static void attach_loops(task *t, const loop_list *loops, item *it) {
    LIST(batten_trim) trims = {0};
    LIST(uint64_t) keys = {0};
    for (size_t i = 0; i < loops->count; i++)
        for (const uv_trim *own = loops->at[i].trims.at; own < loops->at[i].trims.at + loops->at[i].trims.count;
             own++) {
            PUSH_TMP(t, trims, {sizeof(batten_trim), &own->curve, i, own->reversed, own->pole, 0});
            PUSH_TMP(t, keys, own->key);
        }

    pool *outer = t->keep;
    t->keep = it->memory;
    give_trims(t, it, trims.at, keys.at, trims.count);
    t->keep = outer;
}

/* Returns whether the face is its whole surface, less some holes. */
static bool drop_seam_between_poles(task *t, cad_face *f, const chart *c) {
    return c->pole_count == 2 && drop_seam_between(t, f, (vec[]){c->poles[0].point, c->poles[1].point});
}

static loop_list loops_on_chart(task *t, cad_face *f, chart *c, bool is_whole, size_t number) {
    /* Where two seams cross, the edges follow on in any order, and files do not list them in the true one. */
    if (c->period[U] > 0 && c->period[V] > 0 && f->is_oriented && count_seams(t, f) > 1)
        drop_seams(t, f);

    seaming s = {.chart = c,
                 .is_oriented = f->is_oriented,
                 .on_left = f->against_normal == f->surface.reversed,
                 .next_key = FIRST_SEAM_KEY + 2 * number,
                 .is_on_trial = f->is_on_trial,
                 .is_whole = is_whole};
    loop_list loops = project_loops(t, f, c, s.on_left);
    add_seams(t, &s, &loops);
    return loops;
}

static item convert_bounded(task *t, cad_face *f, const batten_surface *like, size_t number, pool *memory) {
    item it = build_item(t, f->surface.bounded, f, like, memory);
    if (!f->edges.count)
        return it;

    loop_list loops;
    if (f->in_parameters) {
        loops = map_loops(t, f, &(motion){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0}}});
    } else {
        box reach = box_of_edges(f);
        chart c = chart_of_bounded(&it.sheets->surface, box_diagonal(&reach));
        bool is_whole = drop_seam_between_poles(t, f, &c);
        if (!f->edges.count)
            return it;
        loops = loops_on_chart(t, f, &c, is_whole, number);
    }

    if (f->has_border) {
        uv_loop border = {0};
        PUSH_TMP(t, border.trims, trim_through(t, (uv[]){{{0, 0}}, {{1, 0}}, {{1, 1}}, {{0, 1}}, {{0, 0}}}, 5, 0));
        PUSH_TMP(t, loops, border);
    }
    attach_loops(t, &loops, &it);
    return it;
}

static item convert_analytic(task *t, cad_face *f, const batten_surface *like, size_t number, pool *memory) {
    const cad_frame *frame = &f->surface.frame;
    loop_list loops;
    chart c = {0};
    if (f->surface.kind == CAD_PLANE) {
        motion on_plane = {{frame->x, frame->y, {0}}};
        for (int d = 0; d < 2; d++)
            on_plane.row[d][3] = -dot(on_plane.row[d], frame->origin);
        loops = map_loops(t, f, &on_plane);
    } else {
        /* Exporters disagree on which way a torus faces that they state as its inner part. So its loops are taken to
         * go round it, and its neighbours settle its side in the B-rep; unless a loop at a pole shows the rest as
         * holes. */
        bool is_stated_lemon = f->surface.kind == CAD_TORUS && f->surface.radius < 0;
        if (is_stated_lemon && !f->has_vertex_loop)
            f->is_oriented = false;

        box reach = box_of_edges(f);
        c = chart_of_analytic(f, box_diagonal(&reach));
        bool is_whole = drop_seam_between_poles(t, f, &c);
        if (!is_whole && aim_sphere(t, f))
            c = chart_of_analytic(f, box_diagonal(&reach));
        loops = loops_on_chart(t, f, &c, is_whole, number);
    }

    /* Control points may lie beyond a pole, where the surface must not reach. */
    rect over = bounds_of(t, &loops);
    for (const chart_pole *pole = c.poles; pole < c.poles + c.pole_count; pole++)
        if (pole->at > over.low[U] && pole->at < over.high[U])
            *(pole->is_high ? &over.high[U] : &over.low[U]) = pole->at;
    scale_to_unit_square(&loops, &over);

    item it = build_item(t, analytic_definition(t, &f->surface, &over), f, like, memory);
    attach_loops(t, &loops, &it);
    return it;
}

item convert_face(task *t, cad_face *f, const batten_surface *like, size_t number, pool *memory) {
    if (f->surface.bounded.type == BATTEN_SURFACE_MESH)
        return build_item(t, f->surface.bounded, f, like, memory);

    chain_edges(f);
    if (f->surface.kind == CAD_EXTRUSION || f->surface.kind == CAD_REVOLUTION) {
        box reach = box_of_edges(f);
        reach.low -= fabs(f->offset);
        reach.high += fabs(f->offset);
        limit_profile(&f->surface, &reach);
        if (f->surface.kind == CAD_REVOLUTION && !f->in_parameters)
            keep_one_side(t, f);
        bound_sweep(t, &f->surface, &reach);
    }
    if (f->offset != 0)
        offset_surface(t, &f->surface, f->offset);
    return (f->surface.kind == CAD_BOUNDED ? convert_bounded : convert_analytic)(t, f, like, number, memory);
}
