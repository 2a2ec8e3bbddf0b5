/* From definitions to geometry. */
#include "engine/model/model.h"

static void take_angles(task *t, const double degrees[2], double radians[2]) {
    bool whole = degrees[0] == 0 && degrees[1] == 0;
    if (!(fabs(degrees[0]) <= 36e4 && fabs(degrees[1]) <= 36e4) || (!whole && fabs(degrees[1] - degrees[0]) < 1e-12))
        reject(t, "angles run from %g to %g; they must differ, and be within 1000 turns", degrees[0], degrees[1]);
    radians[0] = degrees[0] * RADIANS;
    radians[1] = (whole ? 360 : degrees[1]) * RADIANS;
}

static curve build_round(task *t, const batten_curve *c) {
    if (c->count != 3)
        reject(t, "an ellipse or a wave has three points: its centre, a and b");

    vec center = load3(c->points), a = load3(c->points + 3) - center, b = load3(c->points + 6) - center;
    double angles[2];
    take_angles(t, c->angles, angles);
    if (c->type == BATTEN_CURVE_ELLIPSE)
        return curve_round(t, center, a, b, angles, 0, 0);

    if (!(c->waves > 0 && c->waves * fabs(angles[1] - angles[0]) <= MAX_WAVES * 2 * M_PI))
        reject(t, "waves is %g; it must be positive, and make at most %d waves", c->waves, MAX_WAVES);
    double amplitude = c->amplitude != 0 ? c->amplitude : 1 / c->waves;
    if (!(fabs(amplitude) <= 1e3) || fabs(fabs(amplitude) - 1) < 1e-3)
        reject(t, "the amplitude is %g; it must be at most 1000, and not 1, which pinches the wave to its centre",
               amplitude);
    if (!(norm(cross(a, b)) > 1e-12 * norm(a) * norm(b)))
        reject(t, "center, a and b lie in a line, so the wave has no plane");

    /* A wave is based on the circle through a, in the plane of a and b. */
    return curve_round(t, center, a, unit(cross(cross(a, b), a)) * norm(a), angles, c->waves, amplitude);
}

static bool is_plain_line(knot_rule rule) {
    return rule.degree == 1 && rule.count == 2 && !rule.knots && !rule.uniform && !rule.closed;
}

static vec *load_points(task *t, const double *numbers, size_t count) {
    vec *points = NEW_RAW(t, vec, count);
    for (size_t i = 0; i < count; i++)
        points[i] = load3(numbers + 3 * i);
    return points;
}

static curve build_nurbs_curve(task *t, const batten_curve *c) {
    const knot_rule rule = {c->degree, c->count, c->knots, c->knot_count, c->uniform, c->closed};
    if (is_plain_line(rule) && !c->weights)
        return (curve){line_basis, load_points(t, c->points, 2)};

    term spline = spline_term(t, &rule);
    check_weights(t, c->weights, c->count, 0);
    vec *points = NEW_RAW(t, vec, spline.count);
    spline.weights = c->weights ? NEW_RAW(t, double, spline.count) : NULL;
    for (size_t i = 0; i < (size_t)spline.count; i++) {
        points[i] = load3(c->points + 3 * (i % c->count));
        if (c->weights)
            spline.weights[i] = c->weights[i % c->count] / c->weights[0];
    }
    return curve_of_spline(t, spline, points);
}

curve build_curve(task *t, const batten_curve *c) {
    switch (c->type) {
    case BATTEN_CURVE_NURBS:
        return build_nurbs_curve(t, c);
    case BATTEN_CURVE_THROUGH:
        return curve_through(t, c->interpolation, c->points, c->count);
    case BATTEN_CURVE_FIT:
        return curve_fit(t, c->points, c->count, c->degree ? c->degree : 3, c->interpolate);
    case BATTEN_CURVE_ELLIPSE:
    case BATTEN_CURVE_WAVE:
        return build_round(t, c);
    case BATTEN_CURVE_POINT:
        if (c->count == 1)
            return curve_point(t, load3(c->points));
    }
    reject(t, "the curve's type is unknown, or it is a point without exactly one place");
}

