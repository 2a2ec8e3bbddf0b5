/* Regular polygons and similar rows prove a shape; where they do not, the iso-lines are searched. */
#include "geom/shape.h"

#define STRAIGHT 1e-7 /* radians; less of a turn is none */
enum { MOST_SAMPLES = 4000000 };

surface curve_as_surface(task *t, const curve *c) {
    const term *last = &c->basis.terms[c->basis.term_count - 1];
    surface s = {{basis_make(t, (term[]){constant_term}, 1, NULL, 0), c->basis}, c->points, false};
    if (last->kind != TERM_RATIONAL)
        return s;

    term plain = {.kind = TERM_SPLINE, .degree = last->degree, .count = last->count, .knots = last->knots};
    s = (surface){{s.along[U], basis_make(t, &plain, 1, NULL, 0)}, NEW_RAW(t, vec, last->count), true};
    for (int i = 0; i < last->count; i++)
        s.net[i] = (c->points[0] + c->points[i + 1] + (vec){0, 0, 0, 1}) * last->weights[i];
    return s;
}

/* The direction in which the rows, each about its own middle, spread least. */
static vec closest_normal(const family *f) {
    vec spread[3] = {{0}};
    for (const vec *row = f->points; row < f->points + (size_t)f->rows * f->length; row += f->length) {
        vec middle = {0};
        for (int j = 0; j < f->length; j++)
            middle += (row[j] - row[0]) / (double)f->length;
        for (int j = 0; j < f->length; j++)
            for (int k = 0; k < 3; k++)
                spread[k] += (row[j] - row[0] - middle) * (row[j] - row[0] - middle)[k];
    }

    /* It is the adjugate's largest eigenvector, which repeated squaring brings out. */
    vec m[3] = {cross(spread[1], spread[2]), cross(spread[2], spread[0]), cross(spread[0], spread[1])};
    double size = spread[0][0] + spread[1][1] + spread[2][2];
    int best = 0;
    for (int k = 0; k < 3; k++)
        best = spread[k][k] > spread[best][best] ? k : best;
    if (!(m[0][0] + m[1][1] + m[2][2] > 1e-14 * size * size))
        return size > 0 ? perpendicular(spread[best]) : (vec){0, 0, 1, 0};

    for (int round = 0; round < 30; round++) {
        double trace = m[0][0] + m[1][1] + m[2][2];
        vec old[3] = {m[0] / trace, m[1] / trace, m[2] / trace};
        for (int k = 0; k < 3; k++)
            m[k] = old[0] * old[k][0] + old[1] * old[k][1] + old[2] * old[k][2];
    }

    for (int k = 0; k < 3; k++)
        best = m[k][k] > m[best][best] ? k : best;
    return unit(m[best]);
}

static int turn_sign(vec a, vec b, vec normal) {
    double turn = dot(cross(a, b), normal);
    double slightest = STRAIGHT * norm(a) * norm(b);
    return (turn > slightest) - (turn < -slightest);
}

static void find_turns(task *t, family *f) {
    f->normal = closest_normal(f);
    f->turns = TMP(t, signed char, (size_t)f->rows * f->length);
    f->inflections = TMP(t, int, f->rows);

    for (size_t i = 0; i < (size_t)f->rows; i++) {
        const vec *p = f->points + i * f->length;
        vec link = {0};
        for (int j = 0, last = 0; j + 1 < f->length; j++) {
            if (norm(p[j + 1] - p[j]) <= 1e-12 * norm(p[j]))
                continue;

            int sign = turn_sign(link, p[j + 1] - p[j], f->normal);
            f->turns[i * f->length + j] = (signed char)sign;
            f->inflections[i] += sign * last < 0;
            last = sign ? sign : last;
            link = p[j + 1] - p[j];
        }
    }
}

