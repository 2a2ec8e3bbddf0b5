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

static bool take_flag(const char *option) {
    if (!strcmp(option, "--json"))
        return bench.json = true;
    if (!strcmp(option, "--quick"))
        return bench.quick = true;
    if (!strcmp(option, "--gpu"))
        return bench.gpu = true;
    return false;
}

static bool choose_case(const char *name, bool *chosen) {
    for (size_t i = 0; i < COUNT(cases); i++)
        if (!strcmp(name, cases[i].name))
            return chosen[i] = true;
    return false;
}

static bool take_value(const char *option, const char *value, bool *chosen) {
    int number = (int)strtol(value, NULL, 10);
    if (!strcmp(option, "--device") && number > 0)
        bench.device = number;
    else if (!strcmp(option, "--threads") && number > 0)
        bench.threads = number;
    else if (!strcmp(option, "--corpus") && *value)
        bench.corpus = value;
    else if (!strcmp(option, "--wild") && *value)
        bench.wild = value;
    else
        return !strcmp(option, "--case") && choose_case(value, chosen);
    return true;
}

int main(int argc, char **argv) {
    bool chosen[COUNT(cases)] = {0};
    bench.threads = omp_get_max_threads();
    for (int i = 1; i < argc; i++) {
        const char *option = argv[i];
        if (!take_flag(option) && !(++i < argc && take_value(option, argv[i], chosen)))
            return usage(!strcmp(option, "--help") ? stdout : stderr);
    }
    bool any = memchr(chosen, true, sizeof chosen);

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
