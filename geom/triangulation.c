/* Lawson's insertion by flips, and Sloan's way of forcing an edge. */
#include "geom/triangulation.h"

INLINE const int32_t *place(const triangulation *m, int point) {
    return m->sites.at[point].at;
}

/* An edge as the triangle inside it sees it. */
typedef struct {
    int start, twin;
    uint8_t flags;
} rim;

INLINE rim rim_of(const triangulation *m, int e) {
    return (rim){edge_start(m, e), edge_twin(m, e), edge_flags(m, e)};
}

/* Writes a half-edge, and points its start at it. */
INLINE void set_edge(triangulation *m, int k, int corner, rim r) {
    triangle *own = &m->triangles.at[k];
    own->point[corner] = r.start;
    own->twin[corner] = r.twin;
    own->flags[corner] = r.flags;
    m->sites.at[r.start].edge = half_edge(k, corner);
}

/* The same for one whose twin stays where it is, and has to be told. */
INLINE void move_edge(triangulation *m, int k, int corner, rim r) {
    set_edge(m, k, corner, r);
    if (r.twin >= 0)
        edge_triangle(m, r.twin)->twin[edge_corner(r.twin)] = half_edge(k, corner);
}

static int add_two_triangles(triangulation *m) {
    RESERVE_IN(m->task, m->memory, m->triangles, m->triangles.count + 2);
    m->triangles.count += 2;
    return (int)m->triangles.count - 2;
}

void triangulation_start(task *t, pool *memory, triangulation *m, size_t expected_points) {
    *m = (triangulation){.task = t, .memory = memory, .seed = 1};
    RESERVE_IN(t, memory, m->sites, expected_points + FRAME_POINTS);
    RESERVE_IN(t, memory, m->triangles, 2 * expected_points + 2);
    RESERVE_IN(t, memory, m->stack, 64);

    /* The frame is a square of two triangles, well outside the lattice. */
    const int32_t low = -LATTICE_SIZE, high = 2 * LATTICE_SIZE;
    const int32_t corners[FRAME_POINTS][2] = {{low, low}, {high, low}, {high, high}, {low, high}};
    for (int k = 0; k < FRAME_POINTS; k++)
        PUSH_IN(t, memory, m->sites, {.at = {corners[k][0], corners[k][1]}});

    add_two_triangles(m);
    for (int k = 0; k < 2; k++) {
        m->triangles.at[k].state = FRESH;
        set_edge(m, k, 0, (rim){0, k ? half_edge(0, 2) : -1, 0});
        set_edge(m, k, 1, (rim){k + 1, -1, 0});
        set_edge(m, k, 2, (rim){k + 2, k ? -1 : half_edge(1, 0), 0});
    }
}

/* Edge e from a to b, with c on its left and d on its right, becomes the edge from c to d. The edges that lie
 * opposite c afterwards are the first of each of the two triangles. */
INLINE void flip(triangulation *m, int e, int f) {
    int left = edge_owner(e), right = edge_owner(f);
    rim bc = rim_of(m, next_edge(e)), ca = rim_of(m, previous_edge(e)), ad = rim_of(m, next_edge(f)),
        db = rim_of(m, previous_edge(f));
    m->triangles.at[right].state = m->triangles.at[left].state |= FRESH;

    move_edge(m, left, 0, ad);
    set_edge(m, left, 1, (rim){db.start, half_edge(right, 2), 0});
    move_edge(m, left, 2, ca);
    move_edge(m, right, 0, db);
    move_edge(m, right, 1, bc);
    set_edge(m, right, 2, (rim){ca.start, half_edge(left, 1), 0});
}

void triangulation_flip(triangulation *m, int e) {
    flip(m, e, edge_twin(m, e));
}

/* The ends of an edge, and the points to its left and right. */
typedef struct {
    const site *a, *b, *c, *d;
} diamond;

INLINE diamond diamond_of(const triangulation *m, int e, int f) {
    const site *s = m->sites.at;
    return (diamond){s + edge_start(m, e), s + edge_start(m, f), s + edge_start(m, previous_edge(e)),
                     s + edge_start(m, previous_edge(f))};
}

INLINE bool is_convex(diamond q) {
    return turn_of(q.a->at, q.d->at, q.c->at) > 0 && turn_of(q.d->at, q.b->at, q.c->at) > 0;
}

