/* Every STEP and IGES file of a folder's step/ and iges/, beside BRepMesh, with reading timed apart. */
#include "apps/bench/bench.h"
#include "base/task.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    double speed, triangles, command, share; /* sums of logarithms */
    size_t count, more;
} totals;

static void contend(batten_engine *engine, const batten_model *model, const char *path, double read_seconds,
                    double tolerance, int digits, totals *sum) {
    char name[300];
    snprintf(name, sizeof name, "%.256s-1e-%d", strrchr(path, '/') + 1, digits);
    for (char *c = name; (c = strpbrk(c, "\"\\"));)
        *c = '_';
    mesh_arrays ours;
    double seconds = time_meshing(engine, model, tolerance, &ours), command = time_command(path, tolerance);
    peer_mesh theirs = occt_mesh_file(path, tolerance);
    begin_case(name, "meshing, then reading");
    put_seconds("cpu", seconds);
    put_seconds("occt", theirs.seconds);
    put_seconds("importer", read_seconds);
    put_seconds("whole command", command);
    put_figure("cpu triangles", (double)ours.triangle_count);
    put_figure("occt triangles", (double)theirs.arrays.triangle_count);
    if (theirs.arrays.triangle_count) {
        sum->speed += log(theirs.seconds / seconds);
        sum->triangles += log((double)ours.triangle_count / (double)theirs.arrays.triangle_count);
        sum->command += log(command);
        sum->share += log(fmin(read_seconds / command, 1));
        sum->more += ours.triangle_count > theirs.arrays.triangle_count;
        sum->count++;
    }
    arrays_free(&ours);
    arrays_free(&theirs.arrays);
}

static void read_once(void *path) {
    batten_model_destroy(batten_model_read(path, NULL, NULL));
}

void corpus_case(const char *name) {
    char pattern[4096];
    glob_t files;
    snprintf(pattern, sizeof pattern, "%s/{step,iges}/*.{stp,step,igs,iges}", bench.corpus);
    if (!occt_mesh_file || glob(pattern, GLOB_BRACE, NULL, &files)) {
        fprintf(stderr, "batten-bench: the corpus is skipped: it needs Open CASCADE, and files %s\n", pattern);
        return;
    }
    batten_engine *engine = bench_engine(BATTEN_CPU);
    totals sums[2] = {{0}};
    for (size_t i = 0; i < (bench.quick ? 2 : files.gl_pathc) && i < files.gl_pathc; i++) {
        batten_model *model = batten_model_read(files.gl_pathv[i], NULL, NULL);
        double b[6], read_seconds = model ? best_time(read_once, files.gl_pathv[i]) : 0;
        for (int k = 0; model && k < 2 - bench.quick && batten_model_bounds(model, b, NULL); k++)
            contend(engine, model, files.gl_pathv[i], read_seconds,
                    hypot(hypot(b[3] - b[0], b[4] - b[1]), b[5] - b[2]) * pow(10, -3 - k), 3 + k, &sums[k]);
        batten_model_destroy(model);
    }
    for (const totals *sum = sums; sum < sums + 2 && sum->count; sum++) {
        double count = (double)sum->count;
        snprintf(pattern, sizeof pattern, "%s-1e-%td", name, 3 + (sum - sums));
        begin_case(pattern, "geometric means");
        put_figure("files", count);
        put_figure("times as fast as occt", exp(sum->speed / count));
        put_figure("triangles / occt's", exp(sum->triangles / count));
        put_figure("files with more triangles", (double)sum->more);
        put_seconds("whole command", exp(sum->command / count));
        put_figure("importer's share", exp(sum->share / count));
    }
    globfree(&files);
    batten_engine_destroy(engine);
}
