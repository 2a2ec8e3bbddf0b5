/* Cutting a body into stages, and making their jobs. The cuts depend on the plan alone, so a mesh's bytes do not depend
 * on the threads. */
#include "engine/mesh/schedule.h"

/* A stage is closed once it is past one of these. Words and tiles may run over by a row of patches, or by an edit. */
enum { STAGE_VERTICES = 1 << 19, STAGE_WORDS = 1 << 20, STAGE_TILES = 1 << 17, MOST_GROWTH = 4 };
enum { FACES_AHEAD = 16 }; /* whose surfaces are fetched from memory meanwhile */

/* One core's time for a vertex: a fixed part, and one for each of its guides. */
#define VERTEX_SECONDS 1e-9
#define GUIDE_SECONDS 0.25e-9

typedef struct {
    schedule made;
    stage now;
} scheduler;

static void close_stage(task *t, scheduler *s) {
    PUSH(t, s->made.stages, s->now);
    s->made.largest = MAX(s->made.largest, s->now.vertex_count);
    s->now = (stage){.first_vertex = s->now.first_vertex + s->now.vertex_count};
}

static void make_room(task *t, scheduler *s, size_t vertices) {
    const stage *now = &s->now;
    bool is_full = now->vertex_count + vertices > STAGE_VERTICES || now->expected_words > STAGE_WORDS ||
                   now->expected_tiles > STAGE_TILES;
    if (now->vertex_count && is_full)
        close_stage(t, s);
}

static void add_strip(task *t, scheduler *s, strip next, size_t triangles) {
    strip *last = s->now.strips.count ? &s->now.strips.at[s->now.strips.count - 1] : NULL;
    next.first_triangle = s->now.triangle_count;
    if (last && next.block && last->block == next.block)
        last->to = next.to;
    else
        PUSH(t, s->now.strips, next);
    s->now.triangle_count += triangles;
}

/* The pieces on which samples `from` to `to` - 1 lie. */
INLINE size_t pieces_under(const basis *b, const samples *along, int from, int to) {
    if (b->pieces == 1)
        return 1;
    int passed = basis_piece(b, sample_at(along, to - 1)) - basis_piece(b, sample_at(along, from)) + 1;
    return (size_t)MAX(MIN(passed, to - from), 1);
}

static void add_block(task *t, scheduler *s, const mesh_face *f, const grid_block *b) {
    const basis *along = f->surface->along;
    size_t width = (size_t)b->along[V].count, across = pieces_under(&along[V], &b->along[V], 0, (int)width);
    size_t row_words = across * patch_size(f->surface), height = (size_t)b->along[U].count;
    bool fits_whole = row_words * (size_t)along[U].pieces <= STAGE_WORDS;
    size_t most_rows = fits_whole ? height : MAX(STAGE_WORDS / row_words, 1);
    s->made.widest = MAX(s->made.widest, width);
    s->made.core_seconds += (double)block_vertices(b) * (VERTEX_SECONDS + GUIDE_SECONDS * along[U].width);

    for (size_t from = 0, rows; from < height; from += rows) {
        make_room(t, s, width);
        size_t room = STAGE_VERTICES - s->now.vertex_count;
        rows = MIN(height - from, most_rows);
        rows = rows * width <= room ? rows : MAX(room / width, 1);

        size_t down = pieces_under(&along[U], &b->along[U], (int)from, (int)(from + rows));
        s->now.vertex_count += rows * width;
        s->now.expected_words += down * row_words;
        s->now.expected_tiles += (down + rows / TILE_HEIGHT) * (across + width / TILE_WIDTH);
        add_strip(t, s, (strip){f, b, (int)from, (int)(from + rows), 0, 0}, 2 * (width - 1) * (rows - !from));
    }
}

INLINE void prefetch(const void *memory, size_t bytes) {
    enum { LINE = 64, MOST_BYTES = 16 * LINE };
    for (size_t at = 0; at < MIN(bytes + LINE - 1, MOST_BYTES); at += LINE)
        __builtin_prefetch((const char *)memory + at);
}

/* A small surface takes less time to convert than to fetch from memory. It lies behind three pointers in a row, so
 * each is followed a few strips before the next. */
