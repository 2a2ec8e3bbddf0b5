/* Deep copies of definitions, in the current layout of each struct, with their sizes and numbers checked. */
#include "engine/model/model.h"

static double *copy_numbers(task *t, const char *key, const double *from, size_t count) {
    if (count > 3 * (size_t)MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "%s has %zu numbers, and the limit is %d points", key, count, MAX_POINTS);
    return duplicate(t, from, count, sizeof(double));
}

static double *copy_points(task *t, const char *key, const double *from, size_t count) {
    check_points(t, key, from, count);
    return copy_numbers(t, key, from, 3 * count);
}

static const batten_interpolation *copy_interpolation(task *t, const batten_interpolation *from) {
    STRUCT_READ(batten_interpolation, how, from);
    how.parameters = copy_numbers(t, "spacing", how.parameters, how.parameter_count);
    how.start_tangent = copy_numbers(t, "start_tangent", how.start_tangent, 3);
    how.end_tangent = copy_numbers(t, "end_tangent", how.end_tangent, 3);
    how.tangents = copy_points(t, "tangents", how.tangents, how.tangent_count);
    how.inner = copy_numbers(t, "inner", how.inner, 3 * MIN(how.inner_count, MAX_POINTS + 1));
    return duplicate(t, &how, 1, sizeof how);
}

batten_curve copy_curve(task *t, const batten_curve *from) {
    STRUCT_READ(batten_curve, c, from);
    c.name = duplicate_text(t, c.name);
    c.points = copy_points(t, "points", c.points, c.count);
    c.weights = copy_numbers(t, "weights", c.weights, c.count);
    c.knots = copy_numbers(t, "knots", c.knots, c.knot_count);
    c.interpolation = c.type == BATTEN_CURVE_THROUGH ? copy_interpolation(t, c.interpolation) : NULL;
    return c;
}

static const batten_curve *copy_curve_at(task *t, const char *key, size_t index, const batten_curve *from) {
    size_t place = place_enter(t, ".%s[%zu]", key, index);
    batten_curve c = copy_curve(t, from);
    place_leave(t, place);
    return duplicate(t, &c, 1, sizeof c);
}

static void check_list(task *t, const char *key, const void *list, size_t count) {
    if (count > MAX_POINTS || (count && !list))
        reject(t, "%s is missing, or longer than %d", key, MAX_POINTS);
}

static void check_net(task *t, const batten_surface *s) {
    if ((double)s->count[U] * (double)s->count[V] > MAX_POINTS || MAX(s->count[U], s->count[V]) > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "it has %zu by %zu points, and the limit is %d", s->count[U], s->count[V],
             MAX_POINTS);

    size_t total = s->count[U] * s->count[V];
    check_list(t, "points", s->points, total);
    for (size_t i = 0; i < 3 * total; i++)
        if (!(fabs(s->points[i]) <= MAX_COORDINATE))
            reject(t, "points[%zu][%zu] has the coordinate %g; each must be finite, and within %g", i / 3 / s->count[V],
                   i / 3 % s->count[V], s->points[i], MAX_COORDINATE);
}

void check_color(task *t, const double *color) {
    for (int k = 0; color && k < 3; k++)
        if (!(color[k] >= 0 && color[k] <= 1))
            reject(t, "color has the value %g; each must be from 0 to 1", color[k]);
}

static void check_look(task *t, const batten_surface *s) {
    check_color(t, s->color);
    if (!(s->error >= 0 && s->error <= MAX_COORDINATE))
        reject(t, "error is %g; it must be a distance", s->error);
    if (!(s->transparency >= 0 && s->transparency <= 1))
        reject(t, "transparency is %g; it must be from 0 to 1", s->transparency);
}

const batten_curve **copy_curves(task *t, const char *key, const batten_curve *const *from, size_t count) {
    check_list(t, key, from, count);
    const batten_curve **curves = count ? NEW(t, const batten_curve *, count) : NULL;
    for (size_t i = 0; i < count; i++)
        curves[i] = copy_curve_at(t, key, i, from[i]);
    return curves;
}

static void copy_triangles(task *t, batten_surface *s) {
    if (s->type != BATTEN_SURFACE_MESH) {
        s->triangles = NULL, s->normals = NULL, s->triangle_count = 0;
        return;
    }

    if (s->count[V] != 1 || !s->triangle_count)
        reject(t, "a mesh needs a list of points, and at least one triangle");
    if (s->trim_count || s->caps || s->copies.count > 1)
        reject(t, "a mesh cannot have loops, copies or caps");
    check_list(t, "triangles", s->triangles, s->triangle_count);
    for (size_t k = 0; k < 3 * s->triangle_count; k++)
        if (s->triangles[k] >= s->count[U])
            reject(t, "triangles[%zu] has the point %u, and there are %zu, numbered from 0", k / 3, s->triangles[k],
                   s->count[U]);
    check_points(t, "normals", s->normals, s->normals ? s->count[U] : 0);

    s->triangles = duplicate(t, s->triangles, 3 * s->triangle_count, sizeof(uint32_t));
    s->normals = duplicate(t, s->normals, 3 * s->count[U], sizeof(double));
}

static const batten_trim **copy_trims(task *t, const batten_surface *s) {
    check_list(t, "trims", s->trims, s->trim_count);
    const batten_trim **trims = s->trim_count ? NEW(t, const batten_trim *, s->trim_count) : NULL;
    for (size_t i = 0; i < s->trim_count; i++) {
        STRUCT_READ(batten_trim, own, s->trims[i]);
        own.curve = copy_curve_at(t, "trims", i, own.curve);
        trims[i] = duplicate(t, &own, 1, sizeof own);
    }
    return trims;
}

batten_surface copy_surface(task *t, const batten_surface *from) {
    STRUCT_READ(batten_surface, s, from);
    check_net(t, &s);
    check_look(t, &s);
    s.size = s.type == BATTEN_SURFACE_MESH ? sizeof s : offsetof(batten_surface, body); /* as model.h explains */

    size_t total = s.count[U] * s.count[V];
    s.name = duplicate_text(t, s.name);
    s.color = copy_numbers(t, "color", s.color, 3);
    s.points = copy_numbers(t, "points", s.points, 3 * total);
    s.weights = copy_numbers(t, "weights", s.weights, total);
    for (int d = 0; d < 2; d++)
        s.knots[d] = copy_numbers(t, "knots", s.knots[d], s.knot_count[d]);

    s.u = s.type == BATTEN_SURFACE_GRID || s.type == BATTEN_SURFACE_LOFT ? copy_interpolation(t, s.u) : NULL;
    s.v = s.type == BATTEN_SURFACE_GRID ? copy_interpolation(t, s.v) : NULL;
    s.guides = copy_curves(t, "guides", s.guides, s.guide_count);
    copy_triangles(t, &s);
    s.trims = copy_trims(t, &s);
    return s;
}

batten_solid copy_solid(task *t, const batten_solid *from) {
    STRUCT_READ(batten_solid, s, from);
    s.name = duplicate_text(t, s.name);
    s.generatrix = copy_interpolation(t, s.generatrix);

    check_list(t, "guides", s.guides, s.guide_count);
    const batten_surface **guides = NEW(t, const batten_surface *, s.guide_count);
    for (size_t i = 0; i < s.guide_count; i++) {
        size_t place = place_enter(t, ".guides[%zu]", i);
        batten_surface guide = copy_surface(t, s.guides[i]);
        guides[i] = duplicate(t, &guide, 1, sizeof guide);
        place_leave(t, place);
    }
    s.guides = guides;
    return s;
}
