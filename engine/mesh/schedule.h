/* A body, cut into stages that fit any device's buffers. */
#ifndef ENGINE_MESH_SCHEDULE_H
#define ENGINE_MESH_SCHEDULE_H

#include "compute/job.h"
#include "engine/plan/finish/body_plan.h"

/* Rows `from` to `to` - 1 of a block, or, with no block, a face's listed triangles. */
typedef struct strip {
    const mesh_face *face;
    const grid_block *block;
    int from, to;
    size_t first_triangle, first_tile; /* in its stage */
} strip;

typedef struct word_range {
    size_t first, count;
} word_range;

/* One job, and the triangles that its vertices complete. */
typedef struct stage {
    job job;
    LIST(strip) strips;
    size_t first_vertex, vertex_count, triangle_count;
    size_t loose_count; /* its first so many vertices come from the plan, and not from the job */
    size_t expected_words, expected_tiles;

    /* A device that keeps the job has all of it but the rewritten words, or, if it `is_new`, none. */
    bool is_new;
    LIST(word_range) rewritten;
} stage;

INLINE size_t strip_end(const stage *of, const strip *s) {
    return s + 1 < of->strips.at + of->strips.count ? s[1].first_triangle : of->triangle_count;
}

typedef struct schedule {
    LIST(stage) stages;     /* those of the loose vertices come first */
    size_t widest, largest; /* row of a block, and job */
    double core_seconds;
} schedule;

/* It lives in the body's memory. */
schedule schedule_make(task *t, const body_plan *b);
/* Makes a stage's job again from its strips. Returns false if that has grown past what a stage may hold. */
bool stage_rebuild(task *t, const body_plan *b, stage *s);
/* Writes a strip's patches again, those that reach into an area. */
void stage_rewrite(task *t, const body_plan *b, stage *s, const strip *of, const rect *area);

#endif
