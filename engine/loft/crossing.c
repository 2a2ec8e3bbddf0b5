/* Looking for a loft that crosses itself: in each of its rings, and between strips that lie apart along it. */
#include "engine/loft/warnings.h"

enum { MOST_RINGS = 800, MOST_POINTS = 1024, CHUNK = 16, MOST_STRIPS = 160, QUADS = 40 };

typedef struct {
    bool found;
    double u, other_u;
    vec at;
} crossing;

typedef struct {
    const surface *surface;
    size_t rings, points, strips;
    double *u, *v, *areas;
    vec (*coarse)[QUADS + 1];
    box *boxes;
    crossing *results;
    bool ring;
} inspection;

static double turn(vec a, vec b, vec c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* Segments i and j of a flattened ring cross if they cut off a loop that is more than a sliver. */
static bool cuts_loop(const vec *p, const double *swept, size_t n, size_t i, size_t j, double size) {
    double a = turn(p[i], p[i + 1], p[j]), b = turn(p[i], p[i + 1], p[j + 1]);
    if (a * b > 0 || a == b || turn(p[j], p[j + 1], p[i]) * turn(p[j], p[j + 1], p[i + 1]) > 0)
        return false;

    vec x = p[j] + (p[j + 1] - p[j]) * (a / (a - b)), origin = {0};
    double loop = swept[j] - swept[i + 1] + turn(origin, x, p[i + 1]) + turn(origin, p[j], x);
    return fabs(x[2] - (p[i][2] + p[i + 1][2]) / 2) < 0.02 * size + fabs(p[i][2] - p[i + 1][2]) &&
           least(fabs(loop), fabs(swept[n - 1] - loop)) > 2e-5 * size * size;
}

static void inspect_ring(task *t, void *argument, size_t index) {
    const inspection *in = argument;
    size_t n = in->points, chunks = (n - 2) / CHUNK + 1;
    pool *outer = keep_briefly(t);
    curve iso = surface_iso(t, in->surface, V, in->u[index]);
    t->keep = outer;

    vec *p = TMP_RAW(t, vec, n), start = curve_at(&iso, 0), normal = {0}, widest = {0};
    double size = 0, *swept = TMP(t, double, n);
    for (size_t j = 0; j < n; j++) {
        p[j] = curve_at(&iso, in->v[j]) - start;
        vec fan = cross(p[j ? j - 1 : 0], p[j]);
        normal += fan;
        widest += dot(widest, fan) < 0 ? -fan : fan;
        size = most(size, norm(p[j]));
    }
    in->areas[index] = norm(normal);

    /* Flatten it, and box its segments in chunks. */
    vec z = unit(widest), x = perpendicular(z), y = cross(z, x);
    box *boxes = TMP_RAW(t, box, chunks);
    for (size_t j = 0; j < n; j++) {
        p[j] = (vec){dot(p[j], x), dot(p[j], y), dot(p[j], z), 0};
        swept[j] = j ? swept[j - 1] + turn((vec){0}, p[j - 1], p[j]) : 0;
        if (j % CHUNK == 0 && j / CHUNK < chunks)
            boxes[j / CHUNK] = EMPTY_BOX;
        box_add(&boxes[MIN(j / CHUNK, chunks - 1)], p[j] * (vec){1, 1, 0, 0});
        box_add(&boxes[j ? (j - 1) / CHUNK : 0], p[j] * (vec){1, 1, 0, 0});
    }

    for (size_t a = 0; a < chunks; a++)
        for (size_t b = a; b < chunks; b++)
            for (size_t i = a * CHUNK; i < MIN((a + 1) * CHUNK, n - 1) && boxes_meet(&boxes[a], &boxes[b]); i++)
                for (size_t j = MAX(b * CHUNK, i + 2); j < MIN((b + 1) * CHUNK, n - 1); j++)
                    if (cuts_loop(p, swept, n, i, j, size))
                        in->results[index] = (crossing){true, in->u[index], in->u[index], curve_at(&iso, in->v[i])};
}

static bool pierces(vec from, vec to, vec a, vec b, vec c, vec *at) {
    vec normal = cross(b - a, c - a);
    double near = dot(from - a, normal), far = dot(to - a, normal), margin = 1e-6 * norm(normal) * norm(to - from);
    if (!(least(near, far) < -margin && most(near, far) > margin))
        return false;

    *at = from + (to - from) * (near / (near - far));
    return dot(cross(b - a, *at - a), normal) > 0 && dot(cross(c - b, *at - b), normal) > 0 &&
           dot(cross(a - c, *at - c), normal) > 0;
}

static void inspect_strip(task *t, void *argument, size_t i) {
    (void)t;
    const inspection *in = argument;
    for (size_t k = 0; k < in->strips; k++) {
        size_t apart = MAX(i, k) - MIN(i, k);
        for (int j = 0; j < QUADS && apart > 1 && !(in->ring && apart + 1 == in->strips) &&
                        boxes_meet(&in->boxes[i], &in->boxes[k]);
             j++) {
            vec from = in->coarse[i][j], to = in->coarse[i + 1][j], at;
            box own = {from, from};
            box_add(&own, to);

            const vec *low = in->coarse[k], *high = in->coarse[k + 1];
            for (int q = 0; q < QUADS && boxes_meet(&own, &in->boxes[k]); q++)
                if (pierces(from, to, low[q], high[q], high[q + 1], &at) ||
                    pierces(from, to, low[q], high[q + 1], low[q + 1], &at)) {
                    in->results[in->rings + i] = (crossing){true, ((double)i + 0.5) / (double)in->strips,
                                                            ((double)k + 0.5) / (double)in->strips, at};
                    return;
                }
        }
    }
}

static void sample_strips(task *t, inspection *in) {
    in->coarse = allocate(t, &t->scratch, in->strips + 1, sizeof *in->coarse, false);
    in->boxes = TMP_RAW(t, box, in->strips + 1);
    for (size_t i = 0; i <= in->strips; i++) {
        in->boxes[i] = EMPTY_BOX;
        for (int j = 0; j <= QUADS; j++) {
            in->coarse[i][j] = surface_at(in->surface, (uv){{(double)i / (double)in->strips, (double)j / QUADS}});
            box_add(&in->boxes[i], in->coarse[i][j]);
            box_add(&in->boxes[i ? i - 1 : 0], in->coarse[i][j]);
        }
    }
}

static const char *advice_against_crossing(batten_method method) {
    if (method == BATTEN_LINEAR)
        return "; check those sections";
    return method == BATTEN_MONOTONE ? "; check those sections, or try --method linear"
                                     : "; check those sections, or try --method monotone";
}

static size_t rings_for_each_span(size_t spans) {
    if (spans > MOST_RINGS / 2)
        return 2;
    return spans > 20 ? 4 : 16;
}

bool warn_of_crossing(task *t, const lofted *l) {
    const surface *s = l->surface;
    const double *parameters = l->parameters;
    size_t spans = l->count - !l->ring, each = rings_for_each_span(spans);
    size_t pieces = (size_t)s->along[V].pieces, parts = MAX(64 / pieces, 1);
    inspection in = {s, spans * each + 1, MIN(pieces * parts, MOST_POINTS) + 1, MIN(8 * spans + 16, MOST_STRIPS),
                     .ring = l->ring};

    in.u = TMP_RAW(t, double, in.rings);
    in.v = TMP_RAW(t, double, in.points);
    in.areas = TMP_RAW(t, double, in.rings);
    in.results = TMP(t, crossing, in.rings + in.strips);

    for (size_t i = 0; i < in.rings; i++)
        in.u[i] = i % each ? mix(parameters[i / each], parameters[i / each + 1], (double)(i % each) / (double)each)
                           : parameters[i / each];
    for (size_t j = 0; j < in.points; j++) {
        size_t k = j * pieces * parts / (in.points - 1);
        in.v[j] = k % parts ? mix(s->along[V].breaks[k / parts], s->along[V].breaks[k / parts + 1],
                                  (double)(k % parts) / (double)parts)
                            : s->along[V].breaks[k / parts];
    }

    parallel_for(t, in.rings, inspect_ring, &in);
    sample_strips(t, &in);
    parallel_for(t, in.strips, inspect_strip, &in);

    bool closed = norm(in.coarse[1][0] - in.coarse[1][QUADS]) < 1e-9 * box_diagonal(in.boxes);
    for (size_t i = 0; closed && i + 1 < in.rings; i++) /* a ring that shrinks to nothing passes through itself */
        if (in.areas[i] < 5e-3 * least(in.areas[i - i % each], in.areas[i - i % each + each]))
            in.results[i] = (crossing){true, in.u[i], in.u[i], surface_at(s, (uv){{in.u[i], 0}})};

    for (const crossing *c = in.results; c < in.results + in.rings + in.strips; c++)
        if (c->found) {
            size_t span = (size_t)interval_of(parameters, (int)spans, c->u);
            report(t, BATTEN_WARNING, "the loft crosses itself between sections %zu and %zu, near (%.6g, %.6g, %.6g)%s",
                   l->first + span + 1, l->first + (span + 1) % l->count + 1, c->at[0], c->at[1], c->at[2],
                   c->u == c->other_u ? advice_against_crossing(l->method) : "");
            return true;
        }
    return false;
}
