/* The two stages on the CPU, with a column in each lane: the guides of a band of tiles, then a march down its rows.
 * shaders/patch.glsl is the same for Vulkan. */
#include "compute/cpu/kernel.h"
#include "compute/cpu/wide.h"

enum { MOST_ROWS = MAX_DEGREE + 1, WIDTH = TILE_SIDE + LANES };

typedef struct {
    float origin[4][WIDTH];
    float guides[MOST_ROWS][8][WIDTH];      /* x, y, z and w, then their derivatives by t */
    float weights[TILE_SIDE][2][MOST_ROWS]; /* of the guides in each row, then their derivatives by s */
    float staged[6 * (2 * TILE_SIDE + LANES)];
    struct {
        int rows, count;
        float s, ds, arc;
    } weighed;
} bench;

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

INLINE void add_to_guide(bench *b, int row, int part, int column, wide x) {
    float *to = &b->guides[row][part][column];
    wide_store(to, wide_load(to) + x);
}

static const vecf *add_extra(bench *b, const vecf *words, int rows, int column, wide t) {
    vecf about = words[0], middle = words[1];
    words += EXTRA_HEADER;
    if (about[0] == EXTRA_RATIONAL) {
        int degree = (int)about[1];
        wide weight[MOST_ROWS], value[4], rate[4];
        bernstein(degree - 1, t, weight);
        for (int i = 0; i < rows; i++) {
            bezier(words + i, rows, degree, weight, t, 4, value, rate);
            for (int c = 0; c < 3; c++) {
                add_to_guide(b, i, c, column, value[c] / value[3]);
                add_to_guide(b, i, 4 + c, column, (rate[c] - value[c] / value[3] * rate[3]) / value[3]);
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
            add_to_guide(b, i, c, column, f[0] * words[i][c] + f[1] * words[rows + i][c]);
            add_to_guide(b, i, 4 + c, column, df[0] * words[i][c] + df[1] * words[rows + i][c]);
        }
    return words + 2 * rows;
}

INLINE void guides_at(bench *b, const vecf *words, wide t, int column, int rows, int degree, int parts) {
    wide weight[MOST_ROWS], value[4], rate[4];
    bernstein(degree - 1, t, weight);
    for (int c = 0; c < 4; c++)
        wide_store(&b->origin[c][column], splat(words[0][c]));
    for (int i = 0; i < rows; i++) {
        bezier(words + PATCH_HEADER + i, rows, degree, weight, t, parts, value, rate);
        for (int c = 0; c < parts; c++) {
            wide_store(&b->guides[i][c][column], value[c]);
            wide_store(&b->guides[i][4 + c][column], rate[c]);
        }
    }
    const vecf *extra = words + PATCH_HEADER + rows * (degree + 1);
    for (int e = 0; e < (int)words[1][2]; e++)
        extra = add_extra(b, extra, rows, column, t);
}

/* Lanes past the tile's last column repeat it, and the next tile writes over them. */
INLINE void find_guides(bench *b, const vecf *words, const tile *own, int first, int rows, int degree, int parts) {
    for (int from = 0; from < own->columns; from += LANES) {
        wide number = LANE_NUMBERS + (float)from, last = splat((float)(own->columns - 1));
        wide_mask past = number > last;
        wide t = own->t + own->dt * (wide)((past & (wide_mask)last) | (~past & (wide_mask)number));
        guides_at(b, words, t, first + from, rows, degree, parts);
    }
}

/* The weight of each guide at s, and its derivative. */
INLINE void weights_at(wide s, int rows, float arc, wide weights[][2]) {
    wide lower[MOST_ROWS + 1], x = (s - 0.5F) * arc, sine = SINE(x, x * x), versine = VERSINE(x * x);
    wide round[2][3] = {{splat(1), sine, versine}, {splat(0), (1 - versine) * arc, sine * arc}};
    lower[0] = lower[rows] = splat(0);
    bernstein(rows - 2, s, lower + 1);
    for (int i = 0; i < rows; i++) {
        weights[i][0] = arc != 0 ? round[0][i % 3] : lower[i] * s + lower[i + 1] * (1 - s);
        weights[i][1] = arc != 0 ? round[1][i % 3] : (lower[i] - lower[i + 1]) * (float)(rows - 1);
    }
}

static void find_weights(bench *b, const tile *own, int rows, float arc) {
    if (b->weighed.rows == rows && b->weighed.count == own->rows && b->weighed.s == own->s &&
        b->weighed.ds == own->ds && b->weighed.arc == arc)
        return;
    b->weighed = (__typeof__(b->weighed)){rows, own->rows, own->s, own->ds, arc};
    for (int from = 0; from < own->rows; from += LANES) {
        wide weights[MOST_ROWS][2];
        weights_at(own->s + own->ds * (LANE_NUMBERS + (float)from), rows, arc, weights);
        for (int i = 0; i < rows; i++)
            for (int lane = 0; lane < MIN(LANES, own->rows - from); lane++) {
                b->weights[from + lane][0][i] = weights[i][0][lane];
                b->weights[from + lane][1][i] = weights[i][1][lane];
            }
    }
}

/* With one row's weights, or with `own` for each lane. Returns the lanes whose normals are too weak to trust, and are
 * left zero. */
INLINE wide_mask march(const bench *b, int row, const wide (*own)[2], int column, int rows, int parts, float *to) {
    wide p[4] = {0}, ps[4] = {0}, pt[4] = {0};
#pragma GCC unroll 4
    for (int i = 0; i < rows; i++)
#pragma GCC unroll 4
        for (int c = 0; c < parts; c++) {
            wide guide = wide_load(&b->guides[i][c][column]);
            wide weight = own ? own[i][0] : splat(b->weights[row][0][i]);
            p[c] += guide * weight;
            ps[c] += guide * (own ? own[i][1] : splat(b->weights[row][1][i]));
            pt[c] += wide_load(&b->guides[i][4 + c][column]) * weight;
        }
    wide inverse = parts == 4 ? 1 / p[3] : splat(1);
    for (int c = 0; parts == 4 && c < 3; c++) {
        p[c] *= inverse;
        ps[c] = (ps[c] - p[c] * ps[3]) * inverse;
        pt[c] = (pt[c] - p[c] * pt[3]) * inverse;
    }
    wide n[3] = {ps[1] * pt[2] - ps[2] * pt[1], ps[2] * pt[0] - ps[0] * pt[2], ps[0] * pt[1] - ps[1] * pt[0]};
    wide size = n[0] * n[0] + n[1] * n[1] + n[2] * n[2], record[6];
    wide_mask weak = size < WEAK_NORMAL, scale = (wide_mask)wide_load(&b->origin[3][column]);
    wide shrink = (wide)(((wide_mask)inverse_root(size) | (scale & INT32_MIN)) & ~weak);
    for (int c = 0; c < 3; c++) {
        record[c] = wide_load(&b->origin[c][column]) + p[c] * (wide)(scale & INT32_MAX);
        record[3 + c] = n[c] * shrink;
    }
    store_records(to, record);
    return weak;
}

INLINE bool any_lane(wide_mask mask) {
    int any = 0;
    for (int lane = 0; lane < LANES; lane++)
        any |= mask[lane];
    return any;
}

INLINE bool run_band(bench *b, const job *j, const tile *tiles, size_t count, int rows, int degree, int parts,
                     float *out, bool stream) {
    int width = 0;
    for (size_t i = 0; i < count; width += tiles[i++].columns)
        find_guides(b, j->words.at + tiles[i].patch, &tiles[i], width, rows, degree, parts);
    find_weights(b, tiles, rows, j->words.at[tiles->patch + 1][3]);
    wide_mask weak = {0};
    int held = 0; /* rows that follow each other in the output are staged together */
    for (int row = 0; row < tiles->rows; row++) {
        for (int column = 0; column < width; column += LANES)
            weak |= march(b, row, NULL, column, rows, parts, b->staged + 6 * (held * width + column));
        if (++held * width >= TILE_SIDE || row + 1 == tiles->rows || tiles->stride != (unsigned)width) {
            copy_floats(out + 6 * (tiles->out + (size_t)(row + 1 - held) * tiles->stride), b->staged,
                        6 * (size_t)held * width, stream);
            held = 0;
        }
    }
    return any_lane(weak);
}

/* How many bands, from this one on, are single points of one patch, side by side in the output. */
static int count_points(const job *j, size_t band, size_t end) {
    const tile *first = j->tiles.at + j->bands.at[band];
    int count = 0;
    for (; count < LANES && band + count < end; count++) {
        size_t next = band + count + 1 < j->bands.count ? j->bands.at[band + count + 1] : j->tiles.count;
        if (j->tiles.at + next != first + count + 1 || first[count].rows * first[count].columns > 1 ||
            first[count].patch != first->patch || first[count].out != first->out + count)
            break;
    }
    return count;
}

/* The vertices on edges come one by one, and here each takes a lane. */
static bool run_points(bench *b, const vecf *words, const tile *tiles, int count, bool rational, batten_vertex *out) {
    wide s = {0}, t = {0}, weights[MOST_ROWS][2];
    int rows = (int)words[1][0], degree = (int)words[1][1];
    for (int lane = 0; lane < LANES; lane++) {
        s[lane] = tiles[MIN(lane, count - 1)].s;
        t[lane] = tiles[MIN(lane, count - 1)].t;
    }
    guides_at(b, words, t, 0, rows, degree, rational ? 4 : 3);
    weights_at(s, rows, words[1][3], weights);
    wide_mask weak =
        rational ? march(b, 0, weights, 0, rows, 4, b->staged) : march(b, 0, weights, 0, rows, 3, b->staged);
    memcpy(out + tiles->out, b->staged, count * sizeof *out);
    return any_lane(weak);
}

void KERNEL(const job *j, size_t from, size_t to, batten_vertex *out, bool stream) {
    _Alignas(64) bench b;
    b.weighed.rows = 0;
    for (size_t band = from; band < to; band++) {
        size_t first = j->bands.at[band], end = band + 1 < j->bands.count ? j->bands.at[band + 1] : j->tiles.count;
        const tile *tiles = j->tiles.at + first;
        patch_class class = j->sources.at[first].class;
        int degree = (int)j->words.at[tiles->patch + 1][1];
        bool weak;
#define RUN(rows, degree, parts) run_band(&b, j, tiles, end - first, rows, degree, parts, (float *)out, stream)
        int points = count_points(j, band, to);
        if (points) {
            weak = run_points(&b, j->words.at + tiles->patch, tiles, points, class.rational, out);
            end = first + points;
            band += points - 1;
        } else if (class.degree == 3)
            weak = class.rational ? RUN(4, 3, 4) : RUN(4, 3, 3);
        else
            weak = class.rational ? RUN(class.rows, degree, 4) : RUN(class.rows, degree, 3);
        for (size_t i = first; weak && i < end; i++)
            job_mend_normals(j, i, out);
    }
    finish_streams();
}
