/* A spring, from the points of its path to a closed mesh, beside Open CASCADE's pipe and BRepMesh. */
#include "apps/bench/bench.h"

#include <math.h>

enum { PATH_POINTS = 1000, TURNS = 10 };

#define COIL_RADIUS 20.0
#define WIRE_RADIUS 2.0
#define PITCH 8.0
#define SWEEP_TOLERANCE 0.02

typedef struct {
    double path[PATH_POINTS][3];
    batten_engine *engine;
    mesh_arrays arrays;
} spring;

static void sweep(void *context) {
    spring *s = context;
    batten_error error;
    const batten_curve *wire =
        BATTEN_CURVE(.type = BATTEN_CURVE_ELLIPSE, .points = (double[]){0, 0, 0, WIRE_RADIUS, 0, 0, 0, WIRE_RADIUS, 0},
                     .count = 3);
    const batten_curve *path = BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH, .points = s->path[0], .count = PATH_POINTS);
    const batten_mesh_options *options =
        BATTEN_MESH_OPTIONS(.tolerance = SWEEP_TOLERANCE, .angle = BENCH_ANGLE * 180 / M_PI);

    batten_model *model = batten_model_create(BATTEN_MODEL_OPTIONS(.threads = bench.threads), &error);
    if (!model || !batten_model_add_sweep(model, &wire, 1, path, NULL, &error))
        give_up("%s", error.message);
    mesh_into(&s->arrays, s->engine, model, options);
    batten_model_destroy(model);
}

/* By Pappus. */
static void check_volume(const mesh_arrays *arrays, const char *whose) {
    double volume = M_PI * WIRE_RADIUS * WIRE_RADIUS * TURNS * hypot(2 * M_PI * COIL_RADIUS, PITCH);
    mesh_facts facts = examine(arrays, 0);
    if (!(fabs(fabs(facts.volume) - volume) < SWEEP_TOLERANCE * facts.area))
        give_up("%s spring has the volume %g, and not %g", whose, facts.volume, volume);
}

void sweep_case(const char *name) {
    spring s = {.engine = bench_engine(BATTEN_CPU)};
    for (int i = 0; i < PATH_POINTS; i++) {
        double turns = (double)TURNS * i / (PATH_POINTS - 1);
        s.path[i][0] = COIL_RADIUS * cos(2 * M_PI * turns);
        s.path[i][1] = COIL_RADIUS * sin(2 * M_PI * turns);
        s.path[i][2] = PITCH * turns;
    }

    begin_case(name, "from a path of 1,000 points to a closed mesh within 0.02");
    put_seconds("cpu", best_time(sweep, &s));
    check_volume(&s.arrays, "batten's");
    if (occt_mesh_pipe && !bench.quick) {
        peer_mesh theirs = occt_mesh_pipe(s.path[0], PATH_POINTS, WIRE_RADIUS, SWEEP_TOLERANCE);
        put_seconds("occt", theirs.build_seconds + theirs.seconds);
        put_seconds("occt pipe alone", theirs.build_seconds);
        put_figure("occt triangles", (double)theirs.arrays.triangle_count);
        check_volume(&theirs.arrays, "Open CASCADE's");
        arrays_free(&theirs.arrays);
    }
    put_figure("cpu triangles", (double)s.arrays.triangle_count);
    arrays_free(&s.arrays);
    batten_engine_destroy(s.engine);
}
