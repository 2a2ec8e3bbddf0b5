/* Cutting grids into tiles. */
#include "compute/job.h"

#include <string.h>

void job_surface_start(task *t, job_surface *on, const surface *s, const rect *within, bool flip) {
    on->surface = s;
    on->class = patch_class_of(s);
    on->flip = flip;
    rect_pieces(s, within, on->first, on->count);

    size_t count = (size_t)on->count[U] * on->count[V];
    RESERVE_IN(t, &t->scratch, on->patches, count);
    memset(on->patches.at, 0, count * sizeof *on->patches.at);
}

/* The samples that lie on one piece. */
typedef struct {
    int piece, count;
    float first, step;
} run;

INLINE run run_at(const job_surface *on, int d, double at) {
    const double *breaks = on->surface->along[d].breaks;
    int piece = on->first[d] + interval_of(breaks + on->first[d], on->count[d], at);
    return (run){piece, 1, (float)((at - breaks[piece]) / (breaks[piece + 1] - breaks[piece])), 0};
}

static run run_from(const job_surface *on, int d, const samples *along, int from, int to) {
    const basis *b = &on->surface->along[d];
    double at = sample_at(along, from), step = along->count > 1 ? (along->last - along->first) / (along->count - 1) : 0;
    int last = on->first[d] + on->count[d] - 1;
    run r = run_at(on, d, at);
    r.count = MIN(to - from, d == U ? TILE_HEIGHT : TILE_WIDTH);
    double low = b->breaks[r.piece], high = b->breaks[r.piece + 1];
    if (r.piece < last && r.count > 1) {
        int most_here = r.count;
        r.count = (int)clamp((high - at) / step, 1, most_here);
        while (r.count < most_here && sample_at(along, from + r.count) < high)
            r.count++;
    }
    r.step = r.count > 1 ? (float)(step / (high - low)) : 0;
    return r;
}

INLINE void add_tile(task *t, job *j, job_surface *on, run rows, run columns, size_t out, int stride, bool beside) {
    int piece[2] = {rows.piece, columns.piece};
    uint32_t *patch = &on->patches.at[(size_t)(piece[U] - on->first[U]) * on->count[V] + piece[V] - on->first[V]];
    bool first_use = !*patch;
    if (first_use) {
        size_t size = patch_size(on->surface);
        RESERVE_IN(t, t->keep, j->words, j->words.count + size);
        *patch = (uint32_t)j->words.count + 1;
        j->words.count += size;
    }
    j->band_width += (unsigned)columns.count;
    if (!beside || j->band_width > TILE_WIDTH) {
        PUSH(t, j->bands, (uint32_t)j->tiles.count);
        j->band_width = (unsigned)columns.count;
    }
    PUSH(t, j->tiles,
         {*patch - 1, (uint32_t)out, (uint32_t)stride, (uint16_t)rows.count, (uint16_t)columns.count, rows.first,
          rows.step, columns.first, columns.step});
    PUSH(t, j->sources, {on->surface, {piece[U], piece[V]}, on->class, on->flip, first_use});
}

enum { TILES_AT_ONCE = 128 };

typedef struct {
    const job *job;
    size_t first;
} new_tiles;

static void write_some_patches(task *t, void *argument, size_t group) {
    (void)t;
    const new_tiles *added = argument;
    const job *j = added->job;
    size_t first = added->first + group * TILES_AT_ONCE;
    for (size_t i = first; i < MIN(first + TILES_AT_ONCE, j->tiles.count); i++) {
        const tile_source *from = &j->sources.at[i];
        if (from->first_use)
            patch_write(from->surface, from->piece, from->flip, j->words.at + j->tiles.at[i].patch);
    }
}

void job_add_grid(task *t, job *j, job_surface *on, const samples along[2], int from, int to) {
    new_tiles added = {j, j->tiles.count};
    int width = along[V].count;
    while (from < to) {
        run rows = run_from(on, U, &along[U], from, to);
        for (int column = 0; column < width;) {
            run columns = run_from(on, V, &along[V], column, width);
            add_tile(t, j, on, rows, columns, j->vertex_count + column, width, column > 0);
            column += columns.count;
        }
        j->vertex_count += (size_t)rows.count * width;
        from += rows.count;
    }

    size_t groups = (j->tiles.count - added.first + TILES_AT_ONCE - 1) / TILES_AT_ONCE;
    parallel_if(t, groups > 1, groups, write_some_patches, &added);
}

void job_release(task *t, job *j) {
    release(t, j->words.at);
    release(t, j->tiles.at);
    release(t, j->sources.at);
    release(t, j->bands.at);
    *j = (job){0};
}

static double parameter(const tile_source *from, int d, double local) {
    const double *ends = from->surface->along[d].breaks + from->piece[d];
    return mix(ends[0], ends[1], local < 1e-7 ? 0 : local > 1 - 2e-7 ? 1 : local);
}

void job_mend_normals(const job *j, size_t index, row_range rows, batten_vertex *vertices) {
    const tile *own = &j->tiles.at[index];
    const tile_source *from = &j->sources.at[index];
    double side = from->flip ? -1 : 1;
    for (size_t row = rows.first; row < rows.end; row++)
        for (size_t column = 0; column < own->columns; column++) {
            float *normal = vertices[own->out + row * own->stride + column].normal;
            if (normal[0] != 0 || normal[1] != 0 || normal[2] != 0)
                continue;
            uv p = {{parameter(from, U, own->s + (double)row * own->ds),
                     parameter(from, V, own->t + (double)column * own->dt)}};
            tangents at = surface_tangents_on(from->surface, from->piece, p);
            vec limit = surface_normal_on(from->surface, from->piece, p, &at) * side;
            for (int k = 0; k < 3; k++)
                normal[k] = (float)limit[k];
        }
}
