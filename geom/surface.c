/* Making and evaluating surfaces, in double precision. */
#include "geom/surface.h"
#include "geom/round.h"

/* Where weights differ widely the parameter races near a span's ends, so pieces are halved towards them. */
static basis basis_for_weights(task *t, const term *m, const vec *net, size_t step, size_t lines, size_t line_step) {
    LIST(double) extra = {0};
    for (int span = m->degree; span < m->count; span++) {
        double ratio = 1, from = m->knots[span], to = m->knots[span + 1];
        for (size_t line = 0; line < lines && to > from; line++) {
            double low = INFINITY, high = 0;
            for (int i = span - m->degree; i <= span; i++) {
                low = least(low, net[line * line_step + i * step][3]);
                high = most(high, net[line * line_step + i * step][3]);
            }
            ratio = most(ratio, high / low);
        }

        for (int level = 1; ratio * m->degree > 4 * ldexp(1, level) && ratio > 3; level++) {
            PUSH_TMP(t, extra, mix(from, to, ldexp(1, -level)));
            PUSH_TMP(t, extra, mix(to, from, ldexp(1, -level)));
        }
    }
    return basis_make(t, m, 1, extra.at, extra.count);
}

surface surface_of_splines(task *t, term u, term v, vec *net, bool rational) {
    size_t rows = (size_t)u.count, columns = (size_t)v.count;
    return (surface){{basis_for_weights(t, &u, net, columns, rational ? columns : 0, 1),
                      basis_for_weights(t, &v, net, 1, rational ? rows : 0, columns)},
                     net,
                     rational};
}

surface surface_revolve(task *t, const curve *profile, vec center, vec axis, const double angles[2]) {
    const basis *b = &profile->basis;
    const term *last = &b->terms[b->term_count - 1];
    if (last->kind == TERM_WAVE)
        reject(t, "a wave cannot be the profile of a revolution");

    surface s = {{*b, basis_of_arc(t, angles[1] - angles[0])}, .rational = last->weights != NULL};
    s.net = NEW(t, vec, (size_t)b->size * 3);

    /* Each control point gives its foot on the axis, and the two arms that the cosine and the sine weigh. */
    double c = cos(angles[0]), sine = sin(angles[0]);
    for (int i = 0; i < b->size - s.rational; i++) {
        bool place = s.rational || i < b->terms[0].count;
        vec p = s.rational ? profile->points[0] + profile->points[i + 1] : profile->points[i];
        vec arm = place ? p - center : p, out = arm - axis * dot(arm, axis), side = cross(axis, out);
        double w = s.rational ? last->weights[i] : 1;
        s.net[3 * i] = (p - out + (vec){0, 0, 0, s.rational}) * w;
        s.net[3 * i + 1] = (out * c + side * sine) * w;
        s.net[3 * i + 2] = (side * c - out * sine) * w;
    }

    if (s.rational) {
        term plain = {.kind = TERM_SPLINE, .degree = last->degree, .count = last->count, .knots = last->knots};
        s.along[U] = basis_for_weights(t, &plain, s.net, 3, 1, 0);
    }
    return s;
}

surface surface_moved(task *t, const surface *s, const motion *m) {
    surface result = *s;
    size_t columns = (size_t)s->along[V].size;
    result.net = NEW_RAW(t, vec, s->along[U].size * columns);
    for (int i = 0; i < s->along[U].size; i++)
        for (int j = 0; j < s->along[V].size; j++) {
            vec p = s->net[i * columns + j];
            bool place = i < s->along[U].terms[0].count && j < s->along[V].terms[0].count;
            result.net[i * columns + j] =
                turned(m, p) + shift_of(m) * (s->rational ? p[3] : place) + (vec){0, 0, 0, p[3]};
        }
    return result;
}

curve surface_iso(task *t, const surface *s, int direction, double at) {
    const basis *run = &s->along[direction], *across = &s->along[!direction];
    size_t step[2] = {(size_t)s->along[V].size, 1};
    int piece = basis_piece(across, at), columns[across->width];
    double values[across->width];
    basis_columns(across, piece, columns);
    basis_series(across, piece, at, 1, 0, values);

    vec *points = NEW(t, vec, run->size);
    for (int i = 0; i < run->size; i++)
        for (int k = 0; k < across->width; k++)
            points[i] += s->net[i * step[direction] + columns[k] * step[!direction]] * values[k];
    if (!s->rational)
        return (curve){*run, points};

    /* From homogeneous points to points and weights. */
    term spline = run->terms[0];
    spline.weights = NEW_RAW(t, double, run->size);
    for (int i = 0; i < run->size; i++) {
        spline.weights[i] = run->term_count > 1 && i ? spline.weights[0] : points[i][3];
        points[i] /= spline.weights[i];
        points[i][3] = 0;
    }
    return run->term_count > 1 ? (curve){*run, points} : curve_of_spline(t, spline, points);
}

