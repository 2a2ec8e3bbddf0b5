/* batten-bench: choosing cases, timing, and printing. docs/performance.md has the method. */
#include "apps/bench/bench.h"
#include "base/task.h"

#include <math.h>
#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

settings bench = {.corpus = "../shared/corpus", .wild = "../shared/wild"};

static const struct {
    const char *name;
    void (*run)(const char *name);
} cases[] = {{"bicubic-grid", grid_case},     {"rational-grid", grid_case},      {"degree-7-grid", grid_case},
             {"loft-grid", grid_case},        {"small-patches", grid_case},      {"bicubic-tolerance", tolerance_case},
             {"rough-cubic", tolerance_case}, {"rough-quintic", tolerance_case}, {"teapot", tolerance_case},
             {"sphere", tolerance_case},      {"torus", tolerance_case},         {"scaling", scaling_case},
             {"cubic-curve", build_case},     {"cubic-grid", build_case},        {"sections", loft_case},
             {"sweep", sweep_case},           {"corpus", corpus_case},           {"wild", wild_case},
             {"simulation", simulation_case}, {"teapot-frame", frame_case},      {"patches-frame", frame_case}};

static size_t cases_begun, entries;
static double first_seconds;
static char case_name[64];

/* Beside a table, the figures only show how far it has come. */
static FILE *figures(void) {
    return bench.gpu ? stderr : stdout;
}

void begin_case(const char *name, const char *about) {
    if (bench.json)
        printf("%s\"%s\": {", cases_begun ? "}, " : "", name);
    else
        fprintf(figures(), "\n%s: %s\n", name, about);
    snprintf(case_name, sizeof case_name, "%s", name);
    cases_begun++;
    entries = 0;
    first_seconds = 0;
}

void put_figure(const char *name, double value) {
    if (bench.json)
        printf("%s\"%s\": %.9g", entries++ ? ", " : "", name, isfinite(value) ? value : -1);
    else
        fprintf(figures(), "  %-36s %12.*f\n", name, value == floor(value) ? 0 : 2, value);
    fflush(stdout);
}

void put_seconds(const char *contender, double seconds) {
    first_seconds = first_seconds > 0 ? first_seconds : seconds;
    note_for_table(case_name, contender, seconds);
    if (bench.json)
        put_figure(contender, seconds);
    else
        fprintf(figures(), "  %-36s %12.3f ms %10.2f x\n", contender, 1e3 * seconds, seconds / first_seconds);
    fflush(stdout);
}

double best_time(void (*run)(void *), void *context) {
    double best = INFINITY, begin = seconds_now();
    for (int round = 0; round < 200 &&
                        (round < 2 || seconds_now() - begin < (bench.quick ? 0
                                                               : round < 6 ? 3
                                                                           : 0.5)) &&
                        !(round == 1 && best > 3);
         round++) {
        double start = seconds_now();
        run(context);
        best = fmin(best, seconds_now() - start);
    }
    return best;
}

void give_up(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("batten-bench: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs("\n", stderr);
    exit(1);
}

void *bench_memory(size_t count, size_t size) {
    void *memory = aligned_alloc(64, (count * size + 64) / 64 * 64);
    if (!memory)
        give_up("out of memory");
    return memset(memory, 0, count * size);
}

void limit_driver_threads(int threads) {
    char text[16];
    snprintf(text, sizeof text, "%d", threads);
    setenv("LP_NUM_THREADS", text, true);
}

batten_engine *bench_engine(batten_backend backend) {
    batten_error error;
    batten_engine *engine = batten_engine_create(
        BATTEN_ENGINE_OPTIONS(.backend = backend, .device = bench.device, .threads = bench.threads), &error);
    if (!engine)
        fprintf(stderr, "batten-bench: %s\n", error.message);
    return engine;
}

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
    fprintf(bench.json ? stdout : figures(), bench.json ? "{" : "batten %s on %d threads\n", batten_version(),
            bench.threads);
    if (occt_mesh_file && !bench.gpu)
        fprintf(bench.json ? stderr : stdout, "occt is Open CASCADE %d.%d.%d\n", occt_version[0], occt_version[1],
                occt_version[2]);

    for (size_t i = 0; i < COUNT(cases); i++) {
        bool is_for_device = cases[i].run == grid_case || cases[i].run == frame_case;
        if (any ? chosen[i] : is_for_device || !bench.gpu)
            cases[i].run(cases[i].name);
    }
    if (bench.json)
        puts(cases_begun ? "}}" : "}");
    else
        print_table();
    return 0;
}
