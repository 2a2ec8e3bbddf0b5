/* Cutting a body into stages that fit any device's buffers. The cuts depend on the plan alone, so a mesh's bytes do
 * not depend on the threads. */
#include "engine/mesh/mesh.h"

enum { STAGE_VERTICES = 1 << 19, STAGE_WORDS = 1 << 20, STAGE_TILES = 1 << 17 };

typedef struct {
    schedule made;
    stage now;
    const body *body;
    job_surface *faces; /* which patches of each the stage has; without a surface if it has none */
} scheduler;

static void close_stage(task *t, scheduler *s) {
    job_write_patches(t, &s->now.job);
    PUSH(t, s->made.stages, s->now);
    s->made.largest = MAX(s->made.largest, s->now.job.vertex_count);
    s->now = (stage){.first_vertex = s->now.first_vertex + s->now.job.vertex_count};
    for (size_t i = 0; i < s->body->face_count; i++) {
        release(t, s->faces[i].patches);
        s->faces[i] = (job_surface){0};
    }
}

static job_surface *make_room(task *t, scheduler *s, const mesh_face *f, size_t vertices) {
    const job *j = &s->now.job;
    if (j->vertex_count &&
        (j->vertex_count + vertices > STAGE_VERTICES || j->words.count > STAGE_WORDS || j->tiles.count > STAGE_TILES))
        close_stage(t, s);
    job_surface *on = &s->faces[f - s->body->faces];
    if (!on->surface)
        *on = job_surface_make(t, f->surface, &f->within, f->flip);
    return on;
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

static void add_block(task *t, scheduler *s, const mesh_face *f, const grid_block *b) {
    size_t width = (size_t)b->along[V].count;
    const basis *along = f->surface->along;
    size_t row_words = MIN(width, (size_t)along[V].pieces) * patch_size(f->surface);
    size_t most_rows =
        row_words * (size_t)along[U].pieces > STAGE_WORDS ? MAX(STAGE_WORDS / row_words, 1) : STAGE_VERTICES;
    s->made.widest = MAX(s->made.widest, width);
    s->made.core_seconds += 0.25e-9 * (double)block_vertices(b) * (4 + along[U].width);
    for (int from = 0, to; from < b->along[U].count; from = to) {
        job_surface *on = make_room(t, s, f, width);
        size_t room = (STAGE_VERTICES - s->now.job.vertex_count) / width;
        to = (int)MIN((size_t)b->along[U].count, (size_t)from + MAX(MIN(room, most_rows), 1));
        job_add_grid(t, &s->now.job, on, b->along, from, to);
        add_strip(t, s, (strip){f, b, from, to, 0}, 2 * (width - 1) * (size_t)(to - MAX(from, 1)));
    }
}

schedule schedule_make(task *t, const body *b) {
    size_t mark = scratch_mark(t);
    scheduler s = {.body = b, .faces = TMP(t, job_surface, b->face_count)};
    /* The loose vertices take places in the first stages, where no tile writes. */
    for (size_t left = b->loose_count; left; left -= MIN(left, STAGE_VERTICES)) {
        if (s.now.job.vertex_count)
            close_stage(t, &s);
        s.now.job.vertex_count = s.now.loose_count = MIN(left, STAGE_VERTICES);
    }

    for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
        for (size_t k = 0; k < f->block_count; k++)
            add_block(t, &s, f, &f->blocks[k]);
        if (f->triangle_count)
            add_strip(t, &s, (strip){.face = f}, f->triangle_count);
    }
    if (s.now.job.vertex_count)
        close_stage(t, &s);
    scratch_release(t, mark);
    return s.made;
}