INLINE vec any_series(const surface *s, const int piece[2], const double *fu, const double *fv, const int order[2],
                      vec *restrict out) {
    const basis *bu = &s->along[U], *bv = &s->along[V];
    int wu = bu->width, wv = bv->width, rows[wu], columns[wv], nv = order[V] + 1;
    basis_columns(bu, piece[U], rows);
    basis_columns(bv, piece[V], columns);

    /* Measured from a point nearby, a derivative loses no digits to a distant origin. */
    vec origin = s->net[(size_t)rows[0] * bv->size + columns[0]];
    if (s->rational)
        origin /= origin[3];
    origin[3] = 0;

    for (int k = 0; k < (order[U] + 1) * nv; k++)
        out[k] = (vec){0};
    for (int i = 0; i < wu; i++) {
        const vec *row = s->net + (size_t)rows[i] * bv->size;
        int places = i <= bu->terms[0].degree ? bv->terms[0].degree + 1 : 0;
        vec guides[nv];
        for (int b = 0; b < nv; b++)
            guides[b] = (vec){0};
        for (int j = 0; j < wv; j++) {
            vec near = row[columns[j]];
            if (s->rational)
                near -= origin * near[3];
            else if (j < places)
                near -= origin;
            for (int b = 0; b < nv; b++)
                guides[b] += near * fv[b * wv + j];
        }

        for (int a = 0; a <= order[U]; a++)
            for (int b = 0; b < nv; b++)
                out[a * nv + b] += guides[b] * fu[a * wu + i];
    }
    return origin;
}

/* The same to order 0 or 1, for a plain spline each way. Most of planning's points are these. */
INLINE vec spline_point(const surface *s, const int piece[2], uv p, const double step[2], int order, int wu, int wv,
                        vec *restrict out) {
    const basis *bu = &s->along[U], *bv = &s->along[V];
    double fu[2][MAX_DEGREE + 1], fv[2][MAX_DEGREE + 1];
    int span[2] = {bu->spans[piece[U]], bv->spans[piece[V]]};
    spline_values(bu->terms->knots + span[U], wu - 1, p.at[U] - basis_shift(bu, piece[U]), step[U], fu[0],
                  order ? fu[1] : NULL);
    spline_values(bv->terms->knots + span[V], wv - 1, p.at[V] - basis_shift(bv, piece[V]), step[V], fv[0],
                  order ? fv[1] : NULL);

    const vec *row = s->net + (size_t)(span[U] + 1 - wu) * bv->size + span[V] + 1 - wv;
    vec origin = (s->rational ? row[0] / row[0][3] : row[0]) * (vec){1, 1, 1, 0}, sums[4] = {{0}};
    for (int i = 0; i < wu; i++, row += bv->size) {
        vec guide[2] = {{0}};
        for (int j = 0; j < wv; j++)
            for (int b = 0; b <= order; b++)
                guide[b] += (row[j] - origin * (s->rational ? row[j][3] : 1)) * fv[b][j];
        for (int k = 0; k <= 3 * order; k++)
            sums[k] += guide[k % 2] * fu[k / 2][i];
    }

    for (int k = 0; k <= 3 * order; k++)
        out[k] = sums[k];
    return origin;
}

INLINE vec spline_point_of_any_degree(const surface *s, const int piece[2], uv p, const double step[2], int order,
                                      vec *out) {
    int wu = s->along[U].width, wv = s->along[V].width;
    if (wu == 4 && wv == 4)
        return spline_point(s, piece, p, step, order, 4, 4, out);
    if (wu == 3 && wv == 3)
        return spline_point(s, piece, p, step, order, 3, 3, out);
    return spline_point(s, piece, p, step, order, wu, wv, out);
}

WIDEST static void combine(const surface *s, const int piece[2], const double *const along[2], const int order[2],
                           vec *origin, vec *out) {
    if (order[U] == 1 && order[V] == 1)
        *origin = any_series(s, piece, along[U], along[V], (int[]){1, 1}, out);
    else if (order[U] == 3 && order[V] == 3)
        *origin = any_series(s, piece, along[U], along[V], (int[]){3, 3}, out);
    else
        *origin = any_series(s, piece, along[U], along[V], order, out);
}

