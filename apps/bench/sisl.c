/* SISL: s1506 on strips of a grid that fit the cache, and its interpolation. */
#include "apps/bench/bench.h"
#include "base/task.h"

#include <math.h>
#include <sisl.h>
#include <stdlib.h>
#include <string.h>

enum { STRIP = 128 };

typedef struct {
    SISLSurf **surfaces;
    size_t count;
    int grid;
    double *parameters;
} state;

/* SISL's first parameter runs fastest, so it is v. */
static void *start(const nets *n, int grid) {
    if (n->revolved)
        return NULL;

    state *s = bench_memory(1, sizeof *s);
    *s = (state){bench_memory(n->count, sizeof(void *)), n->count, grid, bench_memory((size_t)grid, 8)};
    for (int i = 0; i < grid; i++)
        s->parameters[i] = (double)i / (grid - 1);

    size_t each = (size_t)n->side * n->side;
    double *net = bench_memory(each, 32);
    for (size_t k = 0; k < n->count; k++) {
        for (size_t i = 0; n->weights && i < 4 * each; i++)
            net[i] = n->weights[k * each + i / 4] * (i % 4 == 3 ? 1 : n->points[3 * (k * each + i / 4) + i % 4]);
        s->surfaces[k] = newSurf(n->side, n->side, n->degree + 1, n->degree + 1, n->knots, n->knots,
                                 n->weights ? net : n->points + 3 * k * each, n->weights ? 2 : 1, 3, 1);
    }
    free(net);
    return s;
}

static void run(void *memory, batten_vertex *out) {
    const state *s = memory;
    size_t grid = (size_t)s->grid, strips = (grid + STRIP - 1) / STRIP;
#pragma omp parallel
    {
        double *values = malloc(sizeof(double) * 12 * STRIP * STRIP), *normals = values + 9 * STRIP * STRIP;
#pragma omp for schedule(static)
        for (size_t k = 0; k < s->count * strips * strips; k++) {
            size_t top = k / strips % strips * STRIP, left = k % strips * STRIP, surface = k / strips / strips;
            int rows = (int)(grid - top < STRIP ? grid - top : STRIP),
                columns = (int)(grid - left < STRIP ? grid - left : STRIP), status;
            s1506(s->surfaces[surface], 1, columns, s->parameters + left, rows, s->parameters + top, values, normals,
                  &status);

            for (int i = 0; i < rows; i++)
                for (int j = 0; j < columns; j++) {
                    const double *p = values + 9 * (i * columns + j), *n = normals + 3 * (i * columns + j);
                    float scale = -1 / sqrtf((float)(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]));
                    out[(surface * grid + top + i) * grid + left + j] =
                        (batten_vertex){{(float)p[0], (float)p[1], (float)p[2]},
                                        {(float)n[0] * scale, (float)n[1] * scale, (float)n[2] * scale}};
                }
        }
        free(values);
    }
}

static void end(void *memory) {
    state *s = memory;
    for (size_t k = 0; k < s->count; k++)
        freeSurf(s->surfaces[k]);
    free(s->surfaces);
    free(s->parameters);
    free(s);
}

const grid_peer sisl_peer = {"sisl", "sisl-from-points", start, run, end};

/* With uniform parameters given, so that both sides solve the same problem. */
double sisl_interpolate(const double *points, size_t rows, size_t columns, double middle[3]) {
    double *parameters = bench_memory(rows, 8), *used = NULL, end_parameter, half[2] = {0.5, 0.5}, normal[3];
    int *kinds = bench_memory(rows, sizeof(int)), status, count, left[2] = {0, 0};
    for (size_t i = 0; i < rows; i++) {
        parameters[i] = (double)i / (double)(rows - 1);
        kinds[i] = 1;
    }

    SISLCurve *curve = NULL;
    SISLSurf *surface = NULL;
    double start_time = seconds_now();
    if (columns == 1)
        s1357((double *)points, (int)rows, 3, kinds, parameters, 0, 0, 1, 4, 0, &end_parameter, &curve, &used, &count,
              &status);
    else
        s1537((double *)points, (int)columns, (int)rows, 3, parameters, parameters, 0, 0, 0, 0, 4, 4, 1, 1, &surface,
              &status);
    double seconds = seconds_now() - start_time;

    if (status < 0)
        give_up("SISL failed with status %d", status);
    if (curve) {
        s1227(curve, 0, 0.5, left, middle, &status);
        freeCurve(curve);
    } else {
        s1421(surface, 0, half, left, left + 1, middle, normal, &status);
        freeSurf(surface);
    }

    free(used);
    free(parameters);
    free(kinds);
    return seconds;
}