static surface build_nurbs_surface(task *t, const batten_surface *s) {
    knot_rule rules[2];
    for (int d = 0; d < 2; d++)
        rules[d] = (knot_rule){s->degree[d], s->count[d], s->knots[d], s->knot_count[d], s->uniform[d], s->closed[d]};
    if (is_plain_line(rules[U]) && is_plain_line(rules[V]) && !s->weights)
        return (surface){{line_basis, line_basis}, load_points(t, s->points, 4), false};

    term splines[2];
    for (int d = 0; d < 2; d++) {
        size_t place = place_enter(t, d == U ? ", along u" : ", along v");
        splines[d] = spline_term(t, &rules[d]);
        place_leave(t, place);
    }

    check_weights(t, s->weights, s->count[U] * s->count[V], s->count[V]);
    bool rational = false;
    for (size_t i = 0; s->weights && i < s->count[U] * s->count[V]; i++)
        rational = rational || s->weights[i] != s->weights[0];

    vec *net = NEW_RAW(t, vec, (size_t)splines[U].count * splines[V].count), *to = net;
    for (size_t i = 0; i < (size_t)splines[U].count; i++)
        for (size_t j = 0; j < (size_t)splines[V].count; j++) {
            size_t from = i % s->count[U] * s->count[V] + j % s->count[V];
            *to++ = (load3(s->points + 3 * from) + (vec){0, 0, 0, rational}) *
                    (rational ? s->weights[from] / s->weights[0] : 1);
        }
    return surface_of_splines(t, splines[U], splines[V], net, rational);
}

static vec take_axis(task *t, const double center[3], const double axis[3]) {
    check_points(t, "center", center, 1);
    check_points(t, "axis", axis, 1);
    return norm(load3(axis)) > 0 ? unit(load3(axis)) : (vec){0, 0, 1, 0};
}

static curve build_curve_at(task *t, const char *key, size_t index, const batten_curve *c) {
    size_t place = place_enter(t, ".%s[%zu]", key, index);
    curve built = build_curve(t, c);
    place_leave(t, place);
    return built;
}

surface build_surface(task *t, const batten_surface *s) {
    curve *guides = TMP(t, curve, s->guide_count);
    for (size_t i = 0; i < s->guide_count; i++)
        guides[i] = build_curve_at(t, "guides", i, s->guides[i]);

    double angles[2];
    switch (s->type) {
    case BATTEN_SURFACE_NURBS:
        return build_nurbs_surface(t, s);
    case BATTEN_SURFACE_GRID:
        return surface_through(t, s->u, s->v, s->points, s->count);
    case BATTEN_SURFACE_LOFT:
        if (s->guide_count < 2)
            reject(t, "a loft needs at least 2 guides, and has %zu", s->guide_count);
        return surface_loft(t, s->u, guides, s->guide_count);
    case BATTEN_SURFACE_REVOLUTION:
        if (s->guide_count != 1 || s->guides[0]->type == BATTEN_CURVE_POINT)
            reject(t, "a revolution needs one curve as its profile");
        take_angles(t, s->angles, angles);
        return surface_revolve(t, guides, load3(s->center), take_axis(t, s->center, s->axis), angles);
    case BATTEN_SURFACE_MESH:
        reject(t, "a mesh has no parameters");
    }
    reject(t, "the surface's type is unknown");
}

void build_sheets(task *t, item *it) {
    const batten_surface *s = &it->as.surface;
    if (s->type == BATTEN_SURFACE_MESH) {
        it->sheets = NEW(t, sheet, 1);
        return;
    }
    if (s->copies.count > MAX_COPIES)
        fail(t, BATTEN_ERROR_LIMIT, "copies has a count of %zu, and the limit is %d", s->copies.count, MAX_COPIES);

    trim *trims = s->trim_count ? NEW(t, trim, s->trim_count) : NULL;
    for (size_t i = 0; i < s->trim_count; i++) {
        const batten_trim *from = s->trims[i];
        trims[i] = (trim){build_curve_at(t, "trims", i, from->curve),
                          from->loop,
                          s->copies.count > 1 ? 0 : from->edge,
                          from->reversed,
                          from->pole,
                          NULL};
    }

    it->sheet_count = MAX(s->copies.count, 1);
    it->sheets = NEW(t, sheet, it->sheet_count);
    it->sheets[0] = (sheet){build_surface(t, s), trims, s->trim_count, s->flip};

    const basis *along = it->sheets->surface.along;
    if ((double)along[U].size * along[V].size * ((double)it->sheet_count - 1) > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "its copies have more than %d control points between them", MAX_POINTS);
    for (size_t i = 1; i < it->sheet_count; i++) {
        motion turn = rotation_about(load3(s->copies.center), take_axis(t, s->copies.center, s->copies.axis),
                                     2 * M_PI * (double)i / (double)it->sheet_count);
        it->sheets[i] = it->sheets[0];
        it->sheets[i].surface = surface_moved(t, &it->sheets->surface, &turn);
    }
}