family family_of(task *t, const surface *s, int along) {
    enum { PARTS = 8 };
    const basis *run = &s->along[along], *across = &s->along[!along];
    family f = {s, along, .rows = across->term_count > 1 ? 0 : across->size,
                .length = run->term_count > 1 ? PARTS * run->pieces + 1 : run->size};
    f.points = TMP_RAW(t, vec, (size_t)f.rows * f.length);

    size_t step[2] = {(size_t)s->along[V].size, 1};
    vec *row = TMP_RAW(t, vec, run->size);
    for (size_t i = 0; i < (size_t)f.rows; i++) {
        for (size_t j = 0; j < (size_t)run->size; j++) {
            row[j] = s->net[i * step[!along] + j * step[along]];
            row[j] /= s->rational ? s->net[i * step[!along] + (run->term_count > 1 ? 0 : j) * step[along]][3] : 1;
            row[j][3] = 0;
        }

        for (int j = 0; j < f.length; j++) { /* a row of arcs or waves is a curve, and is sampled */
            int piece = MIN(j / PARTS, run->pieces - 1);
            f.points[i * f.length + j] =
                run->term_count == 1 ? row[j]
                                     : curve_at(&(curve){*run, row}, mix(run->breaks[piece], run->breaks[piece + 1],
                                                                         (double)j / PARTS - piece));
        }
    }

    find_turns(t, &f);
    return f;
}

/* Whether m links that turn one way close into a convex polygon. */
static bool is_strictly_convex(const vec *p, int m, int sign, vec normal) {
    double turning = 0;
    for (int k = 0; k <= m; k++) {
        vec a = p[(k + 1) % (m + 1)] - p[k], b = p[(k + 2) % (m + 1)] - p[(k + 1) % (m + 1)];
        if (turn_sign(a, b, normal) != sign)
            return false;
        turning += angle_between(a - normal * dot(a, normal), b - normal * dot(b, normal));
    }
    return turning < 3 * M_PI;
}

static bool is_regular(const family *f, size_t row, int m) {
    const signed char *turns = f->turns + row * f->length;
    for (int from = 1, to; from + 1 < f->length; from = to) {
        for (to = from + 1; to + 1 < f->length && turns[to] == turns[from];)
            to++;
        if (!turns[from] || to - from + 1 < m)
            return false;
        for (int first = from - 1; m > 1 && first + m <= to; first++)
            if (!is_strictly_convex(f->points + row * f->length + first, m, turns[from], f->normal))
                return false;
    }
    return true;
}

static bool are_similar(const family *f, size_t one, size_t other) {
    const vec *p = f->points + one * f->length, *q = f->points + other * f->length;
    for (int j = 1; j + 1 < f->length; j++) {
        int sign = (int)f->turns[one * f->length + j];
        if (f->turns[other * f->length + j] != sign || turn_sign(p[j] - p[j - 1], q[j + 1] - q[j], f->normal) != sign ||
            turn_sign(q[j] - q[j - 1], p[j + 1] - p[j], f->normal) != sign)
            return false;
    }
    return true;
}

static bool is_proven(const family *f) {
    const basis *along = f->surface->along;
    if (along[U].term_count > 1 || along[V].term_count > 1 || (f->surface->rational && f->rows > 1))
        return false;

    bool straight = true;
    for (size_t k = 0; k < (size_t)f->rows * f->length; k++)
        straight = straight && !f->turns[k];

    for (size_t i = 0; i < (size_t)f->rows; i++) {
        if (!straight && !is_regular(f, i, along[f->along].terms->degree))
            return false;
        for (size_t k = i + 1; k < MIN((size_t)f->rows, i + along[!f->along].width); k++)
            if (!are_similar(f, i, k))
                return false;
    }
    return true;
}

/* The noise of rounding, and bends too slight to see, are not turns. */
static int curvature_sign(const vec series[3], vec normal, double noise) {
    double speed = norm(series[1]), turn = dot(cross(series[1], series[2]), normal);
    double slightest = speed * (10 * STRAIGHT * (speed + norm(series[2])) + noise) + noise * norm(series[2]);
    return (turn > slightest) - (turn < -slightest);
}

