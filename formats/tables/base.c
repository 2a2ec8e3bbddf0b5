/* Making terrain a solid. A side hangs from each straight stretch of its shore, and caps close the sides below. */
#include "formats/cad/fit.h"
#include "formats/tables/terrain.h"

typedef struct {
    const surface *ground;
    uv ends[2];
    double error;
} stretch;

static void sample_ground(task *t, void *context, double s, const fit_sample *before, fit_sample *made) {
    (void)t, (void)before;
    const stretch *own = context;
    *made = (fit_sample){surface_at(own->ground, uv_mix(own->ends[0], own->ends[1], s)), {1, 1, 1, 0}, own->error};
}

/* Between two of these the ground is one polynomial, which the fit holds exactly. */
static number_list breaks_along(task *t, const stretch *own) {
    number_list breaks = {0};
    PUSH_TMP(t, breaks, 0);
    PUSH_TMP(t, breaks, 1);
    for (int d = 0; d < 2; d++)
        basis_add_breaks(t, &own->ground->along[d], own->ends[0].at[d], own->ends[1].at[d], &breaks);
    breaks.count = sort_distinct(breaks.at, breaks.count, 1e-9);
    breaks.at[breaks.count - 1] = 1;
    return breaks;
}

static void add_side(task *t, const reading *r, stretch *own, double bottom, bool may_line_gap) {
    size_t mark = scratch_mark(t);
    number_list breaks = breaks_along(t, own);
    batten_curve top = fit_spline(t, &(fit_source){sample_ground, own, breaks.at, breaks.count});

    double *points = TMP_RAW(t, double, 6 * top.count);
    for (size_t j = 0; j < top.count; j++) {
        vec point = load3(top.points + 3 * j);
        store3(points + 3 * j, point);
        point[2] = bottom;
        store3(points + 3 * (top.count + j), point);
    }
    model_add(t, r->model, BATTEN_SURFACES,
              BATTEN_SURFACE(.name = r->loft.options.name, .points = points, .count = {2, top.count},
                             .degree = {1, top.degree}, .knots = {NULL, top.knots}, .knot_count = {0, top.knot_count},
                             .caps = true, .inside = may_line_gap));
    scratch_release(t, mark);
}

void add_base(task *t, reading *r) {
    batten_model alone = *r->model;
    alone.items[BATTEN_SURFACES].at += alone.items[BATTEN_SURFACES].count - 1;
    alone.items[BATTEN_SURFACES].count = 1;
    alone.items[BATTEN_SOLIDS].count = 0;
    box extent = model_box(t, &alone, false);
    const sheet *ground = model_face(&alone, 0)->sheets;

    static const uv corners[5] = {{{0, 0}}, {{1, 0}}, {{1, 1}}, {{0, 1}}, {{0, 0}}};
    for (size_t k = 0; k < (ground->trim_count ? ground->trim_count : 4); k++) {
        stretch own = {&ground->surface, {corners[k % 4], corners[k % 4 + 1]}, 1e-9 * box_diagonal(&extent)};
        for (int end = 0; end < 2 && ground->trim_count; end++) {
            vec at = curve_at(&ground->trims[k].curve, end);
            own.ends[end] = (uv){{at[0], at[1]}};
        }
        add_side(t, r, &own, extent.low[2] - r->table.base, ground->trim_count > 0);
    }
    r->has_base = true;
}
