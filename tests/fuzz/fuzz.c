/* A libFuzzer target: bytes go through the reader that FUZZ_NAME chooses, and on through meshing and saving. */
#include "tests/checker.h"

#include <malloc.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_BYTES = 96 << 20, MOST_STEPS = 200, MOST_TRIANGLES = 20000 };

static atomic_size_t held;
static int steps;

/* A few bytes may rightly ask for a huge mesh. Memory and progress cut those short, which tries those paths too. */
static void *reallocate(void *user, void *memory, size_t bytes) {
    (void)user;
    size_t before = memory ? malloc_usable_size(memory) : 0;
    if (!bytes) {
        held -= before;
        free(memory);
        return NULL;
    }
    void *after = bytes > MOST_BYTES || held - before + bytes > MOST_BYTES ? NULL : realloc(memory, bytes);
    held += after ? malloc_usable_size(after) - before : 0;
    return after;
}

static bool progress(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    return ++steps < MOST_STEPS;
}

static void ignore(void *user, batten_level level, const char *message) {
    (void)user, (void)level, (void)message;
}

static const batten_hooks hooks = {sizeof hooks, NULL, reallocate, ignore, progress};
static const batten_model_options options = {.size = sizeof options, .hooks = &hooks, .threads = 1};

static void insist(bool holds, const char *otherwise) {
    if (!holds) {
        fprintf(stderr, "%s\n", otherwise);
        abort();
    }
}

static void read_back(void *user, const char *text, size_t size) {
    (void)user;
    batten_error error;
    batten_model *model = batten_model_parse("saved.json", text, size, &options, &error);
    insist(model || error.status == BATTEN_ERROR_MEMORY, error.message);
    batten_model_destroy(model);
}

static void mesh(const batten_model *model) {
    batten_engine *engine =
        batten_engine_create(BATTEN_ENGINE_OPTIONS(.hooks = &hooks, .backend = BATTEN_CPU, .threads = 1), NULL);
    double b[6];
    double size = batten_model_bounds(model, b, NULL) ? b[3] + b[4] + b[5] - b[0] - b[1] - b[2] : 0;
    batten_mesh *made =
        engine ? batten_tessellate(engine, model, BATTEN_MESH_OPTIONS(.tolerance = size / 100), NULL) : NULL;
    batten_mesh_info info = {.size = sizeof info};
    if (made)
        batten_mesh_describe(made, &info);
    mesh_arrays m = made && info.triangles < MOST_TRIANGLES ? arrays_of(made) : (mesh_arrays){0};
    for (size_t k = 0; k < 3 * m.triangle_count; k++)
        insist(m.indices[k] < m.vertex_count, "an index is past the last vertex");
    insist(!m.vertex_count || !examine(&m, 0).bad_vertices, "a vertex is not finite, or its normal is not a unit");
    arrays_free(&m);
    batten_mesh_destroy(made);
    batten_engine_destroy(engine);
}

static void query(const batten_model *model) {
    batten_brep *brep = batten_brep_create(model, NULL);
    for (size_t i = 0; brep && batten_brep_face(brep, i); i++) {
        const batten_face_info *f = batten_brep_face(brep, i);
        for (const batten_loop *loop = f->loops; loop < f->loops + f->loop_count; loop++)
            for (size_t k = 0; k < loop->count; k++)
                insist(batten_brep_edge(brep, loop->edges[k]), "a loop has an edge that is not listed");
    }
    if (brep) {
        batten_brep_measure(brep, BATTEN_OF_FACE, 0, &(batten_measures){.size = sizeof(batten_measures)}, NULL);
        batten_brep_describe_edge(brep, 0, &(batten_edge_curve){.size = sizeof(batten_edge_curve)}, NULL);
    }
    batten_brep_destroy(brep);
}

/* The readers that take options take a path. The input's length chooses the options. */
static batten_model *read_table(const uint8_t *bytes, size_t size, bool fit) {
    char path[64];
    int file = memfd_create("table", 0);
    insist(file >= 0 && write(file, bytes, size) == (ssize_t)size, "cannot hold the input");
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    batten_model *model = batten_model_create(&options, NULL);
    const batten_interpolation *how = BATTEN_INTERPOLATION(.method = size % 9, .closed = size % 5 == 0);
    bool good = fit ? batten_model_fit_file(model, path, NULL,
                                            BATTEN_CURVE(.type = size % 2 ? BATTEN_CURVE_FIT : BATTEN_CURVE_THROUGH,
                                                         .interpolate = size % 4 == 1, .interpolation = how),
                                            NULL) &&
                          batten_model_draw(model, "/dev/null", NULL)
                    : batten_model_loft_files(model, (const char *[]){path}, 1, NULL,
                                              BATTEN_LOFT_OPTIONS(.generatrix = how, .mirror = true), NULL);
    close(file);
    if (!good)
        batten_model_destroy(model);
    return good ? model : NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    steps = 0;
    bool fit = !strcmp(FUZZ_NAME, "fit.csv"),
         hull = !strcmp(FUZZ_NAME, "table.csv") && size % 3 == 0 && !memchr(bytes, '/', size);
    batten_model *model =
        fit || hull ? read_table(bytes, size, fit) : batten_model_parse(FUZZ_NAME, bytes, size, &options, NULL);
    if (model) {
        mesh(model);
        steps = 0;
        query(model);
        steps = 0;
        batten_model_print(model, read_back, NULL, NULL);
        steps = 0;
        batten_model_write_step(model, "/dev/null", NULL);
        batten_model_check(model, BATTEN_CURVES, 0, NULL, NULL, NULL, NULL);
    }
    batten_model_destroy(model);
    insist(!held, "memory is still held");
    return 0;
}
