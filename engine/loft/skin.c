#include "engine/loft/skin.h"
#include "engine/loft/gordon.h"
#include "engine/loft/warnings.h"

/* The most that a wing turns between two guides. Straight lines between them would lose 1e-4 of the chord. */
#define TWIST_STEP (1.5 * RADIANS)

static batten_curve *guide_like(task *t, const batten_curve *pattern) {
    batten_curve *made = TMP_RAW(t, batten_curve, 1);
    *made = *pattern;
    made->points = TMP_RAW(t, double, 3 * pattern->count);
    return made;
}

static void put_point(batten_curve *guide, size_t j, vec point) {
    store3((double *)guide->points + 3 * j, point);
}

static skin panel_of(task *t, const skin *s, size_t first, size_t last) {
    skin panel = *s;
    if (last - first + 1 == s->count)
        return panel;

    const double *all = s->generatrix.parameters;
    panel.guides += first;
    panel.sections += first;
    panel.count = panel.generatrix.parameter_count = last - first + 1;
    double *parameters = TMP_RAW(t, double, panel.count);
    for (size_t i = first; i <= last; i++)
        parameters[i - first] = (all[i] - all[first]) / (all[last] - all[first]);
    panel.generatrix.parameters = parameters;
    panel.generatrix.start_tangent = first ? NULL : s->generatrix.start_tangent;
    panel.generatrix.end_tangent = last + 1 < s->count ? NULL : s->generatrix.end_tangent;
    return panel;
}

/* The guides with their twist taken out, as one surface over their points: piece j along v starts at point j. */
static surface untwisted_wing(task *t, const skin *s, const batten_curve *pattern) {
    curve *polygons = TMP_RAW(t, curve, s->count);
    term line = spline_term(t, &(knot_rule){.degree = 1, .count = pattern->count});
    for (size_t i = 0; i < s->count; i++) {
        const wing_placing *wing = &s->sections[i].wing;
        motion undo = rotation_about(wing->pivot, wing->axis, -wing->twist);
        vec *points = TMP_RAW(t, vec, pattern->count);
        for (size_t j = 0; j < pattern->count; j++)
            points[j] = moved(&undo, load3(s->guides[i]->points + 3 * (j % s->guides[i]->count)));
        polygons[i] = curve_of_spline(t, line, points);
    }
    return surface_loft(t, &s->generatrix, polygons, s->count);
}

/* The same for the pivot, the axis and the twist. */
static void placing_curves(task *t, const skin *s, curve curves[3]) {
    batten_interpolation how = s->generatrix;
    how.whole = false;
    how.start_tangent = how.end_tangent = NULL;
    double *points = TMP_RAW(t, double, 3 * s->count);
    for (int k = 0; k < 3; k++) {
        for (size_t i = 0; i < s->count; i++) {
            const wing_placing *wing = &s->sections[i].wing;
            store3(points + 3 * i, (vec[]){wing->pivot, wing->axis, {wing->twist, 0, 0, 0}}[k]);
        }
        curves[k] = curve_through(t, &how, points, s->count);
    }
}

/* Interpolates the shape and the angle apart, and adds guides until the wing turns little from each to the next. */
static skin with_true_twist(task *t, const skin *s) {
    const batten_curve *pattern = *s->guides;
    for (size_t i = 0; i < s->count; i++)
        pattern = s->guides[i]->count > pattern->count ? s->guides[i] : pattern;
    if (pattern->count == 1)
        return *s;
    pool *outer = keep_briefly(t);
    surface plain = untwisted_wing(t, s, pattern);
    curve placing[3];
    placing_curves(t, s, placing);
    t->keep = outer;

    LIST(const batten_curve *) guides = {0};
    number_list parameters = {0};
    const double *stations = s->generatrix.parameters;
    size_t spans = s->count - !s->generatrix.closed;
    for (size_t i = 0; i < s->count; i++) {
        double turn = i < spans ? s->sections[(i + 1) % s->count].wing.twist - s->sections[i].wing.twist : 0;
        int steps = (int)ceil(least(fabs(turn), 4 * M_PI) / TWIST_STEP);
        PUSH_TMP(t, guides, s->guides[i]);
        PUSH_TMP(t, parameters, stations[i]);

        for (int k = 1; k < steps; k++) {
            double u = mix(stations[i], stations[i + 1], (double)k / steps);
            motion twist =
                rotation_about(curve_at(&placing[0], u), unit(curve_at(&placing[1], u)), curve_at(&placing[2], u)[0]);
            batten_curve *guide = guide_like(t, pattern);
            for (size_t j = 0; j < guide->count; j++)
                put_point(guide, j,
                          moved(&twist, surface_at(&plain, (uv){{u, (double)j / (double)(guide->count - 1)}})));
            PUSH_TMP(t, guides, guide);
            PUSH_TMP(t, parameters, u);
        }
    }
    if (s->generatrix.closed)
        PUSH_TMP(t, parameters, 1);

    skin twisted = *s;
    twisted.guides = guides.at;
    twisted.count = guides.count;
    twisted.generatrix.parameters = parameters.at;
    twisted.generatrix.parameter_count = parameters.count;
    return twisted;
}