/* Lists where a curve's curvature changes sign. A corner turns as its tangents do. */
static void find_inflections(task *t, const curve *c, vec normal, int parts, number_list *found) {
    int last = 0;
    double last_at = 0;
    vec series[3], leaving = {0};
    for (int piece = 0; piece < c->basis.pieces; piece++)
        for (int k = -1; k <= parts; k++) {
            const double *ends = c->basis.breaks + piece;
            double at = mix(ends[0], ends[1], (double)MAX(k, 0) / parts);
            curve_series(c, piece, at, ends[1] - ends[0], 2, series);
            double speed = norm(series[1]), noise = 1e-11 * norm(series[0]);
            int sign = curvature_sign(series, normal, noise);
            if (k < 0)
                sign = least(speed, norm(leaving)) > 1e6 * noise ? turn_sign(leaving, series[1], normal) : 0;
            if (sign * last < 0)
                PUSH_TMP(t, *found, (last_at + at) / 2);
            last_at = sign ? at : last_at;
            last = sign ? sign : last;
            leaving = series[1];
        }
}

typedef struct {
    const family *family;
    int lines, parts; /* for each piece across, and each along */
    batten_finding *results;
} search;

static void search_line(task *t, void *argument, size_t line) {
    const search *s = argument;
    const family *f = s->family;
    const basis *across = &f->surface->along[!f->along];
    int piece = (int)line / s->lines, last = across->spans[piece];
    double at = mix(across->breaks[piece], across->breaks[piece + 1], ((int)line % s->lines + 0.5) / s->lines);

    batten_finding own = {sizeof own,
                          f->along,
                          .from = at,
                          .to = at,
                          .first_row = (size_t)(last - across->terms->degree),
                          .last_row = (size_t)last};
    for (size_t row = own.first_row; row <= own.last_row; row++)
        own.allowed = MAX(own.allowed, (size_t)f->inflections[row]);

    pool *outer = keep_briefly(t);
    curve iso = surface_iso(t, f->surface, f->along, at);
    t->keep = outer;
    number_list found = {0};
    find_inflections(t, &iso, f->normal, s->parts, &found);
    if (found.count <= own.allowed)
        return;

    double *list = NEW(t, double, 5 * found.count);
    for (size_t k = 0; k < found.count; k++) {
        list[5 * k + f->along] = found.at[k];
        list[5 * k + !f->along] = at;
        store3(list + 5 * k + 2, curve_at(&iso, found.at[k]));
    }
    own.count = found.count;
    own.inflections = list;
    s->results[line] = own;
}

batten_verdict family_check(task *t, const family *f, oscillation_list *findings) {
    const basis *run = &f->surface->along[f->along], *across = &f->surface->along[!f->along];
    if (!f->rows || (run->term_count > 1 && f->rows == 1))
        return BATTEN_CLEAN;

    double room = sqrt(MOST_SAMPLES / ((double)run->pieces * across->pieces));
    search s = {f, f->rows > 1 ? (int)clamp(room, 1, 32) : 1,
                (int)clamp(room, run->terms->degree + 1, run->term_count > 1 ? 8 : 16 * run->width), NULL};

    size_t count = (size_t)s.lines * across->pieces, before = findings->count;
    s.results = TMP(t, batten_finding, count);
    parallel_for(t, count, search_line, &s);

    /* Neighbouring lines make one finding, which shows the worst of them. */
    for (size_t i = 0; i < count; i++) {
        batten_finding own = s.results[i];
        if (own.count && i && s.results[i - 1].count) {
            batten_finding band = findings->at[--findings->count];
            own = own.count - own.allowed > band.count - band.allowed ? own : band;
            own.from = band.from, own.first_row = band.first_row;
            own.to = s.results[i].to, own.last_row = s.results[i].last_row;
        }
        if (own.count)
            PUSH(t, *findings, own);
    }

    if (findings->count > before)
        return BATTEN_OSCILLATES;
    return is_proven(f) ? BATTEN_PROVEN : BATTEN_CLEAN;
}
