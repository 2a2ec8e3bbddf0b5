/* The kernel: the guides of a band of tiles, then a march down its rows. */
#include "compute/cpu/kernel.h"
#include "compute/cpu/guides.h"
#include "compute/cpu/outlet.h"

/* A narrow tile would leave lanes idle in each row, so its vertices are packed into the lanes, row after row. */
enum { PACKED_WIDTH = 4 * LANES, PACKED_ROWS = 8 };

/* What a table of weights was worked out for. Neighbouring bands mostly share it. */
typedef struct {
    int guides, rows, packed_columns;
    float s, ds, arc, side;
} weighing;

typedef struct {
    guides guides;
    outlet outlet;
    weighing weighed;
    /* Each guide's weight, and its derivative by s: in each row, or for each vector of packed vertices. */
    union {
        float by_row[TILE_HEIGHT][MOST_ROWS][2];
        wide packed[STAGE_RECORDS / LANES][PACKED_ROWS][2];
    } weights;
} workbench;

typedef struct {
    const vecf *words;
    const tile *tiles;
    size_t count;
    int width;
    patch_class class;
    bool is_packed;
} band;

/* The row of each of a tile's vertices, by their numbers. */
INLINE wide rows_of(wide numbers, int columns) {
    wide_mask rows = __builtin_convertvector((numbers + 0.5F) * (1 / (float)columns), wide_mask);
    return __builtin_convertvector(rows, wide);
}

/* Lanes past a tile's last column begin again at its first. The next tile writes over them, or packing uses them. */
INLINE void find_guides_as(guides *g, const band *b, int rows, int degree, int parts) {
    int first = 0;
    for (const tile *own = b->tiles; own < b->tiles + b->count; first += own++->columns) {
        int end = own->columns + (b->is_packed ? LANES - 1 : 0);
        for (int from = 0; from < end; from += LANES) {
            wide numbers = LANE_NUMBERS + (float)from;
            wide columns = numbers - rows_of(numbers, own->columns) * (float)own->columns;
            guides_at(g, b->words + own->patch, own->t + own->dt * columns, first + from, rows, degree, parts);
        }
    }
}

static void find_guides(guides *g, const band *b) {
    int degree = (int)b->words[b->tiles->patch + 1][1];
    if (b->class.degree == 3 && b->class.rational)
        find_guides_as(g, b, 4, 3, 4);
    else if (b->class.degree == 3)
        find_guides_as(g, b, 4, 3, 3);
    else if (b->class.rational)
        find_guides_as(g, b, b->class.rows, degree, 4);
    else
        find_guides_as(g, b, b->class.rows, degree, 3);
}

/* The derivatives' sign turns the normal round where that is wanted. */
static void weights_at(wide s, const weighing *of, wide weights[][2]) {
    int rows = of->guides;
    float arc = of->arc;
    wide lower[MOST_ROWS + 1], x = (s - 0.5F) * arc, sine = SINE(x, x * x), versine = VERSINE(x * x);
    wide round[2][3] = {{splat(1), sine, versine}, {splat(0), (1 - versine) * arc, sine * arc}};
    lower[0] = lower[rows] = splat(0);
    bernstein(rows - 2, s, lower + 1);
    for (int i = 0; i < rows; i++) {
        weights[i][0] = arc != 0 ? round[0][i % 3] : lower[i] * s + lower[i + 1] * (1 - s);
        weights[i][1] = arc != 0 ? round[1][i % 3] : (lower[i] - lower[i + 1]) * (float)(rows - 1);
        weights[i][1] *= of->side;
    }
}

static bool same_weighing(const weighing *a, const weighing *b) {
    return a->guides == b->guides && a->rows == b->rows && a->packed_columns == b->packed_columns && a->s == b->s &&
           a->ds == b->ds && a->arc == b->arc && a->side == b->side;
}

