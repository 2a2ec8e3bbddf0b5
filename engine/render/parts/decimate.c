/* Each pass tries every point once, and leaves alone the neighbours of one that has moved. The first passes allow
 * little error, so that what is flat goes before what is not. */
#include "engine/render/parts/decimate.h"

#include <string.h>

enum { MOST_FAN = 48, MOST_TRIES = 6, MOST_PASSES = 20 };

typedef struct {
    const vecf *points;
    size_t point_count;
    uint32_t (*triangles)[3];
    size_t triangle_count;

    uint32_t *gone_to;
    float *errors; /* of the surface round each point */
    bool *is_locked;
    uint32_t *first_user, *users; /* the triangles at each point */
} decimation;

/* The triangles round a point, each as its other two corners. */
typedef struct {
    uint32_t rims[MOST_FAN][2];
    size_t count;
} fan;

static float distance_to_segment(vecf p, vecf a, vecf b) {
    float along = dotf(p - a, b - a) / (dotf(b - a, b - a) + 1e-37F);
    return normf(p - a - (b - a) * leastf(mostf(along, 0), 1));
}

static float distance_to_triangle(vecf p, vecf a, vecf b, vecf c) {
    vecf normal = crossf(b - a, c - a);
    bool is_over = dotf(crossf(b - a, p - a), normal) > 0 && dotf(crossf(c - b, p - b), normal) > 0 &&
                   dotf(crossf(a - c, p - c), normal) > 0;
    if (is_over)
        return fabsf(dotf(p - a, normal)) / normf(normal);
    return leastf(distance_to_segment(p, a, b), leastf(distance_to_segment(p, b, c), distance_to_segment(p, c, a)));
}

/* From the fan with its hub at the point `hub`. It stops at the first triangle that is within `enough`. */
static float distance_to_fan(const decimation *d, vecf p, const fan *f, uint32_t hub, float enough) {
    float nearest = normf(p - d->points[hub]);
    for (size_t i = 0; i < f->count && nearest > enough; i++)
        if (f->rims[i][0] != hub && f->rims[i][1] != hub)
            nearest = leastf(
                nearest, distance_to_triangle(p, d->points[hub], d->points[f->rims[i][0]], d->points[f->rims[i][1]]));
    return nearest;
}

/* A triangle that is lower than the error allowed may turn over, as it cannot be seen to. */
static bool turns_over(const decimation *d, const fan *f, uint32_t from, uint32_t to, float allowed) {
    for (size_t i = 0; i < f->count; i++) {
        vecf a = d->points[f->rims[i][0]], along = d->points[f->rims[i][1]] - a;
        vecf before = crossf(along, d->points[from] - a), after = crossf(along, d->points[to] - a);
        if (dotf(before, after) < 0 && normf(after) > allowed * normf(along) / 2)
            return true;
    }
    return false;
}

/* Stops once it is past what is allowed. */
static float error_of_move(const decimation *d, const fan *f, uint32_t from, uint32_t to, float allowed) {
    float error = distance_to_fan(d, d->points[from], f, to, 0);
    if (error > allowed || turns_over(d, f, from, to, allowed))
        return INFINITY;

    for (size_t i = 0; i < 2 * f->count && error <= allowed; i++) {
        uint32_t other = f->rims[i / 2][i % 2];
        bool is_dropped = f->rims[i / 2][!(i % 2)] == to;
        vecf middle = (d->points[to] + d->points[other]) / 2;

        /* The last triangle of a thin strip must not take a long edge with it. */
        if (is_dropped)
            error = mostf(error, d->first_user[other + 1] - d->first_user[other] > 2
                                     ? 0
                                     : distance_to_fan(d, d->points[other], f, to, error));
        else
            error = mostf(error, distance_to_fan(d, middle, f, from, error));
    }
    return error;
}

/* False if it is too large, or has changed in this pass. */
static bool find_fan(const decimation *d, uint32_t point, fan *f) {
    f->count = d->first_user[point + 1] - d->first_user[point];
    if (d->is_locked[point] || f->count > MOST_FAN)
        return false;

    for (size_t i = 0; i < f->count; i++) {
        const uint32_t *corners = d->triangles[d->users[d->first_user[point] + i]];
        int own = (corners[1] == point) + 2 * (corners[2] == point);
        f->rims[i][0] = corners[(own + 1) % 3];
        f->rims[i][1] = corners[(own + 2) % 3];
    }
    return true;
}