enum { SOLID_PROBES = 8, MAX_SOLID_GUIDES = 1000 };

static bool are_closed(const surface *guides, size_t count, int d) {
    for (size_t k = 0; k < count * SOLID_PROBES; k++) {
        uv p[3];
        for (int i = 0; i < 3; i++)
            p[i].at[d] = i / 2.0, p[i].at[!d] = ((double)(k % SOLID_PROBES) + 0.5) / SOLID_PROBES;
        const surface *s = &guides[k / SOLID_PROBES];
        if (norm(surface_at(s, p[2]) - surface_at(s, p[0])) >
            1e-7 * norm(surface_at(s, p[1]) - surface_at(s, p[0])) + 1e-13 * norm(surface_at(s, p[0])))
            return false;
    }
    return true;
}

/* Four lofts through the guides' rims, and the first and last guides. */
static void build_sides(task *t, item *it, const batten_interpolation *how) {
    size_t n = it->as.solid.guide_count;
    it->sheets = NEW(t, sheet, 6);
    curve *rims = TMP(t, curve, n);
    for (int side = 0; side < 4; side++) {
        if (are_closed(it->guides, n, !(side / 2))) /* these two sides would be one wall inside it */
            continue;
        for (size_t i = 0; i < n; i++)
            rims[i] = surface_iso(t, &it->guides[i], side / 2, side % 2);
        it->sheets[it->sheet_count++].surface = surface_loft(t, how, rims, n);
    }

    for (size_t end = 0; !how->closed && end < 2; end++)
        it->sheets[it->sheet_count++].surface = it->guides[end * (n - 1)];
}

void build_solid(task *t, item *it) {
    const batten_solid *s = &it->as.solid;
    batten_interpolation how = *s->generatrix;
    size_t n = s->guide_count;
    check_interpolation(t, &how, n, "guide");
    if (n > MAX_SOLID_GUIDES || how.method == BATTEN_MONOTONE)
        reject(t, "a solid has at most %d guides, and a generatrix that is not monotone", MAX_SOLID_GUIDES);

    it->guides = NEW(t, surface, n);
    rows probes = {TMP(t, vec, n * SOLID_PROBES * SOLID_PROBES), n, (size_t)SOLID_PROBES * SOLID_PROBES, 0};
    for (size_t i = 0; i < n; i++) {
        size_t place = place_enter(t, ".guides[%zu]", i);
        if (s->guides[i]->trim_count || s->guides[i]->copies.count > 1 || s->guides[i]->caps)
            reject(t, "a solid's guide cannot have loops, copies or caps");
        it->guides[i] = build_surface(t, s->guides[i]);
        for (int a = 0; a < SOLID_PROBES; a++)
            for (int b = 0; b < SOLID_PROBES; b++)
                probes.at[i * probes.length + a * SOLID_PROBES + b] =
                    surface_at(&it->guides[i], (uv){{(a + 0.5) / SOLID_PROBES, (b + 0.5) / SOLID_PROBES}});
        place_leave(t, place);
    }

    how.parameters = space_rows(t, &how, BATTEN_CHORD, &probes, "guide");
    how.parameter_count = n + how.closed;

    /* Column 0 gathers the tangents' part, and column 1 + i the weight of guide i. */
    rows identity = {TMP(t, vec, n * (n + 1)), n, n + 1, 1};
    for (size_t i = 0; i < n; i++)
        identity.at[i * (n + 1) + 1 + i][0] = 1;
    term spline = interpolate(t, &how, how.parameters, &identity, &it->weights.points);
    it->weights.basis = basis_make(t, &spline, 1, NULL, 0);
    build_sides(t, it, &how);
}

vec solid_at(const item *it, const double at[3]) {
    const basis *b = &it->weights.basis;
    size_t n = it->as.solid.guide_count;
    int piece = basis_piece(b, at[2]), columns[b->width];
    double values[b->width];
    basis_columns(b, piece, columns);
    basis_series(b, piece, at[2], 1, 0, values);

    vec sum = {0};
    for (size_t i = 0; i <= n; i++) {
        vec weight = {0};
        for (int k = 0; k < b->width; k++)
            weight += it->weights.points[columns[k] * (n + 1) + i] * values[k];
        sum += i ? surface_at(&it->guides[i - 1], (uv){{at[U], at[V]}}) * weight[0] : weight;
    }
    return sum;
}
