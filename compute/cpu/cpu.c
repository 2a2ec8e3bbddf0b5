/* The CPU back end: choosing a kernel, and sharing a job's bands among threads. */
#include "compute/cpu/kernel.h"
#include "compute/evaluator.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    evaluator base;
    cpu_kernel *kernel;
} cpu;

typedef struct {
    cpu_kernel *kernel;
    const job *job;
    batten_vertex *out;
    size_t shares;
} sharing;

#if defined(__aarch64__)
#define BASELINE_NAME "CPU (NEON)"
#elif defined(__wasm_simd128__)
#define BASELINE_NAME "CPU (WebAssembly SIMD)"
#else
#define BASELINE_NAME "CPU (baseline)"
#endif

enum { SHARE_VERTICES = 8192, STREAM_VERTICES = 400000 };

static void run_share(task *t, void *argument, size_t share) {
    (void)t;
    const sharing *s = argument;
    size_t bands = s->job->bands.count;
    s->kernel(s->job, bands * share / s->shares, bands * (share + 1) / s->shares, s->out,
              s->job->vertex_count > STREAM_VERTICES);
}

static void run(task *t, evaluator *self, const job *now, const job *next, batten_vertex *out) {
    (void)next;
    sharing s = {((cpu *)self)->kernel, now, out,
                 MIN(now->bands.count, 1 + now->vertex_count / SHARE_VERTICES + now->bands.count / 256)};
    parallel_for(t, s.shares, run_share, &s);
}

static void abandon(evaluator *self) {
    (void)self;
}

evaluator *cpu_evaluator(task *t) {
    cpu *self = NEW(t, cpu, 1);
    *self = (cpu){{BATTEN_CPU, BASELINE_NAME, run, abandon}, kernel_4_lanes};
#ifdef __x86_64__
    const char *limit = environment_value("BATTEN_SIMD");
    if (limit && !strcmp(limit, "baseline"))
        return &self->base;

    __builtin_cpu_init(); /* which not every compiler's library does by itself */
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        self->base.name = "CPU (AVX2)";
        self->kernel = kernel_8_lanes;
    }
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && !(limit && !strcmp(limit, "avx2"))) {
        self->base.name = "CPU (AVX-512)";
        self->kernel = kernel_16_lanes;
    }
#endif
    return &self->base;
}
