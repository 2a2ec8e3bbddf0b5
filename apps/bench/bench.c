/* What every case uses: the settings, a timer, memory and engines. */
#include "apps/bench/bench.h"
#include "base/task.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

settings bench = {.corpus = "../shared/corpus", .wild = "../shared/wild"};

double best_time(void (*run)(void *), void *context) {
    enum { FEWEST = 2, ENOUGH = 6, MOST = 200 };
    const double long_seconds = 3, short_seconds = 0.5;

    double best = INFINITY, begin = seconds_now();
    for (int rounds = 1;; rounds++) {
        double start = seconds_now();
        run(context);
        best = fmin(best, seconds_now() - start);

        bool has_time = !bench.quick && seconds_now() - begin < (rounds < ENOUGH ? long_seconds : short_seconds);
        if (best > long_seconds || rounds == MOST || (rounds >= FEWEST && !has_time))
            return best;
    }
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