static void find_weights(workbench *w, const band *b) {
    const tile *own = b->tiles;
    float arc = b->words[own->patch + 1][3], side = copysignf(1, b->words[own->patch][3]);
    weighing wanted = {b->class.rows, own->rows, b->is_packed ? b->width : 0, own->s, own->ds, arc, side};
    if (same_weighing(&w->weighed, &wanted))
        return;
    w->weighed = wanted;

    for (int from = 0; b->is_packed && from < own->rows * b->width; from += LANES) {
        wide rows = rows_of(LANE_NUMBERS + (float)from, b->width), last = splat((float)(own->rows - 1));
        weights_at(own->s + own->ds * wide_pick(rows > last, last, rows), &wanted, w->weights.packed[from / LANES]);
    }

    for (int from = 0; !b->is_packed && from < own->rows; from += LANES) {
        wide weights[MOST_ROWS][2];
        weights_at(own->s + own->ds * (LANE_NUMBERS + (float)from), &wanted, weights);
        for (int i = 0; i < wanted.guides; i++)
            for (int lane = 0; lane < MIN(LANES, own->rows - from); lane++) {
                w->weights.by_row[from + lane][i][0] = weights[i][0][lane];
                w->weights.by_row[from + lane][i][1] = weights[i][1][lane];
            }
    }
}

/* A bit for each guide that has collapsed to a pole all across the band. Only lofts and revolutions are asked. */
static uint64_t find_poles(const guides *g, const band *b) {
    uint64_t poles = 0;
    for (int i = 0; b->class.extras && !b->class.rational && i < b->class.rows; i++) {
        wide_mask moves = {0};
        for (int column = 0; column < b->width && !any_lane(moves); column += LANES)
            for (int c = 0; c < 3; c++) {
                wide slope = wide_load(&g->parts[i][4 + c][column]);
                moves |= slope * slope > POLE_SLOPE * POLE_SLOPE;
            }
        poles |= (uint64_t)!any_lane(moves) << i;
    }
    return poles;
}

INLINE wide weak_limit(const wide weights[][2], int rows, uint64_t poles) {
    if (!poles)
        return splat(WEAK_NORMAL);
    wide others = {0};
    for (int i = 0; i < rows; i++)
        others += (wide)((wide_mask)weights[i][0] & (poles >> i & 1 ? 0 : INT32_MAX));
    return WEAK_BESIDE_POLE(others);
}

/* A vector of vertices whose normals have yet to be made unit. */
typedef struct {
    wide position[3], normal[3], size;
} draft;

INLINE draft march(const guides *g, int column, const wide weights[][2], int rows, int parts) {
    wide p[4], ps[4], pt[4];
#pragma GCC unroll 4
    for (int c = 0; c < parts; c++) {
        p[c] = wide_load(&g->parts[0][c][column]) * weights[0][0];
        ps[c] = wide_load(&g->parts[0][c][column]) * weights[0][1];
        pt[c] = wide_load(&g->parts[0][4 + c][column]) * weights[0][0];
    }
#pragma GCC unroll 4
    for (int i = 1; i < rows; i++)
#pragma GCC unroll 4
        for (int c = 0; c < parts; c++) {
            wide guide = wide_load(&g->parts[i][c][column]);
            p[c] += guide * weights[i][0];
            ps[c] += guide * weights[i][1];
            pt[c] += wide_load(&g->parts[i][4 + c][column]) * weights[i][0];
        }

    wide inverse = parts == 4 ? 1 / p[3] : splat(1);
    for (int c = 0; parts == 4 && c < 3; c++) {
        p[c] *= inverse;
        ps[c] = (ps[c] - p[c] * ps[3]) * inverse;
        pt[c] = (pt[c] - p[c] * pt[3]) * inverse;
    }

    draft d = {.normal = {ps[1] * pt[2] - ps[2] * pt[1], ps[2] * pt[0] - ps[0] * pt[2], ps[0] * pt[1] - ps[1] * pt[0]}};
    d.size = d.normal[0] * d.normal[0] + d.normal[1] * d.normal[1] + d.normal[2] * d.normal[2];
    for (int c = 0; c < 3; c++)
        d.position[c] = wide_load(&g->origin[c][column]) + p[c] * wide_load(&g->origin[3][column]);
    return d;
}

/* Returns the lanes whose normals are too weak to trust, and are left zero. */
INLINE wide_mask finish(const draft *d, wide limit, float *to) {
    wide_mask weak = d->size < limit;
    wide shrink = (wide)((wide_mask)inverse_root(d->size) & ~weak), record[RECORD_FLOATS];
    for (int c = 0; c < 3; c++) {
        record[c] = d->position[c];
        record[3 + c] = d->normal[c] * shrink;
    }
    store_records(to, record);
    return weak;
}

