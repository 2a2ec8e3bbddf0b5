/* Putting a face's boundary into its triangulation. Loops that cross only because they are coarsely sampled get more
 * samples. Loops that really touch or cross are pulled apart: in the triangulation as far as it takes, and in the mesh
 * by no more than is negligible. */
#include "engine/plan/fill.h"

enum { MOST_NUDGES = 200, MOST_INSERTIONS = 200000, UNTANGLING_ROUNDS = 6, SMALL_NUDGES = 8, LONGEST_CURL = 64 };

static point_key key_of(const shape *sh, const side *s, int station) {
    if (!station || s->pole)
        return (point_key)s->corner + 1;
    return ((point_key)s->edge + 1) << 32 | (point_key)(s->backwards ? segments_of(sh, s) - station : station);
}

void ask_for_split(task *t, filling *fl, int at, double share) {
    const node *n = &fl->face->nodes.at[at];
    PUSH(t, fl->face->splits, {n->side, n->station, share});
}

static int stand_in(const filling *fl, int n) {
    return n < fl->boundary_end ? fl->merged[n] : n;
}

int segment_between(const filling *fl, int a, int b) {
    const node *nodes = fl->face->nodes.at;
    if (nodes[a].side < 0 || nodes[b].side < 0)
        return -1;
    if (stand_in(fl, nodes[a].next) == b)
        return a;
    if (stand_in(fl, nodes[b].next) == a)
        return b;
    for (int i = FRAME_POINTS; i < fl->boundary_end; i++)
        if (fl->merged[i] != i && ((fl->merged[i] == a && stand_in(fl, nodes[i].next) == b) ||
                                   (fl->merged[i] == b && stand_in(fl, nodes[i].next) == a)))
            return i;
    return -1;
}

static node boundary_node(const shape *sh, int index, int station, int next) {
    const side *s = &sh->sides.at[index];
    return (node){s->stations[station].at,
                  key_of(sh, s, station),
                  s->stations[station].sample,
                  index,
                  station,
                  -1,
                  next,
                  0,
                  0,
                  false};
}

static void list_boundary(task *t, filling *fl) {
    const shape *sh = fl->shape;
    const face *f = fl->face;
    int *starts = TMP_RAW(t, int, (size_t)f->side_count + 1);
    starts[0] = FRAME_POINTS;
    for (int i = 0; i < f->side_count; i++)
        starts[i + 1] = starts[i] + segments_of(sh, sides_of(sh, f) + i);
    for (int i = 0; i < f->side_count; i++)
        for (int n = starts[i]; n < starts[i + 1]; n++)
            add_node(t, fl,
                     boundary_node(sh, f->first_side + i, n - starts[i],
                                   n + 1 < starts[i + 1] ? n + 1 : starts[sides_of(sh, f)[i].next - f->first_side]));
    fl->boundary_end = starts[f->side_count];
    fl->merged = NEW(t, int, fl->boundary_end);
}

/* Halves the segment that leaves a node at the middle one of its new stations, and so on. */
static bool insert_stations(task *t, filling *fl, int from, int count) {
    if (!count)
        return true;
    face *f = fl->face;
    node start = f->nodes.at[from];
    int added = add_node(t, fl, boundary_node(fl->shape, start.side, start.station + 1 + count / 2, start.next));
    f->nodes.at[from].next = added;
    return triangulation_split(&fl->mesh, triangulation_find(&fl->mesh, from, start.next), added) &&
           insert_stations(t, fl, from, count / 2) && insert_stations(t, fl, added, count - count / 2 - 1);
}

bool extend_boundary(task *t, filling *fl) {
    const shape *sh = fl->shape;
    face *f = fl->face;
    for (int first = FRAME_POINTS; first < fl->boundary_end; first++) {
        const side *s = &sh->sides.at[f->nodes.at[first].side];
        if (f->nodes.at[first].station)
            continue;
        for (int n = first, k = 0, later, next; k < segments_of(sh, s); n = next, k = later) {
            next = f->nodes.at[n].next;
            for (later = k + 1; later < segments_of(sh, s) &&
                                (!f->nodes.at[next].station || s->stations[later].sample != f->nodes.at[next].sample);)
                later++;
            f->nodes.at[n].station = k;
            f->nodes.at[n].key = key_of(sh, s, k);
            if (!insert_stations(t, fl, n, later - k - 1))
                return false;
        }
    }
    return true;
}