bool triangulation_can_flip(const triangulation *m, int e) {
    return is_convex(diamond_of(m, e, edge_twin(m, e)));
}

typedef double pair __attribute__((vector_size(16)));

INLINE pair place_of(const site *s) {
    return (pair){s->at[0], s->at[1]};
}

INLINE double area_of(pair p, pair q) {
    return p[0] * q[1] - q[0] * p[1];
}

INLINE double square_of(pair p, vecf metric) {
    return (metric[0] * p[0] + 2.0 * metric[1] * p[1]) * p[0] + metric[2] * (p[1] * p[1]);
}

INLINE bool should_flip(const triangulation *m, int e, int f) {
    if (f < 0 || edge_flags(m, e))
        return false;

    /* The test of the circumcircle, in the points' mean metric. */
    diamond q = diamond_of(m, e, f);
    vecf metric = (q.a->metric + q.b->metric) + (q.c->metric + q.d->metric);
    pair d = place_of(q.d), a = place_of(q.a) - d, b = place_of(q.b) - d, c = place_of(q.c) - d;
    double x = square_of(a, metric) * area_of(b, c), y = square_of(b, metric) * area_of(c, a),
           z = square_of(c, metric) * area_of(a, b);
    if (!(x + y + z > 1e-6 * (fabs(x) + fabs(y) + fabs(z))))
        return false;

    for (int k = 0; k < 2; k++)
        if (q.a->on_line[k] && q.b->on_line[k] && q.a->at[k] == q.b->at[k])
            return false;
    return is_convex(q);
}

INLINE void push(triangulation *m, int e) {
    PUSH_IN(m->task, m->memory, m->stack, e);
}

/* Fills the ring of edges round a new point with triangles, and stacks the ring for settle(). The spokes to the ring's
 * even corners get `even_flags`, as the halves of a split edge must. */
INLINE void fan_out(triangulation *m, int p, int count, const rim *ring, const int *owners, uint8_t even_flags) {
#pragma GCC unroll 4
    for (int k = 0; k < count; k++) {
        int next = (k + 1) % count, before = (k + count - 1) % count;
        move_edge(m, owners[k], 0, ring[k]);
        set_edge(m, owners[k], 1, (rim){ring[next].start, half_edge(owners[next], 2), k % 2 ? even_flags : 0});
        set_edge(m, owners[k], 2, (rim){p, half_edge(owners[before], 1), k % 2 ? 0 : even_flags});
        push(m, half_edge(owners[k], 0));
    }
}

/* The stack holds edges that lie opposite a new point. */
static void settle(triangulation *m) {
    triangulation own = *m; /* a copy that no store to a triangle's bytes can alias */
    while (own.stack.count) {
        int e = own.stack.at[--own.stack.count];
        for (int f; should_flip(&own, e, f = edge_twin(&own, e)); e = f - edge_corner(f)) {
            flip(&own, e, f);
            push(&own, e - edge_corner(e));
        }
    }
    m->stack = own.stack;
}

int triangulation_locate(triangulation *m, const int32_t at[2], int near) {
    int e = m->sites.at[near].edge;
    if (turn_of(place(m, near), place(m, edge_start(m, next_edge(e))), at) < 0)
        e = edge_twin(m, e);

    /* The place is never behind e. Choosing at random between two ways on, a walk ends in any triangulation. */
    for (;;) {
        int right = next_edge(e), left = previous_edge(e);
        const int32_t *apex = place(m, edge_start(m, left));
        bool past_right = turn_of(place(m, edge_start(m, right)), apex, at) < 0,
             past_left = turn_of(apex, place(m, edge_start(m, e)), at) < 0;
        if (!past_right && !past_left)
            return e - edge_corner(e);

        m->seed = m->seed * 1664525U + 1013904223U;
        bool go_left = past_left && (!past_right || m->seed >> 31);
        e = edge_twin(m, go_left ? left : right);
    }
}

bool triangulation_split(triangulation *m, int e, int p) {
    int f = edge_twin(m, e);
    const rim ring[4] = {rim_of(m, next_edge(e)), rim_of(m, previous_edge(e)), rim_of(m, next_edge(f)),
                         rim_of(m, previous_edge(f))};
    for (int k = 0; k < 4; k++)
        if (turn_of(place(m, ring[k].start), place(m, ring[(k + 1) % 4].start), place(m, p)) <= 0)
            return false;

    int added = add_two_triangles(m);
    m->triangles.at[added].state = edge_triangle(m, e)->state |= FRESH;
    m->triangles.at[added + 1].state = edge_triangle(m, f)->state |= FRESH;
    fan_out(m, p, 4, ring, (int[]){edge_owner(e), added, edge_owner(f), added + 1}, edge_flags(m, e));
    settle(m);
    return true;
}

