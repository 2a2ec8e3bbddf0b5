/* Each triangle's edges are filed under their lower end, and then tallied end by end. The work is linear. */
#include "engine/plan/finish/census.h"
#include "base/hash.h"

#define ON_RIM UINT32_MAX

/* For each loose vertex, the first that has the same position. */
static uint32_t *weld_positions(task *t, const listed_mesh *mesh) {
    size_t count = mesh->loose.count, size = 16;
    while (size < 2 * count)
        size *= 2;
    uint32_t *welded = TMP_RAW(t, uint32_t, count), *slots = TMP(t, uint32_t, size); /* 1 + a vertex, or 0 */

    for (uint32_t i = 0; i < count; i++) {
        if (mesh->loose.at[i].position < i) {
            welded[i] = welded[mesh->loose.at[i].position];
            continue;
        }
        vecf position = position_at(&mesh->loose.at[i]) + 0.0F; /* which makes -0 into 0 */
        uint64_t bits[2];
        memcpy(bits, &position, sizeof bits);
        size_t at = hash_of(bits[0] * 0xbf58476d1ce4e5b9U + bits[1]) & (size - 1);
        for (; slots[at]; at = (at + 1) & (size - 1)) {
            maskf same = position_at(&mesh->loose.at[slots[at] - 1]) == position;
            if (same[0] & same[1] & same[2])
                break;
        }
        slots[at] = slots[at] ? slots[at] : i + 1;
        welded[i] = slots[at] - 1;
    }
    release(t, slots);
    return welded;
}

INLINE void welded_corners(const listed_mesh *mesh, const uint32_t *welded, size_t index, uint32_t corners[4]) {
    const listed_triangle *own = &mesh->triangles.at[index];
    for (int k = 0; k < 3; k++) {
        bool is_counted = own->corners[k] >= mesh->rim_count && own->face != REMOVED;
        corners[k] = is_counted ? welded[own->corners[k] - mesh->rim_count] : ON_RIM;
    }
    corners[3] = corners[0];
}

/* An edge of a triangle, in the list of its lower end. */
typedef struct {
    uint32_t upper_end;
    uint32_t triangle : 31, rises : 1; /* it runs from its lower end */
} filed_edge;

typedef struct {
    uint32_t triangles, rising;
} tally;

static void list_crowd(task *t, const listed_mesh *mesh, const uint32_t *welded, uint32_t lower_end,
                       const filed_edge *first, const filed_edge *end, census *c) {
    for (const filed_edge *e = first; e < end; e++) {
        uint32_t corners[4];
        welded_corners(mesh, welded, e->triangle, corners);
        for (int k = 0; k < 3 && e->upper_end == first->upper_end; k++)
            if (MIN(corners[k], corners[k + 1]) == lower_end && MAX(corners[k], corners[k + 1]) == e->upper_end) {
                PUSH_TMP(t, c->crowds, 3 * (int64_t)e->triangle + k);
                break;
            }
    }
    PUSH_TMP(t, c->crowds, -1);
}

census take_census(task *t, const listed_mesh *mesh) {
    size_t count = mesh->loose.count;
    uint32_t *welded = weld_positions(t, mesh), *ends = TMP(t, uint32_t, count + 2);
    for (size_t i = 0; i < mesh->triangles.count; i++) {
        uint32_t corners[4];
        welded_corners(mesh, welded, i, corners);
        for (int k = 0; k < 3; k++)
            if (MAX(corners[k], corners[k + 1]) != ON_RIM)
                ends[MIN(corners[k], corners[k + 1]) + 2]++;
    }
    for (size_t i = 0; i < count; i++)
        ends[i + 2] += ends[i + 1];

    filed_edge *filed = TMP_RAW(t, filed_edge, ends[count + 1]);
    for (size_t i = 0; i < mesh->triangles.count; i++) {
        uint32_t corners[4];
        welded_corners(mesh, welded, i, corners);
        for (int k = 0; k < 3; k++)
            if (MAX(corners[k], corners[k + 1]) != ON_RIM)
                filed[ends[MIN(corners[k], corners[k + 1]) + 1]++] =
                    (filed_edge){MAX(corners[k], corners[k + 1]), (uint32_t)i, corners[k] < corners[k + 1]};
    }

    census c = {0};
    tally *tallies = TMP(t, tally, count);
    for (uint32_t i = 0; i < count; i++) {
        const filed_edge *first = filed + ends[i], *end = filed + ends[i + 1];
        for (const filed_edge *e = first; e < end; e++) {
            tallies[e->upper_end].triangles++;
            tallies[e->upper_end].rising += e->rises;
        }
        for (const filed_edge *e = first; e < end; e++) {
            const tally own = tallies[e->upper_end];
            tallies[e->upper_end] = (tally){0};
            c.open_edges += own.triangles == 1;
            if (own.triangles % 2 == 0 && 2 * own.rising != own.triangles && e->upper_end != i) {
                c.miswound_edges++;
                c.miswound_triangle = e->triangle;
            }
            if (own.triangles > 2) {
                c.nonmanifold_edges++;
                list_crowd(t, mesh, welded, i, e, end, &c);
            }
        }
    }
    release(t, tallies);
    release(t, filed);
    release(t, ends);
    release(t, welded);
    return c;
}