static void move_site(filling *fl, int point, double x, double y) {
    site *s = &fl->mesh.sites.at[point];
    s->at[0] = (int32_t)clamp(round(x), -LATTICE_SIZE / 2.0, LATTICE_SIZE * 1.5);
    s->at[1] = (int32_t)clamp(round(y), -LATTICE_SIZE / 2.0, LATTICE_SIZE * 1.5);
}

/* Moves a point a little towards the middle of its two neighbours. */
static void draw_in(filling *fl, int point, int strength) {
    int before = FRAME_POINTS;
    while (fl->face->nodes.at[before].next != point)
        before++;
    const int32_t *a = fl->mesh.sites.at[before].at, *b = fl->mesh.sites.at[fl->face->nodes.at[point].next].at,
                  *p = fl->mesh.sites.at[point].at;
    double x = (a[0] + (double)b[0]) / 2 - p[0], y = (a[1] + (double)b[1]) / 2 - p[1], length = hypot(x, y);
    double share = least(strength < 8 ? 0.5 : 1, 32 * pow(2, strength) / most(length, 1));
    move_site(fl, point, p[0] + x * share + (length < 4) * 3 * strength,
              p[1] + y * share + (length < 4) * 2 * strength);
}

/* Of the four ends of two crossing segments, moves the one that is nearest to the other segment just across it. */
static void uncross(filling *fl, const int ends[4], int strength) {
    double nearest = INFINITY, to[2] = {0, 0};
    int chosen = ends[0];
    for (int k = 0; k < 4; k++) {
        const int32_t *p = fl->mesh.sites.at[ends[k]].at, *a = fl->mesh.sites.at[ends[k < 2 ? 2 : 0]].at,
                      *b = fl->mesh.sites.at[ends[k < 2 ? 3 : 1]].at;
        double x = (double)b[0] - a[0], y = (double)b[1] - a[1], length = hypot(x, y),
               height = (double)turn_of(a, b, p) / length;
        if (fabs(height) < nearest) {
            nearest = fabs(height);
            chosen = ends[k];
            height += copysign(4.0 * strength + nearest / 8, height);
            to[0] = p[0] + y / length * height;
            to[1] = p[1] - x / length * height;
        }
    }
    move_site(fl, chosen, to[0], to[1]);
}

/* A loop that curls over itself is not undone by moving one point at a time. If the segments that leave two nodes are
 * near each other along it, this lays what is between them out straight. */
static bool uncurl(filling *fl, int from, int to) {
    const node *nodes = fl->face->nodes.at;
    int count = 0;
    for (int n = from; n != to; n = nodes[n].next)
        if (++count > MIN(LONGEST_CURL, fl->boundary_end / 4))
            return false;
    const int32_t *a = fl->mesh.sites.at[from].at, *b = fl->mesh.sites.at[nodes[to].next].at;
    for (int k = 1, n = nodes[from].next; k <= count; k++, n = nodes[n].next)
        move_site(fl, n, mix(a[0], b[0], k / (count + 1.0)), mix(a[1], b[1], k / (count + 1.0)));
    return count;
}

static bool is_curved(const filling *fl, int at) {
    const node *n = &fl->face->nodes.at[at];
    return fl->shape->sides.at[n->side].stations[n->station].bulge * fl->shape->unit > 4 * fl->shape->rounding;
}