int triangulation_insert(triangulation *m, int p, int near) {
    int e = triangulation_locate(m, place(m, p), near);
    const rim ring[3] = {rim_of(m, e), rim_of(m, e + 1), rim_of(m, e + 2)};
    for (int i = 0; i < 3; i++)
        if (place(m, ring[i].start)[0] == place(m, p)[0] && place(m, ring[i].start)[1] == place(m, p)[1])
            return ring[i].start;

    for (int i = 0; i < 3; i++)
        if (turn_of(place(m, ring[i].start), place(m, ring[(i + 1) % 3].start), place(m, p)) == 0)
            return !ring[i].flags && triangulation_split(m, e + i, p) ? p : -1;

    int added = add_two_triangles(m);
    m->triangles.at[added].state = m->triangles.at[added + 1].state = edge_triangle(m, e)->state |= FRESH;
    fan_out(m, p, 3, ring, (int[]){edge_owner(e), added, added + 1}, 0);
    settle(m);
    return p;
}

/* Every 2^k-th site for falling k: each round is spread over the whole run, and starts each walk close by. */
void triangulation_insert_all(triangulation *m, int from, int to, int *results) {
    int stride = 1, near = 0;
    while (stride < to - from)
        stride *= 2;

    for (int top = stride; stride; stride /= 2)
        for (int i = stride == top ? 0 : stride; i < to - from; i += 2 * stride) {
            near = i && results[i - stride] >= 0 ? results[i - stride] : near;
            results[i] = triangulation_insert(m, from + i, near);
        }
}

int triangulation_find(const triangulation *m, int a, int b) {
    /* Round both ends at once, in case one has very many edges. */
    int first = m->sites.at[a].edge, e = first, f = m->sites.at[b].edge;
    do {
        if (edge_start(m, next_edge(e)) == b)
            return e;
        if (edge_start(m, next_edge(f)) == a)
            return edge_twin(m, f);
        e = turn_left(m, e);
        f = turn_left(m, f);
    } while (e != first);
    return -1;
}

static bool is_between(const int32_t a[2], const int32_t p[2], const int32_t b[2]) {
    return ((int64_t)p[0] - a[0]) * ((int64_t)b[0] - p[0]) + ((int64_t)p[1] - a[1]) * ((int64_t)b[1] - p[1]) > 0;
}

/* Lists on the stack, as pairs of points, the edges that the way from a to b crosses. */
static obstacle list_crossings(triangulation *m, int a, int b) {
    const int32_t *from = place(m, a), *to = place(m, b);
    int e = m->sites.at[a].edge;
    for (;; e = turn_left(m, e)) {
        int right = edge_start(m, next_edge(e));
        int64_t side = turn_of(from, to, place(m, right));
        if (side == 0 && is_between(from, place(m, right), to))
            return (obstacle){right, right};
        if (side < 0 && turn_of(from, to, place(m, edge_start(m, previous_edge(e)))) > 0)
            break;
    }

    for (e = next_edge(e);;) {
        if (edge_flags(m, e))
            return (obstacle){edge_start(m, e), edge_start(m, next_edge(e))};
        push(m, edge_start(m, e));
        push(m, edge_start(m, next_edge(e)));

        int f = edge_twin(m, e), ahead = edge_start(m, previous_edge(f));
        int64_t side = turn_of(from, to, place(m, ahead));
        if (side == 0)
            return ahead == b ? (obstacle){-1, -1} : (obstacle){ahead, ahead};
        e = side > 0 ? next_edge(f) : previous_edge(f);
    }
}

/* The frame's points have no ring of edges round them, so a search starts from the other end. */
static int find_inner(const triangulation *m, int a, int b) {
    if (a < FRAME_POINTS && b < FRAME_POINTS)
        return -1;
    if (a >= FRAME_POINTS && b >= FRAME_POINTS)
        return triangulation_find(m, a, b);

    int e = m->sites.at[MAX(a, b)].edge;
    while (edge_start(m, next_edge(e)) != MIN(a, b))
        e = turn_left(m, e);
    return e;
}

