/* Each allocation fails in turn: an error comes back, and nothing is left held. */
#include "tests/support.h"

#include <stdatomic.h>

/* An emulator and the sanitizers are too slow for them all. */
#ifndef ALLOCATION_STRIDE
#define ALLOCATION_STRIDE 1
#endif

static atomic_long held, countdown;

static void *reallocate(void *user, void *memory, size_t bytes) {
    (void)user;
    if (!bytes) {
        held -= memory != NULL;
        free(memory);
        return NULL;
    }
    if (--countdown == 0)
        return NULL;
    held += !memory;
    return realloc(memory, bytes);
}

static void ignore(void *user, batten_level level, const char *message) {
    (void)user, (void)level, (void)message;
}

static const batten_hooks hooks = {sizeof hooks, .reallocate = reallocate, .log = ignore};

static bool mesh_and_write(const batten_model *model, const char *output, int threads) {
    batten_engine *own =
        batten_engine_create(BATTEN_ENGINE_OPTIONS(.hooks = &hooks, .backend = BATTEN_CPU, .threads = threads), &error);
    bool has_extras = !strcmp(output, "parts");
    const batten_mesh_options *options =
        BATTEN_MESH_OPTIONS(.tolerance = 0.3, .max_edge = has_extras ? 3 : 0, .only = "*");
    const batten_write_options *extras =
        BATTEN_WRITE_OPTIONS(.format = "obj", .regions = BATTEN_REGIONS_FACE, .edges = true, .split = true);
    batten_mesh *mesh = own ? batten_tessellate(own, model, options, &error) : NULL;
    bool done = mesh && batten_mesh_write(mesh, scratch_path(output), has_extras ? extras : NULL, &error);
    batten_mesh_destroy(mesh);
    batten_engine_destroy(own);
    return done;
}

static bool edit_and_fix(batten_model *model) {
    return batten_model_add_curve(
               model,
               BATTEN_CURVE(.points = (double[]){0, 0, 0, 3.5, 3, 0, 0.5, 3, 0, 4, 0, 0}, .count = 4, .degree = 3),
               &error) &&
           batten_model_move_point(model, BATTEN_SURFACES, 0, 0, (double[]){0, 0, 9}, NULL, &error) &&
           batten_model_fix(model, BATTEN_CURVES, 0, &(batten_repair){.size = sizeof(batten_repair)}, &error);
}

static bool grow_and_draw(batten_model *model) {
    bool good = batten_model_add_curve(model,
                                       BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH,
                                                    .points = (double[]){0, 0, 0, 1, 1, 0}, .count = 2,
                                                    .interpolation = BATTEN_INTERPOLATION(.method = BATTEN_OVERHAUSER)),
                                       &error);
    for (int k = 2; good && k < 9; k++)
        good = batten_model_append_point(model, batten_model_count(model, BATTEN_CURVES) - 1, (double[]){k, k % 2, 0},
                                         NULL, &error);
    return good && batten_model_draw(model, scratch_path("a.svg"), &error);
}

static bool sweep_and_export(batten_model *model) {
    const batten_curve *profile = BATTEN_CURVE(.type = BATTEN_CURVE_THROUGH,
                                               .points = (double[]){0, 0, 0, 4, 0, 0, 4, 4, 0, 0, 4, 0}, .count = 4);
    const batten_curve *path = BATTEN_CURVE(.points = (double[]){0, 0, 20, 0, 0, 40}, .count = 2, .degree = 1);
    return batten_model_add_sweep(model, &profile, 1, path, BATTEN_SWEEP_OPTIONS(.wall = 1, .end_scale = 1.2),
                                  &error) &&
           batten_model_write_step(model, scratch_path("a.step"), &error);
}

static bool work_towards(batten_model *model, const char *output, int threads) {
    if (!strcmp(output, "a.svg"))
        return grow_and_draw(model);
    if (!strcmp(output, "a.json"))
        return edit_and_fix(model) && batten_model_write(model, scratch_path(output), &error);
    return !strcmp(output, "a.step") ? sweep_and_export(model) : mesh_and_write(model, output, threads);
}

static void fail_each(const char *input, const char *output, int threads) {
    long nth = 0;
    do {
        nth += 1 + (nth >= 50) * (ALLOCATION_STRIDE - 1);
        trying("%s, allocation %ld", input, nth);
        countdown = nth;
        batten_model *model =
            batten_model_read(source_path(input), BATTEN_MODEL_OPTIONS(.hooks = &hooks, .threads = threads), &error);
        bool done = model && work_towards(model, output, threads);
        require(done || (countdown <= 0 && error.status == BATTEN_ERROR_MEMORY), "%s", error.message);
        batten_model_destroy(model);
        require(!held, "%ld allocations are still held", (long)held);
    } while (countdown <= 0);
    assert_at_most(50, nth);
}

TEST(reading_and_meshing) {
    fail_each("tests/saved/everything.json", "a.glb", 1);
    fail_each("tests/data/plate.obj", "a.obj", 1);
    fail_each("tests/data/geomdl.json", "a.ply", 1);
    fail_each("tests/data/sections.csv", "a.stl", 1);
}

TEST(cad_files) {
    fail_each("tests/cases/step/assembly.step", "a.glb", 1);
    fail_each("tests/cases/step/cylinder.step", "parts", 1);
    fail_each("tests/cases/step/wrong-arc.step", "a.3mf", 1);
    fail_each("tests/cases/step/tessellated.step", "a.stl", 2);
    fail_each("tests/cases/step/extrusion.step", "a.json", 1);
    fail_each("tests/cases/iges/subfigures.igs", "a.stl", 1);
    fail_each("tests/cases/iges/sewn.igs", "a.stl", 1);
}

TEST(on_several_threads) {
    fail_each("tests/data/saddle.bpt", "a.stl", 3);
}

TEST(editing_and_checking) {
    fail_each("tests/data/bases.obj", "a.svg", 1);
    fail_each("examples/onion-dome.json", "a.json", 1);
    fail_each("tests/data/saddle.bpt", "a.step", 1);
}

RUN_TESTS(T(reading_and_meshing), T(cad_files), T(on_several_threads), T(editing_and_checking))
