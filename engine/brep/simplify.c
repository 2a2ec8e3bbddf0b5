/* Recognising planes and extrusions by their control points. */
#include "engine/brep/simplify.h"

static vec place_of(const surface *s, size_t index) {
    vec p = s->net[index] / (s->rational ? s->net[index][3] : 1);
    p[3] = 0;
    return p;
}

/* Whether `count` control points, `step` apart, go one way along a line. */
static bool runs_straight(const surface *s, size_t first, size_t step, int count, vec direction, double slack) {
    vec start = place_of(s, first);
    double reached = 0;
    for (int i = 1; i < count; i++) {
        vec arm = place_of(s, first + i * step) - start;
        if (dot(arm, direction) < reached - slack || norm(arm - direction * dot(arm, direction)) > slack)
            return false;
        reached = dot(arm, direction);
    }
    return true;
}

static bool is_extrusion(const surface *s, int d, double slack) {
    const basis *along = &s->along[d], *across = &s->along[!d];
    if (along->term_count > 1 || along->size < 3 || (s->rational && across->term_count > 1))
        return false;

    size_t steps[2] = {(size_t)s->along[V].size, 1}, last = (along->size - 1) * steps[d];
    vec direction = unit(place_of(s, last) - place_of(s, 0));
    for (int j = 0; j < across->size; j++) {
        size_t first = j * steps[!d];
        if (!runs_straight(s, first, steps[d], along->size, j < across->terms[0].count ? direction : (vec){0}, slack))
            return false;
        for (int i = 1; s->rational && i < along->size; i++) /* the weights must be a product */
            if (fabs(s->net[first + i * steps[d]][3] * s->net[0][3] / (s->net[first][3] * s->net[i * steps[d]][3]) -
                     1) > 1e-12)
                return false;
    }
    return norm(direction) > 0;
}

static term straight_line(task *t) {
    return spline_term(t, &(knot_rule){.degree = 1, .count = 2});
}

static const surface *straightened(task *t, const surface *s, int d) {
    const basis *along = &s->along[d];
    int count = s->along[!d].size, columns[along->width];
    surface *made = duplicate(t, s, 1, sizeof *s);
    made->along[d] = basis_make(t, (term[]){straight_line(t)}, 1, NULL, 0);
    made->net = NEW(t, vec, 2 * (size_t)count);

    double values[along->width];
    for (int end = 0; end < 2; end++) {
        basis_columns(along, end * (along->pieces - 1), columns);
        basis_series(along, end * (along->pieces - 1), end, 1, 0, values);
        for (size_t j = 0; j < (size_t)count; j++)
            for (int k = 0; k < along->width; k++)
                made->net[d == U ? end * (size_t)count + j : 2 * j + end] +=
                    s->net[d == U ? columns[k] * (size_t)count + j : j * along->size + columns[k]] * values[k];
    }
    return made;
}

/* A net within a convex plane quadrilateral, whose outer rows are that quadrilateral's sides. */
static const surface *as_quadrilateral(task *t, const surface *s, double slack) {
    size_t rows = (size_t)s->along[U].size, columns = (size_t)s->along[V].size;
    if (s->along[U].term_count > 1 || s->along[V].term_count > 1 || (rows * columns == 4 && !s->rational))
        return NULL;

    size_t corners[5] = {0, (rows - 1) * columns, rows * columns - 1, columns - 1, 0};
    vec p[5];
    for (int k = 0; k < 5; k++)
        p[k] = place_of(s, corners[k]);
    vec normal = unit(cross(p[2] - p[0], p[3] - p[1]));

    for (int k = 0; k < 4; k++) {
        vec direction = unit(p[k + 1] - p[k]), inward = cross(normal, direction);
        if (!(norm(inward) > 0.5) ||
            !runs_straight(s, MIN(corners[k], corners[k + 1]), k % 2 ? 1 : columns, (int)(k % 2 ? columns : rows),
                           k < 2 ? direction : -direction, slack))
            return NULL;
        for (size_t i = 0; i < rows * columns; i++)
            if (dot(place_of(s, i) - p[k], inward) < -slack || fabs(dot(place_of(s, i) - p[k], normal)) > slack)
                return NULL;
        if (norm(surface_at(s, (uv){{k == 1 || k == 2, k >= 2}}) - p[k]) > slack)
            return NULL;
    }

    surface flat = surface_of_splines(t, straight_line(t), straight_line(t),
                                      duplicate(t, (vec[]){p[0], p[3], p[1], p[2]}, 4, sizeof(vec)), false);
    return duplicate(t, &flat, 1, sizeof flat);
}

const surface *simplest_surface(task *t, const surface *s, double slack) {
    const surface *flat = as_quadrilateral(t, s, slack);
    for (int d = 0; d < 2 && !flat; d++)
        if (is_extrusion(s, d, slack))
            s = straightened(t, s, d);
    return flat ? flat : s;
}
