/* Meshing within a tolerance, beside BRepMesh, and how the time grows with the size. */
#include "apps/bench/bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    batten_engine *engine;
    const batten_model *model;
    const batten_mesh_options *options;
    mesh_arrays *arrays;
} meshing;

static void mesh_once(void *context) {
    const meshing *m = context;
    mesh_into(m->arrays, m->engine, m->model, m->options);
}

double time_meshing_with(batten_engine *engine, const batten_model *model, const batten_mesh_options *options,
                         mesh_arrays *arrays) {
    *arrays = (mesh_arrays){0};
    return best_time(mesh_once, &(meshing){engine, model, options, arrays});
}

double time_meshing(batten_engine *engine, const batten_model *model, double tolerance, mesh_arrays *arrays) {
    return time_meshing_with(engine, model,
                             BATTEN_MESH_OPTIONS(.tolerance = tolerance, .angle = BENCH_ANGLE * 180 / M_PI), arrays);
}

double time_command(const char *input, double tolerance) {
    char program[PATH_MAX], output[PATH_MAX], number[32], angle[32], threads[16];
    find_command(program);
    make_temporary(output, ".stl");
    snprintf(number, sizeof number, "%.17g", tolerance);
    snprintf(angle, sizeof angle, "%.17g", BENCH_ANGLE * 180 / M_PI);
    snprintf(threads, sizeof threads, "%d", bench.threads);

    double seconds =
        best_time(run_program, (const char *[]){program, "mesh", input, "-o", output, "--tolerance", number, "--angle",
                                                angle, "--threads", threads, "-q", NULL});
    unlink(output);
    return seconds;
}

static void put_quality(const char *who, mesh_arrays *m, const batten_model *model, double tolerance) {
    char name[64];
    snprintf(name, sizeof name, "%s triangles", who);
    put_figure(name, (double)m->triangle_count);

    snprintf(name, sizeof name, "%s deviation / tolerance", who);
    put_figure(name, fmax(surface_to_mesh(m, model, bench.quick ? 2000 : 200000),
                          mesh_to_surface(m, model, bench.quick ? 200 : 10000)) /
                         tolerance);

    snprintf(name, sizeof name, "%s open edges", who);
    put_figure(name, (double)examine(m, 0).open_edges);
    arrays_free(m);
}

static void contend(const char *name, const batten_model *model, double tolerance, bool with_command) {
    char text[PATH_MAX];
    snprintf(text, sizeof text, "within %.3g", tolerance);
    begin_case(name, text);

    batten_engine *engine = bench_engine(BATTEN_CPU);
    mesh_arrays ours;
    put_seconds("cpu", time_meshing(engine, model, tolerance, &ours));

    if (with_command) {
        make_temporary(text, ".json");
        if (!batten_model_write(model, text, NULL))
            give_up("cannot write %s", text);
        put_seconds("whole command", time_command(text, tolerance));
        unlink(text);
    }

    peer_mesh theirs = occt_mesh_model ? occt_mesh_model(model, tolerance) : (peer_mesh){0};
    if (occt_mesh_model)
        put_seconds("occt", theirs.seconds);
    put_quality("cpu", &ours, model, tolerance);
    if (occt_mesh_model)
        put_quality("occt", &theirs.arrays, model, tolerance);
    batten_engine_destroy(engine);
}

void tolerance_case(const char *name) {
    bool smooth = !strcmp(name, "bicubic-tolerance"), cubic = !strcmp(name, "rough-cubic");
    if (smooth || !strncmp(name, "rough", 5)) {
        nets n = smooth ? wavy_net(3, 35, false) : rough_net(cubic ? 3 : 5, cubic ? 12 : 9);
        batten_model *model = model_of(&n);
        contend(name, model, (smooth ? 0.001 : 0.002) * (bench.quick ? 50 : 1), smooth);
        batten_model_destroy(model);
        nets_free(&n);
        return;
    }

    batten_model *model = named_model(name);
    double b[6];
    for (int digits = 3; model && digits <= (bench.quick ? 3 : 5) && batten_model_bounds(model, b, NULL); digits++) {
        char own[64];
        snprintf(own, sizeof own, "%s-1e-%d", name, digits);
        contend(own, model, hypot(hypot(b[3] - b[0], b[4] - b[1]), b[5] - b[2]) * pow(10, -digits), false);
    }
    batten_model_destroy(model);
}

void scaling_case(const char *name) {
    static const struct {
        const char *name;
        int side;
        double tolerance;
    } sizes[] = {{"base", 35, 1e-3},
                 {"10 x the patches", 104, 1e-3},
                 {"100 x the patches", 323, 1e-3},
                 {"10 x the triangles", 35, 1e-4}};

    begin_case(name, "the bicubic surface within 0.001, then larger and finer");
    batten_engine *engine = bench_engine(BATTEN_CPU);
    for (size_t i = 0; i < (bench.quick ? 1 : sizeof sizes / sizeof *sizes); i++) {
        nets n = wavy_net(3, sizes[i].side, false);
        batten_model *model = model_of(&n);

        mesh_arrays m;
        char figure[64];
        put_seconds(sizes[i].name, time_meshing(engine, model, sizes[i].tolerance, &m));
        snprintf(figure, sizeof figure, "%s triangles", sizes[i].name);
        put_figure(figure, (double)m.triangle_count);

        arrays_free(&m);
        batten_model_destroy(model);
        nets_free(&n);
    }
    batten_engine_destroy(engine);
}
