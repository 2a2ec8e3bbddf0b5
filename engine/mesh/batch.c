/* A batch's triangles and sources, which are worked out from the plan whenever they are asked for. */
#include "engine/mesh/mesh.h"

/* Either indices, or corners. */
typedef struct {
    uint32_t *indices;
    const batten_vertex **corners;
} destination;

INLINE void put(const batch *b, destination to, size_t at, size_t vertex) {
    if (to.indices)
        to.indices[at] = (uint32_t)(b->base + vertex);
    else
        to.corners[at] = b->vertices + (ptrdiff_t)(vertex - b->stage->first_vertex);
}

INLINE void block_range(const batch *b, const strip *s, size_t from, size_t to, destination out, size_t at) {
    const grid_block *g = s->block;
    size_t width = (size_t)g->along[V].count, per_row = 2 * (width - 1), second = s->face->flip != b->mirrored ? 2 : 1;
    for (size_t row = (size_t)MAX(s->from, 1) - 1 + from / per_row, k = from % per_row; from < to; row++, k = 0) {
        size_t first = g->first_vertex + row * width, quads = g->first_quad + row * g->quad_stride,
               end = MIN(per_row, k + to - from);
        for (from += end - k; k < end; k++, at += 3) {
            size_t quad = quads + k / 2, other = g->diagonals ? g->diagonals[quad / 8] >> quad % 8 & 1 : 0,
                   corner = first + k / 2;

            /* Each quadrilateral has two triangles, and `other` chooses its diagonal. */
            put(b, out, at, k % 2 ? corner + width + 1 : corner);
            put(b, out, at + second, k % 2 ? corner + 1 : corner + width);
            put(b, out, at + 3 - second, k % 2 ? corner + other * width : corner + 1 + (1 - other) * width);
        }
    }
}

INLINE void listed_range(const batch *b, const strip *s, size_t from, size_t to, destination out, size_t at) {
    const body_plan *own = b->body;
    for (; from < to; from++)
        for (int k = 0; k < 3; k++, at++) {
            uint32_t number = s->face->triangles[from][b->mirrored ? 2 - k : k];
            if (out.indices)
                out.indices[at] =
                    (uint32_t)b->base + (number < own->loose_count ? number : own->rims[number - own->loose_count]);
            else
                out.corners[at] = b->fixed + number;
        }
}

INLINE void any_range(const batch *b, size_t from, size_t to, destination out) {
    const strip *s = b->stage->strips.at, *end = s + b->stage->strips.count;

    /* Bisect for the first strip. */
    for (size_t count = b->stage->strips.count; count > 1; count -= count / 2)
        s += s[count / 2].first_triangle <= from ? count / 2 : 0;

    for (size_t done = from; done < to; s++) {
        size_t until = s + 1 < end ? MIN(to, s[1].first_triangle) : to;
        if (until > done && s->block)
            block_range(b, s, done - s->first_triangle, until - s->first_triangle, out, 3 * (done - from));
        else if (until > done)
            listed_range(b, s, done - s->first_triangle, until - s->first_triangle, out, 3 * (done - from));
        done = until;
    }
}

void batch_indices(const batch *b, size_t from, size_t to, uint32_t *indices) {
    if (indices)
        any_range(b, from, to, (destination){.indices = indices});
}

void batch_corners(const batch *b, size_t from, size_t to, const batten_vertex **corners) {
    any_range(b, from, to, (destination){.corners = corners});
}

static batten_source source_at(const mesh_face *f, uv p) {
    if (f->stated && f->stated != f->surface)
        p = surface_project(f->stated, &UNIT_RECT, surface_at(f->surface, p), p);
    for (int d = 0; d < 2; d++) /* a face may run on past its surface's seam */
        p.at[d] -= p.at[d] < 0 || p.at[d] > 1 ? floor(p.at[d]) : 0;
    return (batten_source){(float)p.at[U], (float)p.at[V], f->source};
}

typedef struct {
    const batch *batch;
    batten_source *sources;
} sourcing;

static void strip_sources(task *t, void *argument, size_t index) {
    (void)t;
    const sourcing *job = argument;
    const strip *s = &job->batch->stage->strips.at[index];
    for (int i = s->from; i < s->to; i++) {
        const samples *along = s->block->along;
        batten_source *row =
            job->sources + (s->block->first_vertex + (size_t)i * along[V].count - job->batch->stage->first_vertex);
        for (int j = 0; j < along[V].count; j++)
            row[j] = source_at(s->face, (uv){{sample_at(&along[U], i), sample_at(&along[V], j)}});
    }
}

void batch_sources(task *t, const batch *b, batten_source *sources) {
    for (size_t i = 0, first = b->stage->first_vertex; i < b->vertex_count && first + i < b->body->loose_count; i++) {
        const loose_vertex *own = &b->body->loose[first + i];
        own = b->body->faces[own->face].cap ? &b->body->loose[own->position] : own;
        sources[i] = source_at(&b->body->faces[own->face], (uv){{own->at[U], own->at[V]}});
    }

    parallel_for(t, b->stage->strips.count, strip_sources, &(sourcing){b, sources});
}
