/* Lawson's insertion by flips, and Sloan's way of forcing an edge. */
#include "geom/triangulation.h"

INLINE const int32_t *place(const triangulation *m, int point) {
    return m->sites.at[point].at;
}

typedef struct {
    int twin;
    uint8_t flags;
} outer;

INLINE outer outer_of(const triangulation *m, int e) {
    return (outer){edge_twin(m, e), edge_flags(m, e)};
}
INLINE outer inner(int twin) {
    return (outer){twin, 0};
}

/* Writes a triangle, and points its neighbours and corners at it. */
INLINE void set_triangle(triangulation *m, int k, int a, int b, int c, outer ab, outer bc, outer ca, uint8_t state) {
    triangle *own = &m->triangles.at[k];
    *own = (triangle){{a, b, c}, {ab.twin, bc.twin, ca.twin}, {ab.flags, bc.flags, ca.flags}, state | FRESH};
    for (int i = 0; i < 3; i++) {
        m->sites.at[own->point[i]].edge = 3 * k + i;
        if (own->twin[i] >= 0)
            m->triangles.at[own->twin[i] / 3].twin[own->twin[i] % 3] = 3 * k + i;
    }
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
    for (int k = 0; k < FRAME_POINTS; k++)
        PUSH_IN(
            t, memory, m->sites,
            {.at = {k == 1 || k == 2 ? 2 * LATTICE_SIZE : -LATTICE_SIZE, k >= 2 ? 2 * LATTICE_SIZE : -LATTICE_SIZE}});
    add_two_triangles(m);
    set_triangle(m, 0, 0, 1, 2, inner(-1), inner(-1), inner(3), 0);
    set_triangle(m, 1, 0, 2, 3, inner(2), inner(-1), inner(-1), 0);
}

/* Edge e from a to b, with c on its left and d on its right, becomes the edge from c to d. The edges that lie
 * opposite c afterwards are the first of each of the two triangles. */
void triangulation_flip(triangulation *m, int e) {
    int f = edge_twin(m, e), left = e / 3, right = f / 3;
    int a = edge_start(m, e), b = edge_start(m, f), c = edge_start(m, previous_edge(e)),
        d = edge_start(m, previous_edge(f));
    outer bc = outer_of(m, next_edge(e)), ca = outer_of(m, previous_edge(e)), ad = outer_of(m, next_edge(f)),
          db = outer_of(m, previous_edge(f));
    uint8_t state = m->triangles.at[left].state;
    set_triangle(m, left, a, d, c, ad, inner(3 * right + 2), ca, state);
    set_triangle(m, right, d, b, c, db, bc, inner(3 * left + 1), state);
}

bool triangulation_can_flip(const triangulation *m, int e) {
    int f = edge_twin(m, e);
    const int32_t *c = place(m, edge_start(m, previous_edge(e))), *d = place(m, edge_start(m, previous_edge(f)));
    return turn_of(place(m, edge_start(m, e)), d, c) > 0 && turn_of(d, place(m, edge_start(m, f)), c) > 0;
}

static bool should_flip(const triangulation *m, int e) {
    int f = edge_twin(m, e);
    if (f < 0 || edge_flags(m, e))
        return false;
    const site *s[4] = {&m->sites.at[edge_start(m, e)], &m->sites.at[edge_start(m, f)],
                        &m->sites.at[edge_start(m, previous_edge(e))], &m->sites.at[edge_start(m, previous_edge(f))]};
    double g[3], x[3], y[3], lift[3];
    for (int k = 0; k < 3; k++)
        g[k] = s[0]->metric[k] + s[1]->metric[k] + s[2]->metric[k] + s[3]->metric[k];
    for (int k = 0; k < 3; k++) {
        x[k] = (double)s[k]->at[0] - s[3]->at[0];
        y[k] = (double)s[k]->at[1] - s[3]->at[1];
        lift[k] = g[0] * x[k] * x[k] + 2 * g[1] * x[k] * y[k] + g[2] * y[k] * y[k];
    }
    double terms[3] = {lift[0] * (x[1] * y[2] - x[2] * y[1]), lift[1] * (x[2] * y[0] - x[0] * y[2]),
                       lift[2] * (x[0] * y[1] - x[1] * y[0])};
    if (!(terms[0] + terms[1] + terms[2] > 1e-6 * (fabs(terms[0]) + fabs(terms[1]) + fabs(terms[2]))))
        return false;
    for (int d = 0; d < 2; d++)
        if (s[0]->on_line[d] && s[1]->on_line[d] && s[0]->at[d] == s[1]->at[d])
            return false;
    return triangulation_can_flip(m, e);
}

