/* Two loops that go round a surface bound a band, and a seam joins them into one. Where a face has one such loop or
 * none, a pole, a border or a second seam stands in for each that is missing. */
#include "formats/cad/seams.h"
#include "formats/cad/seam_path.h"

static bool is_turning(const uv_loop *loop) {
    return loop->turns[U] || loop->turns[V];
}

/* Twice the area of its control polygon, and the rectangle round that. */
static double measure_loop(const uv_loop *loop, rect *bounds) {
    uv start = trim_end(loop->trims.at, 0), before = {{0, 0}};
    double area = 0;
    *bounds = rect_at(start);
    for (const uv_trim *own = loop->trims.at; own < loop->trims.at + loop->trims.count; own++)
        for (size_t k = 0; k < own->curve.count; k++) {
            uv p = {trim_point(own, k).at - start.at};
            rect_add(bounds, trim_point(own, k));
            area += before.at[U] * p.at[V] - before.at[V] * p.at[U];
            before = p;
        }
    return area;
}

static uv middle_of(const uv_loop *loop) {
    rect bounds;
    measure_loop(loop, &bounds);
    return rect_point(&bounds, 0.5, 0.5);
}

static bool encloses(const uv_loop *loop, uv p) {
    bool inside = false;
    uv a = trim_end(&loop->trims.at[loop->trims.count - 1], 1);
    for (const uv_trim *own = loop->trims.at; own < loop->trims.at + loop->trims.count; own++)
        for (size_t k = 0; k < own->curve.count; k++) {
            uv b = trim_point(own, k);
            if ((a.at[V] > p.at[V]) != (b.at[V] > p.at[V]))
                inside ^= p.at[U] < mix(a.at[U], b.at[U], (p.at[V] - a.at[V]) / (b.at[V] - a.at[V]));
            a = b;
        }
    return inside;
}

/* 0, 1, -1, 2, -2 and so on. */
static int outwards(int k) {
    return k % 2 ? (k + 1) / 2 : -k / 2;
}

/* Moves a hole by whole periods to where it is inside the outer loop, which may wind round many times, as a thread
 * does. The search spreads from the loop's middle. Returns whether it is inside. */
static bool place_hole(const chart *c, const uv_loop *outer, uv outer_middle, uv_loop *hole) {
    enum { MAX_TURNS = 200 };
    rect outline;
    int tries[2];
    measure_loop(outer, &outline);
    for (int d = 0; d < 2; d++)
        tries[d] = c->period[d] > 0 ? 3 + (int)least((outline.high[d] - outline.low[d]) / c->period[d], MAX_TURNS) : 1;

    uv middle = middle_of(hole), nearest = {{0, 0}};
    for (int d = 0; d < 2; d++)
        nearest.at[d] = c->period[d] > 0 ? c->period[d] * round((outer_middle.at[d] - middle.at[d]) / c->period[d]) : 0;

    const uv_trim *first = hole->trims.at;
    uv probe = uv_mix(trim_point(first, first->curve.count / 3), trim_point(first, first->curve.count / 3 + 1), 0.4);
    for (int k = 0; k < tries[U] * tries[V]; k++) {
        const int turns[2] = {outwards(k / tries[V]), outwards(k % tries[V])};
        uv shift = {{nearest.at[U] + turns[U] * c->period[U], nearest.at[V] + turns[V] * c->period[V]}};
        if (encloses(outer, (uv){probe.at + shift.at})) {
            shift_loop(hole, shift);
            return true;
        }
    }
    shift_loop(hole, nearest);
    return false;
}

/* A loop once round the surface along d, at a constant value of the other parameter. */
static uv_loop ring_at(task *t, const chart *c, int d, double start, double across, int way) {
    uv ends[2];
    for (int end = 0; end < 2; end++) {
        ends[end].at[d] = start + end * c->period[d];
        ends[end].at[!d] = across;
    }
    uv_loop ring = {0};
    ring.turns[d] = 1;
    PUSH_TMP(t, ring.trims, trim_through(t, ends, 2, 0));
    if (way < 0)
        reverse_loop(&ring);
    return ring;
}

static const chart_pole *pole_towards(const chart *c, int d, bool high) {
    for (int k = 0; k < c->pole_count; k++)
        if (c->poles[k].direction != d && c->poles[k].is_high == high)
            return &c->poles[k];
    return NULL;
}

