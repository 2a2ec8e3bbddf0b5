/* Small vectors, as the compiler's own vector types. A point's fourth number is 0, or its weight. */
#ifndef BASE_VEC_H
#define BASE_VEC_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef double vec __attribute__((vector_size(32), aligned(8)));
typedef float vecf __attribute__((vector_size(16), aligned(4)));
typedef int maskf __attribute__((vector_size(16)));

#define INLINE static inline __attribute__((always_inline))
/* A copy for each width of vector, chosen at run time. None fuses or reorders, so all give the same bits. The
 * copies pass a vec in different registers, so one goes in or out by address, in a struct, or to what is INLINE. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define WIDEST __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST
#endif
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define SWAP(a, b)                                                                                                     \
    do {                                                                                                               \
        __typeof__(a) swapped_ = (a);                                                                                  \
        (a) = (b);                                                                                                     \
        (b) = swapped_;                                                                                                \
    } while (0)
#define RADIANS (M_PI / 180)

/* Unlike fmin and fmax, these are one instruction, and give b if either is NaN. */
INLINE double least(double a, double b) {
    return a < b ? a : b;
}
INLINE double most(double a, double b) {
    return a > b ? a : b;
}
INLINE float leastf(float a, float b) {
    return a < b ? a : b;
}
INLINE float mostf(float a, float b) {
    return a > b ? a : b;
}
INLINE double clamp(double x, double low, double high) {
    return least(most(x, low), high);
}
INLINE double mix(double a, double b, double s) {
    return s == 1 ? b : a + (b - a) * s;
}

/* The cosine and sine of an angle of up to a million radians, to a few units in the last place. Unlike the C
 * library's, it is inlined, and gives the same bits everywhere. */
INLINE void cosine_sine(double angle, double out[2]) {
    typedef double pair __attribute__((vector_size(16)));
    long long quarters = (long long)(angle * M_2_PI + copysign(0.5, angle));
    double x = angle - (double)quarters * 1.5707963267341256 - (double)quarters * 6.077100506506192e-11;

    /* Taylor's series of cos(x) and sin(x) / x side by side, in powers of x^2. */
    static const pair terms[] = {{1.0 / 20922789888000, 1.0 / 355687428096000},
                                 {-1.0 / 87178291200, -1.0 / 1307674368000},
                                 {1.0 / 479001600, 1.0 / 6227020800},
                                 {-1.0 / 3628800, -1.0 / 39916800},
                                 {1.0 / 40320, 1.0 / 362880},
                                 {-1.0 / 720, -1.0 / 5040},
                                 {1.0 / 24, 1.0 / 120},
                                 {-1.0 / 2, -1.0 / 6}};
    double square = x * x, fourth = square * square;
    pair sum = {0, 0};
    for (int k = 0; k < 8; k += 2)
        sum = sum * fourth + (terms[k] * square + terms[k + 1]);
    sum = 1 + sum * square;

    double cosine = sum[0], sine = sum[1] * x, sign = quarters & 2 ? -1 : 1;
    out[0] = sign * (quarters & 1 ? -sine : cosine);
    out[1] = sign * (quarters & 1 ? cosine : sine);
}

INLINE vec load3(const double *p) {
    return (vec){p[0], p[1], p[2], 0};
}
INLINE void store3(double *p, vec a) {
    p[0] = a[0], p[1] = a[1], p[2] = a[2];
}
INLINE double dot(vec a, vec b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
INLINE double norm(vec a) {
    return sqrt(dot(a, a));
}
INLINE vec cross(vec a, vec b) {
    return (vec){a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0], 0};
}
INLINE vec unit(vec a) {
    double length = norm(a);
    return length > 0 ? a * (1 / length) : a;
}
INLINE vec perpendicular(vec a) {
    return unit(cross(a, fabs(a[0]) < 0.5 * norm(a) ? (vec){1, 0, 0, 0} : (vec){0, 1, 0, 0}));
}
INLINE double angle_between(vec a, vec b) {
    return atan2(norm(cross(a, b)), dot(a, b));
}

INLINE vecf narrow(vec a) {
    return __builtin_convertvector(a, vecf);
}
INLINE vec widen(vecf a) {
    return __builtin_convertvector(a, vec);
}
/* These three ignore the fourth number. */
INLINE float dotf(vecf a, vecf b) {
    vecf products = a * b;
    return products[0] + products[1] + products[2];
}
INLINE float normf(vecf a) {
    return sqrtf(dotf(a, a));
}
INLINE vecf crossf(vecf a, vecf b) {
    vecf rotated = a * (vecf){b[1], b[2], b[0], b[3]} - (vecf){a[1], a[2], a[0], a[3]} * b;
    return (vecf){rotated[1], rotated[2], rotated[0], 0};
}
INLINE vecf abs4(vecf a) {
    return (vecf)((maskf)a & 0x7fffffff);
}
INLINE vecf pick4(maskf first, vecf a, vecf b) {
    return (vecf)((first & (maskf)a) | (~first & (maskf)b));
}
INLINE vecf max4(vecf a, vecf b) {
#ifdef __SSE__
    return __builtin_ia32_maxps(a, b);
#else
    return pick4(a > b, a, b);
#endif
}
INLINE vecf min4(vecf a, vecf b) {
#ifdef __SSE__
    return __builtin_ia32_minps(a, b);
#else
    return pick4(a < b, a, b);
#endif
}

