/* A sliver is a needle, which has a short edge, or a cap, whose third corner lies on its longest edge. A needle's short
 * edge is collapsed. A cap is removed, and the triangles across its longest edge are split at that third corner.
 * If only slivers meet at that corner, it is collapsed instead.
 *
 * Why it ends: a collapse leaves one point fewer. A cap is removed only if every sliver that takes its place is
 * shorter than it was. In a last sweep, for those that are left, it is enough that they are all higher. */
#include "engine/plan/finish/slivers.h"
#include "base/platform/sort.h"

#include <stdlib.h>

/* A triangle in the list of one of its points. Removed triangles stay in a list until it is next searched. */
typedef struct {
    uint32_t triangle, next; /* 1 + the next link, or 0 */
} link;

typedef struct {
    float length;
    uint32_t triangle;
} suspect;

typedef struct {
    const accuracy *accuracy;
    listed_mesh *mesh;
    vecf *rim_points;
    uint32_t *heads; /* for each point: 1 + its first link, or 0 */
    uint32_t *degrees;
    LIST(link) links;
    LIST(suspect) suspects;
    LIST(uint32_t) across;
} repair;

static vecf *evaluate_rims(task *t, const filled_body *p, size_t count) {
    vecf *points = TMP_RAW(t, vecf, count), *next = points;
    for (size_t index = 0; index < p->shape->body.faces.count; index++)
        for (size_t k = 0; k < p->faces[index].block_count; k++) {
            const samples *along = p->faces[index].blocks[k].along;
            for (int i = 0; i < along[U].count; i++)
                for (int j = 0; j < along[V].count; j += i == 0 || i == along[U].count - 1 ? 1 : along[V].count - 1)
                    *next++ = narrow(face_at(&p->shape->body.faces.at[index],
                                             (uv){{sample_at(&along[U], i), sample_at(&along[V], j)}}));
        }
    return points;
}

static loose_vertex *loose_of(const repair *r, uint32_t vertex) {
    return vertex < r->mesh->rim_count ? NULL : &r->mesh->loose.at[vertex - r->mesh->rim_count];
}

static vecf place_of(const repair *r, uint32_t vertex) {
    return vertex < r->mesh->rim_count ? r->rim_points[vertex] : position_at(loose_of(r, vertex));
}

/* In steps of a float. */
static float distance_between(const repair *r, uint32_t a, uint32_t b) {
    return normf((place_of(r, b) - place_of(r, a)) * r->accuracy->per_step);
}

typedef struct {
    bool is_sliver;
    int shortest, longest; /* edges */
    float lengths[3], height;
} proportions;

static proportions proportions_of(const repair *r, const uint32_t corners[3]) {
    vecf p[3] = {place_of(r, corners[0]), place_of(r, corners[1]), place_of(r, corners[2])};
    proportions own = {.is_sliver = is_sliver(r->accuracy, p[0], p[1], p[2]), .height = SLIVER_STEPS};
    if (!own.is_sliver)
        return own;

    for (int k = 0; k < 3; k++) {
        own.lengths[k] = distance_between(r, corners[k], corners[(k + 1) % 3]);
        own.shortest = own.lengths[k] < own.lengths[own.shortest] ? k : own.shortest;
        own.longest = own.lengths[k] > own.lengths[own.longest] ? k : own.longest;
    }
    vec steps = widen(r->accuracy->per_step), first = widen(p[0]);
    double area = norm(cross((widen(p[1]) - first) * steps, (widen(p[2]) - first) * steps));
    own.height = leastf((float)(area / (own.lengths[own.longest] + 1e-30)), SLIVER_STEPS);
    return own;
}

static void enter_triangle(task *t, repair *r, uint32_t index) {
    const uint32_t *corners = r->mesh->triangles.at[index].corners;
    for (int k = 0; k < 3; k++) {
        uint32_t point = point_of(r->mesh, corners[k]);
        PUSH_TMP(t, r->links, {index, r->heads[point]});
        r->heads[point] = (uint32_t)r->links.count;
        r->degrees[point]++;
    }
    proportions own = proportions_of(r, corners);
    if (own.is_sliver)
        PUSH_TMP(t, r->suspects, {own.lengths[own.longest], index});
}

