/* Points at one position are one point. Triangles that share two of them are neighbours, and are wound alike.
 *
 * Half-edge 3 k + i is the edge of triangle k that leaves its corner i. */
#include "engine/brep/facets.h"
#include "base/hash.h"

enum { NO_TWIN = -1 };

typedef struct {
    const batten_surface *stated;
    uint32_t *points; /* for each point of the surface, the first at its position */
    LIST(uint32_t) corners;
    int *twins; /* for each half-edge */
} soup;

static int next_half_edge(int e) {
    return e % 3 == 2 ? e - 2 : e + 1;
}

static uint32_t start_of(const soup *s, int e) {
    return s->points[s->corners.at[e]];
}

static vec position_of_corner(const soup *s, int e) {
    return load3(s->stated->points + 3 * (size_t)s->corners.at[e]);
}

/* Leaves out the triangles that have two corners in one place. */
static void weld_points(task *t, soup *s) {
    size_t count = s->stated->count[U];
    hash_table firsts = hash_make(t, count);
    s->points = TMP_RAW(t, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        int *first = hash_entry(&firsts, position_key(load3(s->stated->points + 3 * i)));
        *first = *first < 0 ? (int)i : *first;
        s->points[i] = (uint32_t)*first;
    }
    release(t, firsts.slots);

    RESERVE_IN(t, &t->scratch, s->corners, 3 * s->stated->triangle_count);
    for (size_t k = 0; k < s->stated->triangle_count; k++) {
        const uint32_t *own = s->stated->triangles + 3 * k;
        uint32_t a = s->points[own[0]], b = s->points[own[1]], c = s->points[own[2]];
        for (int i = 0; i < 3 && a != b && b != c && c != a; i++)
            s->corners.at[s->corners.count++] = own[i];
    }
}

/* Where more than two triangles share an edge, they are paired in their order. */
static void find_twins(task *t, soup *s) {
    hash_table waiting = hash_make(t, s->corners.count);
    s->twins = TMP_RAW(t, int, s->corners.count);
    for (int e = 0; e < (int)s->corners.count; e++) {
        uint64_t from = start_of(s, e), to = start_of(s, next_half_edge(e));
        int *other = hash_entry(&waiting, MIN(from, to) << 32 | MAX(from, to));
        bool is_paired = *other >= 0 && s->twins[*other] == NO_TWIN;
        s->twins[e] = is_paired ? *other : NO_TWIN;
        if (is_paired)
            s->twins[*other] = e;
        *other = e;
    }
    release(t, waiting.slots);
}

static void turn_triangle(soup *s, int index) {
    int first = 3 * index;
    SWAP(s->corners.at[first + 1], s->corners.at[first + 2]);
    SWAP(s->twins[first], s->twins[first + 2]);
    for (int e = first; e < first + 3; e++)
        if (s->twins[e] != NO_TWIN)
            s->twins[s->twins[e]] = e;
}

/* Lists the triangles that are connected to the first, and winds them as most of them were. */
static void spread_from(task *t, soup *s, int first, bool *is_reached, int_list *piece) {
    size_t turned = 0;
    piece->count = 0;
    PUSH_TMP(t, *piece, first);
    is_reached[first] = true;
    for (size_t i = 0; i < piece->count; i++)
        for (int e = 3 * piece->at[i], end = e + 3; e < end; e++) {
            int twin = s->twins[e];
            if (twin == NO_TWIN)
                continue;

            /* A one-sided piece cannot be wound alike, and gets a boundary where that shows. */
            bool disagrees = start_of(s, twin) == start_of(s, e);
            if (is_reached[twin / 3] && disagrees)
                s->twins[e] = s->twins[twin] = NO_TWIN;
            if (is_reached[twin / 3])
                continue;
            is_reached[twin / 3] = true;
            PUSH_TMP(t, *piece, twin / 3);
            turned += disagrees;
            if (disagrees)
                turn_triangle(s, twin / 3);
        }

    for (size_t i = 0; 2 * turned > piece->count && i < piece->count; i++)
        turn_triangle(s, piece->at[i]);
}

/* The half-edge of the boundary that starts where this one ends. */
static int next_on_boundary(const soup *s, int e) {
    for (e = next_half_edge(e); s->twins[e] != NO_TWIN;)
        e = next_half_edge(s->twins[e]);
    return e;
}

/* `places` has each triangle's place in its piece. */
static void add_boundary_loop(task *t, body *bd, const soup *s, int first, const int *places, bool *is_traced) {
    for (int e = first; !is_traced[e]; e = next_on_boundary(s, e)) {
        is_traced[e] = true;
        vec from = position_of_corner(s, e), to = position_of_corner(s, next_half_edge(e));
        uint64_t keys[2] = {position_key(from), position_key(to)};
        PUSH(t, bd->sides,
             {.face = (int)bd->faces.count - 1,
              .loop = first,
              .range = {keys[1] < keys[0], keys[0] < keys[1]},
              .points = {from, to},
              .named = segment_key(keys[0], keys[1]),
              .half_edge = (uint32_t)(3 * places[e / 3] + e % 3),
              .edge = -1,
              .next_use = -1});
    }
}

void add_tessellated(task *t, body *bd, uint32_t source) {
    size_t mark = scratch_mark(t), earlier_faces = bd->faces.count;
    soup s = {.stated = &model_face(bd->model, source)->as.surface};
    weld_points(t, &s);
    find_twins(t, &s);

    size_t count = s.corners.count / 3;
    bool *is_reached = TMP(t, bool, count), *is_traced = TMP(t, bool, 3 * count);
    int *places = TMP_RAW(t, int, count);
    int_list piece = {0};
    for (int first = 0; first < (int)count; first++) {
        if (is_reached[first])
            continue;
        spread_from(t, &s, first, is_reached, &piece);

        facet_set *own = allocate(t, t->keep, 1, sizeof *own + piece.count * sizeof *own->triangles, false);
        *own = (facet_set){s.stated->points, s.stated->normals, (uint32_t(*)[3])(own + 1), piece.count};
        for (size_t i = 0; i < piece.count; i++) {
            memcpy(own->triangles[i], s.corners.at + 3 * (size_t)piece.at[i], sizeof *own->triangles);
            places[piece.at[i]] = (int)i;
        }
        face_start start = bd->faces.count > earlier_faces ? STARTS_PANEL : STARTS_FACE;
        PUSH(t, bd->faces,
             {.kind = TESSELLATED, .start = start, .facets = own, .source = source, .flip = s.stated->flip});

        for (size_t k = 0; k < 3 * piece.count; k++) {
            int e = 3 * piece.at[k / 3] + (int)(k % 3);
            if (s.twins[e] == NO_TWIN)
                add_boundary_loop(t, bd, &s, e, places, is_traced);
        }
    }
    scratch_release(t, mark);
}
