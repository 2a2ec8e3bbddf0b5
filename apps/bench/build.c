/* Building: interpolation beside SISL's, and lofts beside Open CASCADE's. */
#include "apps/bench/bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double *points, middle[12], volume;
    size_t rows, columns;
    batten_engine *engine;
    mesh_arrays arrays;
} building;

#define LOFT_TOLERANCE 0.02

static void interpolate(void *context) {
    building *b = context;
    batten_error error;
    batten_model *model = batten_model_create(BATTEN_MODEL_OPTIONS(.threads = bench.threads), &error);
    const batten_interpolation *how = BATTEN_INTERPOLATION(.spacing = BATTEN_UNIFORM);
    const batten_curve *curve =
        BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = b->points, .count = b->rows, .interpolation = how);
    const batten_surface *grid = BATTEN_SURFACE(.type = BATTEN_SURFACE_GRID, .points = b->points,
                                                .count = {b->rows, b->columns}, .u = how, .v = how);

    batten_kind kind = b->columns == 1 ? BATTEN_CURVES : BATTEN_SURFACES;
    bool is_built = model && (kind == BATTEN_CURVES ? batten_model_add_curve(model, curve, &error)
                                                    : batten_model_add_surface(model, grid, &error));
    if (!is_built || !batten_model_evaluate(model, kind, 0, (double[]){0.5, 0.5}, 1, b->middle, &error))
        give_up("%s", error.message);
    batten_model_destroy(model);
}

void build_case(const char *name) {
    size_t side = bench.quick ? 50 : 1000;
    building b = {bench_memory(side * side, 24), .rows = !strcmp(name, "cubic-curve") ? side * side : side};
    b.columns = side * side / b.rows;
    double *p = b.points, middle[3];
    for (size_t i = 0; i < b.rows; i++)
        for (size_t j = 0; j < b.columns; j++, p += 3)
            memcpy(p,
                   (double[]){(double)i, (double)j + cos(0.3 * (double)i), sin(0.7 * (double)i) * cos(0.5 * (double)j)},
                   24);

    begin_case(name, b.columns == 1 ? "a cubic spline through a million points"
                                    : "a bicubic spline through 1000 x 1000 points");
    put_seconds("cpu", best_time(interpolate, &b));

    if (sisl_interpolate) {
        double best = INFINITY;
        for (int round = 0; round < 3 && (!round || best < 5); round++)
            best = fmin(best, sisl_interpolate(b.points, b.rows, b.columns, middle));
        put_seconds("sisl", best);
        if (!(hypot(middle[1] - b.middle[1], middle[2] - b.middle[2]) < 1e-6))
            give_up("SISL's spline differs");
    }
    free(b.points);
}

static void loft(void *context) {
    building *b = context;
    batten_error error;

    batten_curve *sections = bench_memory(b->rows, sizeof(batten_curve));
    const batten_curve **list = bench_memory(b->rows, sizeof(void *));
    for (size_t i = 0; i < b->rows; i++) {
        sections[i] =
            *BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = b->points + 3 * i * b->columns, .count = b->columns);
        list[i] = &sections[i];
    }

    batten_model *model = batten_model_create(BATTEN_MODEL_OPTIONS(.threads = bench.threads), &error);
    if (!model || !batten_model_add_loft(model, list, b->rows, NULL, &error))
        give_up("%s", error.message);
    mesh_into(&b->arrays, b->engine, model,
              BATTEN_MESH_OPTIONS(.tolerance = LOFT_TOLERANCE, .angle = BENCH_ANGLE * 180 / M_PI));
    batten_model_destroy(model);
    free(sections);
    free(list);
}

void loft_case(const char *name) {
    for (size_t rows = 10; rows <= (bench.quick ? 10 : 1000); rows *= 10) {
        building b = {bench_memory(rows * 200, 24), .rows = rows, .columns = 200, .engine = bench_engine(BATTEN_CPU)};
        double *p = b.points;
        for (size_t i = 0; i < rows; i++)
            for (int j = 0; j < 200; j++, p += 3) {
                double z = (double)i, angle = M_PI * j / 100,
                       radius = 20 + 4 * sin(0.2 * z) + 1.5 * cos(5 * angle + 0.1 * z);
                memcpy(p, (double[]){radius * cos(angle), radius * sin(angle), 2 * z}, 24);
            }

        char own[64];
        snprintf(own, sizeof own, "%s-%zu", name, rows);
        begin_case(own, "from sections of 200 points to a closed mesh within 0.02");
        put_seconds("cpu", best_time(loft, &b));

        if (occt_mesh_loft && rows <= 100) {
            peer_mesh theirs = occt_mesh_loft(b.points, rows, b.columns, LOFT_TOLERANCE);
            put_seconds("occt", theirs.build_seconds + theirs.seconds);
            put_seconds("occt ThruSections alone", theirs.build_seconds);
            put_figure("occt triangles", (double)theirs.arrays.triangle_count);
            if (!(fabs(fabs(examine(&theirs.arrays, 0).volume) / examine(&b.arrays, 0).volume - 1) < 0.01))
                give_up("Open CASCADE's loft differs");
            arrays_free(&theirs.arrays);
        }

        put_figure("cpu triangles", (double)b.arrays.triangle_count);
        arrays_free(&b.arrays);
        batten_engine_destroy(b.engine);
        free(b.points);
    }
}