/* Flips the edges on the stack until none crosses the way from a to b. The stack serves as a ring: an edge that still
 * crosses, or cannot be flipped yet, waits its turn. */
static void flip_crossings(triangulation *m, int a, int b) {
    size_t size = m->stack.count;
    for (size_t head = 0, waiting = size; waiting;) {
        int c = m->stack.at[head], d = m->stack.at[head + 1], crossing = find_inner(m, c, d);
        head = (head + 2) % size;
        waiting -= 2;

        if (triangulation_can_flip(m, crossing)) {
            c = edge_start(m, previous_edge(crossing));
            d = edge_start(m, previous_edge(edge_twin(m, crossing)));
            triangulation_flip(m, crossing);
        }

        int64_t one = turn_of(place(m, a), place(m, b), place(m, c));
        int64_t other = turn_of(place(m, a), place(m, b), place(m, d));
        bool still_crosses = (one > 0 && other < 0) || (one < 0 && other > 0);
        if (still_crosses) {
            int *ends = m->stack.at + (head + waiting) % size;
            ends[0] = c;
            ends[1] = d;
            waiting += 2;
        }
    }
}

obstacle triangulation_fix(triangulation *m, int a, int b) {
    int e = triangulation_find(m, a, b);
    if (e < 0) {
        obstacle found = list_crossings(m, a, b);
        if (found.a < 0)
            flip_crossings(m, a, b);
        m->forced = true;
        m->stack.count = 0;
        if (found.a >= 0)
            return found;
        e = triangulation_find(m, a, b);
    }

    triangulation_set_flags(m, e, edge_flags(m, e) | FIXED);
    return (obstacle){-1, -1};
}

void triangulation_mark(triangulation *m) {
    enum { SEEN = 4 };
    push(m, edge_owner(m->sites.at[0].edge));
    m->triangles.at[m->stack.at[0]].state = SEEN;

    while (m->stack.count) {
        const triangle *own = &m->triangles.at[m->stack.at[--m->stack.count]];
        for (int i = 0; i < 3; i++) {
            triangle *other = own->twin[i] < 0 ? NULL : edge_triangle(m, own->twin[i]);
            if (other && !(other->state & SEEN)) {
                other->state = SEEN | FRESH | ((own->state & INSIDE) ^ (own->flags[i] & WALL ? INSIDE : 0));
                push(m, edge_owner(own->twin[i]));
            }
        }
    }
}

void triangulation_cut_out(triangulation *m, int edge) {
    for (push(m, edge_owner(edge)); m->stack.count;) {
        triangle *own = &m->triangles.at[m->stack.at[--m->stack.count]];
        for (int i = 0; i < 3 && (own->state & INSIDE); i++)
            if (!own->flags[i])
                push(m, edge_owner(own->twin[i]));
        own->state &= ~INSIDE;
    }
}

void triangulation_take_in(triangulation *m, int edge) {
    for (push(m, edge_owner(edge)); m->stack.count;) {
        triangle *own = &m->triangles.at[m->stack.at[--m->stack.count]];
        for (int i = 0; i < 3 && !(own->state & INSIDE); i++) {
            triangle *other = edge_triangle(m, own->twin[i]);
            if (!own->flags[i])
                push(m, edge_owner(own->twin[i]));
            other->state |= FRESH;
            own->flags[i] = other->flags[edge_corner(own->twin[i])] = 0;
        }
        own->state |= INSIDE | FRESH;
    }
}

void triangulation_relax(triangulation *m) {
    /* Where the metric varies, flips can go round in a circle, so they are rationed. */
    size_t ration = 16 * m->triangles.count;
    for (int start = 0; start < half_edge((int)m->triangles.count, 0); start += 1 + edge_corner(start) / 2) {
        if (!(edge_triangle(m, start)->state & INSIDE) || edge_twin(m, start) < start)
            continue;
        for (push(m, start); m->stack.count;) {
            int e = m->stack.at[--m->stack.count], f = edge_twin(m, e);
            if (!ration || !should_flip(m, e, f))
                continue;

            ration--;
            flip(m, e, f);
            const int round[4] = {half_edge(edge_owner(e), 0), half_edge(edge_owner(e), 2), half_edge(edge_owner(f), 0),
                                  half_edge(edge_owner(f), 1)};
            for (int k = 0; k < 4; k++)
                push(m, round[k]);
        }
    }
}
