/* All pairs on the edge but one get a vertex of their own on it. The triangles cover what they did, so their proofs
 * still hold.
 *
 * Why it ends: a split takes two triangles off a crowded edge, and each edge that it makes has two. */
#include "engine/plan/finish/pinches.h"

typedef struct {
    const filled_part *part;
    listed_mesh *mesh;
    bool *was_split; /* for each triangle. What the census says of it is then out of date. */
} unpinching;

/* A triangle on the edge, and the corner at which the edge starts in it. */
typedef struct {
    uint32_t triangle;
    int corner;
} wing;

static uint32_t vertex_of_wing(const unpinching *u, wing w, int step) {
    return u->mesh->triangles.at[w.triangle].corners[(w.corner + step) % 3];
}

static const loose_vertex *end_of_wing(const unpinching *u, wing w, int end) {
    return &u->mesh->loose.at[vertex_of_wing(u, w, end) - u->mesh->rim_count];
}

static uint32_t face_of_wing(const unpinching *u, wing w) {
    return u->mesh->triangles.at[w.triangle].face;
}

static bool is_same_place(const loose_vertex *a, const loose_vertex *b) {
    maskf same = position_at(a) == position_at(b);
    return same[0] & same[1] & same[2];
}

/* How well two triangles on an edge would do as each other's neighbours. 0 is not at all. */
static int affinity(const unpinching *u, wing a, wing b) {
    uint32_t apexes[2] = {vertex_of_wing(u, a, 2), vertex_of_wing(u, b, 2)};
    bool on_rim = MIN(apexes[0], apexes[1]) < u->mesh->rim_count;
    if (on_rim ? apexes[0] == apexes[1] : is_same_place(end_of_wing(u, a, 2), end_of_wing(u, b, 2)))
        return 0;

    bool opposed = is_same_place(end_of_wing(u, a, 0), end_of_wing(u, b, 1));
    bool same_points = end_of_wing(u, a, 0)->position == end_of_wing(u, b, opposed)->position;
    return 1 + 4 * opposed + 2 * same_points + (face_of_wing(u, a) == face_of_wing(u, b));
}

static bool would_leave_sliver(const unpinching *u, wing w, vecf between) {
    if (vertex_of_wing(u, w, 2) < u->mesh->rim_count)
        return false;
    const accuracy *a = &u->part->shape->accuracy;
    vecf apex = position_at(end_of_wing(u, w, 2));
    return is_sliver(a, position_at(end_of_wing(u, w, 0)), between, apex) ||
           is_sliver(a, between, position_at(end_of_wing(u, w, 1)), apex);
}

static bool split_pair(task *t, unpinching *u, const wing pair[2], float share) {
    listed_mesh *mesh = u->mesh;
    const loose_vertex from = *end_of_wing(u, pair[0], 0), to = *end_of_wing(u, pair[0], 1);
    vecf between = position_at(&from) + (position_at(&to) - position_at(&from)) * share;
    if (would_leave_sliver(u, pair[0], between) || would_leave_sliver(u, pair[1], between))
        return false;

    uint32_t position = (uint32_t)mesh->loose.count;
    for (int k = 0; k < 2; k++) {
        if (k == 0 || face_of_wing(u, pair[0]) != face_of_wing(u, pair[1])) {
            vecf first = normal_at(end_of_wing(u, pair[k], 0)), sum = first + normal_at(end_of_wing(u, pair[k], 1));
            loose_vertex added = {vertex_of(between, normf(sum) > 0.1F ? sum / normf(sum) : first),
                                  {from.at[U], from.at[V]},
                                  from.face,
                                  position};
            for (int d = 0; d < 2 && from.face == to.face; d++)
                added.at[d] += (to.at[d] - from.at[d]) * share;
            PUSH_TMP(t, mesh->loose, added);
        }

        listed_triangle *first = &mesh->triangles.at[pair[k].triangle], second = *first;
        first->corners[(pair[k].corner + 1) % 3] = second.corners[pair[k].corner] =
            mesh->rim_count + (uint32_t)mesh->loose.count - 1;
        PUSH_TMP(t, mesh->triangles, second);
    }
    return true;
}

/* Splits the best pair among the wings, and takes it out of their list. */
static bool split_best_pair(task *t, unpinching *u, wing *wings, size_t count) {
    size_t best[2] = {0, 0};
    int best_affinity = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t k = i + 1; k < count; k++) {
            int own = affinity(u, wings[i], wings[k]);
            if (own > best_affinity) {
                best_affinity = own;
                best[0] = i, best[1] = k;
            }
        }
    if (!best_affinity || !split_pair(t, u, (wing[]){wings[best[0]], wings[best[1]]}, 2 / (float)count))
        return false;

    for (int k = 1; k >= 0; k--) {
        u->was_split[wings[best[k]].triangle] = true;
        wings[best[k]] = wings[--count];
    }
    return true;
}

bool undo_pinches(task *t, const filled_part *p, const census *counted, listed_mesh *mesh) {
    enum { MOST_WINGS = 16 };
    unpinching u = {p, mesh, TMP(t, bool, mesh->triangles.count)};
    bool split_any = false;
    for (const int64_t *entry = counted->crowds.at; entry < counted->crowds.at + counted->crowds.count; entry++) {
        wing wings[MOST_WINGS];
        size_t count = 0;
        bool is_stale = false;
        int shell = p->orientations[mesh->triangles.at[*entry / 3].face].shell;
        for (; *entry >= 0; entry++) {
            wing own = {(uint32_t)(*entry / 3), (int)(*entry % 3)};
            is_stale = is_stale || u.was_split[own.triangle];
            if (count < MOST_WINGS && p->orientations[face_of_wing(&u, own)].shell == shell)
                wings[count++] = own;
        }

        for (; !is_stale && count >= 4 && split_best_pair(t, &u, wings, count); count -= 2)
            split_any = true;
    }
    release(t, u.was_split);
    mesh->is_repaired = mesh->is_repaired || split_any;
    return split_any;
}
