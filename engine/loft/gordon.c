/* Between two sections, the plain loft misses each rail by some way. Each ring of the loft is moved by a field that
 * takes up those misses. Most of the field is the affine map that fits them best, under which an ellipse stays an
 * ellipse, and the rest is interpolated round the ring. */
#include "engine/loft/gordon.h"
#include "engine/loft/guides.h"

enum { MOST_ROUNDS = 12, BLEND_ROUNDS = 30 };

/* A rail, as a function of the loft's u. */
typedef struct {
    const rail *rail;
    double v;
    curve places;   /* as x, without the `advance` */
    double advance; /* of the place, in one turn of a ring */
    curve slack;    /* by which it misses the sections themselves, which are kept as they are */
    double *blend;  /* its share of each control point */
} course;

typedef struct {
    const skin *panel;
    surface plain;
    course *courses;
    size_t count;
    double *overlaps; /* [k][m]: the share of course m, at the v of course k */
} bending;

static vec rail_at(const course *c, double u) {
    vec point = section_at(&c->rail->line, curve_at(&c->places, u)[0] + c->advance * u, NULL);
    return c->rail->is_image ? point * (vec){1, -1, 1, 0} : point;
}

static double parameter_of(const bending *b, double u, const vec *point) {
    enum { PROBES = 8 };
    const basis *round = &b->plain.along[V];
    uv best = {{u, 0}};
    for (int k = 0; k < round->pieces * PROBES; k++) {
        uv own = {{u, mix(round->breaks[k / PROBES], round->breaks[k / PROBES + 1], (k % PROBES + 0.5) / PROBES)}};
        if (!k || norm(surface_at(&b->plain, own) - *point) < norm(surface_at(&b->plain, best) - *point))
            best = own;
    }
    return surface_project(&b->plain, &(rect){{u, 0}, {u, 1}}, *point, best).at[V];
}

static bool turns_back(const curve *places) {
    const vec *p = places->points;
    for (int i = 1; i < places->basis.size; i++)
        if ((p[i][0] - p[i - 1][0]) * (p[places->basis.size - 1][0] - p[0][0]) < 0)
            return true;
    return false;
}

static course course_of(task *t, const bending *b, const rail *r, size_t first) {
    const skin *s = b->panel;
    const double *u = s->generatrix.parameters, *places = r->places + first;
    size_t widest = 0;
    for (size_t i = 0; i < s->count; i++)
        widest = s->sections[i].length > s->sections[widest].length ? i : widest;
    course c = {r, parameter_of(b, u[widest], &r->meetings[first + widest]),
                .advance = s->generatrix.closed ? places[s->count] - places[0] : 0};

    batten_interpolation how = *BATTEN_INTERPOLATION(.parameters = u, .parameter_count = s->generatrix.parameter_count,
                                                     .closed = s->generatrix.closed);
    double *points = TMP(t, double, 3 * s->count);
    for (size_t i = 0; i < s->count; i++)
        points[3 * i] = places[i] - c.advance * u[i];
    c.places = curve_through(t, &how, points, s->count);
    if (!how.closed && turns_back(&c.places)) {
        how.method = BATTEN_MONOTONE;
        c.places = curve_through(t, &how, points, s->count);
    }

    for (size_t i = 0; i < s->count; i++)
        store3(points + 3 * i, rail_at(&c, u[i]) - surface_at(&b->plain, (uv){{u[i], c.v}}));
    c.slack = curve_through(t, &how, points, s->count);
    return c;
}

/* The function of v that is 1 at one course and 0 at the others. Three turns of it are made, so that a closed ring has
 * enough points for a spline; on an open one it is level past the outer courses. */
static curve cardinal_of(task *t, const bending *b, size_t own, bool is_closed) {
    bool on_corners = true;
    for (size_t k = 0; k < b->count; k++)
        on_corners = on_corners && b->courses[k].rail->on_corners;

    size_t count = is_closed ? 3 * b->count : b->count;
    double *points = TMP(t, double, 3 * count), *parameters = TMP_RAW(t, double, count + 1);
    for (size_t i = 0; i <= count; i++) {
        size_t turn = i / b->count;
        parameters[i] = b->courses[i % b->count].v - b->courses->v + (double)turn;
        if (i < count)
            points[3 * i] = i % b->count == own;
    }
    if (count == 1)
        return curve_point(t, load3(points));

    /* Between corners the blend is straight, so that flat sides stay flat. */
    static const double level[3] = {0};
    const double *end_slope = is_closed || on_corners ? NULL : level;
    return curve_through(t,
                         BATTEN_INTERPOLATION(.method = on_corners ? BATTEN_LINEAR : BATTEN_CUBIC, .closed = is_closed,
                                              .parameters = parameters, .parameter_count = count + is_closed,
                                              .start_tangent = end_slope, .end_tangent = end_slope),
                         points, count);
}