/* The nearest neighbour that is further than `beyond`, which becomes its distance. The point itself if there is none.
 */
static uint32_t next_neighbour(const decimation *d, const fan *f, uint32_t point, float *beyond) {
    uint32_t next = point;
    float nearest = INFINITY;
    for (size_t i = 0; i < 2 * f->count; i++) {
        uint32_t other = f->rims[i / 2][i % 2];
        float distance = normf(d->points[other] - d->points[point]);
        if (distance > *beyond && distance < nearest) {
            nearest = distance;
            next = other;
        }
    }
    *beyond = nearest;
    return next;
}

static bool try_to_merge(decimation *d, uint32_t point, float limit) {
    fan f;
    float allowed = limit - d->errors[point], beyond = -1;
    if (allowed < 0 || !find_fan(d, point, &f))
        return false;

    for (int tries = 0; tries < MOST_TRIES; tries++) {
        uint32_t to = next_neighbour(d, &f, point, &beyond);
        float error = to == point ? INFINITY : error_of_move(d, &f, point, to, allowed);
        if (error > allowed)
            continue;

        d->gone_to[point] = to;
        d->errors[to] = mostf(d->errors[to], d->errors[point] + error);
        for (size_t i = 0; i < 2 * f.count; i++)
            d->is_locked[f.rims[i / 2][i % 2]] = true;
        return true;
    }
    return false;
}

/* Drops the triangles that have collapsed, and lists those at each point. */
static void start_pass(decimation *d) {
    size_t kept = 0;
    memset(d->first_user, 0, (d->point_count + 1) * sizeof *d->first_user);
    memset(d->is_locked, 0, d->point_count);
    for (size_t i = 0; i < d->triangle_count; i++) {
        uint32_t *own = d->triangles[kept];
        for (int k = 0; k < 3; k++)
            own[k] = d->gone_to[d->triangles[i][k]];
        kept += own[0] != own[1] && own[1] != own[2] && own[2] != own[0];
    }
    d->triangle_count = kept;

    for (size_t k = 0; k < 3 * kept; k++)
        d->first_user[d->triangles[k / 3][k % 3]]++;
    for (size_t i = 0; i < d->point_count; i++)
        d->first_user[i + 1] += d->first_user[i];
    for (size_t k = 0; k < 3 * kept; k++)
        d->users[--d->first_user[d->triangles[k / 3][k % 3]]] = (uint32_t)(k / 3);
}

uint32_t *decimate(task *t, const vecf *points, size_t point_count, const uint32_t (*triangles)[3],
                   size_t triangle_count, float tolerance) {
    decimation d = {points,
                    point_count,
                    .triangle_count = triangle_count,
                    TMP_RAW(t, uint32_t, point_count),
                    TMP(t, float, point_count),
                    TMP(t, bool, point_count),
                    TMP_RAW(t, uint32_t, point_count + 1),
                    TMP_RAW(t, uint32_t, 3 * triangle_count)};
    d.triangles = memcpy(TMP_RAW(t, uint32_t, 3 * triangle_count), triangles, triangle_count * sizeof *triangles);
    for (uint32_t i = 0; i < point_count; i++)
        d.gone_to[i] = i;

    static const float shares[] = {0.1F, 0.4F, 1};
    for (size_t round = 0; round < COUNT(shares); round++)
        for (size_t pass = 0, merged = SIZE_MAX; pass < MOST_PASSES && merged > d.triangle_count / 100; pass++) {
            start_pass(&d);
            merged = 0;
            for (uint32_t i = 0; i < point_count; i++)
                merged += d.gone_to[i] == i && try_to_merge(&d, i, shares[round] * tolerance);
        }

    for (uint32_t i = 0; i < point_count; i++)
        while (d.gone_to[d.gone_to[i]] != d.gone_to[i])
            d.gone_to[i] = d.gone_to[d.gone_to[i]];
    return d.gone_to;
}
