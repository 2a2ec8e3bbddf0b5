/* A vector of LANES floats, and the few operations on it that differ between instruction sets. */
#ifndef COMPUTE_CPU_WIDE_H
#define COMPUTE_CPU_WIDE_H

#include "base/vec.h"

#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define EACH4(f, k, from) f(k, (from)), f(k, (from) + 1), f(k, (from) + 2), f(k, (from) + 3)
/* The build sets LANES for the wider kernels. It does not follow from the flags, to which a user may add -march. */
#ifndef LANES
#define LANES 4
#endif
#if LANES == 16
#define KERNEL kernel_16_lanes
#define EACH(f, k) EACH4(f, k, 0), EACH4(f, k, 4), EACH4(f, k, 8), EACH4(f, k, 12)
#define ESTIMATE_ROOT _mm512_rsqrt14_ps
#define STREAM _mm512_stream_ps
#elif LANES == 8
#define KERNEL kernel_8_lanes
#define EACH(f, k) EACH4(f, k, 0), EACH4(f, k, 4)
#define ESTIMATE_ROOT _mm256_rsqrt_ps
#define STREAM _mm256_stream_ps
#else
#define KERNEL kernel_4_lanes
#define EACH(f, k) EACH4(f, k, 0)
#ifdef __SSE2__
#define STREAM _mm_stream_ps
#endif
#endif

typedef float wide __attribute__((vector_size(4 * LANES), aligned(4)));
typedef int wide_mask __attribute__((vector_size(4 * LANES)));

#define LANE_NUMBER(k, i) (i)
#define LANE_NUMBERS ((wide){EACH(LANE_NUMBER, 0)})

INLINE wide splat(float x) {
    return x - (wide){0};
}
INLINE wide wide_load(const float *from) {
    return *(const wide *)from;
}
INLINE void wide_store(float *to, wide x) {
    *(wide *)to = x;
}

INLINE wide inverse_root(wide x) {
#ifdef ESTIMATE_ROOT
    wide y = ESTIMATE_ROOT(x);
    return y * (1.5F - 0.5F * x * y * y);
#elif defined(__aarch64__)
    return 1 / (wide)vsqrtq_f32(x);
#else
    for (int i = 0; i < LANES; i++)
        x[i] = 1 / sqrtf(x[i]);
    return x;
#endif
}

/* Lane i of half k of two vectors zipped; then, for vector k of three zipped in pairs, the same in two steps. */
#define ZIP(k, i) ((k)*LANES / 2 + (i) / 2 + (i) % 2 * LANES)
#define PAIR(k, i) (((k)*LANES + (i)) / 2)
#define FIRST_TWO(k, i) (PAIR(k, i) / 3 * 2 + (i) % 2 + (PAIR(k, i) % 3 == 1) * LANES)
#define WITH_THIRD(k, i) (PAIR(k, i) % 3 == 2 ? LANES + PAIR(k, i) / 3 * 2 + (i) % 2 : (i))
#define WEAVE(k, a, b, c)                                                                                              \
    __builtin_shufflevector(__builtin_shufflevector(a, b, EACH(FIRST_TWO, k)), c, EACH(WITH_THIRD, k))
#define STORE_HALF(half, to, v)                                                                                        \
    do {                                                                                                               \
        wide a = __builtin_shufflevector((v)[0], (v)[1], EACH(ZIP, half));                                             \
        wide b = __builtin_shufflevector((v)[2], (v)[3], EACH(ZIP, half));                                             \
        wide c = __builtin_shufflevector((v)[4], (v)[5], EACH(ZIP, half));                                             \
        wide_store(to, WEAVE(0, a, b, c));                                                                             \
        wide_store((to) + LANES, WEAVE(1, a, b, c));                                                                   \
        wide_store((to) + 2 * LANES, WEAVE(2, a, b, c));                                                               \
    } while (0)

/* Stores six vectors as LANES records of six floats. */
INLINE void store_records(float *to, const wide v[6]) {
#if LANES == 8
    /* AVX2 is slow to shuffle across its two halves, so each half makes its own records, and is stored apart. */
    for (int k = 0; k < 2; k++, to += 12) {
        __m256 a = k ? _mm256_unpackhi_ps(v[0], v[1]) : _mm256_unpacklo_ps(v[0], v[1]),
               b = k ? _mm256_unpackhi_ps(v[2], v[3]) : _mm256_unpacklo_ps(v[2], v[3]),
               c = k ? _mm256_unpackhi_ps(v[4], v[5]) : _mm256_unpacklo_ps(v[4], v[5]);
        _mm256_storeu2_m128(to + 24, to, _mm256_shuffle_ps(a, b, 0x44));
        _mm256_storeu2_m128(to + 28, to + 4, _mm256_blend_ps(c, a, 0xcc));
        _mm256_storeu2_m128(to + 32, to + 8, _mm256_shuffle_ps(b, c, 0xee));
    }
#else
    STORE_HALF(0, to, v);
    STORE_HALF(1, to + 3 * LANES, v);
#endif
}

INLINE bool any_lane(wide_mask mask) {
#ifdef __aarch64__
    return vmaxvq_u32((uint32x4_t)mask);
#else
    int any = 0;
    for (int lane = 0; lane < LANES; lane++)
        any |= mask[lane];
    return any;
#endif
}

INLINE wide wide_pick(wide_mask first, wide a, wide b) {
    return (wide)((first & (wide_mask)a) | (~first & (wide_mask)b));
}

/* Stores to aligned memory past the caches, where the processor can. */
INLINE void wide_stream(float *to, wide x) {
#ifdef STREAM
    STREAM(to, x);
#else
    wide_store(to, x);
#endif
}

INLINE void finish_streams(void) {
#ifdef STREAM
    _mm_sfence();
#endif
}

#endif
