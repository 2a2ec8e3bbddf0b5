/* A part's size, and from it the rounding that its vertices may suffer. */
#include "engine/plan/shape.h"

#include <float.h>

typedef struct {
    box box;
    double arithmetic; /* the most that an evaluator's own rounding can add */
} extent;

/* From a few samples of each surface, widened by as much as it could swell between them. */
static void add_extent(const sheet *s, extent *e) {
    const basis *along = s->surface.along;
    int count[2];
    for (int d = 0; d < 2; d++)
        count[d] = along[d].size == 2 ? 1 : along[d].pieces > 3 ? 6 : 3;
    box own = EMPTY_BOX;
    for (int i = 0; i <= count[U]; i++)
        for (int j = 0; j <= count[V]; j++)
            box_add(&own, surface_at(&s->surface, (uv){{(double)i / count[U], (double)j / count[V]}}));
    for (size_t i = 0; along[U].term_count + along[V].term_count == 2 && along[U].pieces * along[V].pieces > 9 &&
                       along[U].width + along[V].width < 13 && i < (size_t)along[U].size * along[V].size;
         i++)
        box_add(&own, s->surface.net[i] / (s->surface.rational ? s->surface.net[i][3] : 1));
    double longest = 0;
    for (int d = 0; d < 2; d++)
        for (int k = 0; k < along[d].pieces; k++)
            longest = most(longest, along[d].breaks[k + 1] - along[d].breaks[k]);
    double patch = box_diagonal(&own) * least(1, 2 * longest);
    e->arithmetic = most(e->arithmetic, patch * FLT_EPSILON * (1 + 0.25 * (along[U].width + along[V].width)) *
                                            (s->surface.rational ? 1.5 : 1));
    box_add(&e->box, own.low);
    box_add(&e->box, own.high);
}

static double half_last_places(vec largest) {
    for (int k = 0; k < 3; k++)
        largest[k] = largest[k] > 0 ? ldexp(FLT_EPSILON / 2, ilogb(largest[k])) : 0;
    return norm(largest);
}

void measure_part(shape *sh) {
    extent e = {EMPTY_BOX, 0};
    for (size_t k = 0; k < sh->source_count; k++)
        for (size_t i = 0; i < model_face(sh->model, sh->sources[k])->sheet_count; i++)
            add_extent(&model_face(sh->model, sh->sources[k])->sheets[i], &e);
    sh->size = box_diagonal(&e.box);
    if (!(e.box.low[0] <= e.box.high[0]))
        return;
    sh->center = (e.box.low + e.box.high) / 2;
    vec largest = {0};
    for (int k = 0; k < 3; k++)
        largest[k] = most(-e.box.low[k], e.box.high[k]) + 0.15 * (e.box.high[k] - e.box.low[k]);
    double farthest = 0;
    for (size_t i = 0; sh->part && i < part_placements(sh->model, sh->part); i++) {
        motion m = part_placement(sh->model, sh->part, i);
        farthest = most(farthest, norm(shift_of(&m)) + norm(largest));
    }
    /* A coordinate is rounded when it is evaluated, and again if it is written in other units. */
    sh->rounding = 2 * half_last_places(largest) + e.arithmetic + farthest * FLT_EPSILON / 2;
    sh->join = sh->model->join > 0 ? sh->model->join : least(1e-6 * sh->size, sh->tolerance / 20);
    sh->join = most(sh->join, 64 * DBL_EPSILON * norm(largest));
}