static void find_blends(task *t, bending *b) {
    const term *round = b->plain.along[V].terms;
    vec start = surface_at(&b->plain, (uv){{0.5, 0}}), across = surface_at(&b->plain, (uv){{0.5, 0.5}}) - start;
    bool is_closed = norm(surface_at(&b->plain, (uv){{0.5, 1}}) - start) <= 1e-9 * norm(across);
    double first = b->courses->v, range = most(b->courses[b->count - 1].v - first, 1e-300);

    b->overlaps = TMP_RAW(t, double, b->count * b->count);
    for (size_t m = 0; m < b->count; m++) {
        curve cardinal = cardinal_of(t, b, m, is_closed), shares = {b->plain.along[V], TMP(t, vec, round->count)};
        b->courses[m].blend = TMP_RAW(t, double, round->count);
        for (int j = 0; j < round->count; j++) {
            double v = -first; /* Greville's, at which a control point has most say */
            for (int k = 1; k <= round->degree; k++)
                v += round->knots[j + k] / round->degree;
            shares.points[j] = curve_at(&cardinal, is_closed ? (v - floor(v)) / 3 : clamp(v / range, 0, 1));
            b->courses[m].blend[j] = shares.points[j][0];
        }
        for (size_t k = 0; k < b->count; k++)
            b->overlaps[k * b->count + m] = curve_at(&shares, b->courses[k].v)[0];
    }
}

/* The displacement, as an affine function of the point, that is nearest to the misses. Across a line or a plane in
 * which all the points lie, it does not change. */
static motion fit_affine(const vec *points, const vec *misses, size_t count, double reach) {
    vec middle = {0}, mean = {0}, spread[3] = {{0}};
    for (size_t k = 0; k < count; k++) {
        middle += points[k] / (double)count;
        mean += misses[k] / (double)count;
    }
    for (int a = 0; a < 3; a++) {
        spread[a][a] = 1e-4 * (double)count * reach * reach;
        for (size_t k = 0; k < count; k++)
            spread[a] += (points[k] - middle) * (points[k] - middle)[a];
    }

    motion inverse = {{cross(spread[1], spread[2]), cross(spread[2], spread[0]), cross(spread[0], spread[1])}};
    double determinant = dot(spread[0], inverse.row[0]);
    motion field = {{{0}}};
    for (int a = 0; a < 3; a++) {
        for (size_t k = 0; k < count && determinant > 0; k++)
            field.row[a] += turned(&inverse, points[k] - middle) * (misses[k][a] / determinant);
        field.row[a][3] = mean[a] - dot(field.row[a], middle);
    }
    return field;
}

static curve ring_at(task *t, const bending *b, double u) {
    curve ring = surface_iso(t, &b->plain, V, u);
    vec points[2 * MAX_RAILS], misses[2 * MAX_RAILS], rests[2 * MAX_RAILS] = {{0}};
    box extent = EMPTY_BOX;
    for (int j = 0; j < ring.basis.size; j++)
        box_add(&extent, ring.points[j]);
    for (size_t k = 0; k < b->count; k++) {
        points[k] = curve_at(&ring, b->courses[k].v);
        misses[k] = rail_at(&b->courses[k], u) - curve_at(&b->courses[k].slack, u) - points[k];
    }
    motion field = fit_affine(points, misses, b->count, box_diagonal(&extent) / 2);

    /* As splines, the blends overlap a little, so their weights are solved for, by Gauss and Seidel. */
    for (int round = 0; round < BLEND_ROUNDS; round++)
        for (size_t k = 0; k < b->count; k++) {
            vec left = misses[k] - moved(&field, points[k]);
            for (size_t m = 0; m < b->count; m++)
                left -= rests[m] * b->overlaps[k * b->count + m];
            rests[k] += left;
        }

    for (int j = 0; j < ring.basis.size; j++) {
        ring.points[j] += moved(&field, ring.points[j]);
        for (size_t k = 0; k < b->count; k++)
            ring.points[j] += rests[k] * b->courses[k].blend[j];
    }
    return ring;
}

