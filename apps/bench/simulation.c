/* Meshes with a longest edge, of the wild solids, beside Gmsh's surface mesher at the same size. */
#include "apps/bench/bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { EDGES_IN_DIAGONAL = 60, ONE_IN = 6 }; /* files that Gmsh gets, as it takes seconds */

/* The time that Gmsh itself states for its edges and faces, or 0 if it is missing or fails. */
static double time_gmsh(const char *packed, double max_edge) {
    static const char script[] = "gzip -dc <\"$0\" >\"$1\"; timeout 60 gmsh -2 \"$1\" -clmax \"$2\" -nt \"$3\" "
                                 "-format stl -o /dev/null >\"$4\" 2>&1; true";
    char plain[PATH_MAX], log[PATH_MAX], size[32], threads[16], line[512];
    make_temporary(plain, strstr(packed, "/iges/") ? ".igs" : ".stp");
    make_temporary(log, ".log");
    snprintf(size, sizeof size, "%.17g", max_edge);
    snprintf(threads, sizeof threads, "%d", bench.threads);
    run_program((const char *[]){"/bin/sh", "-c", script, packed, plain, size, threads, log, NULL});

    double seconds = 0;
    int stages = 0;
    FILE *said = fopen(log, "r");
    while (said && fgets(line, sizeof line, said))
        if (strstr(line, "Done meshing") && strstr(line, "Wall ")) {
            seconds += strtod(strstr(line, "Wall ") + 5, NULL);
            stages++;
        }
    if (said)
        fclose(said);
    unlink(plain);
    unlink(log);
    return stages == 2 ? seconds : 0;
}

typedef struct {
    size_t solids, timed, over_limit;
    double thin_shares, thinnest, log_ratios;
} totals;

static void try_solid(batten_engine *engine, const wild_file *file, totals *sum) {
    batten_model *model = batten_model_read(file->path, NULL, NULL);
    if (!model)
        give_up("cannot read %s", file->path);
    const batten_mesh_options *options = BATTEN_MESH_OPTIONS(.max_edge = file->diagonal / EDGES_IN_DIAGONAL);
    mesh_arrays arrays;
    double seconds = time_meshing_with(engine, model, options, &arrays);
    double share = (double)examine(&arrays, 0).thin_triangles / (double)arrays.triangle_count;
    arrays_free(&arrays);
    batten_model_destroy(model);

    double theirs = sum->solids++ % ONE_IN ? 0 : time_gmsh(file->path, options->max_edge);
    sum->timed += theirs > 0;
    sum->log_ratios += theirs > 0 ? log(theirs / seconds) : 0;
    sum->thin_shares += share;
    sum->thinnest = fmax(sum->thinnest, share);
    sum->over_limit += share > 0.05;
}

void simulation_case(const char *name) {
    batten_engine *engine = bench_engine(BATTEN_CPU);
    wild_list files = read_wild_list(bench.wild);
    totals sum = {0};
    for (size_t i = 0; i < files.count && !(bench.quick && sum.solids); i++)
        if (files.at[i].is_solid && files.at[i].diagonal > 0)
            try_solid(engine, &files.at[i], &sum);

    if (sum.solids) {
        begin_case(name, "edges of at most 1/60 of the diagonal");
        put_figure("solids", (double)sum.solids);
        put_figure("per cent under 20 degrees", 100 * sum.thin_shares / (double)sum.solids);
        put_figure("at the most", 100 * sum.thinnest);
        put_figure("solids with over 5 per cent", (double)sum.over_limit);
    }
    if (sum.timed) {
        put_figure("solids that gmsh meshed", (double)sum.timed);
        put_figure("times as fast as gmsh", exp(sum.log_ratios / (double)sum.timed));
    }
    free(files.at);
    batten_engine_destroy(engine);
}
