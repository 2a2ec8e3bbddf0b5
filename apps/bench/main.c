/* batten-bench: choosing and running cases. docs/performance.md has the method. */
#include "apps/bench/bench.h"
#include "base/task.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    void (*run)(const char *name);
} cases[] = {{"bicubic-grid", grid_case},     {"rational-grid", grid_case},
             {"degree-7-grid", grid_case},    {"loft-grid", grid_case},
             {"small-patches", grid_case},    {"bicubic-tolerance", tolerance_case},
             {"rough-cubic", tolerance_case}, {"rough-quintic", tolerance_case},
             {"teapot", tolerance_case},      {"sphere", tolerance_case},
             {"torus", tolerance_case},       {"scaling", scaling_case},
             {"cubic-curve", build_case},     {"cubic-grid", build_case},
             {"sections", loft_case},         {"sweep", sweep_case},
             {"corpus", corpus_case},         {"wild", wild_case},
             {"simulation", simulation_case}, {"teapot-frame", frame_case},
             {"patches-frame", frame_case},   {"crowd", crowd_case},
             {"holes", holes_case},           {"first-picture", first_picture_case}};

static int usage(FILE *to) {
    fputs("Usage: batten-bench [--case NAME]... [--gpu] [--device N] [--json] [--threads N]\n"
          "                    [--corpus DIR] [--wild DIR] [--quick]\n\n"
          "Times batten beside its peers. Each time is also given as a multiple of the case's first.\n"
          "--gpu runs the cases for a Vulkan device, and prints one table that says how it does.\n"
          "--device takes a number from `batten devices`.\n"
          "--quick runs small sizes, to try the benchmark itself.\n\nCases:\n",
          to);
    for (size_t i = 0; i < COUNT(cases); i++)
        fprintf(to, "  %s\n", cases[i].name);
    return to == stdout ? 0 : 2;
}

int main(int argc, char **argv) {
    bool chosen[COUNT(cases)] = {0}, any = false;
    bench.threads = omp_get_max_threads();
    for (int i = 1; i < argc; i++) {
        const char *option = argv[i], *value = i + 1 < argc ? argv[i + 1] : "";
        size_t k = 0;
        while (k < COUNT(cases) && strcmp(value, cases[k].name) != 0)
            k++;
        if (!strcmp(option, "--json") || !strcmp(option, "--quick"))
            *(option[2] == 'j' ? &bench.json : &bench.quick) = true;
        else if (!strcmp(option, "--gpu"))
            bench.gpu = true;
        else if (!strcmp(option, "--device") && strtol(value, NULL, 10) > 0 && ++i)
            bench.device = (int)strtol(value, NULL, 10);
        else if (!strcmp(option, "--case") && k < COUNT(cases) && ++i)
            any = chosen[k] = true;
        else if (!strcmp(option, "--threads") && strtol(value, NULL, 10) > 0 && ++i)
            bench.threads = (int)strtol(value, NULL, 10);
        else if (!strcmp(option, "--corpus") && *value && ++i)
            bench.corpus = value;
        else if (!strcmp(option, "--wild") && *value && ++i)
            bench.wild = value;
        else
            return usage(!strcmp(option, "--help") ? stdout : stderr);
    }

    limit_driver_threads(bench.threads);
    setenv("XDG_RUNTIME_DIR", "/nonexistent", false);
    omp_set_num_threads(bench.threads);

    begin_figures();
    for (size_t i = 0; i < COUNT(cases); i++) {
        bool is_for_device = cases[i].run == grid_case || cases[i].run == frame_case;
        if (any ? chosen[i] : is_for_device || !bench.gpu)
            cases[i].run(cases[i].name);
    }
    end_figures();
    return 0;
}
