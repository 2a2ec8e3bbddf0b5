/* All pairs on the edge but one get a vertex of their own on it. The triangles cover what they did, so their proofs
 * still hold.
 *
 * Why it ends: a split takes two triangles off a crowded edge, and each edge that it makes has two. */
#include "engine/plan/finish/pinches.h"

typedef struct {
    const filled_body *part;
    listed_mesh *mesh;
    bool *was_changed; /* for each triangle. What the census says of it is then out of date. */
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

static bool is_opposed(const unpinching *u, wing a, wing b) {
    return is_same_place(end_of_wing(u, a, 0), end_of_wing(u, b, 1));
}

static bool is_same_triangle(const unpinching *u, wing a, wing b) {
    uint32_t apexes[2] = {vertex_of_wing(u, a, 2), vertex_of_wing(u, b, 2)};
    bool on_rim = MIN(apexes[0], apexes[1]) < u->mesh->rim_count;
    return on_rim ? apexes[0] == apexes[1] : is_same_place(end_of_wing(u, a, 2), end_of_wing(u, b, 2));
}

/* How well two opposed triangles on an edge would do as each other's neighbours. */
static int affinity(const unpinching *u, wing a, wing b) {
    bool same_points = end_of_wing(u, a, 0)->position == end_of_wing(u, b, 1)->position;
    return 2 * same_points + (face_of_wing(u, a) == face_of_wing(u, b));
}

static bool would_leave_sliver(const unpinching *u, wing w, vecf between) {
    if (vertex_of_wing(u, w, 2) < u->mesh->rim_count)
        return false;

    /* Splitting halves a height, and the threshold has that much to spare. */
    accuracy lenient = u->part->shape->accuracy;
    lenient.per_step *= 2.5F;
    vecf apex = position_at(end_of_wing(u, w, 2));
    return is_sliver(&lenient, position_at(end_of_wing(u, w, 0)), between, apex) ||
           is_sliver(&lenient, between, position_at(end_of_wing(u, w, 1)), apex);
}

static vecf point_along(const unpinching *u, wing w, float share) {
    vecf from = position_at(end_of_wing(u, w, 0));
    return from + (position_at(end_of_wing(u, w, 1)) - from) * share;
}

static void split_pair(task *t, unpinching *u, const wing pair[2], float share) {
    listed_mesh *mesh = u->mesh;
    const loose_vertex from = *end_of_wing(u, pair[0], 0), to = *end_of_wing(u, pair[0], 1);
    vecf between = point_along(u, pair[0], share);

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
}

/* Takes two of the wings off the edge, and out of their list. Where none can be split, two that are one triangle seen
 * from both sides are a flap with no thickness, and are removed. */
static bool take_pair(task *t, unpinching *u, wing *wings, size_t count) {
    enum { NONE = -2, FLAP = -1 };
    size_t best[2] = {0, 0};
    int best_affinity = NONE;
    float share = 2 / (float)count;
    for (size_t i = 0; i < count; i++)
        for (size_t k = i + 1; k < count; k++) {
            vecf between = point_along(u, wings[i], share);
            int own = NONE;
            if (!is_opposed(u, wings[i], wings[k]))
                continue; /* on an edge of their own, they would be miswound */
            if (is_same_triangle(u, wings[i], wings[k]))
                own = FLAP;
            else if (!would_leave_sliver(u, wings[i], between) && !would_leave_sliver(u, wings[k], between))
                own = affinity(u, wings[i], wings[k]);
            if (own > best_affinity) {
                best_affinity = own;
                best[0] = i, best[1] = k;
            }
        }
    if (best_affinity == NONE)
        return false;

    if (best_affinity != FLAP)
        split_pair(t, u, (wing[]){wings[best[0]], wings[best[1]]}, share);
    for (int k = 1; k >= 0; k--) {
        u->was_changed[wings[best[k]].triangle] = true;
        if (best_affinity == FLAP)
            u->mesh->triangles.at[wings[best[k]].triangle].face = REMOVED;
        wings[best[k]] = wings[--count];
    }
    return true;
}

bool undo_pinches(task *t, const filled_body *p, const census *counted, listed_mesh *mesh) {
    enum { MOST_WINGS = 16 };
    unpinching u = {p, mesh, TMP(t, bool, mesh->triangles.count)};
    bool changed_any = false;
    for (const int64_t *entry = counted->crowds.at; entry < counted->crowds.at + counted->crowds.count; entry++) {
        wing wings[MOST_WINGS];
        size_t count = 0;
        bool is_stale = false;
        for (int shell = -1; *entry >= 0; entry++) {
            wing own = {(uint32_t)(*entry / 3), (int)(*entry % 3)};
            is_stale = is_stale || u.was_changed[own.triangle];
            if (!is_stale && count < MOST_WINGS &&
                (!count || p->shape->body.faces.at[face_of_wing(&u, own)].shell == shell)) {
                shell = p->shape->body.faces.at[face_of_wing(&u, own)].shell;
                wings[count++] = own;
            }
        }

        for (; !is_stale && count >= 4 && take_pair(t, &u, wings, count); count -= 2)
            changed_any = true;
    }
    release(t, u.was_changed);
    mesh->is_repaired = mesh->is_repaired || changed_any;
    return changed_any;
}
