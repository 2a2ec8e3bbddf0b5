/* The CPU back end: choosing a kernel, and sharing a job's bands among threads. */
#include "compute/cpu/kernel.h"
#include "compute/evaluator.h"

#include <stdlib.h>
#include <string.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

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

#ifdef __x86_64__
/* The processor must have the instructions, and the system must save their registers. It is asked directly, since the
 * compiler's own test always says no in Zig's library. */
static int widest_lanes(void) {
    enum { AVX_REGISTERS = 0x06, AVX512_REGISTERS = 0xe6 };
    const unsigned basic = bit_OSXSAVE | bit_AVX | bit_FMA, avx512 = bit_AVX512F | bit_AVX512DQ;
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic)
        return 4;

    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if ((saved & AVX_REGISTERS) != AVX_REGISTERS || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2))
        return 4;
    return (saved & AVX512_REGISTERS) == AVX512_REGISTERS && (b & avx512) == avx512 ? 16 : 8;
}
#endif

evaluator *cpu_evaluator(task *t) {
    cpu *self = NEW(t, cpu, 1);
    *self = (cpu){{BATTEN_CPU, BASELINE_NAME, run, abandon}, kernel_4_lanes};
#ifdef __x86_64__
    int lanes = widest_lanes();
    const char *limit = getenv("BATTEN_SIMD");
    if (limit && !strcmp(limit, "baseline"))
        lanes = 4;
    if (limit && !strcmp(limit, "avx2"))
        lanes = MIN(lanes, 8);

    if (lanes == 8)
        *self = (cpu){{BATTEN_CPU, "CPU (AVX2)", run, abandon}, kernel_8_lanes};
    if (lanes == 16)
        *self = (cpu){{BATTEN_CPU, "CPU (AVX-512)", run, abandon}, kernel_16_lanes};
#endif
    return &self->base;
}