/* The corner of a triangle that is at a point, or -1. */
static int corner_at(const repair *r, const listed_triangle *own, uint32_t point) {
    for (int k = 0; k < 3 && own->face != REMOVED; k++)
        if (point_of(r->mesh, own->corners[k]) == point)
            return k;
    return -1;
}

/* Adds a copy of a triangle that has one corner at another point, unless it has that point already. The vertex there
 * keeps the corner's normal, which belongs to the triangle's own face. */
static void add_moved_copy(task *t, repair *r, listed_triangle own, int corner, uint32_t point) {
    if (corner_at(r, &own, point) >= 0)
        return;

    const loose_vertex *old = loose_of(r, own.corners[corner]), *there = loose_of(r, point);
    own.corners[corner] = point;
    if (old && there && dotf(normal_at(old), normal_at(there)) < 0.99F) {
        loose_vertex sided = {
            vertex_of(position_at(there), normal_at(old)), {there->at[U], there->at[V]}, there->face, there->position};
        own.corners[corner] = r->mesh->rim_count + (uint32_t)r->mesh->loose.count;
        PUSH_TMP(t, r->mesh->loose, sided);
    }
    PUSH_TMP(t, r->mesh->triangles, own);
    enter_triangle(t, r, (uint32_t)r->mesh->triangles.count - 1);
}

static void merge_point(task *t, repair *r, uint32_t gone, uint32_t kept) {
    for (uint32_t at = r->heads[gone]; at; at = r->links.at[at - 1].next) {
        listed_triangle *own = &r->mesh->triangles.at[r->links.at[at - 1].triangle], old = *own;
        int corner = corner_at(r, own, gone);
        own->face = REMOVED;
        if (corner >= 0)
            add_moved_copy(t, r, old, corner, kept);
    }
}

/* A rim's point belongs to its block too, so it has to stay. */
static bool collapse_edge(task *t, repair *r, uint32_t a, uint32_t b) {
    bool keeps_b = b < r->mesh->rim_count || (a >= r->mesh->rim_count && r->degrees[b] > r->degrees[a]);
    uint32_t kept = keeps_b ? b : a, gone = keeps_b ? a : b;
    if (gone >= r->mesh->rim_count)
        merge_point(t, r, gone, kept);
    return gone >= r->mesh->rim_count;
}

/* Lists in `across` the other triangles on the edge between two points. */
static void find_across(task *t, repair *r, uint32_t index, uint32_t a, uint32_t b) {
    if (r->degrees[b] < r->degrees[a])
        SWAP(a, b);
    r->across.count = 0;
    for (uint32_t *at = &r->heads[a]; *at;) {
        link *own = &r->links.at[*at - 1];
        const listed_triangle *other = &r->mesh->triangles.at[own->triangle];
        if (other->face == REMOVED) {
            *at = own->next;
            r->degrees[a]--;
            continue;
        }
        if (own->triangle != index && corner_at(r, other, b) >= 0)
            PUSH_TMP(t, r->across, own->triangle);
        at = &own->next;
    }
}

/* `points` are the ends of the cap's longest edge, and its third corner. */
static bool is_progress(const repair *r, const proportions *cap, const uint32_t points[3], bool by_height) {
    for (size_t i = 0; i < r->across.count; i++) {
        const listed_triangle *other = &r->mesh->triangles.at[r->across.at[i]];
        for (int end = 0; end < 2 && corner_at(r, other, points[2]) < 0; end++) {
            listed_triangle half = *other;
            half.corners[corner_at(r, other, points[end])] = points[2];
            proportions own = proportions_of(r, half.corners);
            bool is_better =
                by_height ? own.height > cap->height : own.lengths[own.longest] < cap->lengths[cap->longest];
            if (own.is_sliver && !is_better)
                return false;
        }
    }
    return true;
}

/* Where a surface is a ribbon too narrow for floats, all the triangles round a point lie on the line to the next. */
static bool is_within_line(const repair *r, uint32_t point, uint32_t next) {
    for (uint32_t at = r->heads[point]; at; at = r->links.at[at - 1].next) {
        const listed_triangle *own = &r->mesh->triangles.at[r->links.at[at - 1].triangle];
        int corner = corner_at(r, own, point);
        if (corner < 0)
            continue;
        vecf b = place_of(r, own->corners[(corner + 1) % 3]), c = place_of(r, own->corners[(corner + 2) % 3]);
        if (!is_sliver(r->accuracy, place_of(r, point), b, c) || !is_sliver(r->accuracy, place_of(r, next), b, c))
            return false;
    }
    return point >= r->mesh->rim_count;
}

