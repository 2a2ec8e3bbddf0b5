#include "formats/cad/meridian.h"

enum { STEPS = 96, BISECTIONS = 52, MAX_PROBED_EDGES = 32 };

/* As shares of the profile's size: how near a point is if it is on the axis or the meridian, or on a stretch. */
#define ON_AXIS 1e-6
#define ON_STRETCH 1e-4

static vec in_frame(const cad_frame *f, vec point) {
    vec arm = point - f->origin;
    return (vec){dot(arm, f->x), dot(arm, f->y), dot(arm, f->z), 0};
}

static double offset_at(const cad_surface *s, double along) {
    return in_frame(&s->frame, cad_curve_at(&s->profile, along))[0];
}

static double crossing_between(const cad_surface *s, double from, double to) {
    bool starts_positive = offset_at(s, from) > 0;
    for (int halvings = 0; halvings < BISECTIONS; halvings++) {
        double middle = (from + to) / 2;
        if ((offset_at(s, middle) > 0) == starts_positive)
            from = middle;
        else
            to = middle;
    }
    return to;
}

/* Where a profile in the plane of its axis changes sides, from 0 to 1. */
static number_list find_crossings(task *t, const cad_surface *s, double size) {
    number_list crossings = {0};
    double before = 0, before_at = 0;
    for (int k = 0; k <= STEPS; k++) {
        double along = (double)k / STEPS;
        vec own = in_frame(&s->frame, cad_curve_at(&s->profile, along));
        if (fabs(own[1]) > ON_AXIS * size)
            return (number_list){0};
        if (fabs(own[0]) <= ON_AXIS * size)
            continue;
        if (own[0] * before < 0)
            PUSH_TMP(t, crossings, crossing_between(s, before_at, along));
        before = own[0], before_at = along;
    }
    return crossings;
}

static cad_curve stretch_of(const cad_curve *whole, double from, double to) {
    cad_curve own = *whole;
    const double *range = whole->range;
    cad_curve_trim(&own, mix(range[0], range[1], from), mix(range[0], range[1], to), range[1] > range[0]);
    return own;
}

typedef struct {
    double turned;   /* how far the face's edges are from the sheet that a stretch sweeps, in all */
    double in_place; /* how near one of them comes to the stretch itself, as a seam does */
} misfit;

static double distance_to_polyline(const vec *line, vec point) {
    double nearest = INFINITY;
    for (int k = 0; k < STEPS; k++) {
        vec step = line[k + 1] - line[k];
        double along = clamp(dot(point - line[k], step) / (dot(step, step) + 1e-300), 0, 1);
        nearest = least(nearest, norm(line[k] + step * along - point));
    }
    return nearest;
}

static misfit misfit_of(const cad_face *f, const cad_curve *stretch) {
    vec line[STEPS + 1];
    for (int k = 0; k <= STEPS; k++)
        line[k] = in_frame(&f->surface.frame, cad_curve_at(stretch, (double)k / STEPS));

    misfit sum = {0, INFINITY};
    for (size_t i = 0; i < MIN(f->edges.count, MAX_PROBED_EDGES); i++) {
        vec point = in_frame(&f->surface.frame, cad_curve_at(&f->edges.at[i].curve, 0.4));
        double radius = copysign(hypot(point[0], point[1]), line[STEPS / 2][0]);
        sum.turned += distance_to_polyline(line, (vec){radius, 0, point[2], 0});
        sum.in_place = least(sum.in_place, distance_to_polyline(line, point));
    }
    return sum;
}

void keep_one_side(task *t, cad_face *f) {
    const cad_curve whole = f->surface.profile;
    double size = norm(cad_curve_at(&whole, 0.5) - cad_curve_at(&whole, 0)) +
                  norm(cad_curve_at(&whole, 0.8) - cad_curve_at(&whole, 0.3));
    number_list ends = find_crossings(t, &f->surface, size);
    if (!ends.count)
        return;

    /* A closed profile's last stretch runs on into its first, unless it starts on the axis. */
    bool is_ring = whole.period > 0 && norm(cad_curve_at(&whole, 1) - cad_curve_at(&whole, 0)) <= ON_AXIS * size;
    bool wraps = is_ring && fabs(offset_at(&f->surface, 0)) > ON_AXIS * size;
    double first_start = wraps ? ends.at[ends.count - 1] : 0;

    misfit best = {INFINITY, INFINITY};
    for (size_t k = 0; k <= ends.count - wraps; k++) {
        double from = k ? ends.at[k - 1] : first_start;
        cad_curve own = stretch_of(&whole, from, k < ends.count ? ends.at[k] : 1);
        misfit found = misfit_of(f, &own);

        /* Two stretches that sweep one sheet face opposite ways. A seam tells which is meant; without one, the first
         * is. */
        bool is_same_sheet = fabs(found.turned - best.turned) <= ON_STRETCH * size * (double)f->edges.count;
        bool has_seam = found.in_place <= ON_STRETCH * size && best.in_place > ON_STRETCH * size;
        if (is_same_sheet ? has_seam : found.turned < best.turned) {
            best = found;
            f->surface.profile = own;
        }
    }
}