/* Each vector is finished while the next is begun, since a normal's long chain of steps would leave the units idle. */
INLINE bool march_row(workbench *w, int width, const wide weights[][2], wide limit, int rows, int parts, float *out) {
    float *to = outlet_place(&w->outlet, out, (size_t)width);
    passage lines = w->outlet.lines;
    wide_mask weak = {0};
    draft d = march(&w->guides, 0, weights, rows, parts);
    for (int column = LANES; column < width; column += LANES, to += RECORD_FLOATS * LANES) {
        weak |= finish(&d, limit, to);
        d = march(&w->guides, column, weights, rows, parts);
        outlet_drip(&lines);
    }
    w->outlet.lines = lines;
    return any_lane(weak | finish(&d, limit, to));
}

INLINE row_range march_rows(workbench *w, const band *b, int rows, int parts, uint64_t poles, batten_vertex *out) {
    row_range weak = {0};
    for (size_t row = 0; row < b->tiles->rows; row++) {
        wide weights[MOST_ROWS][2];
        for (int i = 0; i < rows; i++) {
            weights[i][0] = splat(w->weights.by_row[row][i][0]);
            weights[i][1] = splat(w->weights.by_row[row][i][1]);
        }

        float *to = (float *)(out + row * b->tiles->stride);
        if (march_row(w, b->width, weights, weak_limit(weights, rows, poles), rows, parts, to))
            weak = (row_range){weak.end ? weak.first : row, row + 1};
    }
    return weak;
}

INLINE row_range march_packed(workbench *w, const band *b, int rows, int parts, uint64_t poles, batten_vertex *out) {
    int width = b->width, count = b->tiles->rows * width, advance = LANES % width;
    float *to = outlet_place(&w->outlet, (float *)out, (size_t)count);
    passage lines = w->outlet.lines;
    wide_mask weak = {0};
    for (int from = 0, column = 0; from < count; from += LANES, to += RECORD_FLOATS * LANES) {
        const wide(*weights)[2] = w->weights.packed[from / LANES];
        draft d = march(&w->guides, column, weights, rows, parts);
        weak |= finish(&d, weak_limit(weights, rows, poles), to);
        outlet_drip(&lines);
        column += column + advance < width ? advance : advance - width;
    }
    w->outlet.lines = lines;
    return (row_range){0, any_lane(weak) ? b->tiles->rows : 0};
}

INLINE row_range march_band_as(workbench *w, const band *b, int rows, int parts, batten_vertex *out) {
    uint64_t poles = find_poles(&w->guides, b);
    return b->is_packed ? march_packed(w, b, rows, parts, poles, out) : march_rows(w, b, rows, parts, poles, out);
}

/* Returns the rows that have weak normals. Cubics, ruled surfaces and revolutions get loops that are unrolled. */
static row_range march_band(workbench *w, const band *b, batten_vertex *out) {
    int rows = b->class.rows;
    if (b->class.rational)
        return rows == 4 ? march_band_as(w, b, 4, 4, out) : march_band_as(w, b, rows, 4, out);
    switch (rows) {
    case 2:
        return march_band_as(w, b, 2, 3, out);
    case 3:
        return march_band_as(w, b, 3, 3, out);
    case 4:
        return march_band_as(w, b, 4, 3, out);
    default:
        return march_band_as(w, b, rows, 3, out);
    }
}

static band band_of(const job *j, size_t number) {
    size_t first = j->bands.at[number], end = number + 1 < j->bands.count ? j->bands.at[number + 1] : j->tiles.count;
    band b = {j->words.at, j->tiles.at + first, end - first, .class = j->sources.at[first].class};
    for (size_t i = 0; i < b.count; i++)
        b.width += b.tiles[i].columns;

    bool has_whole_rows = b.count == 1 && b.tiles->stride == b.tiles->columns;
    bool is_small = b.width < PACKED_WIDTH && b.width * b.tiles->rows <= STAGE_RECORDS && b.class.rows <= PACKED_ROWS;
    b.is_packed = has_whole_rows && is_small && b.width % LANES;
    return b;
}

void KERNEL(const job *j, size_t from, size_t to, batten_vertex *out, bool stream) {
    _Alignas(LINE_BYTES) workbench w;
    w.weighed = (weighing){0};
    outlet_start(&w.outlet, stream);
    for (size_t number = from; number < to; number++) {
        band b = band_of(j, number);
        find_guides(&w.guides, &b);
        find_weights(&w, &b);
        row_range weak = march_band(&w, &b, out + b.tiles->out);
        if (!weak.end)
            continue;

        outlet_flush(&w.outlet);
        for (size_t i = 0; i < b.count; i++)
            job_mend_normals(j, j->bands.at[number] + i, weak, out);
    }
    outlet_flush(&w.outlet);
}
