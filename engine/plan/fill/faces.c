/* Most parts take one round. Another follows only where a face is narrower than its edges sag.
 *
 * Why it ends: every further round halves a segment, and one that hardly sags is never asked for. */
#include "engine/plan/fill/faces.h"

/* The budget for halving segments that only tilt their triangles. */
enum { ROUNDS_FOR_LOOKS = 3 };

typedef struct {
    double weight;
    int face;
} pending_face;

typedef struct {
    const shape *shape;
    const sizing *sizings;
    sampled_edge *edges;
    filled_face *filled;
    LIST(pending_face) pending;
    int round;
} filling;

static void fill_one(task *t, void *argument, size_t index) {
    const filling *all = argument;
    int own = all->pending.at[index].face;
    all->filled[own] = fill_face(t, all->shape, &all->sizings[own], all->edges, all->round < ROUNDS_FOR_LOOKS);
    if (index % 256 == 255)
        progress(t, "planning", 0.5 + 0.4 * (double)index / (double)all->pending.count);
}

static void add_pending(task *t, filling *all, int index) {
    const face *f = &all->shape->body.faces.at[index];
    double weight = all->sizings[index].expected;
    for (const side *s = sides_of(&all->shape->body, f); s < sides_of(&all->shape->body, f) + f->side_count; s++)
        weight += all->edges[s->edge].segments;
    PUSH_TMP(t, all->pending, {weight, index});
}

/* So that the threads end together. */
static void put_heavy_first(filling *all) {
    double total = 0;
    for (size_t i = 0; i < all->pending.count; i++)
        total += all->pending.at[i].weight;

    /* They are spaced out, since a thread takes several neighbours at once. */
    size_t spacing = 1 + all->pending.count / 128, next = 0;
    for (size_t i = 0; i < all->pending.count; i++)
        if (all->pending.at[i].weight > total / 16 && next <= i) {
            SWAP(all->pending.at[next], all->pending.at[i]);
            next += spacing;
        }
}

/* Halves what the pending faces asked for. The faces of those edges are then the pending ones. */
static void halve_coarse_segments(task *t, filling *all) {
    const shape *sh = all->shape;
    bool **marks = NULL; /* for each segment of each edge */
    int_list marked = {0};
    for (size_t i = 0; i < all->pending.count; i++) {
        const filled_face *own = &all->filled[all->pending.at[i].face];
        for (size_t k = 0; k < own->too_coarse_count; k++) {
            edge_segment asked = own->too_coarse[k];
            marks = marks ? marks : TMP(t, bool *, sh->body.edges.count);
            if (!marks[asked.edge]) {
                marks[asked.edge] = TMP(t, bool, all->edges[asked.edge].segments);
                PUSH_TMP(t, marked, asked.edge);
            }
            marks[asked.edge][asked.segment] = true;
        }
    }

    all->pending.count = 0;
    for (size_t i = 0; i < marked.count; i++) {
        int index = marked.at[i];
        const edge *e = &sh->body.edges.at[index];
        all->edges[index] = halve_segments(t, sh, all->sizings, e, &all->edges[index], marks[index]);
        for (const side *s = first_use(&sh->body, e); s; s = next_use(&sh->body, s))
            if (all->filled[s->face].memory) {
                release(t, all->filled[s->face].memory);
                all->filled[s->face].memory = NULL;
                add_pending(t, all, s->face);
            }
    }
}

filled_face *fill_faces(task *t, const shape *sh, const sizing *sizings, sampled_edge *edges) {
    size_t mark = scratch_mark(t);
    filling all = {sh, sizings, edges, .filled = NEW_RAW(t, filled_face, sh->body.faces.count)};
    RESERVE_IN(t, &t->scratch, all.pending, sh->body.faces.count);
    for (int index = 0; index < (int)sh->body.faces.count; index++)
        add_pending(t, &all, index);

    for (; all.pending.count; all.round++) {
        size_t round_mark = scratch_mark(t);
        put_heavy_first(&all);
        parallel_for(t, all.pending.count, fill_one, &all);
        halve_coarse_segments(t, &all);
        scratch_release(t, round_mark);
    }
    scratch_release(t, mark);
    return all.filled;
}