INLINE void push(triangulation *m, int e) {
    PUSH_IN(m->task, m->memory, m->stack, e);
}

/* The stack holds edges that lie opposite a new point. */
static void settle(triangulation *m) {
    while (m->stack.count) {
        int e = m->stack.at[--m->stack.count], f = edge_twin(m, e);
        if (should_flip(m, e)) {
            triangulation_flip(m, e);
            push(m, e - e % 3);
            push(m, f - f % 3);
        }
    }
}

int triangulation_locate(triangulation *m, const int32_t at[2], int near) {
    /* Trying the edges in a random order, a walk ends in any triangulation. */
    for (int k = m->sites.at[near].edge / 3, came = -1;;) {
        const triangle *own = &m->triangles.at[k];
        m->seed = m->seed * 1664525U + 1013904223U;
        int way = -1;
        for (int n = 0, i = (int)((m->seed >> 16) % 3); n < 3 && way < 0; n++, i = i == 2 ? 0 : i + 1)
            if (3 * k + i != came && turn_of(place(m, own->point[i]), place(m, own->point[i == 2 ? 0 : i + 1]), at) < 0)
                way = own->twin[i];
        if (way < 0)
            return 3 * k;
        came = way;
        k = way / 3;
    }
}

bool triangulation_split(triangulation *m, int e, int p) {
    int f = edge_twin(m, e), left = e / 3, right = f / 3;
    int a = edge_start(m, e), b = edge_start(m, f), c = edge_start(m, previous_edge(e)),
        d = edge_start(m, previous_edge(f));
    const int ring[5] = {b, c, a, d, b};
    for (int k = 0; k < 4; k++)
        if (turn_of(place(m, ring[k]), place(m, ring[k + 1]), place(m, p)) <= 0)
            return false;
    const outer sides[4] = {outer_of(m, next_edge(e)), outer_of(m, previous_edge(e)), outer_of(m, next_edge(f)),
                            outer_of(m, previous_edge(f))};
    int added = add_two_triangles(m), four[4] = {left, added, right, added + 1};
    uint8_t states[2] = {m->triangles.at[left].state, m->triangles.at[right].state}, flags = edge_flags(m, e);
    for (int k = 0; k < 4; k++) {
        set_triangle(m, four[k], ring[k], ring[k + 1], p, sides[k],
                     (outer){3 * four[(k + 1) % 4] + 2, k % 2 ? flags : 0},
                     (outer){3 * four[(k + 3) % 4] + 1, k % 2 ? 0 : flags}, states[k / 2]);
        push(m, 3 * four[k]);
    }
    settle(m);
    return true;
}