WIDEST static void plain_point(const surface *s, const int piece[2], const uv *p, const double step[2], int order,
                               vec *origin, vec *out) {
    *origin = order ? spline_point_of_any_degree(s, piece, *p, step, 1, out)
                    : spline_point_of_any_degree(s, piece, *p, step, 0, out);
}

vec surface_series_from(const surface *s, const int piece[2], const double *const along[2], const int order[2],
                        vec *out) {
    vec origin;
    combine(s, piece, along, order, &origin, out);
    return origin;
}

vec surface_series(const surface *s, const int piece[2], uv p, const double step[2], const int order[2], vec *out) {
    if (s->along[U].term_count + s->along[V].term_count == 2 && order[U] == order[V] && order[U] < 2) {
        vec origin;
        plain_point(s, piece, &p, step, order[U], &origin, out);
        return origin;
    }

    double fu[(order[U] + 1) * s->along[U].width], fv[(order[V] + 1) * s->along[V].width];
    basis_series(&s->along[U], piece[U], p.at[U], step[U], order[U], fu);
    basis_series(&s->along[V], piece[V], p.at[V], step[V], order[V], fv);
    return surface_series_from(s, piece, (const double *[]){fu, fv}, order, out);
}

/* Most faces of a machined part are planes. */
INLINE bool is_bilinear(const surface *s) {
    return basis_is_line(&s->along[U]) && basis_is_line(&s->along[V]) && !s->rational;
}

WIDEST static tangents bilinear_tangents(const surface *s, uv p) {
    vec twist = s->net[3] - s->net[2] - (s->net[1] - s->net[0]), by_u = s->net[2] - s->net[0] + twist * p.at[V];
    return (tangents){s->net[0] + ((s->net[1] - s->net[0]) * p.at[V] + by_u * p.at[U]),
                      {by_u, s->net[1] - s->net[0] + twist * p.at[U]}};
}

WIDEST static tangents round_tangents(const surface *s, uv p) {
    vec k[3][3];
    round_about(s, p, k);
    return (tangents){k[0][0], {k[1][0] * round_rate(&s->along[U]), k[0][1] * round_rate(&s->along[V])}};
}

tangents surface_tangents_on(const surface *s, const int piece[2], uv p) {
    if (is_bilinear(s))
        return bilinear_tangents(s, p);
    if (is_round(s))
        return round_tangents(s, p);

    vec c[4], origin = surface_series(s, piece, p, (double[]){1, 1}, (int[]){1, 1}, c);
    if (s->rational) {
        double scale = 1 / c[0][3];
        c[0] *= scale;
        c[1] = (c[1] - c[0] * c[1][3]) * scale;
        c[2] = (c[2] - c[0] * c[2][3]) * scale;
        c[0][3] = c[1][3] = c[2][3] = 0;
    }
    return (tangents){origin + c[0], {c[2], c[1]}};
}

void surface_pieces(const surface *s, const rect *within, uv p, int piece[2]) {
    for (int d = 0; d < 2; d++)
        piece[d] = within && p.at[d] >= within->high[d] ? basis_piece_before(&s->along[d], within->high[d])
                                                        : basis_piece(&s->along[d], p.at[d]);
}

tangents surface_tangents(const surface *s, const rect *within, uv p) {
    int piece[2];
    surface_pieces(s, within, p, piece);
    return surface_tangents_on(s, piece, p);
}

static vec point_at(const surface *s, uv p) {
    if (is_bilinear(s))
        return bilinear_tangents(s, p).point;
    if (is_round(s))
        return round_tangents(s, p).point;

    int piece[2];
    surface_pieces(s, NULL, p, piece);
    vec c, origin = surface_series(s, piece, p, (double[]){1, 1}, (int[]){0, 0}, &c);
    if (s->rational)
        c /= c[3];
    c[3] = 0;
    return origin + c;
}

void surface_evaluate(const surface *s, uv p, vec *point) {
    *point = point_at(s, p);
}

enum { LIMIT_ORDER = 7, LIMIT_TERMS = 2 * LIMIT_ORDER + 1 };