static void add_mirror_image(task *t, batten_model *model, skin image) {
    const vec across = {1, -1, 1, 0};
    const batten_curve **guides = TMP_RAW(t, const batten_curve *, image.count);
    for (size_t i = 0; i < image.count; i++) {
        batten_curve *guide = guide_like(t, image.guides[i]);
        for (size_t j = 0; j < guide->count; j++)
            put_point(guide, j, load3(image.guides[i]->points + 3 * j) * across);
        guides[i] = guide;
    }
    image.guides = guides;

    double tangents[2][3];
    const double **ends[2] = {&image.generatrix.start_tangent, &image.generatrix.end_tangent};
    for (int k = 0; k < 2; k++)
        if (*ends[k]) {
            store3(tangents[k], load3(*ends[k]) * across);
            *ends[k] = tangents[k];
        }
    batten_surface loft = loft_of(&image);
    loft.flip = true;
    model_add(t, model, BATTEN_SURFACES, &loft);
}

/* Boehm's insertion into a spline with rows of control points, unless the knot is there. Returns its last index. */
static int insert_knot(task *t, term *m, vec **control, size_t length, double knot) {
    int span = interval_of(m->knots, m->count + m->degree, knot + 1e-12);
    if (knot - m->knots[span] < 1e-12)
        return span;

    vec *rows = TMP_RAW(t, vec, (m->count + 1) * length);
    for (int i = 0; i <= m->count; i++) {
        double share = i <= span - m->degree;
        if (i > span - m->degree && i <= span)
            share = (knot - m->knots[i]) / (m->knots[i + m->degree] - m->knots[i]);
        const vec *before = *control + MAX(i - 1, 0) * length, *own = *control + MIN(i, m->count - 1) * length;
        for (size_t j = 0; j < length; j++)
            rows[i * length + j] = before[j] * (1 - share) + own[j] * share;
    }

    double *knots = TMP_RAW(t, double, (size_t)m->count + m->degree + 2);
    for (int i = 0; i < m->count + m->degree + 2; i++)
        knots[i] = i == span + 1 ? knot : m->knots[i - (i > span)];
    *m = (term){.degree = m->degree, .count = m->count + 1, .knots = knots};
    *control = rows;
    return span + 1;
}

/* A ring that closes on another point of its section than it left is not periodic. So it is lofted well past its
 * seam both ways, which makes the two ends meet smoothly, and one turn of that is kept. */
static void add_one_turn(task *t, batten_model *model, const skin *s) {
    pool *outer = keep_briefly(t);
    batten_surface definition = loft_of(s);
    definition = copy_surface(t, &definition);
    surface long_way = build_surface(t, &definition);
    t->keep = outer;

    term along = *long_way.along[U].terms, around = *long_way.along[V].terms;
    const double *parameters = s->generatrix.parameters;
    size_t length = (size_t)around.count;
    int first = insert_knot(t, &along, &long_way.net, length, parameters[s->overlap]) - along.degree;
    int end = insert_knot(t, &along, &long_way.net, length, parameters[s->count - 1 - s->overlap]);
    while (along.knots[end - 1] == along.knots[end])
        end--;

    size_t count = (size_t)(end - first);
    double *points = TMP_RAW(t, double, 3 * count * length);
    for (size_t i = 0; i < count * length; i++)
        store3(points + 3 * i, long_way.net[first * length + i]);
    model_add(t, model, BATTEN_SURFACES,
              BATTEN_SURFACE(.name = s->pattern.name, .copies = s->pattern.copies, .inside = s->pattern.inside,
                             .points = points, .count = {count, length}, .degree = {along.degree, around.degree},
                             .knots = {along.knots + first, around.knots},
                             .knot_count = {count + along.degree + 1, length + around.degree + 1}));
}

typedef struct {
    lofted loft;
    bool has_rails; /* which are there to make it swell */
    bool warned;
} review;

static void look_over(task *t, void *argument) {
    review *r = argument;
    r->warned = warn_of_crossing(t, &r->loft);
    r->warned |= !r->has_rails && warn_of_swelling(t, &r->loft);
}

/* Of the model's last surface. */
static bool warn_of_shape(task *t, const batten_model *model, const skin *panel, size_t first) {
    const batten_interpolation *how = &panel->generatrix;
    size_t count = how->parameter_count - 2 * panel->overlap;
    const double *given = how->parameters + panel->overlap;
    double *parameters = TMP_RAW(t, double, count);
    for (size_t i = 0; i < count; i++)
        parameters[i] = (given[i] - given[0]) / (given[count - 1] - given[0]);

    bool ring = how->closed || panel->overlap;
    const surface *made = &model_face(model, model->items[BATTEN_SURFACES].count - 1)->sheets->surface;
    review r = {
        {made, parameters, count - ring, first, ring, how->method, panel->is_default}, panel->rails.count > 0, false};
    if (!task_try(t, look_over, &r))
        report(t, BATTEN_WARNING, "there was no memory to look for places where the loft crosses itself");
    return r.warned;
}

void add_skin(task *t, batten_model *model, const skin *s) {
    bool warned = false, is_ring = s->generatrix.closed || s->overlap;
    for (size_t first = 0, last = 1; last < s->count; last++) {
        if (last + 1 < s->count && (is_ring || !s->sections[last].crease))
            continue;
        skin panel = panel_of(t, s, first, last), made = s->true_twist ? with_true_twist(t, &panel) : panel;
        if (s->rails.count)
            made = follow_rails(t, &panel, first);
        batten_surface loft = loft_of(&made);

        size_t place = t->place_length ? place_enter(t, ": ") : 0;
        if (s->overlap)
            add_one_turn(t, model, &made);
        else
            model_add(t, model, BATTEN_SURFACES, &loft);
        place_leave(t, place);

        warned = warned || (t->hooks.log && warn_of_shape(t, model, &panel, first));
        if (s->mirror)
            add_mirror_image(t, model, made);
        first = last;
    }
}