typedef struct box {
    vec low, high;
} box;
#define EMPTY_BOX ((box){{INFINITY, INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, -INFINITY, 0}})

INLINE void box_add(box *b, vec p) {
    for (int k = 0; k < 3; k++) {
        b->low[k] = least(p[k], b->low[k]);
        b->high[k] = most(p[k], b->high[k]);
    }
}
INLINE void box_merge(box *to, const box *b) {
    for (int k = 0; k < 3; k++) {
        to->low[k] = least(b->low[k], to->low[k]);
        to->high[k] = most(b->high[k], to->high[k]);
    }
}
INLINE box box_widened(box b, double by) {
    return (box){b.low - by, b.high + by};
}
INLINE bool boxes_meet(const box *a, const box *b) {
    for (int k = 0; k < 3; k++)
        if (!(a->low[k] <= b->high[k] && b->low[k] <= a->high[k]))
            return false;
    return true;
}
INLINE bool box_holds(const box *outer, const box *inner) {
    for (int k = 0; k < 3; k++)
        if (!(outer->low[k] <= inner->low[k] && inner->high[k] <= outer->high[k]))
            return false;
    return true;
}
INLINE double box_diagonal(const box *b) {
    return b->low[0] <= b->high[0] ? norm(b->high - b->low) : 0;
}
/* The largest coordinate, which sets the size of rounding errors. */
INLINE double box_reach(const box *b) {
    return b->low[0] <= b->high[0] ? most(norm(b->low), norm(b->high)) : 0;
}

/* A rigid motion, which may mirror: the rows of [rotation | translation]. */
typedef struct motion {
    vec row[3];
} motion;
#define NO_MOTION ((motion){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}})

INLINE motion translation(vec by) {
    return (motion){{{1, 0, 0, by[0]}, {0, 1, 0, by[1]}, {0, 0, 1, by[2]}}};
}
INLINE vec turned(const motion *m, vec a) {
    return (vec){dot(m->row[0], a), dot(m->row[1], a), dot(m->row[2], a), 0};
}
INLINE vec shift_of(const motion *m) {
    return (vec){m->row[0][3], m->row[1][3], m->row[2][3], 0};
}
INLINE vec moved(const motion *m, vec p) {
    return turned(m, p) + shift_of(m);
}
INLINE bool mirrors(const motion *m) {
    return dot(cross(m->row[0], m->row[1]), m->row[2]) < 0;
}

/* First `inner`, then `outer`. Either may scale. */
static inline motion motion_after(const motion *outer, const motion *inner) {
    motion m;
    for (int k = 0; k < 3; k++) {
        vec row = outer->row[k];
        m.row[k] = inner->row[0] * row[0] + inner->row[1] * row[1] + inner->row[2] * row[2] + (vec){0, 0, 0, row[3]};
    }
    return m;
}

/* To the six digits that files give. */
static inline bool is_same_motion(const motion *a, const motion *b) {
    double apart = 0, shift = norm(shift_of(a) - shift_of(b));
    for (int k = 0; k < 3; k++)
        apart += norm(a->row[k] - b->row[k]);
    return apart < 1e-6 && shift <= 1e-6 * (1 + norm(shift_of(a)));
}

/* The inverse of a motion that may also scale, alike in all directions. */
static inline motion motion_undone(const motion *m) {
    motion back;
    for (int k = 0; k < 3; k++) {
        back.row[k] = (vec){m->row[0][k], m->row[1][k], m->row[2][k], 0} / dot(m->row[0], m->row[0]);
        back.row[k][3] = -dot(back.row[k], shift_of(m));
    }
    return back;
}

static inline motion rotation_about(vec center, vec axis, double angle) {
    motion m = NO_MOTION;
    for (int k = 0; k < 3; k++) {
        vec e = m.row[k], along = axis * dot(axis, e);
        m.row[k] = along + (e - along) * cos(angle) - cross(axis, e) * sin(angle);
        m.row[k][3] = center[k] - dot(m.row[k], center);
    }
    return m;
}

/* The i in [0, count) with sorted[i] <= x < sorted[i + 1], or the nearest. */
INLINE int interval_of(const double *sorted, int count, double x) {
    int low = 0;
    while (count > 1) {
        int half = count / 2;
        low += sorted[low + half] <= x ? half : 0;
        count -= half;
    }
    return low;
}

/* Sorts, drops values within `apart` of the one before, and returns how many are left. */
size_t sort_distinct(double *values, size_t count, double apart);
/* Union-find, in which the lowest member stands for a set. */
int set_find(int *parent, int member);
void set_join(int *parent, int a, int b);

#endif