static bool remove_cap(task *t, repair *r, uint32_t index, const proportions *cap, bool by_height) {
    uint32_t points[3];
    for (int k = 0; k < 3; k++)
        points[k] = point_of(r->mesh, r->mesh->triangles.at[index].corners[(cap->longest + k) % 3]);
    find_across(t, r, index, points[0], points[1]);
    bool borders_block = !r->across.count && points[0] < r->mesh->rim_count;
    if (borders_block || !is_progress(r, cap, points, by_height))
        return false;

    r->mesh->triangles.at[index].face = REMOVED;
    for (size_t i = 0; i < r->across.count; i++) {
        const listed_triangle other = r->mesh->triangles.at[r->across.at[i]];
        r->mesh->triangles.at[r->across.at[i]].face = REMOVED;
        for (int end = 0; end < 2; end++)
            add_moved_copy(t, r, other, corner_at(r, &other, points[end]), points[2]);
    }
    return true;
}

/* Collapses go first. Each cap makes new triangles, and there is no use in that where all is about to collapse. */
typedef enum { COLLAPSES, CAPS_BY_LENGTH, CAPS_BY_HEIGHT, STAGES } stage;

static bool remove_sliver(task *t, repair *r, uint32_t index, stage now) {
    const uint32_t *corners = r->mesh->triangles.at[index].corners;
    proportions own = proportions_of(r, corners);
    uint32_t from = point_of(r->mesh, corners[own.shortest]), to = point_of(r->mesh, corners[(own.shortest + 1) % 3]);

    /* The two sides of a slit have the same points, so a triangle within it may have one of them twice. */
    if (from == to) {
        r->mesh->triangles.at[index].face = REMOVED;
        return true;
    }
    if (own.lengths[own.shortest] <= SLIVER_STEPS && collapse_edge(t, r, from, to))
        return true;

    uint32_t apex = point_of(r->mesh, corners[(own.longest + 2) % 3]), nearer = apex == from ? to : from;
    if (is_within_line(r, apex, nearer)) {
        merge_point(t, r, apex, nearer);
        return true;
    }
    return now != COLLAPSES && remove_cap(t, r, index, &own, now == CAPS_BY_HEIGHT);
}

static int longest_first(const void *a, const void *b) {
    const suspect *x = a, *y = b;
    if (x->length != y->length)
        return x->length < y->length ? 1 : -1;
    return (x->triangle > y->triangle) - (x->triangle < y->triangle);
}

/* Tries each suspect, and those that this makes. Returns whether it removed any. */
static bool sweep(task *t, repair *r, stage now) {
    if (r->suspects.count)
        merge_sort(r->suspects.at, r->suspects.count, sizeof(suspect), longest_first);
    size_t left = 0;
    bool removed_any = false;
    for (size_t i = 0; i < r->suspects.count; i++) {
        suspect own = r->suspects.at[i];
        if (r->mesh->triangles.at[own.triangle].face == REMOVED)
            continue;
        if (remove_sliver(t, r, own.triangle, now))
            removed_any = true;
        else
            r->suspects.at[left++] = own;
    }
    r->suspects.count = left;
    return removed_any;
}

void remove_slivers(task *t, const filled_body *p, listed_mesh *mesh) {
    size_t mark = scratch_mark(t), points = mesh->rim_count + mesh->loose.count;
    repair r = {&p->shape->accuracy, mesh, evaluate_rims(t, p, mesh->rim_count), TMP(t, uint32_t, points),
                .degrees = TMP(t, uint32_t, points)};
    RESERVE_IN(t, &t->scratch, r.links, 3 * mesh->triangles.count + 64);
    for (uint32_t index = 0; index < mesh->triangles.count; index++)
        enter_triangle(t, &r, index);

    for (stage now = COLLAPSES; now < STAGES; now++)
        while (sweep(t, &r, now))
            mesh->is_repaired = true;
    scratch_release(t, mark);
}
