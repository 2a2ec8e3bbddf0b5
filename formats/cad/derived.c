#include "formats/cad/derived.h"
#include "formats/cad/fit.h"

#define FIT_ERROR 1e-7  /* of the curve's size */
#define DIFFERENCE 1e-5 /* of its range, for a tangent */

typedef struct derivation {
    const cad_curve *base;
    void (*point_at)(const struct derivation *d, double s, vec *point);
    surface_map *map;
    const void *surface;
    const vec *normal;
    const double *distances;
    double error;
} derivation;

static void sample_derived(task *t, void *context, double s, const fit_sample *before, fit_sample *made) {
    (void)t, (void)before;
    const derivation *d = context;
    *made = (fit_sample){.scales = {1, 1, 1, 0}, d->error};
    d->point_at(d, s, &made->value);
}

static cad_curve fit_derived(task *t, derivation d) {
    box reach = EMPTY_BOX;
    for (int k = 0; k <= 5; k++) {
        vec point;
        d.point_at(&d, k / 5.0, &point);
        box_add(&reach, point);
    }

    /* One that is a single point, as along a pole, has only its rounding to follow. */
    d.error = FIT_ERROR * box_diagonal(&reach) + 1e-13 * box_reach(&reach);
    number_list breaks = cad_curve_breaks(t, d.base);
    batten_curve made = fit_spline(t, &(fit_source){sample_derived, &d, breaks.at, breaks.count});
    return made.count == 2 ? cad_segment(load3(made.points), load3(made.points + 3)) : cad_spline_curve(t, made);
}

static void lift_point(const derivation *d, double s, vec *point) {
    vec parameters = cad_curve_at(d->base, s);
    d->map(d->surface, &parameters, point);
}

cad_curve lifted_curve(task *t, const cad_curve *flat, surface_map *map, const void *surface) {
    return fit_derived(t, (derivation){flat, lift_point, map, .surface = surface});
}

/* The difference is of the second order at the ends too. */
static void offset_point(const derivation *d, double s, vec *point) {
    double middle = clamp(s, DIFFERENCE, 1 - DIFFERENCE);
    vec before = cad_curve_at(d->base, middle - DIFFERENCE), after = cad_curve_at(d->base, middle + DIFFERENCE);
    vec bend = before + after - cad_curve_at(d->base, middle) * 2;
    vec tangent = (after - before) / 2 + bend * ((s - middle) / DIFFERENCE);
    *point = cad_curve_at(d->base, s) + unit(cross(*d->normal, tangent)) * mix(d->distances[0], d->distances[1], s);
}

cad_curve offset_curve(task *t, const cad_curve *base, const vec *normal, const double distances[2]) {
    const derivation d = {base, offset_point, .normal = normal, distances};
    bool is_uniform = distances[0] == distances[1];
    bool is_circle = base->kind == CAD_ELLIPSE && fabs(norm(base->a) / norm(base->b) - 1) < 1e-9 &&
                     norm(cross(unit(cross(base->a, base->b)), unit(*normal))) < 1e-9;
    if (!is_uniform || (base->kind != CAD_LINE && !is_circle))
        return fit_derived(t, d);

    /* Lines and circles stay what they are, with their own parameters. */
    cad_curve made = *base;
    vec start = cad_curve_at(base, 0), moved_start;
    offset_point(&d, 0, &moved_start);
    if (is_circle) {
        double growth = dot(moved_start - base->origin, start - base->origin) / dot(base->a, base->a);
        made.a *= growth, made.b *= growth;
    } else {
        made.origin += moved_start - start;
    }
    return made;
}
