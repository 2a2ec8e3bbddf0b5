#include "engine/plan/edges/twins.h"
#include "engine/brep/side.h"

/* A strip is somewhere narrower than this many tolerances, or than this share of its length. */
#define NARROW_TOLERANCES 4
#define NARROW_SHARE 0.005

static bool are_twins(const shape *sh, const side *a, const side *b) {
    double length = norm(a->points[1] - a->points[0]);
    double narrow = most(least(NARROW_TOLERANCES * sh->accuracy.tolerance, length / 16), NARROW_SHARE * length);
    for (int k = 0; k < 3 && a->edge != b->edge && !a->pole && !b->pole; k++) {
        double s = 0.05 + 0.45 * k;
        if (norm(side_point(&sh->body, a, s) - side_point(&sh->body, b, 1 - s)) < narrow)
            return true;
    }
    return false;
}

static void follow_twin(task *t, const shape *sh, const sizing *sizings, const side *leader, const side *follower,
                        sampled_edge *edges) {
    size_t mark = scratch_mark(t);
    const sampled_edge *led = &edges[leader->edge];
    const edge *own = edge_of(&sh->body, follower);
    number_list places = {0};
    for (int k = 1; k < led->segments; k++)
        PUSH_TMP(t, places,
                 side_follow(t, &sh->body, follower, 1 - station_of(led, leader, k)->s, first_use(&sh->body, own)));

    edges[follower->edge] = sample_edge_at(t, sh, sizings, own, &places);
    scratch_release(t, mark);
}

/* Returns whether it changed any samples. */
static bool match_face(task *t, const shape *sh, const sizing *sizings, const face *f, bool is_first_round,
                       sampled_edge *edges) {
    bool changed = false;
    for (int k = 0; k < 2 && !f->trimmed && f->side_count == 4; k++) {
        const side *dense = sides_of(&sh->body, f) + k, *sparse = dense + 2;
        if (edges[dense->edge].segments < edges[sparse->edge].segments)
            SWAP(dense, sparse);
        int count = edges[dense->edge].segments;
        bool may_differ = count > edges[sparse->edge].segments || (is_first_round && count > 1);
        if (may_differ && are_twins(sh, dense, sparse)) {
            follow_twin(t, sh, sizings, dense, sparse, edges);
            changed = true;
        }
    }
    return changed;
}

/* A follower may need more samples than it was given, or be a twin on its other face too. */
void match_twin_edges(task *t, const shape *sh, const sizing *sizings, sampled_edge *edges) {
    enum { MOST_ROUNDS = 4 };
    bool changed = true;
    for (int round = 0; round < MOST_ROUNDS && changed; round++) {
        changed = false;
        for (const face *f = sh->body.faces.at; f < sh->body.faces.at + sh->body.faces.count; f++)
            changed |= match_face(t, sh, sizings, f, !round, edges);
    }
}