int triangulation_insert(triangulation *m, int p, int near) {
    int k = triangulation_locate(m, place(m, p), near) / 3;
    const triangle old = m->triangles.at[k];
    for (int i = 0; i < 3; i++)
        if (place(m, old.point[i])[0] == place(m, p)[0] && place(m, old.point[i])[1] == place(m, p)[1])
            return old.point[i];
    for (int i = 0; i < 3; i++)
        if (turn_of(place(m, old.point[i]), place(m, old.point[(i + 1) % 3]), place(m, p)) == 0)
            return !old.flags[i] && triangulation_split(m, 3 * k + i, p) ? p : -1;
    int added = add_two_triangles(m), three[3] = {k, added, added + 1};
    for (int i = 0; i < 3; i++) {
        set_triangle(m, three[i], old.point[i], old.point[(i + 1) % 3], p, (outer){old.twin[i], old.flags[i]},
                     inner(3 * three[(i + 1) % 3] + 2), inner(3 * three[(i + 2) % 3] + 1), old.state);
        push(m, 3 * three[i]);
    }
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

INLINE int turn_left(const triangulation *m, int e) {
    return edge_twin(m, previous_edge(e));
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

obstacle triangulation_fix(triangulation *m, int a, int b, bool wall) {
    int e = triangulation_find(m, a, b);
    if (e < 0) {
        obstacle found = list_crossings(m, a, b);
        /* The stack serves as a ring: an edge that still crosses, or cannot be flipped yet, waits its turn. */
        size_t size = m->stack.count, head = 0, waiting = found.a < 0 ? size : 0;
        m->stack.count = 0;
        while (waiting) {
            int *pair = m->stack.at + head, c = pair[0], d = pair[1], crossing = find_inner(m, c, d);
            head = (head + 2) % size;
            if (triangulation_can_flip(m, crossing)) {
                c = edge_start(m, previous_edge(crossing));
                d = edge_start(m, previous_edge(edge_twin(m, crossing)));
                triangulation_flip(m, crossing);
            }
            int64_t one = turn_of(place(m, a), place(m, b), place(m, c)),
                    other = turn_of(place(m, a), place(m, b), place(m, d));
            waiting -= 2;
            if ((one > 0 && other < 0) || (one < 0 && other > 0)) {
                pair = m->stack.at + (head + waiting) % size;
                pair[0] = c, pair[1] = d;
                waiting += 2;
            }
        }
        if (found.a >= 0)
            return found;
        e = triangulation_find(m, a, b);
    }
    uint8_t flags = (edge_flags(m, e) | FIXED) ^ (wall ? WALL : 0);
    m->triangles.at[e / 3].flags[e % 3] = m->triangles.at[edge_twin(m, e) / 3].flags[edge_twin(m, e) % 3] = flags;
    return (obstacle){-1, -1};
}

void triangulation_mark(triangulation *m) {
    enum { SEEN = 4 };
    push(m, m->sites.at[0].edge / 3);
    m->triangles.at[m->stack.at[0]].state = SEEN;
    while (m->stack.count) {
        const triangle *own = &m->triangles.at[m->stack.at[--m->stack.count]];
        for (int i = 0; i < 3; i++) {
            triangle *other = own->twin[i] < 0 ? NULL : &m->triangles.at[own->twin[i] / 3];
            if (other && !(other->state & SEEN)) {
                other->state = SEEN | FRESH | ((own->state & INSIDE) ^ (own->flags[i] & WALL ? INSIDE : 0));
                push(m, own->twin[i] / 3);
            }
        }
    }
}

void triangulation_cut_out(triangulation *m, int edge) {
    for (push(m, edge / 3); m->stack.count;) {
        triangle *own = &m->triangles.at[m->stack.at[--m->stack.count]];
        for (int i = 0; i < 3 && (own->state & INSIDE); i++)
            if (!own->flags[i])
                push(m, own->twin[i] / 3);
        own->state &= ~INSIDE;
    }
}

void triangulation_take_in(triangulation *m, int edge) {
    for (push(m, edge / 3); m->stack.count;) {
        triangle *own = &m->triangles.at[m->stack.at[--m->stack.count]];
        for (int i = 0; i < 3 && !(own->state & INSIDE); i++) {
            triangle *other = &m->triangles.at[own->twin[i] / 3];
            if (!own->flags[i])
                push(m, own->twin[i] / 3);
            other->state |= FRESH;
            own->flags[i] = other->flags[own->twin[i] % 3] = 0;
        }
        own->state |= INSIDE | FRESH;
    }
}

void triangulation_relax(triangulation *m) {
    /* Where the metric varies, flips can go round in a circle, so they are rationed. */
    size_t ration = 16 * m->triangles.count;
    for (int start = 0; start < 3 * (int)m->triangles.count; start++) {
        if (!(m->triangles.at[start / 3].state & INSIDE) || edge_twin(m, start) < start)
            continue;
        for (push(m, start); m->stack.count;) {
            int e = m->stack.at[--m->stack.count], f = edge_twin(m, e);
            if (!ration || !should_flip(m, e))
                continue;
            ration--;
            triangulation_flip(m, e);
            const int round[4] = {e - e % 3, e - e % 3 + 2, f - f % 3, f - f % 3 + 1};
            for (int k = 0; k < 4; k++)
                push(m, round[k]);
        }
    }
}
