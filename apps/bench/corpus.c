/* Folders of STEP and IGES files, beside Open CASCADE: meshing alone, the whole command, and whether each is right. */
#include "apps/bench/bench.h"
#include "base/task.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGE_FILE = 200000 }; /* bytes. On a smaller one, the command's time is that of starting a process. */

/* Ratios, for their geometric mean and their least. */
typedef struct {
    double sum_of_logs, least;
    size_t count;
} ratios;

typedef struct {
    ratios meshing, triangles, command;
} totals;

static void add_ratio(ratios *r, double ratio) {
    r->least = r->count++ ? fmin(r->least, ratio) : ratio;
    r->sum_of_logs += log(ratio);
}

static double mean_of(const ratios *r) {
    return exp(r->sum_of_logs / (double)r->count);
}

static void begin_file(const char *listed_as, int digits, const char *about) {
    char name[300];
    snprintf(name, sizeof name, "%.256s-1e-%d", strrchr(listed_as, '/') + 1, digits);
    for (char *c = name; (c = strpbrk(c, "\"\\"));)
        *c = '_';
    begin_case(name, about);
}

static double diagonal_of(const batten_model *model) {
    double b[6];
    if (!batten_model_bounds(model, b, NULL))
        give_up("out of memory");
    return hypot(hypot(b[3] - b[0], b[4] - b[1]), b[5] - b[2]);
}

static void read_once(void *path) {
    batten_model_destroy(batten_model_read(path, NULL, NULL));
}

static void contend(batten_engine *engine, const char *listed_as, const char *path, int digits, totals *sum) {
    batten_model *model = batten_model_read(path, BATTEN_MODEL_OPTIONS(.reader = BATTEN_READER_OWN), NULL);
    if (!model)
        return;
    mesh_arrays ours;
    double tolerance = diagonal_of(model) * pow(10, -digits);
    double seconds = time_meshing(engine, model, tolerance, &ours), command = time_command(path, tolerance);
    peer_mesh theirs = occt_mesh_file(path, tolerance);

    begin_file(listed_as, digits, "meshing, then reading");
    put_seconds("cpu", seconds);
    put_seconds("occt", theirs.seconds);
    put_seconds("reading", best_time(read_once, (void *)path));
    put_seconds("occt reading", theirs.read_seconds);
    put_seconds("whole command", command);
    put_figure("cpu triangles", (double)ours.triangle_count);
    put_figure("occt triangles", (double)theirs.arrays.triangle_count);

    struct stat about;
    if (theirs.arrays.triangle_count) {
        add_ratio(&sum->meshing, theirs.seconds / seconds);
        add_ratio(&sum->triangles, (double)ours.triangle_count / (double)theirs.arrays.triangle_count);
        if (!stat(path, &about) && about.st_size >= LARGE_FILE)
            add_ratio(&sum->command, (theirs.read_seconds + theirs.seconds) / command);
    }
    arrays_free(&ours);
    arrays_free(&theirs.arrays);
    batten_model_destroy(model);
}

static void put_totals(const char *folder, int digits, const totals *sum) {
    char name[64];
    snprintf(name, sizeof name, "%s-1e-%d", folder, digits);
    begin_case(name, "geometric means");
    put_figure("files", (double)sum->meshing.count);
    put_figure("times as fast as occt", mean_of(&sum->meshing));
    put_figure("at the least", sum->meshing.least);
    put_figure("triangles / occt's", mean_of(&sum->triangles));
    put_figure("files of 200 kB or more", (double)sum->command.count);
    put_figure("whole command, times as fast", mean_of(&sum->command));
    put_figure("whole command, at the least", sum->command.least);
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
    totals sums[2] = {0};
    for (size_t i = 0; i < (bench.quick ? 2 : files.gl_pathc) && i < files.gl_pathc; i++)
        for (int k = 0; k < 2 - bench.quick; k++)
            contend(engine, files.gl_pathv[i], files.gl_pathv[i], 3 + k, &sums[k]);
    for (int k = 0; k < 2 - bench.quick; k++)
        put_totals(name, 3 + k, &sums[k]);
    globfree(&files);
    batten_engine_destroy(engine);
}

/* Both sides are timed on a plain file, since Open CASCADE reads no other. */
static void contend_unpacked(batten_engine *engine, const char *packed, totals *sum) {
    char plain[PATH_MAX];
    make_temporary(plain, strstr(packed, "/iges/") ? ".igs" : ".stp");
    gunzip(packed, plain);
    contend(engine, packed, plain, 3, sum);
    unlink(plain);
}

void wild_case(const char *name) {
    batten_engine *engine = bench_engine(BATTEN_CPU);
    wild_list files = read_wild_list(bench.wild);
    if (!files.count)
        fprintf(stderr, "batten-bench: the wild files are skipped: there is no %s/reference.tsv\n", bench.wild);

    totals sum = {0};
    size_t count = bench.quick && files.count > 2 ? 2 : files.count, right = 0;
    for (const wild_file *file = files.at; file < files.at + count; file++) {
        char fault[FAULT_LENGTH];
        if (judge_wild_file(engine, file, fault))
            right++;
        else
            fprintf(stderr, "batten-bench: %s is wrong: %s\n", file->path, fault);
        if (occt_mesh_file)
            contend_unpacked(engine, file->path, &sum);
    }

    if (sum.meshing.count)
        put_totals(name, 3, &sum);
    if (count) {
        begin_case("wild-1e-4", "against the reference");
        put_figure("files", (double)count);
        put_figure("files that are right", (double)right);
    }
    free(files.at);
    batten_engine_destroy(engine);
}
