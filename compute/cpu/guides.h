/* The kernel's first stage: a patch's guides, with a column in each lane. shaders/patch.glsl is the same for Vulkan. */
#ifndef COMPUTE_CPU_GUIDES_H
#define COMPUTE_CPU_GUIDES_H

#include "compute/cpu/wide.h"
#include "compute/job.h"

enum { MOST_ROWS = MAX_DEGREE + 1, GUIDE_COLUMNS = TILE_WIDTH + 2 * LANES };

/* Of a band of tiles, side by side. */
typedef struct guides {
    float origin[4][GUIDE_COLUMNS];           /* and scale */
    float parts[MOST_ROWS][8][GUIDE_COLUMNS]; /* x, y, z and w, then their derivatives by t */
} guides;

/* Horner's rule at one degree less, on the points and on their differences. */
INLINE void bezier(const vecf *point, int rows, int degree, const wide *weight, wide t, int parts, wide *value,
                   wide *rate) {
    for (int c = 0; c < parts; c++) {
        wide sum = splat(degree ? 0 : point[0][c]), change = {0};
        for (int k = 0; k < degree; k++) {
            sum += weight[k] * point[k * rows][c];
            change += weight[k] * (point[(k + 1) * rows][c] - point[k * rows][c]);
        }
        value[c] = sum + change * t;
        rate[c] = change * (float)degree;
    }
}

INLINE void bernstein(int degree, wide t, wide *weight) {
    weight[0] = splat(1);
    for (int d = 1; d <= degree; d++) {
        weight[d] = weight[d - 1] * t;
        for (int k = d - 1; k > 0; k--)
            weight[k] = weight[k] * (1 - t) + weight[k - 1] * t;
        weight[0] *= 1 - t;
    }
}

INLINE void add_to_guide(guides *g, int row, int part, int column, wide x) {
    float *to = &g->parts[row][part][column];
    wide_store(to, wide_load(to) + x);
}

static inline const vecf *add_extra(guides *g, const vecf *words, int rows, int column, wide t) {
    vecf about = words[0], middle = words[1];
    words += EXTRA_HEADER;
    if (about[0] == EXTRA_RATIONAL) {
        int degree = (int)about[1];
        wide weight[MOST_ROWS], value[4], rate[4];
        bernstein(degree - 1, t, weight);
        for (int i = 0; i < rows; i++) {
            bezier(words + i, rows, degree, weight, t, 4, value, rate);
            for (int c = 0; c < 3; c++) {
                add_to_guide(g, i, c, column, value[c] / value[3]);
                add_to_guide(g, i, 4 + c, column, (rate[c] - value[c] / value[3] * rate[3]) / value[3]);
            }
        }
        return words + rows * (degree + 1);
    }
    wide x = (t - 0.5F) * about[1], f[2] = {SINE(x, x * x), VERSINE(x * x)},
         df[2] = {(1 - f[1]) * about[1], f[0] * about[1]};
    if (about[0] == EXTRA_WAVE) {
        float a = about[3];
        wide y = (t - 0.5F) * (about[2] / 2), cosine = 1 - VERSINE(y * y), sine = SINE(y, y * y);
        wide c = middle[0] * cosine - middle[1] * sine, s = middle[1] * cosine + middle[0] * sine,
             radius = (1 - a) * (1 - a) + 4 * a * c * c;
        for (int i = 0; i < LANES; i++)
            radius[i] = sqrtf(radius[i]);
        f[1] = 1 - f[1];
        df[1] = -df[1];
        for (int k = 0; k < 2; k++) {
            df[k] = df[k] * radius - f[k] * (2 * a * about[2] * c * s / radius);
            f[k] *= radius;
        }
    }
    for (int i = 0; i < rows; i++)
        for (int c = 0; c < 3; c++) {
            add_to_guide(g, i, c, column, f[0] * words[i][c] + f[1] * words[rows + i][c]);
            add_to_guide(g, i, 4 + c, column, df[0] * words[i][c] + df[1] * words[rows + i][c]);
        }
    return words + 2 * rows;
}

INLINE void guides_at(guides *g, const vecf *words, wide t, int column, int rows, int degree, int parts) {
    wide weight[MOST_ROWS], value[4], rate[4];
    bernstein(degree - 1, t, weight);
    for (int c = 0; c < 4; c++)
        wide_store(&g->origin[c][column], splat(c < 3 ? words[0][c] : fabsf(words[0][c])));
    for (int i = 0; i < rows; i++) {
        bezier(words + PATCH_HEADER + i, rows, degree, weight, t, parts, value, rate);
        for (int c = 0; c < parts; c++) {
            wide_store(&g->parts[i][c][column], value[c]);
            wide_store(&g->parts[i][4 + c][column], rate[c]);
        }
    }
    const vecf *extra = words + PATCH_HEADER + rows * (degree + 1);
    for (int e = 0; e < (int)words[1][2]; e++)
        extra = add_extra(g, extra, rows, column, t);
}

#endif