/* Whether the face lies towards higher values of the other parameter, from a loop that turns this way along d. */
static bool lies_above(const seaming *s, int d, int way) {
    return ((way > 0) == (d == U)) == s->on_left;
}

static uv_loop end_of_surface(task *t, const chart *c, int d, double start, bool high, int way) {
    const chart_pole *pole = pole_towards(c, d, high);
    if (!pole && !c->bounded)
        reject(t, "its loops leave it without an end");
    uv_loop ring = ring_at(t, c, d, start, pole ? pole->at : high, way);
    ring.trims.at->pole = pole;
    return ring;
}

/* The rim that closes a face with one, starting beside the corner of that one which is nearest. */
static uv_loop opposite_rim(task *t, const seaming *s, const uv_loop *rim, int d) {
    const chart *c = s->chart;
    if (c->period[!d] > 0)
        reject(t, "one loop goes round it, which bounds nothing");
    bool high = lies_above(s, d, rim->turns[d]);
    if (!pole_towards(c, d, high) && pole_towards(c, d, !high))
        high = !high;

    uv nearest = trim_end(rim->trims.at, 0);
    for (size_t i = 1; i < rim->trims.count; i++)
        if ((trim_end(&rim->trims.at[i], 0).at[!d] > nearest.at[!d]) == high)
            nearest = trim_end(&rim->trims.at[i], 0);
    return end_of_surface(t, c, d, nearest.at[d], high, -rim->turns[d]);
}

/* A value of parameter d that no hole covers in any period, or else the one that they leave most room round. */
static double gap_between(const chart *c, const loop_list *holes, int d) {
    enum { TRIES = 48 };
    double best = 0, most_room = -INFINITY;
    for (int k = 0; k < TRIES && holes->count; k++) {
        double at = c->period[d] * k / TRIES, room = INFINITY;
        for (size_t i = 0; i < holes->count; i++) {
            rect r;
            measure_loop(&holes->at[i], &r);
            room = least(room,
                         fabs(remainder(at - (r.low[d] + r.high[d]) / 2, c->period[d])) - (r.high[d] - r.low[d]) / 2);
        }
        best = room > most_room ? at : best;
        most_room = most(most_room, room);
    }
    return best;
}

/* The rims of a whole surface. On one that is closed both ways they are the two sides of one seam. */
static void add_both_rims(task *t, seaming *s, const loop_list *holes, int d, loop_list *rims) {
    const chart *c = s->chart;
    double start = gap_between(c, holes, d), across = c->period[!d] > 0 ? gap_between(c, holes, !d) : 0;
    for (int high = 0; high < 2; high++) {
        int way = lies_above(s, d, 1) == high ? -1 : 1;
        if (c->period[!d] > 0) {
            PUSH_TMP(t, *rims, ring_at(t, c, d, start, across + high * c->period[!d], way));
            rims->at[high].trims.at->key = s->next_key;
        } else {
            PUSH_TMP(t, *rims, end_of_surface(t, c, d, start, high, way));
        }
    }
    s->next_key++;
}

/* On a surface that is closed across the band too, moves the other loops to the first rim's side of the face. */
static void gather_across(const seaming *s, loop_list *rims, loop_list *holes, int d) {
    double period = s->chart->period[!d], from = middle_of(rims->at).at[!d];
    double way = lies_above(s, d, rims->at->turns[d]) ? 1 : -1;
    for (size_t i = 0; i <= holes->count && period > 0; i++) {
        uv_loop *own = i < holes->count ? &holes->at[i] : &rims->at[1];
        uv by = {{0, 0}};
        by.at[!d] = -way * period * floor(way * (middle_of(own).at[!d] - from) / period - 1e-9);
        shift_loop(own, by);
    }
}

/* Appends a rim from one of its corners round to that again, moved by whole periods to start at `start`. */
static void append_rim(task *t, const chart *c, uv_loop *rim, size_t corner, uv start, int d, uv_loop *joined) {
    uv by = {{0, 0}};
    by.at[d] = c->period[d] * round((start.at[d] - trim_end(&rim->trims.at[corner], 0).at[d]) / c->period[d]);
    for (size_t k = 0; k < rim->trims.count; k++) {
        size_t index = (corner + k) % rim->trims.count;
        by.at[d] += k && !index ? rim->turns[d] * c->period[d] : 0;
        shift_trim(&rim->trims.at[index], by);
        PUSH_TMP(t, joined->trims, rim->trims.at[index]);
    }
}