INLINE void fetch_ahead(const strip *own, const strip *end) {
    enum { LEAD = 2 };
    if (end - own <= 3 * LEAD)
        return;
    prefetch(own[3 * LEAD].face->surface, sizeof(surface));

    const surface *later = own[2 * LEAD].face->surface, *next = own[LEAD].face->surface;
    prefetch(later->net, sizeof(vec) * later->along[U].size * later->along[V].size);
    for (int d = 0; d < 2; d++) {
        prefetch(later->along[d].terms, sizeof(term));
        prefetch(later->along[d].breaks, 1);
        prefetch(later->along[d].spans, 1);
        prefetch(next->along[d].terms->knots, sizeof(double) * 2 * next->along[d].width);
    }
}

static void make_job(task *t, void *stages, size_t index) {
    stage *s = (stage *)stages + index;
    job *j = &s->job;
    s->is_new = true;
    j->vertex_count = s->loose_count;
    RESERVE_IN(t, t->keep, j->words, s->expected_words);
    RESERVE_IN(t, t->keep, j->tiles, s->expected_tiles);
    RESERVE_IN(t, t->keep, j->sources, s->expected_tiles);

    job_surface on = {0};
    const mesh_face *face = NULL;
    for (strip *own = s->strips.at; own < s->strips.at + s->strips.count; own++) {
        own->first_tile = j->tiles.count;
        if (!own->block)
            continue;
        fetch_ahead(own, s->strips.at + s->strips.count);
        if (own->face != face)
            job_surface_start(t, &on, own->face->surface, &own->face->within, own->face->flip);
        face = own->face;
        job_add_grid(t, j, &on, own->block->along, own->from, own->to);
    }
}

schedule schedule_make(task *t, const body_plan *b) {
    pool *outer = t->keep;
    t->keep = b->memory;
    scheduler s = {0};

    /* The loose vertices take places in the first stages, where no tile writes. */
    for (size_t left = b->loose_count; left; left -= MIN(left, STAGE_VERTICES)) {
        if (s.now.vertex_count)
            close_stage(t, &s);
        s.now.vertex_count = s.now.loose_count = MIN(left, STAGE_VERTICES);
    }

    for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
        if (b->faces + b->face_count - f > FACES_AHEAD)
            prefetch(f[FACES_AHEAD].surface, sizeof(surface));
        for (size_t k = 0; k < f->block_count; k++)
            add_block(t, &s, f, &f->blocks[k]);
        if (f->triangle_count)
            add_strip(t, &s, (strip){.face = f}, f->triangle_count);
    }
    if (s.now.vertex_count)
        close_stage(t, &s);

    parallel_for(t, s.made.stages.count, make_job, s.made.stages.at);
    t->keep = outer;
    return s.made;
}

bool stage_rebuild(task *t, const body_plan *b, stage *s) {
    pool *outer = t->keep;
    t->keep = b->memory;
    job_release(t, &s->job);
    make_job(t, s, 0);
    t->keep = outer;
    return s->job.words.count <= (size_t)MOST_GROWTH * MAX(s->expected_words, STAGE_WORDS);
}

static void note_rewritten(task *t, const body_plan *b, stage *s, word_range words) {
    s->is_new = s->is_new || s->rewritten.count > s->job.tiles.count;
    if (s->is_new)
        return;
    word_range *last = s->rewritten.count ? &s->rewritten.at[s->rewritten.count - 1] : NULL;
    if (last && last->first + last->count == words.first)
        last->count += words.count;
    else
        PUSH_IN(t, b->memory, s->rewritten, words);
}

void stage_rewrite(task *t, const body_plan *b, stage *s, const strip *of, const rect *area) {
    const job *j = &s->job;
    const surface *on = of->face->surface;
    int first[2], count[2];
    rect_pieces(on, area, first, count);

    size_t end = of + 1 < s->strips.at + s->strips.count ? of[1].first_tile : j->tiles.count;
    for (size_t i = of->first_tile; i < end; i++) {
        const tile_source *from = &j->sources.at[i];
        int row = from->piece[U] - first[U], column = from->piece[V] - first[V];
        if (!from->first_use || row < 0 || row >= count[U] || column < 0 || column >= count[V])
            continue;
        patch_write(on, from->piece, from->flip, j->words.at + j->tiles.at[i].patch);
        note_rewritten(t, b, s, (word_range){j->tiles.at[i].patch, patch_size(on)});
    }
}
