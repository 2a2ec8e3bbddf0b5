/* The benchmark's surfaces. */
#include "apps/bench/bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static nets empty_nets(int degree, int side, size_t count, bool rational) {
    size_t points = count * side * side;
    nets n = {degree,
              side,
              count,
              bench_memory(points, 24),
              rational ? bench_memory(points, 8) : NULL,
              bench_memory((size_t)side + degree + 1, 8),
              false};

    for (int k = 0; k <= side + degree; k++)
        n.knots[k] = fmin(fmax((double)(k - degree) / (side - degree), 0), 1);
    return n;
}

static void set_point(double *p, double x, double y, double z) {
    memcpy(p, (double[]){x, y, z}, 24);
}

nets wavy_net(int degree, int side, bool rational) {
    nets n = empty_nets(degree, side, 1, rational);
    for (int i = 0; i < side; i++)
        for (int j = 0; j < side; j++) {
            set_point(n.points + 3 * (i * side + j), i, j, sin(0.7 * i) * cos(0.5 * j));
            if (rational)
                n.weights[i * side + j] = 1 + 0.3 * sin(1.3 * i + 0.9 * j);
        }
    return n;
}

nets rough_net(int degree, int side) {
    nets n = wavy_net(degree, side, false);
    uint64_t seed = 7;
    for (int k = 0; k < 3 * side * side; k++)
        n.points[k] = k % 3 == 2 ? 2 * next_random(&seed) - 1 : n.points[k] + 0.6 * next_random(&seed) - 0.3;
    return n;
}

/* A field of hills, whose patches meet. */
nets small_patches(size_t count, int degree) {
    nets n = empty_nets(degree, degree + 1, count, false);
    size_t across = (size_t)ceil(sqrt((double)count));
    double *p = n.points;
    for (size_t k = 0; k < count; k++)
        for (size_t i = k / across * degree; i <= (k / across + 1) * degree; i++)
            for (size_t j = k % across * degree; j <= (k % across + 1) * degree; j++, p += 3)
                set_point(p, (double)i / degree, (double)j / degree,
                          0.8 * sin(2.1 * (double)i / degree) * cos(1.5 * (double)j / degree));
    return n;
}

void nets_free(nets *n) {
    free(n->points);
    free(n->weights);
    free(n->knots);
}

static void add(batten_model *model, const batten_surface *s) {
    batten_error error = {0, "out of memory"};
    if (!model || !batten_model_add_surface(model, s, &error))
        give_up("%s", error.message);
}

batten_surface surface_of_net(const nets *n, size_t index) {
    size_t side = (size_t)n->side, first = index * side * side;
    return *BATTEN_SURFACE(.points = n->points + 3 * first, .count = {side, side}, .degree = {n->degree, n->degree},
                           .weights = n->weights ? n->weights + first : NULL);
}

batten_model *model_of(const nets *n) {
    batten_model *model = batten_model_create(NULL, NULL);
    if (n->revolved) /* the onion dome, whose profile is in `n` */
        add(model,
            BATTEN_SURFACE(.type = BATTEN_SURFACE_LOFT, .guide_count = 3,
                           .u = BATTEN_INTERPOLATION(.method = BATTEN_BEZIER, .spacing = BATTEN_UNIFORM,
                                                     .start_tangent = (double[]){0, 0, -9}),
                           .guides = (const batten_curve *[]){
                               BATTEN_CURVE(.type = BATTEN_CURVE_POINT, .points = (double[]){0, 0, 8}, .count = 1),
                               BATTEN_CURVE(.type = BATTEN_CURVE_ELLIPSE,
                                            .points = (double[]){0, 0, 3, 3, 0, 3, 0, 3, 3}, .count = 3),
                               BATTEN_CURVE(.type = BATTEN_CURVE_ELLIPSE,
                                            .points = (double[]){0, 0, 0, 2, 0, 0, 0, 2, 0}, .count = 3)}));

    for (size_t k = 0; k < n->count && !n->revolved; k++) {
        batten_surface s = surface_of_net(n, k);
        add(model, &s);
    }
    return model;
}

/* As the rational biquadratic surfaces that a CAD file would hold. */
static batten_model *round_model(bool torus) {
    static const double circle[9][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {1, 0}},
                        knots[] = {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4};
    double points[243], weights[81];
    size_t rows = torus ? 9 : 5;
    for (size_t k = 0; k < 9 * rows; k++) {
        const double *meridian = circle[k / 9], *parallel = circle[k % 9];
        double radius = meridian[1] + (torus ? 3 : 0);
        set_point(points + 3 * k, radius * parallel[0], radius * parallel[1], meridian[0]);
        weights[k] = (k / 9 % 2 ? M_SQRT1_2 : 1) * (k % 9 % 2 ? M_SQRT1_2 : 1);
    }

    batten_model *model = batten_model_create(NULL, NULL);
    add(model, BATTEN_SURFACE(.points = points, .count = {rows, 9}, .degree = {2, 2}, .weights = weights,
                              .knots = {torus ? knots : (double[]){0, 0, 0, 1, 1, 2, 2, 2}, knots},
                              .knot_count = {rows + 3, 12}));
    return model;
}

batten_model *named_model(const char *name) {
    if (strcmp(name, "teapot") != 0)
        return round_model(!strcmp(name, "torus"));

    char path[4096];
    batten_error error;
    snprintf(path, sizeof path, "%s/bpt/teapot_newell_indexed.bpt", bench.corpus);
    batten_model *model = batten_model_read(path, NULL, &error);
    if (!model)
        fprintf(stderr, "batten-bench: the teapot is skipped: %s\n", error.message);
    return model;
}

void mesh_into(mesh_arrays *arrays, batten_engine *engine, const batten_model *model,
               const batten_mesh_options *options) {
    batten_error error;
    batten_mesh *mesh = batten_tessellate(engine, model, options, &error);
    if (mesh && !arrays->vertices)
        *arrays = arrays_of(mesh);
    if (!mesh || !batten_mesh_read(mesh, arrays->vertices, arrays->indices, NULL, &error))
        give_up("%s", error.message);
    batten_mesh_destroy(mesh);
}