static uv_loop join_rims(task *t, seaming *s, loop_list *rims, const loop_list *holes, int d) {
    const chart *c = s->chart;
    seam_path path = find_seam(t, &(band){{&rims->at[0], &rims->at[1]}, holes, d, c->period[d]});
    uv_trim seams[2] = {trim_through(t, path.points.at, path.points.count, s->next_key),
                        trim_through(t, path.points.at, path.points.count, s->next_key)};
    uv round_once = {{0, 0}};
    round_once.at[d] = rims->at->turns[d] * c->period[d];
    shift_trim(&seams[0], round_once);
    seams[1].reversed = true;

    uv_loop joined = {0};
    append_rim(t, c, &rims->at[0], path.corners[0], path.points.at[0], d, &joined);
    PUSH_TMP(t, joined.trims, seams[0]);
    append_rim(t, c, &rims->at[1], path.corners[1], trim_end(&seams[0], 1), d, &joined);
    PUSH_TMP(t, joined.trims, seams[1]);
    return joined;
}

static uv_loop close_band(task *t, seaming *s, loop_list *rims, loop_list *holes) {
    int d = rims->count ? rims->at->turns[V] != 0 : s->chart->period[V] > 0;
    for (size_t i = 0; i < rims->count; i++)
        if (i > 1 || rims->at[i].turns[!d] || rims->at[i].turns[d] * rims->at[i].turns[d] != 1)
            reject(t, "its loops wind round its surface in a way that bounds no band");

    if (!rims->count)
        add_both_rims(t, s, holes, d, rims);
    else if (rims->count == 1)
        PUSH_TMP(t, *rims, opposite_rim(t, s, rims->at, d));
    else if (rims->at[0].turns[d] == rims->at[1].turns[d])
        reverse_loop(&rims->at[1]);
    gather_across(s, rims, holes, d);
    return join_rims(t, s, rims, holes, d);
}

static bool is_wholly_closed(const chart *c) {
    int d = c->period[V] > 0;
    return c->period[d] > 0 && (c->period[!d] > 0 || (pole_towards(c, d, false) && pole_towards(c, d, true)));
}

void add_seams(task *t, seaming *s, loop_list *loops) {
    const chart *c = s->chart;
    if (c->period[U] == 0 && c->period[V] == 0)
        return;

    loop_list rims = {0}, holes = {0};
    size_t largest = 0;
    double largest_area = 0;
    for (const uv_loop *loop = loops->at; loop < loops->at + loops->count; loop++) {
        rect bounds;
        double area = is_turning(loop) ? 0 : measure_loop(loop, &bounds);
        if (fabs(area) > fabs(largest_area)) {
            largest_area = area;
            largest = holes.count;
        }
        PUSH_TMP(t, *(is_turning(loop) ? &rims : &holes), *loop);
    }

    /* On a closed surface, only its direction tells that a loop is a hole in all the rest. */
    bool runs_backwards = s->is_oriented && (s->on_left ? largest_area : -largest_area) < -1e-9;
    bool has_only_holes = (runs_backwards || s->is_whole) && is_wholly_closed(c);
    uv_loop outer;
    if (rims.count || !holes.count || has_only_holes) {
        outer = close_band(t, s, &rims, &holes);
    } else {
        outer = holes.at[largest];
        holes.at[largest] = holes.at[--holes.count];
    }

    /* A bounded surface needs no repeating if the loop fits into its own period. */
    uv middle = middle_of(&outer), by = {{0, 0}};
    for (int d = 0; d < 2 && c->bounded; d++)
        by.at[d] = -c->period[d] * floor(middle.at[d]);
    shift_loop(&outer, by);

    loops->count = 0;
    PUSH_TMP(t, *loops, outer);
    for (size_t i = 0; i < holes.count; i++) {
        bool is_inside = place_hole(c, &outer, (uv){middle.at + by.at}, &holes.at[i]);
        if (!is_inside && runs_backwards && s->is_on_trial)
            reject(t, "a hole lies outside it");
        PUSH_TMP(t, *loops, holes.at[i]);
    }
}