/* Returns whether the loops went in as they are. Otherwise it has asked for splits, or moved points. */
static bool try_loops(task *t, filling *fl, int strength) {
    const face *f = fl->face;
    bool clean = true;
    triangulation_insert_all(&fl->mesh, FRAME_POINTS, fl->boundary_end, fl->merged + FRAME_POINTS);
    for (int i = FRAME_POINTS; i < fl->boundary_end; i++)
        if (f->nodes.at[fl->merged[i]].key != f->nodes.at[i].key) {
            draw_in(fl, i, strength);
            clean = false;
        }
    for (int i = FRAME_POINTS; i < fl->boundary_end && (clean || f->splits.count); i++) {
        int a = fl->merged[i], b = fl->merged[fl->face->nodes.at[i].next];
        obstacle o = a == b ? (obstacle){-1, -1} : triangulation_fix(&fl->mesh, a, b, true);
        if (o.a < 0)
            continue;
        clean = false;
        const int both[2] = {i, o.a == o.b ? -1 : segment_between(fl, o.a, o.b)};
        for (int k = 0; k < 2 && fl->shape->round <= UNTANGLING_ROUNDS; k++)
            if (both[k] >= 0 && is_curved(fl, both[k]))
                ask_for_split(t, fl, both[k], 0.5);
        int other = both[1] < 0 ? o.a : both[1];
        if (f->splits.count || (strength > SMALL_NUDGES && (uncurl(fl, i, other) || uncurl(fl, other, i))))
            continue;
        if (o.a == o.b)
            draw_in(fl, o.a, strength);
        else
            uncross(fl, (int[]){a, b, o.a, o.b}, strength);
    }
    return clean;
}

/* Moves each vertex the way that its site went, by enough that its triangles keep an area in floats. */
static void follow_sites(filling *fl) {
    face *f = fl->face;
    for (int i = FRAME_POINTS; i < fl->boundary_end; i++) {
        node *n = &f->nodes.at[i];
        double by[2];
        for (int d = 0; d < 2; d++)
            by[d] = (fl->mesh.sites.at[i].at[d] - on_lattice(f, d, n->at.at[d])) *
                    (f->mesh.within.high[d] - f->mesh.within.low[d]) / LATTICE_SIZE;
        if (by[U] == 0 && by[V] == 0)
            continue;
        tangents at = surface_tangents(f->mesh.surface, &f->mesh.within, n->at);
        double scale = negligible(fl->shape) / norm(at.by[U] * by[U] + at.by[V] * by[V]);
        n->nudged = scale > 1 && scale * most(fabs(by[U]), fabs(by[V])) < 1e-3;
        if (n->nudged)
            n->at = rect_clamp(&f->mesh.within, (uv){{n->at.at[U] + by[U] * scale, n->at.at[V] + by[V] * scale}});
    }
}

bool fill_boundary(task *t, filling *fl) {
    face *f = fl->face;
    list_boundary(t, fl);
    for (int try = 1; !try_loops(t, fl, try); try++) {
        if (f->splits.count)
            return false;
        if (try == MOST_NUDGES || (try > 2 * SMALL_NUDGES && try * f->nodes.count > MOST_INSERTIONS)) {
            f->failure = "its trim loops cross each other";
            return false;
        }
        triangulation old = fl->mesh;
        fl->tangled = true;
        triangulation_start(t, t->keep, &fl->mesh, old.sites.count);
        for (size_t i = FRAME_POINTS; i < old.sites.count; i++)
            PUSH(t, fl->mesh.sites, old.sites.at[i]);
        release(t, old.sites.at);
        release(t, old.triangles.at);
    }
    if (fl->tangled)
        follow_sites(fl);
    triangulation_mark(&fl->mesh);
    for (int i = FRAME_POINTS; i < fl->boundary_end; i++) {
        int a = fl->merged[i], b = fl->merged[fl->face->nodes.at[i].next],
            e = a == b ? -1 : triangulation_find(&fl->mesh, a, b);
        fl->tangled = fl->tangled || a != i || e < 0 || !(edge_flags(&fl->mesh, e) & WALL);
        if (e >= 0)
            fl->shape->sides.at[f->nodes.at[i].side].face_on_left = edge_triangle(&fl->mesh, e)->state & INSIDE;
    }
    return true;
}