/* As a share of what is allowed. */
static double worst_miss(const bending *b, const surface *bent, double from, double to) {
    double worst = 0;
    for (const course *c = b->courses; c < b->courses + b->count; c++)
        for (int k = 1; k < 4; k++) {
            double u = mix(from, to, k / 4.0);
            vec miss = rail_at(c, u) - curve_at(&c->slack, u) - surface_at(bent, (uv){{u, c->v}});
            worst = most(worst, norm(miss) / (GUIDE_FIT * c->rail->line.length / 3));
        }
    return worst;
}

/* Halves the spans in which a cubic through the rings misses a rail, and with them those where it nearly does.
 * Returns the rings at the final parameters. */
static curve *refine(task *t, const bending *b, number_list *parameters) {
    bool is_ring = b->panel->generatrix.closed;
    for (int round = 1;; round++) {
        size_t count = parameters->count, ring_count = count - is_ring;
        curve *rings = TMP_RAW(t, curve, ring_count);
        for (size_t i = 0; i < ring_count; i++)
            rings[i] = ring_at(t, b, parameters->at[i]);
        surface bent = surface_loft(
            t, BATTEN_INTERPOLATION(.parameters = parameters->at, .parameter_count = count, .closed = is_ring), rings,
            ring_count);

        bool any_misses = false;
        for (size_t i = 0; i + 1 < count; i++) {
            double miss = worst_miss(b, &bent, parameters->at[i], parameters->at[i + 1]);
            any_misses = any_misses || miss > 1;
            if (miss > 0.5)
                PUSH_TMP(t, *parameters, (parameters->at[i] + parameters->at[i + 1]) / 2);
        }

        bool is_too_many = round == MOST_ROUNDS || parameters->count * (size_t)rings->basis.size > MAX_POINTS / 16;
        if (any_misses && is_too_many)
            report(t, BATTEN_WARNING,
                   "the rails are too rough to be followed to %g of their length, and are slightly smoothed",
                   GUIDE_FIT);
        if (!any_misses || is_too_many) {
            parameters->count = count;
            return rings;
        }
        sort_distinct(parameters->at, parameters->count, 0);
    }
}

static const batten_curve *guide_of_ring(task *t, const curve *ring) {
    const term *round = ring->basis.terms;
    double *points = TMP_RAW(t, double, 3 * (size_t)round->count);
    for (int j = 0; j < round->count; j++)
        store3(points + 3 * j, ring->points[j]);

    batten_curve *guide = TMP_RAW(t, batten_curve, 1);
    *guide = *BATTEN_CURVE(.points = points, .count = (size_t)round->count, .degree = round->degree,
                           .knots = round->knots, .knot_count = (size_t)(round->count + round->degree + 1));
    return guide;
}

skin follow_rails(task *t, const skin *panel, size_t first) {
    pool *outer = keep_briefly(t);
    batten_surface definition = loft_of(panel);
    definition = copy_surface(t, &definition);
    bending b = {panel, build_surface(t, &definition), TMP_RAW(t, course, panel->rails.count), panel->rails.count,
                 NULL};
    for (size_t k = 0; k < b.count; k++) {
        b.courses[k] = course_of(t, &b, &panel->rails.at[k], first);
        for (course *c = &b.courses[k]; c > b.courses && c[-1].v > c->v; c--)
            SWAP(c[-1], c[0]);
    }
    find_blends(t, &b);

    /* Guides between the sections from the start keep the plain loft's own shape where no rail is near. */
    enum { FIRST_PARTS = 3 };
    const batten_interpolation *how = &panel->generatrix;
    number_list parameters = {0};
    for (size_t i = 0; i + 1 < how->parameter_count; i++)
        for (int k = 0; k < FIRST_PARTS; k++)
            PUSH_TMP(t, parameters, mix(how->parameters[i], how->parameters[i + 1], (double)k / FIRST_PARTS));
    PUSH_TMP(t, parameters, 1);
    const curve *rings = refine(t, &b, &parameters);
    t->keep = outer;

    skin bent = *panel;
    bent.generatrix =
        *BATTEN_INTERPOLATION(.parameters = parameters.at, .parameter_count = parameters.count, .closed = how->closed);
    bent.count = parameters.count - how->closed;
    bent.guides = TMP_RAW(t, const batten_curve *, bent.count);
    for (size_t i = 0; i < bent.count; i++)
        bent.guides[i] = guide_of_ring(t, &rings[i]);
    return bent;
}