/* The first term that is not noise in the series of Su x Sv, along a ray that leaves p into the piece. */
static vec limit_normal(const surface *s, const int piece[2], uv p) {
    double step[2];
    for (int d = 0; d < 2; d++) {
        const double *ends = s->along[d].breaks + piece[d];
        step[d] = (ends[1] - ends[0]) * (2 * p.at[d] > ends[0] + ends[1] ? -1 : 1) * (d ? 0.61 : 1);
    }

    vec c[LIMIT_ORDER + 1][LIMIT_ORDER + 1], ray[3][LIMIT_TERMS] = {0};
    vec origin = surface_series(s, piece, p, step, (int[]){LIMIT_ORDER, LIMIT_ORDER}, c[0]);
    double weight = s->rational ? c[0][0][3] : 1, size = 0;
    vec here = c[0][0] / weight;
    here[3] = 0;
    c[0][0][3] = weight;

    /* The series of the point, and of its two derivatives, along the ray. */
    for (int i = 0; i <= LIMIT_ORDER; i++)
        for (int j = 0; j <= LIMIT_ORDER; j++) {
            vec term = i + j ? (c[i][j] - here * c[i][j][3]) / weight : (vec){0, 0, 0, 1};
            size = most(size, norm(term));
            ray[0][i + j] += term;
            if (i)
                ray[1][i + j - 1] += term * i;
            if (j)
                ray[2][i + j - 1] += term * j;
        }

    double noise = size * (1e-11 * size + 1e-14 * norm(origin));
    for (int k = 0; k < LIMIT_TERMS; k++) {
        vec n = {0}; /* w Pu x Pv - wu P x Pv - wv Pu x P */
        for (int a = 0; a <= k; a++)
            for (int b = 0; a + b <= k; b++) {
                vec point = ray[0][k - a - b], pu = ray[1][a], pv = ray[2][b];
                n += cross(pu, pv) * point[3] - cross(point, pv) * pu[3] - cross(pu, point) * pv[3];
            }
        if (norm(n) > noise)
            return unit(n) * (step[U] * step[V] < 0 ? -1.0 : 1.0);
    }
    return (vec){0, 0, 1, 0};
}

/* False where the tangents are too nearly parallel, or too small, to give one. */
WIDEST static bool plain_normal(const surface *s, const int piece[2], const tangents *at, vec *normal) {
    const double *bu = s->along[U].breaks + piece[U], *bv = s->along[V].breaks + piece[V];
    vec su = at->by[U] * (bu[1] - bu[0]), sv = at->by[V] * (bv[1] - bv[0]), n = cross(su, sv);
    double size = dot(su, su) + dot(sv, sv), noise = 1e-24 * dot(at->point, at->point);
    *normal = unit(n);
    return dot(n, n) > size * (1e-14 * size + noise) + noise * noise;
}

vec surface_normal_on(const surface *s, const int piece[2], uv p, const tangents *at) {
    vec normal;
    return plain_normal(s, piece, at, &normal) ? normal : limit_normal(s, piece, p);
}

vec surface_normal(const surface *s, const rect *within, uv p, vec *point) {
    int piece[2];
    surface_pieces(s, within, p, piece);
    tangents at = surface_tangents_on(s, piece, p);
    if (point)
        *point = at.point;
    return surface_normal_on(s, piece, p, &at);
}

uv surface_project(const surface *s, const rect *within, vec target, uv guess) {
    tangents at = surface_tangents(s, within, guess);
    double damping = 1e-9;
    for (int round = 0; round < 60 && damping < 1e6; round++) {
        /* A step of Levenberg and Marquardt's method. */
        vec miss = target - at.point;
        double e = dot(at.by[U], at.by[U]), f = dot(at.by[U], at.by[V]), g = dot(at.by[V], at.by[V]);
        double a = dot(miss, at.by[U]), b = dot(miss, at.by[V]), extra = damping * (e + g) + 1e-300;
        double scale = 1 / ((e + extra) * (g + extra) - f * f);
        uv next = rect_clamp(within, (uv){{guess.at[U] + (a * (g + extra) - b * f) * scale,
                                           guess.at[V] + (b * (e + extra) - a * f) * scale}});
        if (fabs(next.at[U] - guess.at[U]) + fabs(next.at[V] - guess.at[V]) < 1e-13)
            break;

        tangents there = surface_tangents(s, within, next);
        bool nearer = norm(target - there.point) < norm(miss);
        damping *= nearer ? 0.1 : 100;
        if (nearer) {
            guess = next;
            at = there;
        }
    }
    return guess;
}
